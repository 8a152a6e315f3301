package cli

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/compare"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/outfile"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/text"
)

type compareFlags struct {
	scenario           scenarioFlags
	protocols, metrics []string
	replications, jobs int
	plot               string
	json               bool
}

var completeMetric = cobra.FixedCompletions(metric.Names(), cobra.ShellCompDirectiveNoFileComp)

func (a *app) compareCommand() *cobra.Command {
	flags := compareFlags{replications: 10}
	command := &cobra.Command{
		Use:   "compare [SCENARIO...]",
		Short: "Compare protocols or scenarios on the same harvests, readings and gains",
		Long: `Run several protocols on one scenario, or several scenarios, with the same random
draws. Print the metrics, with an interval on the difference of each pair; which
settings differ; how the causes of loss and the worst sensors moved; and a sketch
of the trade-off. With one scenario or none and no --protocols, it compares tdma,
fa and dfa, or else an attached protocol with the scenario's own.`,
		Example: `  ehnet compare --protocols tdma,fa,dfa
  ehnet compare my.yaml --protocols fa,dfa --set protocol.rho=2 --plot trade-off.svg
  ehnet compare before.yaml after.yaml --metric latency_s.p99`,
		RunE: func(command *cobra.Command, args []string) error {
			flags.scenario.keepProtocol = true
			if len(args) < 2 && !command.Flags().Changed("protocols") && a.attached.programs.Protocol() == "" {
				flags.protocols = []string{"tdma", "fa", "dfa"}
			}
			return a.compare(command.Context(), args, &flags)
		},
	}
	flags.scenario.addTo(command)
	flags.scenario.addSeedTo(command)
	addReplications(command, &flags.replications, 2)
	addJobs(command, &flags.jobs)
	command.Flags().StringSliceVar(&flags.protocols, "protocols", nil, "the `NAMES` of the protocols, with commas between")
	command.Flags().StringSliceVar(&flags.metrics, "metric", nil, "compare by the metric `NAME` too, as in latency_s.p99; may repeat")
	completeFlag(command, "metric", completeMetric)
	command.Flags().StringVar(&flags.plot, "plot", "", "draw the trade-off in `FILE`.svg, .png or .pdf")
	command.Flags().BoolVar(&flags.json, "json", false, "print the comparison as one JSON document")
	return command
}

func (a *app) compare(ctx context.Context, args []string, flags *compareFlags) error {
	if err := a.includeAttached(args, flags); err != nil {
		return err
	}
	cases, err := a.loadCases(args, flags)
	if err != nil {
		return err
	}
	metrics, err := compare.Metrics(cases, flags.metrics)
	if err != nil {
		return badInputf("--metric: %v", err)
	}
	inputs := slices.Clone(args)
	for _, one := range cases {
		inputs = append(inputs, one.Scenario.Inputs()...)
	}
	files := outfile.NewSet(inputs...)
	defer files.Discard()
	var plot io.Writer
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(flags.plot), "."))
	if flags.plot != "" {
		if !slices.Contains(plots.Formats, format) {
			return badInputf("--plot %s: the name must end in .svg, .png or .pdf", flags.plot)
		}
		if plot, err = files.Create(flags.plot); err != nil {
			return badInput(err)
		}
	}
	comparison, err := compare.Run(ctx, cases, metrics, flags.replications, a.workers(flags.jobs))
	if err != nil {
		return err
	}
	if figure := comparison.Figure(); plot != nil && figure.IsEmpty() {
		a.log.Warn("no figure was written: no case has both metrics")
	} else if plot != nil {
		if err := figure.Write(plot, format); err != nil {
			return err
		}
		if err := files.Commit(); err != nil {
			return err
		}
	}
	for _, note := range comparison.Notes {
		a.log.Info(text.Printable(note))
	}
	return a.printAnswer(comparison, flags.json, comparison.Warnings())
}

// printAnswer prints what a study found, and then its warnings.
func (a *app) printAnswer(answer interface{ Print(io.Writer) error }, asJSON bool, warnings []string) (err error) {
	if asJSON {
		err = a.printJSON(answer)
	} else {
		err = answer.Print(a.stdout)
	}
	for _, warning := range warnings {
		a.log.Warn(text.Printable(warning))
	}
	return err
}

// includeAttached sees to it that an attached protocol is among those compared.
func (a *app) includeAttached(args []string, flags *compareFlags) error {
	attached := a.attached.programs.Protocol()
	if attached == "" {
		return nil
	}
	named := flags.protocols
	for i := 0; len(flags.protocols) == 0 && i < max(1, len(args)); i++ {
		s, err := a.readScenario(strings.Join(args[i:min(i+1, len(args))], ""), &flags.scenario)
		if err != nil {
			return err
		}
		named = append(named, keys.At(s, "protocol.name").Text)
	}
	isNamed := slices.ContainsFunc(named, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), attached) })
	switch {
	case len(flags.protocols) == 0 && len(args) > 1:
		flags.scenario.keepProtocol = isNamed
	case !isNamed:
		flags.protocols = slices.Concat(named, []string{attached})
	case len(flags.protocols) == 0:
		flags.protocols = []string{"dfa", attached}
	}
	return nil
}

// loadCases returns each protocol on each scenario.
func (a *app) loadCases(args []string, flags *compareFlags) (cases []compare.Case, err error) {
	if count := max(1, len(args)) * max(1, len(flags.protocols)); count < 2 || count > compare.MaxCases {
		return nil, badInputf("that makes %s; compare takes from 2 to %d, and 'ehnet sweep' any number", text.Plural(count, "case"), compare.MaxCases)
	}
	for i := range max(1, len(args)) {
		s, err := a.loadScenario(args[i:min(i+1, len(args))], &flags.scenario)
		if err != nil {
			return nil, err
		}
		if len(flags.protocols) == 0 {
			cases = append(cases, compare.Case{Name: args[i], Scenario: s})
		}
		for _, protocol := range flags.protocols {
			one := compare.Case{Name: strings.ToLower(strings.TrimSpace(protocol))}
			if one.Scenario, err = s.Derive(keys.Assign("--protocols", "protocol.name", protocol)); err != nil {
				return nil, err
			}
			if len(args) > 1 {
				one.Name = args[i] + " " + one.Name
			}
			cases = append(cases, one)
		}
	}
	for i, one := range cases {
		if slices.ContainsFunc(cases[:i], func(other compare.Case) bool { return other.Name == one.Name }) {
			return nil, badInputf("%s is named twice", text.Quote(one.Name))
		}
	}
	return cases, nil
}
