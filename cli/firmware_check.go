package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/internal/twin"
	"github.com/ehnet/ehnet/internal/wasmmac"
	"github.com/ehnet/ehnet/scenarios"
)

const mostCheckSeeds = 10_000

type checkFlags struct {
	scenario scenarioFlags
	build    buildFlags
	seeds    int
	work     int64
	ids      string
	asJSON   bool
}

func (a *app) firmwareCheckCommand() *cobra.Command {
	var flags checkFlags
	command := &cobra.Command{
		Use:   "check FILE.wasm|FILE.c... [SCENARIO]",
		Short: "Check that firmware behaves as its prototype does",
		Long: `Run a scenario for each of several seeds: with the Go sensor side of its
protocol, and with the firmware in every sensor. Report that the two behave the
same, or show the first event that differs and exit with 1. Payloads count, and
notes do not. Undefined behaviour or a failed assert stops the check at its line.

With --target the sources are built for that microcontroller, which plays some
of the sensors in an emulator. The check then also reports their flash, RAM,
stack and worst call. With --attach the prototype is that program's.`,
		Example: `  ehnet firmware check fw/mac.c
  ehnet firmware check tree.wasm --set protocol=tree --seeds 10
  ehnet firmware check fw/mac.c --target avr`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			files, rest := splitFirmware(args)
			switch onTarget := flags.build.target != ""; {
			case flags.seeds < 1 || flags.seeds > mostCheckSeeds:
				return badInputf("--seeds %d is out of range; allowed: 1 to %d", flags.seeds, mostCheckSeeds)
			case flags.work < 1:
				return badInputf("--work %d is out of range; allowed: 1 or more", flags.work)
			case len(rest) > 1:
				return badInputf("%s is one argument too many; give one module or some .c files, and then at most one scenario", text.Quote(rest[1]))
			case !isSource(files[0]) && (onTarget || len(flags.build.extra) > 0):
				return badInputf("--target and --cflag need C sources, and %s is built already", files[0])
			case !onTarget && (command.Flags().Changed("work") || command.Flags().Changed("ids")):
				return badInputf("--work and --ids need --target; as WebAssembly, all sensors run the whole scenario")
			}
			s, err := a.loadScenario(rest, &flags.scenario)
			if err != nil {
				return err
			}
			return inScratch(func(folder string) error { return a.checkFirmware(command.Context(), s, files, &flags, folder) })
		},
	}
	flags.scenario.addTo(command)
	flags.scenario.addSeedTo(command)
	flags.build.addCompilerTo(command)
	command.Flags().IntVar(&flags.seeds, "seeds", 3, "try `N` seeds, from the scenario's upward")
	command.Flags().Int64Var(&flags.work, "work", twin.DefaultWork, "on a target, end each seed after as much work as `N` calls of a small handler")
	command.Flags().StringVar(&flags.ids, "ids", "", "let the target play these `SENSORS`, as in 3,17-20 or 1- (default: about 20, spread out)")
	command.Flags().BoolVar(&flags.asJSON, "json", false, "print one JSON document")
	return command
}

// splitFirmware parts a module, or the leading C sources, from the scenario.
func splitFirmware(args []string) (files, rest []string) {
	count := 1
	for count < len(args) && isSource(args[0]) && isSource(args[count]) {
		count++
	}
	return args[:count], args[count:]
}

func isSource(file string) bool { return filepath.Ext(file) == ".c" }

// stageModule puts the builds to check in a folder, since a scenario names its firmware by a path.
func (a *app) stageModule(module []byte, name string, sensors int, folder string) (staged twin.Firmware, err error) {
	if err := wasmmac.Vet(module, sensors); err != nil {
		return staged, badInputf("%s cannot run: %w", name, err)
	}
	staged.Module = filepath.Join(folder, "module.wasm")
	if err := os.WriteFile(staged.Module, module, 0o666); err != nil {
		return staged, err
	}
	trapping := wasmmac.WithTraps(module)
	if trapping == nil {
		return staged, nil
	}
	if err := wasmmac.Vet(trapping, sensors); err != nil {
		a.log.Warn("the build with traps cannot run, and is left out: " + err.Error())
		return staged, nil //nolint:nilerr // the verdict says that there were no traps
	}
	staged.WithTraps = filepath.Join(folder, "traps.wasm")
	return staged, os.WriteFile(staged.WithTraps, trapping, 0o666)
}

