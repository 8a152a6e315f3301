package channel

import (
	"cmp"
	"math"
	"slices"

	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/record"
	"github.com/ehnet/ehnet/random"
)

// A Jammer adds its power to the noise in a share of the slots.
//
// Deprecated: wiring, for package emulator alone.
type Jammer struct {
	Power, Duty float64
	Key         random.Key
	Channel     int // 0 for all
}

// rounding is what decibels may lose on their way to ratios. A packet that is
// just at the threshold on paper must not fail for that.
const rounding = 1e-12

// NewActor returns the channel of a network.
//
// Deprecated: wiring, for package emulator alone.
func NewActor(receiver Receiver, spec *air.Spec, clk *air.Clock, recorder *record.Recorder) *Actor {
	receiver.Threshold = max(receiver.Threshold*(1-rounding), math.Nextafter(1, 2))
	a := &Actor{medium: spec.Medium, clock: clk, recorder: recorder, gateways: gateways{
		Receiver: receiver, medium: spec.Medium, mixes: make([]mix, spec.Gateways), apart: spec.NoContention,
		cancels: receiver.Cancellation == InSlot || receiver.Cancellation == InFrame,
	}}
	a.simple = spec.Gateways == 1 && !a.gateways.cancels && !spec.NoContention && !spec.Medium.Watched && !recorder.Tracing()
	if receiver.Cancellation == InFrame {
		a.latest = make([]int32, spec.Sensors+1)
	}
	return a
}

// An Actor is the channel.
//
// Deprecated: wiring, for package emulator alone.
type Actor struct {
	// Jammers are those that are on. They may change between rounds.
	Jammers []Jammer

	medium   *air.Medium
	clock    *air.Clock
	recorder *record.Recorder
	gateways gateways
	simple   bool // one gateway that cancels nothing, and nobody who watches

	busy    []busySlot // that await their answers
	current int        // the index in busy of the first of those that have just ended
	decoded []int32    // signals, in this moment
	latest  []int32    // by sender, to find copies: 1 + the index of its last signal in the frame
	freed   []int32    // busy slots from which a copy was removed
}

// A busySlot is one in which somebody sent.
type busySlot struct {
	first, end int32 // its signals
	noise      float64
	packets    int32 // decoded from it
	readings   int32 // new ones among those
	reply      air.Reply
	garbled    bool // it has given no packet
	drowned    bool
}

// Receive implements clock.Actor. Its cases are a frame, in order.
func (a *Actor) Receive(m air.Message) {
	switch m.Kind {
	case air.Census:
		a.clock.Send(air.Center, air.NewCensus(a.clock.Listeners()))
	case air.Query:
		a.medium.Counts = air.Counts{}
		a.clock.Pass(a.medium.Frame.Query, a.medium.Frame.Empty)
		if a.medium.Preambles {
			a.clock.Broadcast(air.Message{Kind: air.Preamble})
		}
		a.clock.Announce(m)
	case air.Packets:
		if frame := &a.medium.Frame; a.simple && frame.Channels == 1 && !frame.AnswersAtEnd && len(a.Jammers) == 0 {
			a.endSimpleSlot()
		} else {
			a.endSlots()
		}
		if a.medium.AutoAnswer {
			a.relay()
		} else {
			a.clock.Send(air.Center, air.Message{Kind: air.Reception})
		}
	case air.Replies:
		a.relay()
	case air.FrameOver:
		a.answerFrame()
		a.clock.Send(air.Center, air.Message{Kind: air.Alarm})
	case air.RoundOver, air.TimeUp:
		a.clock.Rouse()
		a.clock.Announce(m)
	}
}

// endSimpleSlot is endSlots without the lists that most runs have no use for. A
// traced run never takes it, so each comparison of the two checks it.
func (a *Actor) endSimpleSlot() {
	signals, frame, counts, noise := a.medium.Signals, &a.medium.Frame, &a.medium.Counts, a.gateways.Noise
	a.busy, a.current = append(a.busy, busySlot{}), 0
	m, outcome, length, drowned := a.gateways.mix(signals, 0), event.Successful, frame.Slot, false
	if a.gateways.decodes(m.best, m.others, noise) {
		signals[m.strongest].Result, counts.Successful, counts.Packets = air.Decoded, counts.Successful+1, counts.Packets+1
	} else {
		outcome, length, counts.Collided = event.Collided, frame.Collided, counts.Collided+1
	}
	if noise > 0 && (len(signals) > 1 || outcome == event.Collided) {
		a.gateways.explain(signals, noise)
		drowned = outcome == event.Collided && a.gateways.drowns(anyPacket)
	}
	if length != frame.Empty {
		a.clock.Pass(length-frame.Empty, frame.Empty)
	}
	a.recorder.Slot(signals[0].Slot, outcome, len(signals), noise, drowned)
}

