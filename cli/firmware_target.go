package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/ehnet/ehnet/internal/board"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/internal/twin"
	"github.com/ehnet/ehnet/internal/wasmmac"
	"github.com/ehnet/ehnet/scenarios"
)

func (a *app) buildImage(ctx context.Context, sources []string, flags buildFlags, folder string) (*board.Image, error) {
	target, err := board.Find(flags.target)
	if err != nil {
		return nil, badInput(err)
	}
	if err := findSources(sources); err != nil {
		return nil, err
	}
	image, err := target.Build(ctx, sources, flags.extra, folder, a.stderr)
	return image, badInput(err)
}

// writeImage needs no emulator, since the image may be for a real board.
func (a *app) writeImage(ctx context.Context, sources, inputs []string, flags buildFlags, folder string) error {
	image, err := a.buildImage(ctx, sources, flags, folder)
	if err != nil {
		return err
	}
	content, err := os.ReadFile(image.Path)
	if err != nil {
		return err
	}
	if err := writeBytes(flags.out, inputs, content); err != nil {
		return err
	}
	var page report.Page
	page.Line("Wrote %s for the %s. The MAC takes %s of flash and %s of RAM.", text.Printable(flags.out), image.Target.Part,
		text.Plural(image.Size.FlashBytes, "byte"), text.Plural(image.Size.RAMBytes, "byte"))
	attach := func(how, program string) {
		page.Gap()
		page.Line("To let it play sensor 1 %s:", how)
		page.Line("  %s", text.ShellLine("ehnet", "run", "--attach", "1="+program))
	}
	helper := filepath.Dir(flags.out) + string(filepath.Separator) + "ehnet-simavr"
	if emulator, err := image.Target.Emulator(ctx, flags.out, helper); err != nil {
		a.log.Warn("no emulator can run it: " + err.Error())
	} else {
		attach("in the emulator", text.ShellLine(emulator...))
	}
	attach("from a board to which you have flashed it", "serial:/dev/ttyACM0")
	return page.Print(a.stdout)
}

func (a *app) prepareBoard(ctx context.Context, s *scenarios.Scenario, sources []string, flags *checkFlags, folder string) (_ check, err error) {
	b := twin.Board{IDs: twin.SomeSensors(s), Work: flags.work, Timeout: a.attached.timeout}
	if flags.ids != "" {
		if err := b.IDs.UnmarshalText([]byte(flags.ids)); err != nil {
			return nil, badInputf("--ids: %w", err)
		} else if b.IDs.Allow(0) {
			return nil, badInputf("--ids: sensors count from 1")
		}
	}
	if b.Image, err = a.buildImage(ctx, sources, flags.build, folder); err != nil {
		return nil, err
	}
	if b.Emulator, err = b.Target.Emulator(ctx, b.Path, filepath.Join(folder, "simavr")); err != nil {
		return nil, badInput(err)
	}
	// A target does not notice a null pointer or an overflow. Sources that are only for it can still be checked.
	module, err := wasmmac.Build(ctx, flags.build.clang, sources, flags.build.extra, io.Discard)
	if err == nil {
		var staged twin.Firmware
		staged, err = a.stageModule(module, "it", s.Sensors.Count, folder)
		b.WithTraps = staged.WithTraps
	}
	if err != nil && ctx.Err() == nil {
		a.log.Warn("undefined behaviour is not looked for, since that needs the sources as WebAssembly: " + strings.Join(strings.Fields(err.Error()), " "))
	}
	return func(onSeed func(int)) (*twin.Verdict, error) { return twin.CheckBoard(ctx, s, b, flags.seeds, onSeed) }, context.Cause(ctx)
}

func describeCosts(page *report.Page, c *twin.Costs) {
	page.Paragraph(fmt.Sprintf("an emulated %s played sensors %s, in %s and %s", c.Target.Part,
		strings.ReplaceAll(c.Sensors.String(), ",", ", "), text.Plural(c.Calls, "call"), text.Plural(c.Resets, "reset")))
	page.Gap()
	table := page.Table("lrll")
	table.Row("Flash", text.Count(c.FlashBytes), "bytes", "with the library code that it uses")
	table.Row("RAM", text.Count(c.RAMBytes), "bytes", "without the stack")
	if c.Handler != "" {
		table.Row("Stack", text.Count(c.StackBytes), "bytes", "with the stub's radio functions")
		table.Row("Worst call", text.Count(c.WorstCall), c.Unit, fmt.Sprintf("%s of sensor %d in round %d (seed %d)", c.Handler, c.Sensor, c.Round, c.Seed))
	}
	page.Gap()
}
