package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/outfile"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

type runFlags struct {
	scenario             scenarioFlags
	engine               string
	json                 bool
	trace, nodes, rounds string
	traceFilter          trace.Filter
	watch                watchFlags
}

func (a *app) runCommand() *cobra.Command {
	var flags runFlags
	command := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Emulate a scenario and report what happened",
		Long: `Emulate a scenario: a YAML file, or a name from 'ehnet scenarios'. With none,
it is the paper's 400 sensors under DFA.

Ctrl-C finishes the round, then reports and writes what was measured so far.`,
		Example: `  ehnet run
  ehnet run paper-tdma --set sensors.harvester.rate=0.15
  ehnet run my.yaml --seed 7 --json
  ehnet run --nodes nodes.csv --rounds-csv rounds.csv
  ehnet run --trace run.parquet
  ehnet run tiny --trace -
  ehnet run --watch 3,17 --speed 60`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			s, err := a.loadScenario(args, &flags.scenario)
			if err != nil {
				return err
			}
			return a.run(command.Context(), s, &flags)
		},
	}
	flags.scenario.addTo(command)
	flags.scenario.addSeedTo(command)
	f := command.Flags()
	f.StringVar(&flags.engine, "engine", clock.Goroutines.String(), "goroutines, or inline for speed; the result is the same")
	f.BoolVar(&flags.json, "json", false, "print the result as one JSON document")
	f.StringVar(&flags.trace, "trace", "", "write every event to `FILE`: .jsonl, .jsonl.gz, .parquet, or - for standard output")
	addFilterFlags(command, "trace-", &flags.traceFilter)
	flags.watch.addTo(command)
	f.StringVar(&flags.nodes, "nodes", "", "write a CSV row for each sensor to `FILE`")
	f.StringVar(&flags.rounds, "rounds-csv", "", "write a CSV row for each round to `FILE`")
	completeFlag(command, "engine", cobra.FixedCompletions([]string{clock.Goroutines.String(), clock.Inline.String()}, cobra.ShellCompDirectiveNoFileComp))
	return command
}

func (a *app) run(ctx context.Context, s *scenarios.Scenario, flags *runFlags) error {
	engine, err := clock.ParseEngine(flags.engine)
	if err != nil {
		return badInputf("--engine: %w", err)
	}
	outputs, err := a.openRunOutputs(ctx, s, flags)
	if err != nil {
		return badInput(err)
	}
	defer outputs.files.Discard()

	a.log.Debug("running", zap.Stringer("engine", engine), zap.Int("sensors", s.Sensors.Count), zap.Int64("rounds", s.Warmup+s.Rounds))
	began, progress := time.Now(), a.newProgress("rounds", s.Warmup+s.Rounds, !outputs.usesStdout && outputs.watcher == nil)
	result, runErr := emulator.Run(ctx, s, emulator.Options{
		Engine: engine,
		Trace:  trace.MultiWriter(outputs.trace, outputs.watcher),
		OnRound: func(round emulator.Round) error {
			progress.set(round.Number)
			return outputs.addRound(round)
		},
	})
	progress.finish()
	a.log.Debug("finished", zap.Duration("took", time.Since(began)))

	if outfile.IsClosedPipe(runErr) && (outputs.usesFiles || len(s.Expect) > 0) {
		return errors.New("the output was closed before the run ended, so no file was written and no expectation checked")
	}
	// What led up to a protocol's fault is worth keeping; a file that could not be written is not.
	if result == nil && !errors.As(runErr, new(*emulator.Fault)) && !errors.As(runErr, new(link.Failure)) {
		return runErr
	}
	filesErr := outputs.finish(result)
	if result == nil {
		return errors.Join(runErr, filesErr)
	}
	printErr := a.printResult(result, flags.json, outputs.usesStdout) // a file that failed does not cost the result
	if filesErr != nil {
		return filesErr
	}
	if runErr == nil && !result.MetExpectations() {
		return fmt.Errorf("expectation missed: %s", report.Missed(result))
	}
	if runErr != nil {
		return runErr
	}
	return printErr
}

func (a *app) printResult(result *emulator.Result, asJSON, stdoutTaken bool) (err error) {
	switch {
	case asJSON:
		err = a.printJSON(result)
	case !stdoutTaken:
		err = report.Run(a.stdout, result)
	case !a.quiet:
		err = report.Run(a.stderr, result)
	}
	for _, warning := range result.Warnings {
		a.log.Warn(warning)
	}
	return err
}
