package story

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// A Round is the events of one round, by frame and slot.
type Round struct {
	Number int64    `json:"round"`
	Frames []*Frame `json:"frames"`
	// Whole is false if the trace stops within the round, or the round passes maxRoundEvents.
	Whole      bool      `json:"whole"`
	CenterDown bool      `json:"center_down,omitempty"`
	Date       time.Time `json:"date,omitzero"` // of its first event, if there is a calendar
	Arrivals   int       `json:"arrivals"`      // of readings from any round

	setup   *Setup
	follows func(node int) bool // the sensors that matter; nil for all
	sensors map[int]*sensorRound
	woken   int // the highest sensor that has begun the round
	kept    int // events

	// Of the current frame. Cancellation and answers at its end go back to earlier slots.
	slots  map[int]*Slot
	recent []*Slot // if only some sensors matter: those that one of them may yet join
	latest int     // the number of the last
}

// A Frame lists its slots that were not empty.
type Frame struct {
	Number   int      `json:"frame"`
	Slots    int      `json:"slots"`     // that were played
	Planned  int      `json:"announced"` // 0 if the trace lacks the query
	Estimate *float64 `json:"estimate"`
	Backlog  int      `json:"backlog"`
	Busy     []*Slot  `json:"busy"`
	Notes    []string `json:"notes"` // of the fusion center, in or after the frame

	Channels   int           `json:"channels,omitempty"` // if several
	Payload    string        `json:"payload,omitempty"`
	Schedule   string        `json:"schedule,omitempty"`
	SlotLength time.Duration `json:"slot_length,omitempty"` // if its own

	// These are set by [Round.Place], as far as the trace shows them.
	Time      Interval `json:"time,omitzero"`
	QueryTime Interval `json:"query_time,omitzero"`
	Lulls     []Lull   `json:"lulls,omitempty"`

	times     FrameTimes
	steps     int // of cancellation, each of which frees packets from one slot
	lastFreed *Slot
}

// A Slot is one in which somebody sent.
type Slot struct {
	Number  int     `json:"slot"`
	Outcome string  `json:"outcome"` // successful, captured, collided, or unknown
	Senders int     `json:"senders"` // 0 if the trace does not say
	Tries   []*Try  `json:"tries"`
	Noise   float64 `json:"noise,omitempty"` // with any jamming, relative to a gain of 1
	Jammed  bool    `json:"jammed,omitempty"`
	Drowned bool    `json:"drowned,omitempty"`
	Late    bool    `json:"late,omitempty"` // it had collided, until cancellation freed a packet
	Channel int     `json:"channel,omitempty"`

	Time Interval `json:"time,omitzero"` // set by [Round.Place]

	times    SlotTimes
	followed bool
}

// A Try is one transmission. What the trace does not say is nil.
type Try struct {
	Node     int      `json:"node"`
	Gain     *float64 `json:"gain"`   // at the Gateway
	SIRdB    *float64 `json:"sir_db"` // nil too if there was no interference
	Received *bool    `json:"received"`
	Reading  int64    `json:"reading,omitempty"` // the round in which it was taken, if an earlier one
	Packet
	Mishaps

	// A late try was freed in the frame's nth step of cancellation, once its interferers had been decoded in those slots.
	FreedNth int   `json:"freed_nth,omitempty"`
	FreedBy  []int `json:"freed_by,omitempty"`
	// AnsweredS is when the receiver last judged it. It is set by [Round.Place].
	AnsweredS float64 `json:"answered,omitempty"`

	round   int64
	gains   []float64 // at each gateway
	decoded time.Duration
	frame   *Frame
	slot    *Slot
	start   *time.Duration
	stored  *int64
}

// A Packet says how a try differs from the paper's.
type Packet struct {
	Control bool    `json:"control,omitempty"`
	Payload string  `json:"payload,omitempty"`
	Bytes   int     `json:"bytes,omitempty"`
	PowerDB float64 `json:"power_db,omitempty"` // above the usual
	Cost    int64   `json:"cost,omitempty"`
	Gateway int     `json:"gateway,omitempty"` // of several, the one that decoded it or came nearest
}

// Mishaps are what can befall a try beyond the paper's model.
type Mishaps struct {
	Drowned    bool `json:"drowned,omitempty"`   // it failed for the noise
	Duplicate  bool `json:"duplicate,omitempty"` // it brought a reading that had arrived before
	AckLost    bool `json:"ack_lost,omitempty"`
	Silent     bool `json:"silent,omitempty"`    // its answer was withheld
	Cancelled  bool `json:"cancelled,omitempty"` // it was a copy of a reading that had been decoded
	Late       bool `json:"late,omitempty"`      // cancellation freed it, after a later slot
	FreedAfter int  `json:"freed_after,omitempty"`
}

// sensorRound is what one sensor did in the round.
type sensorRound struct {
	events []trace.Event
	tries  []*Try
	life   *life // of the round's reading
}