// A check compares firmware with the prototype for each seed.
type check func(onSeed func(done int)) (*twin.Verdict, error)

func (a *app) prepareModule(ctx context.Context, s *scenarios.Scenario, files []string, flags *checkFlags, folder string) (_ check, err error) {
	var module []byte
	if isSource(files[0]) {
		module, err = a.compile(ctx, files, flags.build)
	} else if module, err = wasmmac.Read(files[0]); err != nil {
		err = badInput(err)
	}
	if err != nil {
		return nil, err
	}
	firmware, err := a.stageModule(module, strings.Join(files, ", "), s.Sensors.Count, folder)
	return func(onSeed func(int)) (*twin.Verdict, error) {
		return twin.Check(ctx, s, firmware, flags.seeds, onSeed)
	}, err
}

func (a *app) checkFirmware(ctx context.Context, s *scenarios.Scenario, files []string, flags *checkFlags, folder string) error {
	prepare := a.prepareModule
	if flags.build.target != "" {
		prepare = a.prepareBoard
	}
	check, err := prepare(ctx, s, files, flags, folder)
	if err != nil {
		return err
	}
	progress := a.newProgress("seeds", int64(flags.seeds), true)
	verdict, err := check(func(done int) { progress.set(int64(done)) })
	progress.finish()
	switch {
	case err != nil && flags.asJSON && verdict.Fault != "":
		return errors.Join(err, a.printJSON(verdict))
	case err != nil:
		return err
	case flags.asJSON:
		err = a.printJSON(verdict)
	default:
		err = a.printVerdict(s, strings.Join(files, ", "), verdict)
	}
	if !verdict.Identical {
		return errors.New("the firmware differs from its prototype")
	}
	const fewTransmissions = 100
	if verdict.Transmissions < fewTransmissions && verdict.Runs[0].Fingerprint == "" {
		a.log.Warn("the work ran out after only " + text.Plural(verdict.Transmissions, "transmission") + " of the target, so the check shows little; raise --work")
	} else if verdict.Transmissions == 0 {
		a.log.Warn("the firmware sent nothing in this scenario, so the check shows little")
	}
	return err
}

func (a *app) printVerdict(s *scenarios.Scenario, file string, v *twin.Verdict) error {
	var page report.Page
	prototype, itsMark := "the Go prototype", "Go"
	if len(s.Attached.Playing(s.Protocol)) > 0 {
		prototype, itsMark = "the attached prototype", "the prototype"
	}
	page.Line("%s against %s: %s", file, prototype, report.Describe(s))
	if v.Costs != nil {
		describeCosts(&page, v.Costs)
	}
	table := page.Table("lll")
	for _, run := range v.Runs {
		extent := "fingerprint " + run.Fingerprint
		if run.Fingerprint == "" {
			extent = "into round " + text.Count(run.Round)
		}
		if run.WasmRound > run.Round {
			extent += ", and as WebAssembly into round " + text.Count(run.WasmRound)
		}
		table.Row(fmt.Sprint("seed ", run.Seed), "identical", extent)
	}
	if d := v.Difference; d != nil {
		page.Line("seed %d differs at event %s (- is %s, + is the firmware):", d.Seed, text.Count(d.Index), itsMark)
		for line := range strings.Lines(d.Events) {
			page.Line("%s", strings.TrimSuffix(line, "\n"))
		}
		switch {
		case d.OnlyOnTarget:
			page.Paragraph("as WebAssembly the same sources agree so far. This target has its own C library, and there " + v.Target.Unlike)
		case d.OnlyWithTraps && v.Costs != nil:
			page.Paragraph("the target's sensors agree so far. This difference is from the same sources as WebAssembly with traps, which run in every sensor")
		case d.OnlyWithTraps:
			page.Paragraph("only the build with traps differs. It fills variables that were never set with a pattern, so look for one of those, or for an overrun")
		}
	} else {
		page.Line("Identical behaviour in %s.", text.Plural(v.Transmissions, "transmission"))
		page.Gap()
		for _, item := range v.Checked {
			page.Paragraph("checked: " + item)
		}
		for _, item := range v.NotChecked {
			page.Paragraph("not checked: " + item)
		}
	}
	return page.Print(a.stdout)
}
