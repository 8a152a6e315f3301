package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/explain"
	"github.com/ehnet/ehnet/internal/metric"
)

type explainFlags struct {
	scenario scenarioFlags
	options  explain.Options
	jobs     int
	json     bool
}

func (a *app) explainCommand() *cobra.Command {
	var flags explainFlags
	command := &cobra.Command{
		Use:   "explain [SCENARIO]",
		Short: "Find what holds a network or a sensor back, by taking one thing away at a time",
		Long: `Rerun a scenario on the same random draws with one thing taken away at a time:
each fault, the energy limit, contention, noise, and with --node each way in which
that sensor differs from the rest. Rank them by what the metric gains, with an
interval on each gain. Unless --replications is given, a small scenario is
simulated 20 times and a large one as few as 4.`,
		Example: `  ehnet explain outage
  ehnet explain my.yaml --node 17
  ehnet explain my.yaml --metric first_dark_s --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error { return a.explain(command.Context(), args, &flags) },
	}
	flags.scenario.addTo(command)
	flags.scenario.addSeedTo(command)
	addReplications(command, &flags.options.Replications, 2)
	addJobs(command, &flags.jobs)
	addCount(command, &flags.options.Node, "node", 1, 10_000_000, "explain the result of sensor `N` alone")
	command.Flags().StringVar(&flags.options.Metric, "metric", metric.Delivery.Name, "the `NAME` of the metric to explain")
	completeFlag(command, "metric", completeMetric)
	command.Flags().BoolVar(&flags.json, "json", false, "print the explanation as one JSON document")
	return command
}

func (a *app) explain(ctx context.Context, args []string, flags *explainFlags) error {
	s, err := a.loadScenario(args, &flags.scenario)
	if err != nil {
		return err
	}
	question, err := explain.NewQuestion(s, flags.options)
	if err != nil {
		return badInput(err)
	}
	explanation, err := question.Answer(ctx, a.workers(flags.jobs))
	if err != nil {
		return err
	}
	return a.printAnswer(explanation, flags.json, explanation.Warnings)
}
