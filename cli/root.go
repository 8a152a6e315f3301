package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/scaffold"
)

// app is what all commands share.
type app struct {
	args           []string
	stdout, stderr io.Writer
	log            *zap.Logger
	started        bool // the command line was understood
	verbose, quiet bool
	attached       attached
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "ehnet",
		Short: "Emulate wireless sensor networks that live on harvested energy",
		Long: `ehnet emulates a single-hop network of energy-harvesting sensors and the fusion
center that polls them, under TDMA, Framed ALOHA or Dynamic Framed ALOHA, their
variants, or a protocol of your own.

Exit status: 0 done; 1 the run failed, or a check or expectation was missed;
2 bad usage or input; 130 interrupted.`,
		Example: `  ehnet run                              the paper's 400 sensors
  ehnet scenarios paper-dfa > my.yaml    a scenario to start from
  ehnet run my.yaml --set protocol.rho=2`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			// cobra checks these only after this hook, when they would count as a failed run.
			if err := command.ValidateRequiredFlags(); err != nil {
				return err
			}
			if err := command.ValidateFlagGroups(); err != nil {
				return err
			}
			a.started, a.log = true, a.newLogger()
			for _, warning := range droppedValues(command, a.args) {
				fmt.Fprintln(a.stderr, "warning:", warning) // even with --quiet, which is about the run
			}
			return a.attach(command)
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetVersionTemplate("ehnet {{.Version}}\n")
	root.PersistentFlags().BoolVarP(&a.verbose, "verbose", "v", false, "log what is being done")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "show no notes, warnings or progress")
	addGroup(root, "Run:", a.runCommand(), a.analyzeCommand())
	addGroup(root, "Inspect:", a.viewCommand(), a.traceCommand())
	addGroup(root, "Study:", a.explainCommand(), a.compareCommand(), a.sizeCommand(), a.sweepCommand(), a.mergeCommand())
	addGroup(root, "Prepare inputs:", a.scenariosCommand(), a.validateCommand(), a.schemaCommand(), a.harvestCommand())
	addGroup(root, "Write a protocol:", a.newCommand(), a.firmwareCommand())
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		if command.Name() == "completion" {
			command.Example = "  source <(ehnet completion bash)"
		}
	}
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, command := range commands {
		command.GroupID = title
	}
	root.AddCommand(commands...)
}

func (a *app) newLogger() *zap.Logger {
	level := zap.InfoLevel
	switch {
	case a.quiet:
		level = zap.ErrorLevel
	case a.verbose:
		level = zap.DebugLevel
	}
	labels := map[zapcore.Level]string{zap.DebugLevel: "debug:", zap.InfoLevel: "note:", zap.WarnLevel: "warning:", zap.ErrorLevel: "error:"}
	encoder := zapcore.NewConsoleEncoder(zapcore.EncoderConfig{
		LevelKey: "level", MessageKey: "message", ConsoleSeparator: " ", EncodeDuration: zapcore.StringDurationEncoder,
		EncodeLevel: func(l zapcore.Level, out zapcore.PrimitiveArrayEncoder) { out.AppendString(labels[l]) },
	})
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(a.stderr)), level))
}

func (a *app) printJSON(document any) error {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

// release is set by scripts/release.
var release string

// version names this module's version, also when it is built into a user's program.
func version() string {
	name := "devel"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == scaffold.ModulePath && module.Replace == nil && module.Version != "" && module.Version != "(devel)" {
				name = module.Version
			}
		}
	}
	return fmt.Sprintf("%s (model version %d)", cmp.Or(release, name), emulator.ModelVersion)
}
