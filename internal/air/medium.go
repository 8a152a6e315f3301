package air

import (
	"time"

	"github.com/ehnet/ehnet/internal/event"
)

// A Medium is what is on the air: the bodies of the messages that announce it.
// Each part has one kind of writer, and is read when its message arrives.
type Medium struct {
	Frame    Frame  // from the center
	Attached []byte // the schedule that it is putting together for the next
	// Signals come from the sensors. The channel takes them away once they are answered.
	Signals []Signal
	Gains   []float64 // of the signals at each gateway after the first
	// From the channel: the frame's counts so far and, if the center watches, what the
	// last slots gave. That goes back with its replies.
	Counts  Counts
	Watched bool
	Heard   []Heard
	Beacon  float64 // from the center: the share of the time until the next round in which the gateways beam power
	// AutoAnswer spares a center that does not watch the messages of each slot, to which it would add nothing.
	AutoAnswer bool
	// Preambles let a program that plays many sensors be asked for all of them at once.
	Preambles bool

	slotBegins int // the index in Signals of the current slot's first
}

// Send puts a signal on the air, for the caller to fill in. The channel is told when the slot ends.
func (m *Medium) Send(clock *Clock, channelID int) *Signal {
	if len(m.Signals) == m.slotBegins {
		clock.SendAtSlotEnd(channelID, Message{Kind: Packets})
	}
	m.Signals = append(m.Signals, Signal{})
	return &m.Signals[len(m.Signals)-1]
}

// EndSlot returns the index in Signals from which they are new.
func (m *Medium) EndSlot() (first int) {
	first, m.slotBegins = m.slotBegins, len(m.Signals)
	return first
}

// Clear takes all signals away.
func (m *Medium) Clear() { m.Signals, m.Gains, m.slotBegins = m.Signals[:0], m.Gains[:0], 0 }

// A Frame is what a query announces. Its slots are numbered across its
// channels: first all of those that are side by side, and then the next in time.
type Frame struct {
	Number          int32 // 0 before the round's first
	Slots, Channels int32
	Final           bool
	AnswersAtEnd    bool
	Over            bool
	Start           int64 // the clock's slot before its first
	Payload         uint64
	Schedule        []byte
	Lengths
}

// Lengths are how long a query lasts, and each kind of slot.
type Lengths struct{ Query, Slot, Empty, Collided time.Duration }

// When returns the clock's slot for one of the frame.
func (f *Frame) When(slot int32) int64 {
	if f.Channels > 1 {
		slot = (slot-1)/f.Channels + 1
	}
	return f.Start + int64(slot)
}

// Channel returns the channel of a slot, from 1.
func (f *Frame) Channel(slot int32) int { return int((slot-1)%f.Channels) + 1 }

// A Try is how a sensor means to send.
type Try struct {
	Units          int64   // its cost
	Bytes          int     // 0 if it is the usual one
	PowerDB, Power float64 // against the usual
	Ref            uint16
}

// A Signal is one try.
type Signal struct {
	Sender, Slot int32
	Gain         float64 // at the first gateway
	Payload      uint64
	Reading      event.Stamp
	Ref          uint16 // the sender's name for the reading, or NoReading
	Repeat       bool   // the reading has arrived before, as a sequence number would show
	// The channel's notes.
	Result   Kind  // the bits of its answer
	Removed  bool  // by cancellation
	Gateway  uint8 // that decoded it, from 0
	Gains    int32 // the sender's: where its further gains begin
	Against  float64
	Reply    uint64
	Busy     int32 // its slot, among the frame's busy ones
	Previous int32 // 1 + the index of its sender's signal before it in the frame
}

// Counts are a frame's slots by outcome, and the packets decoded.
type Counts struct{ Successful, Collided, Packets int }

// Heard is a packet that was decoded, or a busy slot in which none was.
type Heard struct {
	Slot    int32
	Sender  int32 // 0 for a control packet
	Payload uint64
	Outcome event.Outcome
	First   bool // it gives its slot's outcome
	Late    bool // its slot is an earlier one, and cancellation has now set it free

	Signal    int32 // the channel's
	Replied   bool  // the packet has a reply of its own
	Reply     Reply
	SlotReply Reply // if First and not Late
}

// A Reply is the center's answer.
type Reply struct {
	Payload  uint64
	Withheld bool
}
