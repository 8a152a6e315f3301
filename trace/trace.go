// Package trace holds the events of a run and writes and reads their files.
package trace

import (
	"encoding/json"
	"time"
)

// Format is the version of the trace format.
const Format = 1

// A Header opens a trace and says which run it records.
type Header struct {
	Format int `json:"format"`
	// ModelVersion is 0 in a trace of the first release, whose events do not say what was drowned.
	ModelVersion int             `json:"model_version,omitempty"`
	RunID        string          `json:"run_id"`
	Scenario     json.RawMessage `json:"scenario"` // resolved
	Network      *Network        `json:"network,omitempty"`
	// Attached are the programs that played, as --attach named them. Nothing starts them from here.
	Attached []string `json:"attached,omitempty"`
	// Filters are those that every event of the trace has passed.
	Filters []Filter `json:"filters,omitempty"`
}

// A Footer closes a trace.
type Footer struct {
	Time        time.Duration `json:"t"`
	Round       int64         `json:"round"` // the last one begun
	Fingerprint string        `json:"fingerprint"`
	Partial     bool          `json:"partial"`         // the run stopped before its last round
	Error       string        `json:"error,omitempty"` // why it failed
}

// A Writer receives a run's header, its events in order, and its footer.
type Writer interface {
	Begin(header Header) error
	// Write must not keep the pointer: the event is reused.
	Write(event *Event) error
	End(footer Footer) error
}

// Func is a [Writer] that calls a function for each event.
type Func func(event Event)

// Begin implements [Writer].
func (Func) Begin(Header) error { return nil }

// Write implements [Writer].
func (f Func) Write(event *Event) error {
	f(*event)
	return nil
}

// End implements [Writer].
func (Func) End(Footer) error { return nil }