// maxRoundEvents bounds the memory of a round, whatever the network's size.
const maxRoundEvents = 300_000

func (r *Round) whyNotWhole(name string) string {
	if r.kept >= maxRoundEvents {
		return "only the first " + text.Plural(maxRoundEvents, "event") + " of " + name + " were read"
	}
	return "it stops within " + name
}

func (r *Round) wants(node int) bool { return r.follows == nil || r.follows(node) }

func (r *Round) add(e *trace.Event) {
	if r.kept >= maxRoundEvents {
		return
	}
	if start := r.setup.Legend.Start; r.Date.IsZero() && !start.IsZero() {
		r.Date = start.Add(e.Time).Truncate(time.Second)
	}
	switch e.Kind {
	case trace.Harvest, trace.Reading:
		r.woken = max(r.woken, e.Node)
	case trace.Query:
		frame := r.frame(e.Frame)
		frame.times.Note(e)
		frame.Slots, frame.Planned, frame.Estimate, frame.Backlog = e.Slots, e.Slots, known(e.Estimate), e.Backlog
		frame.Channels, frame.Payload, frame.Schedule, frame.SlotLength = e.Channels, Hex(e.Payload), e.Text, e.SlotLength
	case trace.Cut:
		frame := r.frame(e.Frame)
		frame.times.Note(e)
		frame.Slots = e.Slot
	case trace.FrameEnd:
		r.frame(e.Frame).times.Note(e)
	case trace.Slot:
		r.addSlot(e)
	case trace.Tx:
		r.addTry(e)
	case trace.Link:
		if tries := r.slot(e).Tries; len(tries) > 0 && tries[len(tries)-1].Node == e.Node {
			tries[len(tries)-1].gains = append(tries[len(tries)-1].gains, e.Gain)
		}
	case trace.Ack, trace.Nack, trace.Duplicate, trace.Heard, trace.Cancelled, trace.AckLost:
		r.addAnswer(e)
	case trace.Note:
		if e.Node == 0 && r.follows == nil && len(r.Frames) > 0 {
			frame := r.Frames[len(r.Frames)-1]
			frame.Notes = append(frame.Notes, e.Text)
		}
	}
	if r.wants(e.Node) {
		r.kept++
		sensor := r.sensor(e.Node)
		sensor.events = append(sensor.events, *e)
	}
}

func (r *Round) addSlot(e *trace.Event) {
	slot := r.slot(e)
	slot.times.Note(e)
	slot.Outcome, slot.Senders, slot.Channel = e.Outcome.String(), e.Senders, e.Channel
	if slot.Late, slot.Drowned = e.Late, e.Drowned && !e.Late; e.Noise > 0 {
		slot.Noise, slot.Jammed = e.Noise, r.setup.Jammed(e.Noise)
	}
	if tally.Classify(e.Outcome, e.Senders, slot.Drowned) == tally.Captured {
		slot.Outcome = "captured"
	}
}

func (r *Round) addTry(e *trace.Event) {
	try := r.newTry(e)
	try.slot.times.Note(e)
	try.Gain, try.start, try.stored, try.slot.Channel = known(e.Gain), new(e.Time), level(e), e.Channel
	try.Control, try.Bytes, try.PowerDB, try.Cost, try.Payload = e.Control, e.Bytes, e.PowerDB, e.Amount, Hex(e.Payload)
	if r.setup.usesGains {
		try.gains = []float64{e.Gain}
	}
}

func (r *Round) addAnswer(e *trace.Event) {
	if e.Kind == trace.Ack {
		r.Arrivals++
	}
	if !r.wants(e.Node) && r.setup.HasKinds(trace.Tx) {
		return // an interferer is listed already, and its answer is no part of the story
	}
	try := r.findTry(e)
	switch {
	case try == nil && e.Kind == trace.AckLost: // which does not say what it was for
		return
	case try == nil:
		try = r.newTry(e)
	}
	try.slot.times.Note(e)
	switch e.Kind {
	case trace.AckLost:
		try.Received, try.AckLost = new(true), true
	case trace.Cancelled:
		try.Received, try.Cancelled = new(false), true
	default:
		try.answer(e)
		// A slot of known copies alone counts as a duplicate, though nothing in it is decoded.
		try.Cancelled = try.Duplicate && r.setup.cancelsCopies && r.receivedCopy(try) != nil
		if e.Late {
			r.free(try)
		}
	}
}

func (t *Try) answer(e *trace.Event) {
	t.SIRdB, t.Received, t.decoded, t.Control = known(e.SIRdB), new(e.Kind != trace.Nack), e.Time, t.Control || e.Kind == trace.Heard
	t.Duplicate, t.Drowned, t.Late, t.Silent, t.Gateway = e.Kind == trace.Duplicate, e.Drowned, e.Late, e.Silent, e.Gateway
	if e.Gateway > 1 {
		t.Gain = nil
		if e.Gateway <= len(t.gains) {
			t.Gain = known(t.gains[e.Gateway-1])
		}
	}
}

