package export

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"time"

	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/trace"
)

// perfetto writes the Trace Event Format. A counter belongs to a process there,
// so each node is a process with one thread: its energy then lies beside its tries.
// The fusion center has a further thread for each channel of a frame over several.
type perfetto struct {
	out    *bufio.Writer
	setup  *story.Setup
	frames *frames
	named  map[[2]int]bool // by process and thread
	about  []byte
	comma  string
	err    error
}

type traceEvent struct {
	Name       string  `json:"name"`
	Category   string  `json:"cat,omitempty"`
	Phase      string  `json:"ph"`
	StartUS    float64 `json:"ts"`
	DurationUS float64 `json:"dur,omitempty"`
	Scope      string  `json:"s,omitempty"`
	Process    int     `json:"pid"`
	Thread     int     `json:"tid"`
	Args       args    `json:"args"`
}

type args map[string]any

// with adds a value, unless it is zero or NaN.
func (a args) with(name string, value any) args {
	if x, isReal := value.(float64); !reflect.ValueOf(value).IsZero() && (!isReal || !math.IsNaN(x)) {
		a[name] = value
	}
	return a
}

// centerTrack stands in for the fusion center's id, since 0 is the idle task to Perfetto.
const centerTrack = 100_000_000

func newPerfetto(w io.Writer) trace.Writer {
	return &perfetto{out: bufio.NewWriterSize(w, 1<<16), named: map[[2]int]bool{}}
}

func (p *perfetto) Begin(header trace.Header) (err error) {
	p.frames = newFrames(header, p.writeFrame)
	p.setup = p.frames.setup
	facts := args{"run_id": header.RunID, "scenario": p.setup.Name}
	if start := p.setup.Legend.Start; !start.IsZero() {
		facts["start"] = start
	}
	p.about, err = json.Marshal(facts)
	fmt.Fprint(p.out, `{"displayTimeUnit":"ms","traceEvents":[`)
	return err
}

func (p *perfetto) Write(e *trace.Event) error {
	if err := p.frames.add(e); err != nil {
		return err
	}
	switch e.Kind {
	case trace.Harvest:
		p.counter(e)
	case trace.Reading:
		p.instant(e, "reading", args{}.with("awaited", e.Awaited))
	case trace.Tx, trace.Spend:
		p.counter(e)
	case trace.Power:
		p.instant(e, "power: "+e.State.String(), args{})
	case trace.Ack, trace.Heard, trace.Duplicate:
		if e.Late {
			p.instant(e, "decoded late", args{"frame": e.Frame, "slot": e.Slot})
		}
	case trace.Lost:
		p.instant(e, "lost: "+e.Cause.String(), args{"meaning": e.Cause.Meaning()}.with("reading", e.Reading))
	case trace.Kept:
		p.instant(e, "kept: "+e.Cause.String(), args{"readings": e.Backlog})
	case trace.Beacon:
		p.put(e, 0, traceEvent{Name: "beacon", Phase: "C", Args: args{"share": finite(e.Value)}})
	case trace.Count, trace.Average:
		p.instant(e, e.Kind.String()+": "+e.Text, args{"value": finite(e.Value)})
	case trace.Note:
		p.instant(e, "note", args{"text": e.Text})
	}
	return p.err
}

func (p *perfetto) End(trace.Footer) error {
	if err := p.frames.flush(); err != nil || p.err != nil {
		return p.err
	}
	// Perfetto skips otherData, which is for scripts written against release 1.
	fmt.Fprintf(p.out, "\n],\"metadata\":%s,\"otherData\":%[1]s}\n", p.about)
	return p.out.Flush()
}

// finite gives JSON's null for what a damaged trace lacks.
func finite(x float64) any {
	if math.IsNaN(x) {
		return nil
	}
	return x
}

// writeFrame puts the frame first: of two slices with the same start and length, the later in the file lies under the earlier.
func (p *perfetto) writeFrame(f *frame) error {
	full := f.FullSlot(p.setup)
	if f.Query != nil {
		p.writeQuery(f)
	}
	for _, s := range f.slots {
		if e := s.outcome; e != nil && s.Known() {
			details := args{"slot": e.Slot, "senders": e.Senders}.with("channel", e.Channel).with("late", e.Late).with("drowned", e.Drowned && !e.Late)
			if s.noise > 0 {
				details["noise"], details["jammed"] = s.noise, p.setup.Jammed(s.noise)
			}
			start, length := s.Span(full)
			p.slice(e, e.Channel, e.Outcome.String(), start, length, details)
		}
	}
	for _, t := range f.tries {
		p.writeTry(t, full)
	}
	return p.err
}

