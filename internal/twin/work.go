package twin

import (
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/trace"
)

// DefaultWork is for each seed, in calls of a small handler.
const DefaultWork = 3000

// What a check does, in calls of a small handler. The weights follow the time that each takes
// under the slower emulator, but they are counted, so a check stops at the same event everywhere.
const (
	linkByteWork  = 1.0 / 90
	resetWork     = 4
	radioCallWork = 1.0 / 10
	cycleWork     = 1.0 / 20_000
	ramByteWork   = 1.0 / 400 // the stub looks at each after every call
	eventWork     = 1.0 / 300
	// As WebAssembly every sensor runs the firmware, this many times as fast as the target.
	wasmSpeed = 100
	// An attached prototype is this many times as slow over an event.
	attachedSlowness = 5
)

// A tab counts the work of one run on a target, and ends the run when that is spent.
type tab struct {
	left                        float64
	perCall, perCycle, perEvent float64
	ids                         trace.Ranges

	events, round int64
	calls         []tabbedCall
	tries         []int64 // the number of each event in which the target sent
	spent         bool
}

type tabbedCall struct {
	link.Call
	after int64 // events
}

func (t *tab) onCall(call link.Call) {
	t.calls = append(t.calls, tabbedCall{call, t.events})
	t.left -= t.perCall + float64(call.LinkBytes)*linkByteWork + float64(call.RadioCalls)*radioCallWork + float64(call.Cost)*t.perCycle
	if call.Handler == "ehnet_on_boot" {
		t.left -= resetWork
	}
	if t.spent { // the rest of the round could take long
		panic(air.Violation("the work is spent"))
	}
}

// admit always lets round 1 through: without its slots, nothing of the firmware is compared.
func (t *tab) admit(e *trace.Event) bool {
	if t.round = max(t.round, e.Round); t.round > 1 {
		t.left -= t.perEvent
	}
	if t.spent = t.left < 0 && (t.round > 1 || len(t.tries) > 0); t.spent {
		return false
	}
	if t.events++; e.Kind == trace.Tx && t.ids.Allow(int64(e.Node)) {
		t.tries = append(t.tries, t.events)
	}
	return true
}
