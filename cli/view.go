package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/internal/viewer"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

type viewFlags struct {
	scenario scenarioFlags
	port     uint16
	out      string
	rounds   trace.Ranges
}

func (a *app) viewCommand() *cobra.Command {
	var flags viewFlags
	command := &cobra.Command{
		Use:   "view [SCENARIO|TRACE]",
		Short: "Look at a run in the browser",
		Long: `Show a run in the browser: the network, any round slot by slot, any sensor
with the story of each reading, and a timeline of the sensors that you choose.
It serves a page on this machine only, and prints the address.
A scenario is run first, and the page can change it and run it again.
With no argument it shows the default scenario.`,
		Example: `  ehnet view
  ehnet view my.yaml --set protocol.rho=2
  ehnet view run.parquet
  ehnet view run.parquet --out run.html --rounds 600-650`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			switch extension := strings.ToLower(filepath.Ext(flags.out)); {
			case command.Flags().Changed("out") && extension != ".html" && extension != ".htm":
				return badInputf("--out %s: the name must end in .html", flags.out)
			case len(flags.rounds) > 0 && flags.out == "":
				return badInputf("--rounds picks what goes into a file; add --out FILE.html")
			}
			subject, err := a.openSubject(command.Context(), args, &flags)
			if err != nil {
				return err
			}
			defer subject.close()
			if flags.out != "" {
				return a.viewToFile(command.Context(), subject, &flags)
			}
			return a.viewOnLoopback(command.Context(), subject, &flags)
		},
	}
	flags.scenario.addTo(command)
	flags.scenario.addSeedTo(command)
	f := command.Flags()
	f.Uint16Var(&flags.port, "port", 0, "serve on port `N`; the default is any free one")
	f.StringVarP(&flags.out, "out", "o", "", "write one self-contained `FILE`.html, and serve nothing")
	f.Func("rounds", "with --out, keep the slots of these `ROUNDS`, as in 600-650,900; may repeat", appendRanges(&flags.rounds))
	command.MarkFlagsMutuallyExclusive("port", "out")
	return command
}

func (a *app) viewToFile(ctx context.Context, subject *viewSubject, flags *viewFlags) error {
	return writeFile(flags.out, subject.inputs, func(out io.Writer) error {
		return a.withRecording(ctx, subject, func(recording *viewer.Recording) error {
			windows, err := recording.Windows(flags.rounds)
			if err != nil {
				return badInputf("--rounds: %w", err)
			}
			if len(flags.rounds) == 0 && windows[0] != recording.Rounds() {
				a.log.Info(fmt.Sprintf("%s has an overview of the whole run, and the slots and stories of rounds %s; --rounds picks others",
					text.Printable(flags.out), windows))
			}
			return recording.WriteHTML(ctx, out, windows)
		})
	})
}

func (a *app) viewOnLoopback(ctx context.Context, subject *viewSubject, flags *viewFlags) error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(int(flags.port))))
	if err != nil {
		return badInputf("--port: %w", err)
	}
	defer listener.Close()
	return a.withRecording(ctx, subject, func(recording *viewer.Recording) error {
		handler := viewer.NewServer(recording, subject.load)
		defer handler.Close()
		server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
		defer context.AfterFunc(ctx, func() { _ = server.Close() })() // Serve reports what matters
		if _, err := fmt.Fprintf(a.stdout, "http://%s/\n", listener.Addr()); err != nil {
			return err
		}
		a.log.Info("open that address in a browser; Ctrl-C stops the viewer")
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return context.Cause(ctx)
	})
}

// A viewSubject is a scenario with its loader, or else a trace.
type viewSubject struct {
	scenario *scenarios.Scenario
	load     viewer.Loader
	trace    input
	inputs   []string // the files that no output may replace
}

func (a *app) openSubject(ctx context.Context, args []string, flags *viewFlags) (*viewSubject, error) {
	if len(args) > 0 && isTrace(args[0]) {
		if len(flags.scenario.overrides()) > 0 || len(a.attached.programs) > 0 {
			return nil, badInputf("--set, --seed and --attach change a scenario, and %s is a trace", args[0])
		}
		in, err := openTrace(ctx, args[0])
		if err != nil {
			return nil, err
		}
		return &viewSubject{trace: in, inputs: in.files()}, nil
	}
	s, err := a.loadScenario(args, &flags.scenario)
	if err != nil {
		return nil, err
	}
	load := func(overrides ...string) (*scenarios.Scenario, error) {
		return a.readScenario(strings.Join(args, ""), &flags.scenario, overrides...)
	}
	return &viewSubject{scenario: s, load: load, inputs: append(s.Inputs(), s.File())}, nil
}

func (s *viewSubject) close() {
	if s.scenario == nil {
		_ = s.trace.Close() // it was only read
	}
}

// withRecording runs the scenario or reads the trace.
func (a *app) withRecording(ctx context.Context, subject *viewSubject, use func(*viewer.Recording) error) error {
	var recording *viewer.Recording
	var err error
	if subject.scenario != nil {
		recording, err = a.runForViewer(ctx, subject.scenario)
	} else {
		recording, err = viewer.Read(ctx, subject.trace.Reader)
		a.warnOf(subject.trace)
	}
	if errors.Is(err, viewer.ErrTooLarge) || errors.Is(err, viewer.ErrNoEvents) || errors.As(err, new(*trace.ReadError)) {
		return readFailure(ctx, err)
	} else if err != nil {
		return err
	}
	defer recording.Close()
	return use(recording)
}

// isTrace goes by the name, so that a damaged trace gets a trace's error, and else by the content.
func isTrace(name string) bool {
	if name == "-" || slices.Contains([]string{".jsonl", ".gz", ".parquet"}, strings.ToLower(filepath.Ext(name))) {
		return true
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	r, err := trace.Open(name)
	if err == nil {
		_ = r.Close() // it was only read
	}
	return !errors.Is(err, trace.ErrNotTrace)
}

func (a *app) runForViewer(ctx context.Context, s *scenarios.Scenario) (*viewer.Recording, error) {
	progress := a.newProgress("rounds", s.Warmup+s.Rounds, true)
	defer progress.finish()
	return viewer.Run(ctx, s, func(round emulator.Round) error {
		progress.set(round.Number)
		return nil
	})
}