// endSlots decodes the slots that end now, one on each channel, and lists for the fusion center what it has heard.
func (a *Actor) endSlots() {
	medium, frame := a.medium, &a.medium.Frame
	first, signals := int32(medium.EndSlot()), medium.Signals
	a.current, a.decoded, medium.Heard = len(a.busy), a.decoded[:0], medium.Heard[:0]
	a.sortIntoSlots(first)
	if a.latest != nil {
		a.removeKnownCopies(first)
	}
	for i := a.current; i < len(a.busy); i++ {
		slot := &a.busy[i]
		if slot.noise = a.gateways.Noise; len(a.Jammers) > 0 {
			slot.noise += a.jamming(signals[slot.first].Slot)
		}
		a.decode(slot)
	}
	if a.latest != nil {
		a.cancelCopies()
	}

	length := frame.Collided
	if len(a.decoded) > 0 {
		length = frame.Slot
	}
	if length != frame.Empty {
		a.clock.Pass(length-frame.Empty, frame.Empty)
	}
	a.report()
}

func (a *Actor) sortIntoSlots(first int32) {
	signals := a.medium.Signals
	slices.SortStableFunc(signals[first:], func(a, b air.Signal) int { return cmp.Compare(a.Slot, b.Slot) })
	for i := first; int(i) < len(signals); i++ {
		if i == first || signals[i].Slot != signals[i-1].Slot {
			a.busy = append(a.busy, busySlot{first: i})
		}
		a.busy[len(a.busy)-1].end, signals[i].Busy = i+1, int32(len(a.busy)-1)
	}
}

func (a *Actor) decode(slot *busySlot) {
	before := len(a.decoded)
	a.decoded = a.gateways.decode(a.decoded, slot.first, slot.end, slot.noise)
	if slot.noise > 0 || a.recorder.Tracing() { // else nobody asks why the rest failed
		a.explain(slot, len(a.decoded) > before)
	}
}

func (a *Actor) explain(slot *busySlot, yielded bool) {
	if signals := a.medium.Signals[slot.first:slot.end]; int(signals[0].Busy) >= a.current {
		a.gateways.explain(signals, slot.noise)
		slot.drowned = !yielded && slot.noise > 0 && a.gateways.drowns(anyPacket)
	}
}

func (a *Actor) jamming(slot int32) (power float64) {
	for _, jammer := range a.Jammers {
		draws := jammer.Key.Stream(random.Jamming, a.clock.Round())
		if draws.Skip(a.clock.Slot()); draws.Chance(jammer.Duty) && (jammer.Channel == 0 || jammer.Channel == a.medium.Frame.Channel(slot)) {
			power += jammer.Power
		}
	}
	return power
}

// report counts the packets in the order of their decoding, and then the slots that gave none.
func (a *Actor) report() {
	medium, counts := a.medium, &a.medium.Counts
	for _, i := range a.decoded {
		busy := medium.Signals[i].Busy
		slot, late := &a.busy[busy], int(busy) < a.current
		if medium.Watched {
			a.list(i, event.Successful, slot.packets == 0, late)
		}
		if slot.packets++; slot.packets == 1 {
			if counts.Successful++; late {
				counts.Collided--
			}
		}
	}
	counts.Packets += len(a.decoded)
	for i := a.current; i < len(a.busy); i++ {
		slot, outcome := &a.busy[i], event.Successful
		if slot.packets > 0 {
			slot.drowned = false
		} else if outcome, slot.garbled, counts.Collided = event.Collided, true, counts.Collided+1; medium.Watched {
			a.list(slot.first, outcome, true, false)
		}
		a.recorder.Slot(medium.Signals[slot.first].Slot, outcome, int(slot.end-slot.first), slot.noise, slot.drowned)
	}
}

// list tells a fusion center that watches no more than a receiver would know.
func (a *Actor) list(signal int32, outcome event.Outcome, first, late bool) {
	s := &a.medium.Signals[signal]
	heard := air.Heard{Slot: s.Slot, Outcome: outcome, First: first, Late: late, Signal: signal}
	if outcome == event.Successful {
		if heard.Payload = s.Payload; s.Ref != air.NoReading {
			heard.Sender = s.Sender
		}
	}
	a.medium.Heard = append(a.medium.Heard, heard)
}
