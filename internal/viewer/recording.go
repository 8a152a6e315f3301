// Package viewer shows a run in a browser, from a server on loopback or as one
// HTML file. The page, in page/, only draws: what it says comes from here.
package viewer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A Recording is a run to look at: its overview in memory, and its events in a
// Parquet file, from which any round comes in milliseconds.
type Recording struct {
	overview *overview
	setup    *story.Setup
	power    *powerLog
	index    *index
	spool    *os.File // nil if the user's trace is Parquet already

	scenario  *scenarios.Scenario // nil for a trace
	totals    *tally.Totals
	accounts  accounts // of the measured rounds
	placement *placement
	gainsDB   []float64 // of each sensor's best link; a trace lacks them
	site      func() *siteDocument

	reading sync.Mutex
	reader  *trace.Reader
}

// Read takes in a trace, which must stay open for as long as the recording.
func Read(ctx context.Context, reader *trace.Reader) (_ *Recording, err error) {
	r, sum := &Recording{reader: reader}, &summary{}
	defer r.closeIfFailed(&err)
	to := trace.Writer(sum)
	if !reader.Indexed() {
		if to, err = r.spoolBeside(sum); err != nil {
			return nil, err
		}
	}
	if err := to.Begin(reader.Header()); err != nil {
		return nil, err
	}
	for e, err := range reader.Events(trace.Filter{}) {
		if err == nil {
			err = to.Write(e)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(reader.Verify(), to.End(reader.Ending())); err != nil {
		return nil, err
	}
	s := new(scenarios.Scenario) // unlike Parse, its UnmarshalJSON opens no table of positions
	if s.UnmarshalJSON(reader.Header().Scenario) != nil {
		s = nil // it is another program's
	}
	return r, r.finish(ctx, sum, s, reader.Notes())
}

// A run for the viewer writes about 5 bytes an event to the temporary folder.
const (
	maxSensorRounds = 20_000_000
	maxRunEvents    = 200_000_000
)

// ErrTooLarge is in the error for a scenario that the viewer does not run.
var ErrTooLarge = errors.New("shorten it, or record it with 'ehnet run --trace FILE.parquet' and view that")

// Run emulates a scenario. A protocol's fault is no error: the recording shows what led to it.
func Run(ctx context.Context, s *scenarios.Scenario, onRound func(emulator.Round) error) (_ *Recording, err error) {
	if rounds := s.Warmup + s.Rounds; float64(rounds)*float64(s.Sensors.Count) > maxSensorRounds {
		return nil, fmt.Errorf("%s times %s passes the viewer's limit of %s; %w",
			text.Plural(s.Sensors.Count, "sensor"), text.Plural(rounds, "round"), text.Count(maxSensorRounds), ErrTooLarge)
	}
	r, sum := &Recording{scenario: s}, &summary{}
	defer r.closeIfFailed(&err)
	to, err := r.spoolBeside(sum)
	if err != nil {
		return nil, err
	}
	var notes []string
	result, err := emulator.Run(ctx, s, emulator.Options{Engine: clock.Inline, Trace: bounded{to, sum}, OnRound: onRound})
	switch {
	case errors.As(err, new(*emulator.Fault)) && sum.events > 0:
		notes = []string{"the run failed: " + err.Error()}
	case err != nil:
		return nil, err
	default:
		notes = result.Warnings
		for node := range result.Nodes() {
			if r.gainsDB = append(r.gainsDB, node.GainDB); node.ID == maxTableRows {
				break
			}
		}
	}
	if err := r.finish(ctx, sum, s, notes); err != nil {
		return nil, err
	}
	written, err := s.YAML()
	r.overview.Title, r.overview.YAML = report.Title(s), string(written)
	if len(s.Attached) == 0 {
		r.overview.Knobs = knobs(s)
	} else {
		r.overview.Notes = append(r.overview.Notes, "the page cannot edit or explain this run: that would start the attached program again, which only the command line may")
	}
	return r, err
}

// bounded stops a protocol that makes far more events than the scenario's size suggests.
type bounded struct {
	trace.Writer
	sum *summary
}

func (b bounded) Write(e *trace.Event) error {
	if b.sum.events >= maxRunEvents {
		return fmt.Errorf("the run passes the viewer's limit of %s; %w", text.Plural(maxRunEvents, "event"), ErrTooLarge)
	}
	return b.Writer.Write(e)
}

func (r *Recording) spoolBeside(sum *summary) (_ trace.Writer, err error) {
	if r.spool, err = os.CreateTemp("", "ehnet-*.parquet"); err != nil {
		return nil, err
	}
	_ = os.Remove(r.spool.Name()) // where an open file can go, not even a kill leaves it behind; elsewhere Close removes it
	writer, err := trace.NewWriter(r.spool, r.spool.Name())
	return trace.MultiWriter(sum, writer), err
}

// ErrNoEvents is the error for a run or trace in which there is nothing to see.
var ErrNoEvents = errors.New("there are no events to show")

func (r *Recording) finish(ctx context.Context, sum *summary, s *scenarios.Scenario, notes []string) (err error) {
	if sum.events == 0 {
		return ErrNoEvents
	}
	r.setup, r.totals = sum.setup, sum.tally.Totals()
	r.accounts = sum.accounts(r.totals.N[tally.Rounds])
	r.overview, r.site = sum.overview(r.totals, r.accounts, s, notes), sync.OnceValue(r.newSite)
	analysed, placed := s, s // a trace that somebody sent must not make the viewer open any file
	if s != nil && r.scenario == nil && len(story.Files(sum.header))+len(keys.Files(s))+len(sum.header.Attached) > 0 {
		if analysed = nil; s.Sensors.Positions != nil && s.Sensors.Positions.File != "" {
			placed = nil
		}
	}
	r.placement = place(placed, max(0, len(r.accounts)-1))
	var noAnalysis error
	if r.overview.Analysis, noAnalysis = sum.predict(ctx, analysed, r.totals); noAnalysis != nil {
		r.overview.NoAnalysis = noAnalysis.Error()
	}
	r.index = sum.index
	r.index.end(sum.lastTime)
	if r.power = new(sum.power); !sum.hasPower() {
		r.power = &powerLog{}
	}
	if r.spool != nil {
		if _, err := r.spool.Seek(0, io.SeekStart); err != nil {
			return err
		}
		r.reader, err = trace.NewReader(r.spool, "the viewer's copy of the trace")
	}
	return errors.Join(err, ctx.Err())
}

func (r *Recording) closeIfFailed(err *error) {
	if *err != nil {
		r.Close()
	}
}

// Close removes the recording's temporary file.
func (r *Recording) Close() {
	r.reading.Lock()
	defer r.reading.Unlock()
	if r.spool != nil {
		_, _ = r.spool.Close(), os.Remove(r.spool.Name()) // its content is unwanted, and it may be gone already
	}
}

func (r *Recording) rounds(within span, only int) ([]*story.Round, error) {
	r.reading.Lock()
	defer r.reading.Unlock()
	return story.ReadRounds(r.reader, r.setup, within.First, within.Last, only)
}
