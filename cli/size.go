package cli

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/sizing"
	"github.com/ehnet/ehnet/internal/sweep"
	"github.com/ehnet/ehnet/scenarios"
)

type sizeFlags struct {
	scenario           scenarioFlags
	path, least, most  string
	target             map[scenarios.Metric]scenarios.Bounds
	replications, jobs int
	largest, json      bool
}

func (a *app) sizeCommand() *cobra.Command {
	flags := sizeFlags{replications: 5, target: map[scenarios.Metric]scenarios.Bounds{}}
	command := &cobra.Command{
		Use:   "size [SCENARIO] --find PATH",
		Short: "Find the smallest harvester, store or other number that meets a target",
		Long: `Find the smallest value of a numeric key, or the largest, at which the network
meets a target: --delivery and --efficiency, or else the scenario's expect
section, which can bound any metric. The search runs on the analysis where that
applies, and simulation confirms or corrects it. If no value will do, it shows
the best one and what loses readings there, and exits with 1.`,
		Example: `  ehnet size --find sensors.harvester.rate --delivery 0.95
  ehnet size paper-tdma --find sensors.store.capacity --delivery 99%
  ehnet size --find sensors.count --largest --set expect.latency_s.p99.max=2s
  ehnet size my.yaml --find protocol.rho --delivery 0.7 --efficiency 0.35 --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error { return a.size(command.Context(), args, &flags) },
	}
	flags.scenario.addTo(command)
	flags.scenario.addSeedTo(command)
	addReplications(command, &flags.replications, 1)
	addJobs(command, &flags.jobs)
	f := command.Flags()
	f.Func("find", "the `PATH` of the key to size", func(path string) error {
		if flags.path != "" {
			return errors.New("size finds one key at a time; give the others with --set, or try their combinations with 'ehnet sweep'")
		}
		flags.path = path
		return nil
	})
	f.Func("delivery", "the least delivery probability, `X`, as in 0.95 or 95%", flags.atLeast(metric.Delivery))
	f.Func("efficiency", "the least time efficiency, `X`", flags.atLeast(metric.Efficiency))
	f.StringVar(&flags.least, "min", "", "try no `VALUE` below this")
	f.StringVar(&flags.most, "max", "", "try no `VALUE` above this")
	f.BoolVar(&flags.largest, "largest", false, "find the largest value that will do")
	f.BoolVar(&flags.json, "json", false, "print the answer as one JSON document")
	_ = command.MarkFlagRequired("find") // it is defined above
	completeFlag(command, "find", completeNumericKey)
	return command
}

func (f *sizeFlags) atLeast(m *metric.Metric) func(string) error {
	return func(written string) error {
		number, isPercent := strings.CutSuffix(strings.TrimSpace(written), "%")
		share, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if isPercent {
			share = sweep.Round(share/100, 15)
		}
		if inRange := share > 0 && share <= 1; err != nil || !inRange {
			return errors.New("allowed: a number above 0 and up to 1, as in 0.95 or 95%")
		}
		f.target[scenarios.Metric(m.Name)] = scenarios.Bounds{Min: &share}
		return nil
	}
}

func completeNumericKey(*cobra.Command, []string, string) (offers []string, _ cobra.ShellCompDirective) {
	for _, key := range keys.Describe(scenarios.Default()) {
		if target, err := keys.Lookup(scenarios.Default(), key.Path); err == nil {
			if _, numeric := target.Quantity(); numeric {
				offers = append(offers, cobra.CompletionWithDesc(key.Path, key.Doc))
			}
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}

func (a *app) size(ctx context.Context, args []string, flags *sizeFlags) error {
	s, err := a.loadScenario(args, &flags.scenario)
	if err != nil {
		return err
	}
	question, err := sizing.NewQuestion(s, strings.TrimSpace(flags.path), flags.least, flags.most)
	if err != nil {
		return badInput(err)
	}
	if question.Largest = flags.largest; len(flags.target) == 0 {
		flags.target = s.Expect
	}
	if len(flags.target) == 0 {
		return badInputf("there is no target; give --delivery or --efficiency, or bound any metric, as in --set expect.latency_s.p99.max=2s")
	}
	target, err := sizing.NewTarget(s, flags.target)
	if err != nil {
		return badInput(err)
	}
	answer, err := question.Answer(ctx, target, flags.replications, a.workers(flags.jobs))
	if err != nil {
		return err
	}
	err = a.printAnswer(answer, flags.json, answer.Best.Warnings)
	return cmp.Or(answer.Failure(), err)
}
