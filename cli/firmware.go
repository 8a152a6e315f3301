package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/board"
	"github.com/ehnet/ehnet/internal/scaffold"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/internal/wasmmac"
)

func (a *app) firmwareCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "firmware",
		Short: "Write, build and check the sensor side of a protocol in C",
		Example: `  ehnet firmware new fw
  ehnet firmware build fw/mac.c --out fw/mac.wasm
  ehnet firmware check fw/mac.wasm
  ehnet firmware check fw/mac.c --target avr
  ehnet run --set sensors.firmware=fw/mac.wasm`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(a.firmwareNewCommand(), a.firmwareBuildCommand(), a.firmwareCheckCommand())
	return command
}

// firmwareExamples has the protocol that each source of the kit is a port of.
var firmwareExamples = map[string]string{
	"dfa": "protocol=dfa", "tree": "protocol=tree", "aloha-q": "protocol={name: aloha-q, learning_rate: 0.125}",
}

var firmwareEndings = map[string]string{"c": ".c", "rust": ".rs"}

func (a *app) firmwareNewCommand() *cobra.Command {
	var from, language string
	examples, languages := slices.Sorted(maps.Keys(firmwareExamples)), slices.Sorted(maps.Keys(firmwareEndings))
	command := &cobra.Command{
		Use:     "new DIR",
		Short:   "Write the C header and a working mac.c, or mac.rs",
		Example: "  ehnet firmware new fw\n  ehnet firmware new fw --from tree\n  ehnet firmware new fw --lang rust",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			example, ending := strings.ToLower(from), firmwareEndings[strings.ToLower(language)]
			switch {
			case firmwareExamples[example] == "":
				return badInputf("--from %s: %s", text.Quote(from), text.Suggest(from, examples))
			case ending == "":
				return badInputf("--lang %s: %s", text.Quote(language), text.Suggest(language, languages))
			}
			return a.newFirmware(args[0], example, ending)
		},
	}
	command.Flags().StringVar(&from, "from", "dfa", "start from the sensor side of dfa, tree or aloha-q")
	command.Flags().StringVar(&language, "lang", "c", "write it in c or rust")
	completeFlag(command, "from", cobra.FixedCompletions(examples, cobra.ShellCompDirectiveNoFileComp))
	completeFlag(command, "lang", cobra.FixedCompletions(languages, cobra.ShellCompDirectiveNoFileComp))
	return command
}

func (a *app) newFirmware(folder, example, ending string) error {
	source, err := wasmmac.KitFile(example + ending)
	if err != nil {
		return badInputf("--from %s is only in C; in Rust there is dfa", example)
	}
	header, err := wasmmac.KitFile(wasmmac.Header)
	if err != nil {
		return err
	}
	if err := writeFiles(scaffold.Files{"mac" + ending: source, wasmmac.Header: header}, folder); err != nil {
		return err
	}
	mac := text.Printable(filepath.Join(folder, "mac"))
	build := []string{"ehnet", "firmware", "build", mac + ending}
	if ending == ".rs" {
		build = wasmmac.RustCommand(mac+ending, mac+".wasm")
	}
	_, err = fmt.Fprintf(a.stdout, "Wrote %s and its header. Next:\n\n  %s\n  %s\n", mac+ending, text.ShellLine(build...),
		text.ShellLine("ehnet", "firmware", "check", mac+".wasm", "--set", firmwareExamples[example]))
	return err
}

type buildFlags struct {
	out, clang, target string
	extra              []string
}

func (f *buildFlags) addCompilerTo(command *cobra.Command) {
	command.Flags().StringVar(&f.clang, "clang", "clang", "the name or `PATH` of the compiler for WebAssembly")
	command.Flags().StringArrayVar(&f.extra, "cflag", nil, "pass a `FLAG` on to the compiler; may repeat")
	command.Flags().StringVar(&f.target, "target", "", "build for this `PART`, "+strings.Join(board.Names(), " or ")+", in place of WebAssembly")
	completeFlag(command, "target", cobra.FixedCompletions(board.Names(), cobra.ShellCompDirectiveNoFileComp))
}

func findSources(sources []string) error {
	for _, source := range sources {
		if _, err := os.Stat(source); err != nil {
			return badInputf("%s cannot be read: %w", source, errors.Unwrap(err))
		}
	}
	return nil
}

// inScratch lends work a folder.
func inScratch(work func(folder string) error) error {
	folder, err := os.MkdirTemp("", "ehnet-firmware-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	if folder, err = filepath.Abs(folder); err != nil {
		return err
	}
	return work(folder)
}

func (a *app) compile(ctx context.Context, sources []string, flags buildFlags) ([]byte, error) {
	if err := findSources(sources); err != nil {
		return nil, err
	}
	module, err := wasmmac.Build(ctx, flags.clang, sources, flags.extra, a.stderr)
	if err != nil {
		return nil, badInput(err)
	}
	return module, nil
}

func (a *app) firmwareBuildCommand() *cobra.Command {
	var flags buildFlags
	command := &cobra.Command{
		Use:     "build FILE.c...",
		Short:   "Compile C firmware to WebAssembly, or to an image for a board",
		Example: "  ehnet firmware build fw/mac.c --out fw/mac.wasm\n  ehnet firmware build mac.c crc.c --cflag=-DRESERVE=2\n  ehnet firmware build mac.c --target cortex-m0",
		Args:    cobra.MinimumNArgs(1),
		RunE:    func(command *cobra.Command, sources []string) error { return a.buildFirmware(command, sources, flags) },
	}
	command.Flags().StringVar(&flags.out, "out", "", "write to `FILE` (default: the first source, ending in .wasm or .elf)")
	flags.addCompilerTo(command)
	return command
}

func (a *app) buildFirmware(command *cobra.Command, sources []string, flags buildFlags) error {
	inputs := sources
	for _, source := range sources {
		inputs = append(inputs, filepath.Join(filepath.Dir(source), wasmmac.Header))
	}
	stem := strings.TrimSuffix(sources[0], filepath.Ext(sources[0]))
	if flags.target != "" {
		flags.out = cmp.Or(flags.out, stem+".elf")
		return inScratch(func(folder string) error { return a.writeImage(command.Context(), sources, inputs, flags, folder) })
	}
	flags.out = cmp.Or(flags.out, stem+".wasm")
	module, err := a.compile(command.Context(), sources, flags)
	if err != nil {
		return err
	}
	if err := writeBytes(flags.out, inputs, module); err != nil {
		return err
	}
	_, err = fmt.Fprintf(a.stdout, "Wrote %s (%s)\n", text.Printable(flags.out), text.Plural(len(module), "byte"))
	return err
}

func writeBytes(name string, inputs []string, content []byte) error {
	return writeFile(name, inputs, func(out io.Writer) error {
		_, err := out.Write(content)
		return err
	})
}
