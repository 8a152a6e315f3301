// Package air holds what the actors exchange. Protocols see it as the types of package channel.
package air

import "github.com/ehnet/ehnet/clock"

// Clock is the clock of a network.
type Clock = clock.Clock[Message]

// Center is the actor id of the fusion center. Sensors follow from 1, and the
// channel comes last.
const Center = 0

// A Kind says what a message is.
type Kind uint8

// The kinds of message, in the order that a round meets them. What does not fit in one is on the [Medium].
const (
	Wake      Kind = iota // clock to all: a round begins
	Alarm                 // to the center: it is time to go on
	Census                // center to channel and back, only where a scenario grants it: the Backlog
	Preamble              // channel to sensors, only if the medium has Preambles: a Query is next
	Query                 // center to channel to sensors: the medium's Frame
	Turn                  // a sensor to its later self: the Slot that it booked, Payload, and Ref for an unusual try
	Packets               // sensors to channel, as the slot ends: the medium's Signals
	Reception             // channel to center: what the medium has Heard
	Replies               // center to channel: the answers to that
	Arrived               // channel to a sensor whose answer must wait, for the books: its reading Ref was decoded
	FrameOver             // center to channel: answers that waited are due
	RoundOver             // center to channel to sensors: no frame follows
	TimeUp                // the same, because the round's time ran out

	// Answer, with any of the bits below, goes from the channel to the sender of each try: Slot, Payload, Ref.
	Answer   Kind = 1 << 7
	Decoded  Kind = 1 << 0
	Drowned  Kind = 1 << 1 // noise is to blame. That is for the books: no MAC can tell.
	Withheld Kind = 1 << 2 // the sensor hears nothing
	Needless Kind = 1 << 3 // another copy of the reading gets the answer
)

// A Message is a union of all kinds, so that sending one allocates nothing.
// With a fifth field the compiler would no longer keep it in registers.
type Message struct {
	Kind    Kind
	Ref     uint16 // to something of the sensor's own, which only it can make sense of
	number  int32
	Payload uint64
}

// NoReading is the Ref of a control packet.
const NoReading = 1<<16 - 1

// NewCensus returns the answer to a [Census].
func NewCensus(backlog int) Message { return Message{Kind: Census, number: int32(backlog)} }

// Backlog is how many sensors wait to be heard.
func (m Message) Backlog() int { return int(m.number) }

// ForSlot returns a [Turn] or an [Answer].
func ForSlot(kind Kind, slot int32, ref uint16, payload uint64) Message {
	return Message{kind, ref, slot, payload}
}

// Slot is that of a turn or an answer, within its frame.
func (m Message) Slot() int32 { return m.number }
