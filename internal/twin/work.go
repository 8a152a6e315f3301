package twin

import (
	"math"

	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// DefaultWork is for each seed, in calls of a small handler.
const DefaultWork = 2000

// What a check does, in calls of a small handler. The weights follow the time that each takes
// under the slower emulator, but they are counted, so a check stops at the same event everywhere.
const (
	linkByteWork  = 1.0 / 90
	resetWork     = 4
	radioCallWork = 1.0 / 10
	cycleWork     = 1.0 / 20_000
	ramByteWork   = 1.0 / 400 // the stub looks at each after every call
	sensorWork    = 1.0 / 500 // to set one up
	eventWork     = 1.0 / 2500

	wasmBootWork      = 1.0 / 5
	wasmRadioCallWork = 1.0 / 10_000
	wasmCycleWork     = 1.0 / 1_000_000

	attachedEventWork = 25 * eventWork // of a prototype in another program
)

// A tab counts the work of one run on a target, and ends the run when that is spent.
// It also estimates what the same events take as WebAssembly, which may spend as much again.
type tab struct {
	ids               trace.Ranges
	most              float64
	perCall, perEvent float64
	allOverPlayed     float64 // sensors
	onTarget, asWasm  float64

	events, round int64
	calls         []tabbedCall
	tries         []int64 // the number of each event in which the target sent
	spent         bool
}

type tabbedCall struct {
	link.Call
	after int64 // events
}

func newTab(b Board, s *scenarios.Scenario) *tab {
	t := &tab{
		ids: b.IDs, most: float64(b.Work), perCall: float64(b.Size.RAMBytes) * ramByteWork, perEvent: eventWork,
		allOverPlayed: float64(s.Sensors.Count) / float64(max(1, countOf(b.IDs, s))),
	}
	t.onTarget = float64(s.Sensors.Count) * sensorWork
	if len(s.Attached) > 0 {
		t.perEvent = attachedEventWork
	}
	return t
}

func (t *tab) onCall(call link.Call) {
	t.calls = append(t.calls, tabbedCall{call, t.events})
	cycles, radioCalls := float64(call.Cost), float64(call.RadioCalls)
	t.onTarget += t.perCall + float64(call.LinkBytes)*linkByteWork + radioCalls*radioCallWork + cycles*cycleWork
	t.asWasm += t.allOverPlayed * (radioCalls*wasmRadioCallWork + cycles*wasmCycleWork)
	if call.Handler == link.OnBoot {
		t.onTarget, t.asWasm = t.onTarget+resetWork, t.asWasm+t.allOverPlayed*wasmBootWork
	}
}

// admit goes on in round 1 until the target has sent a few times, or else nothing of it would be compared.
func (t *tab) admit(e *trace.Event) bool {
	const fewestTries = 5
	t.round = max(t.round, e.Round)
	t.onTarget, t.asWasm = t.onTarget+t.perEvent, t.asWasm+t.perEvent
	if t.spent = max(t.onTarget, t.asWasm) > t.most && (t.round > 1 || len(t.tries) >= fewestTries); t.spent {
		return false
	}
	if t.events++; e.Kind == trace.Tx && t.ids.Allow(int64(e.Node)) {
		t.tries = append(t.tries, t.events)
	}
	return true
}

// wasmEvents returns how many the work pays for as WebAssembly, if later ones cost as these did.
func (t *tab) wasmEvents() int64 {
	return int64(min(float64(t.events)*t.most/max(t.asWasm, eventWork), math.MaxInt64/2))
}