func (r *Round) free(try *Try) {
	if frame := try.frame; frame.lastFreed != try.slot {
		frame.steps, frame.lastFreed = frame.steps+1, try.slot
	}
	try.FreedAfter, try.FreedNth = r.latest, try.frame.steps
	for _, other := range try.slot.Tries {
		if known := r.receivedCopy(other); known != nil && other != try {
			try.FreedBy = append(try.FreedBy, known.slot.Number)
		}
	}
}

// receivedCopy returns nil unless the frame has brought the try's reading in another slot.
func (r *Round) receivedCopy(try *Try) *Try {
	for _, other := range r.of(try.Node).tries {
		if other.isCopyOf(try) && other.isReceived() {
			return other
		}
	}
	return nil
}

func (t *Try) isCopyOf(other *Try) bool {
	return t != other && t.frame == other.frame && t.Reading == other.Reading && !t.Control && !other.Control
}

func (t *Try) isReceived() bool { return t.Received != nil && *t.Received }

// uncancelledDB returns the SIR against all of the slot's senders; nil unless the trace has them and its receiver cancels.
func (t *Try) uncancelledDB() *float64 {
	gateway, against := max(t.Gateway, 1)-1, t.slot.Noise
	for _, other := range t.slot.Tries {
		if gateway >= len(other.gains) {
			return nil
		}
		if other != t {
			against += other.gains[gateway]
		}
	}
	if t.Received == nil || t.slot.Senders < 2 || t.slot.Senders != len(t.slot.Tries) {
		return nil
	}
	return known(toDB(t.gains[gateway] / against))
}

func (r *Round) sensor(node int) *sensorRound {
	if r.sensors[node] == nil {
		r.sensors[node] = &sensorRound{}
	}
	return r.sensors[node]
}

// frame and slot each find the latest of their kind or begin the next. Neither
// relies on an earlier event, which a filter may have left out.
func (r *Round) frame(number int) *Frame {
	if n := len(r.Frames); n > 0 && r.Frames[n-1].Number == number {
		return r.Frames[n-1]
	}
	if r.follows != nil { // the sensor's tries hold on to the frames that matter
		r.Frames = r.Frames[:0]
	}
	r.Frames, r.slots, r.latest, r.recent = append(r.Frames, &Frame{Number: number, Busy: []*Slot{}, Notes: []string{}}), map[int]*Slot{}, 0, nil
	return r.Frames[len(r.Frames)-1]
}

// maxChannels is how many slots a scenario can have side by side.
const maxChannels = 1024

func (r *Round) slot(e *trace.Event) *Slot {
	frame := r.frame(e.Frame)
	if slot := r.slots[e.Slot]; slot != nil {
		return slot
	}
	slot := &Slot{Number: e.Slot, Outcome: "unknown", Tries: []*Try{}}
	r.slots[e.Slot], r.latest, frame.Slots = slot, max(r.latest, e.Slot), max(frame.Slots, e.Slot)
	if r.follows == nil {
		frame.Busy = append(frame.Busy, slot)
	} else if r.recent = append(r.recent, slot); len(r.recent) > maxChannels {
		if old := r.recent[0]; !old.followed {
			delete(r.slots, old.Number)
		}
		r.recent = r.recent[1:]
	}
	return slot
}

func (r *Round) findTry(e *trace.Event) *Try {
	for _, try := range slices.Backward(r.of(e.Node).tries) {
		if try.frame.Number != e.Frame || try.slot.Number < e.Slot {
			break
		}
		if try.slot.Number == e.Slot {
			return try
		}
	}
	return nil
}

func (r *Round) newTry(e *trace.Event) *Try {
	slot := r.slot(e)
	try := &Try{Node: e.Node, Reading: e.Reading, round: r.Number, frame: r.frame(e.Frame), slot: slot}
	slot.Tries = append(slot.Tries, try)
	if r.wants(e.Node) {
		sensor := r.sensor(e.Node)
		sensor.tries, slot.followed = append(sensor.tries, try), true
	}
	return try
}

// Readings returns the sensors that took a reading, by the fate that it met in the end and then by rising id.
func (r *Round) Readings() map[string][]int {
	byFate := map[string][]int{}
	for node, sensor := range r.sensors {
		if node > 0 && sensor.life.fate != NoReading {
			byFate[sensor.life.fate] = append(byFate[sensor.life.fate], node)
		}
	}
	for _, nodes := range byFate {
		slices.Sort(nodes)
	}
	return byFate
}

// Hex writes a payload as a trace does, and 0 as nothing.
func Hex(payload uint64) string {
	if payload == 0 {
		return ""
	}
	return "0x" + strconv.FormatUint(payload, 16)
}

func known(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

func level(e *trace.Event) *int64 {
	if e.Stored == trace.StoredUnlimited {
		return nil
	}
	return new(e.Stored)
}
