// Package clock keeps slotted virtual time and carries messages between actors.
// Programs need only its [Engine]; the rest is the emulator's wiring.
//
// Messages are delivered in one total order: by round, then slot, then phase,
// then the order in which they were sent. A broadcast reaches its actors by
// rising id before the next message is delivered. One actor runs at a time, so
// nothing in that order depends on the engine or the Go scheduler.
package clock

import (
	"math/bits"
	"slices"
)

// An Actor owns its state and hears of the others only through messages.
//
// Deprecated: wiring, for package emulator alone.
type Actor[M any] interface {
	Receive(message M)
}

// A Clock delivers messages of type M to actors, whose ids count from 0.
//
// Deprecated: wiring, for package emulator alone.
type Clock[M any] struct {
	Time

	actors  []Actor[M]
	resumes []resume // by id, on the goroutines engine
	stops   []func()
	inbox   M      // of the goroutine that has the turn
	running int    // the actor that has the turn
	nudged  uint32 // not an atomic.Bool, whose methods generic code does not inline
	// A bit for each actor that hears broadcasts.
	listening, overhearing []uint64

	due       []envelope[M] // in this moment
	atSlotEnd []envelope[M]
	bookings  bookings[M]
	alarms    []alarm[M] // the earliest last
	dozers    dozers
}

type envelope[M any] struct {
	to      int32
	next    int32 // among the bookings of one slot
	message M
}

const toListeners = -1

type alarm[M any] struct {
	slot  int64
	phase Phase
	envelope[M]
}

// New returns a clock that stands before round 1.
//
// Deprecated: wiring, for package emulator alone.
func New[M any](timing Timing) *Clock[M] {
	return &Clock[M]{Time: Time{slotLength: timing.Slot, roundLength: timing.Round, stretch: timing.Stretch}}
}

// RunRound starts the next round by giving wake to every actor, and returns
// when no message is left. If an actor panics, it returns a [*Fault].
func (c *Clock[M]) RunRound(wake M) (err error) {
	if err := c.nextRound(); err != nil {
		return err
	}
	defer c.catchPanic(&err)
	actors, resumes := c.actors, c.resumes
	// A closure this small is inlined, where a method would not be. After a hand-off every return is mispredicted.
	deliver := func(to int, message M) {
		if c.giveTurn(to); to < len(resumes) {
			c.inbox = message
			resumes[to]()
		} else {
			actors[to].Receive(message)
		}
	}
	for id := range actors {
		deliver(id, wake)
	}
	for {
		for i := 0; i < len(c.due); i++ { //nolint:intrange // actors append as we go
			e := c.due[i]
			if e.to != toListeners {
				deliver(int(e.to), e.message)
				continue
			}
			for w, word := range c.listening {
				for word = (word | c.overhearing[w]) &^ c.dozers.bits[w]; word != 0; word &= word - 1 {
					deliver(w<<6+bits.TrailingZeros64(word), e.message)
				}
			}
		}
		if c.due = c.due[:0]; len(c.atSlotEnd) > 0 {
			c.phase, c.due, c.atSlotEnd = Resolve, c.atSlotEnd, c.due
		} else if !c.advance() {
			return nil
		}
	}
}

// advance moves to the next moment that has a booking or an alarm, and makes those due.
func (c *Clock[M]) advance() bool {
	booked, last := c.bookings.firstSlot(), len(c.alarms)-1
	switch {
	case last >= 0 && c.alarms[last].slot < booked:
		c.slot, c.phase = c.alarms[last].slot, c.alarms[last].phase
		for ; last >= 0 && c.alarms[last].slot == c.slot && c.alarms[last].phase == c.phase; last-- {
			c.due, c.alarms = append(c.due, c.alarms[last].envelope), c.alarms[:last]
		}
	case booked != never:
		c.slot, c.phase, c.due = booked, Transmit, c.bookings.take(booked, c.due)
	}
	return len(c.due) > 0
}

// Send delivers a message in the current moment, after those already due.
func (c *Clock[M]) Send(to int, message M) {
	c.due = append(c.due, envelope[M]{to: int32(to), message: message})
}

// SendAtSlotEnd delivers a message from a slot's Transmit phase in its Resolve phase.
func (c *Clock[M]) SendAtSlotEnd(to int, message M) {
	c.atSlotEnd = append(c.atSlotEnd, envelope[M]{to: int32(to), message: message})
}

// Broadcast is [Clock.Send] to every actor that is listening when its turn comes.
func (c *Clock[M]) Broadcast(message M) { c.Send(toListeners, message) }

// Announce is a broadcast that ends the frame: what was booked in it lapses.
func (c *Clock[M]) Announce(message M) {
	c.bookings.clear()
	c.dozers.announce()
	c.Broadcast(message)
}

// Book delivers a message as a later slot begins, unless its frame has ended by then.
func (c *Clock[M]) Book(slot int64, to int, message M) {
	c.bookings.add(c.slot, slot, int32(to), message)
}

// SetAlarm delivers a message at a later moment of the current round. It is for a few at a time.
func (c *Clock[M]) SetAlarm(slot int64, phase Phase, to int, message M) {
	if slot < c.slot || slot == c.slot && phase <= c.phase {
		panic("clock: an alarm must lie in the future")
	}
	at := len(c.alarms)
	for at > 0 && (c.alarms[at-1].slot < slot || c.alarms[at-1].slot == slot && c.alarms[at-1].phase <= phase) {
		at--
	}
	c.alarms = slices.Insert(c.alarms, at, alarm[M]{slot, phase, envelope[M]{to: int32(to), message: message}})
}

// CancelAlarms drops every alarm that has not rung. No actor may: the alarms are not its own.
func (c *Clock[M]) CancelAlarms() { c.alarms = c.alarms[:0] }

// Listen sets whether an actor hears broadcasts.
func (c *Clock[M]) Listen(actor int, on bool) { setBit(c.listening, actor, on) }

// Overhear is the same for one that is not to count among the listeners.
func (c *Clock[M]) Overhear(actor int, on bool) { setBit(c.overhearing, actor, on) }

func setBit(words []uint64, bit int, on bool) {
	if on {
		words[bit>>6] |= 1 << (bit & 63)
	} else {
		words[bit>>6] &^= 1 << (bit & 63)
	}
}

// Listeners returns how many actors listen.
func (c *Clock[M]) Listeners() (n int) {
	for _, word := range c.listening {
		n += bits.OnesCount64(word)
	}
	return n
}