func (p *perfetto) writeQuery(f *frame) {
	q := f.Query
	details := args{"slots": f.Played, "backlog": q.Backlog}.with("channels", q.Channels).with("payload", story.Hex(q.Payload))
	if !math.IsNaN(q.Estimate) {
		details["estimate"] = q.Estimate
	}
	if q.Text != "" {
		details["schedule"] = "0x" + q.Text
	}
	p.slice(q, 0, fmt.Sprint("frame ", q.Frame), q.Time, f.End(p.setup)-q.Time, details)
	if q.Airtime > 0 {
		p.slice(q, 0, "query", q.Time, q.Airtime, args{})
	}
}

func (p *perfetto) writeTry(t *try, full time.Duration) {
	details := args{"slot": t.Slot}.with("gain", t.Gain).with("channel", t.Channel).with("gateway", t.gateway).
		with("control", t.Control).with("reading", t.Reading).with("bytes", t.Bytes).with("power_db", t.PowerDB).
		with("payload", story.Hex(t.Payload)).with("reply", story.Hex(t.reply)).with("late", t.late).with("silent", t.silent).with("ack_lost", t.ackLost)
	if !math.IsNaN(t.sirDB) {
		details["sir_db"] = t.sirDB
	}
	name := "tx: "
	if t.Control {
		name = "control: "
	}
	start, length := t.slot.Span(full)
	p.slice(&t.Event, 0, name+t.outcome, start, length, details)
}

func (p *perfetto) slice(of *trace.Event, channel int, name string, start, length time.Duration, details args) {
	e := *of
	if e.Time = start; length <= 0 { // a trace without its scenario
		p.instant(&e, name, details)
		return
	}
	details["round"], details["frame"] = e.Round, e.Frame
	p.put(&e, channel, traceEvent{Name: name, Phase: "X", DurationUS: microseconds(length), Args: details})
}

func (p *perfetto) instant(e *trace.Event, name string, details args) {
	details["round"] = e.Round
	p.put(e, 0, traceEvent{Name: name, Phase: "i", Scope: "t", Args: details})
}

func (p *perfetto) counter(e *trace.Event) {
	if energy := p.setup.EnergyOf(e.Node); e.Stored != trace.StoredUnlimited {
		p.put(e, 0, traceEvent{Name: "stored energy", Phase: "C", Args: args{energy.Unit: energy.Shown(e.Stored)}})
	}
}

// put writes an event on its node's track, or that of a channel, and names the track at first use.
func (p *perfetto) put(e *trace.Event, channel int, event traceEvent) {
	process, name := e.Node, fmt.Sprint("sensor ", e.Node)
	if e.Node == 0 {
		process, name = centerTrack, "fusion center"
	}
	if main := [2]int{process, process}; !p.named[main] {
		p.named[main] = true
		if group := p.setup.Legend.GroupName(e.Node); group != "" {
			name += " (" + group + ")"
		}
		p.encode(main, traceEvent{Name: "process_name", Phase: "M", Args: args{"name": name}})
		p.encode(main, traceEvent{Name: "process_sort_index", Phase: "M", Args: args{"sort_index": e.Node}})
		p.encode(main, traceEvent{Name: "thread_name", Phase: "M", Args: args{"name": name}})
	}
	track := [2]int{process, process + channel}
	if !p.named[track] {
		p.named[track] = true
		p.encode(track, traceEvent{Name: "thread_name", Phase: "M", Args: args{"name": fmt.Sprint("channel ", channel)}})
	}
	event.Category, event.StartUS = e.Kind.String(), microseconds(e.Time)
	p.encode(track, event)
}

func (p *perfetto) encode(track [2]int, event traceEvent) {
	event.Process, event.Thread = track[0], track[1]
	line, err := json.Marshal(event)
	if err == nil {
		_, err = fmt.Fprintf(p.out, "%s\n%s", p.comma, line)
	}
	if p.comma = ","; p.err == nil {
		p.err = err
	}
}

func microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }
