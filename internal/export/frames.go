package export

import (
	"math"

	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/trace"
)

// A frame is what happened in one, with the times that its events imply.
type frame struct {
	round  int64
	number int
	story.FrameTimes
	slots []*slot // that were not empty
	tries []*try
}

type slot struct {
	outcome *trace.Event // its latest; nil if the trace lacks it
	story.SlotTimes
	senders int // 0 if the trace does not say
	noise   float64
}

// A try is a transmission with what became of it.
type try struct {
	trace.Event
	slot *slot
	answer
	ackLost bool
}

type answer struct {
	// outcome is received, captured, heard, duplicate, cancelled, collided, drowned, or unknown if the trace lacks it.
	outcome      string
	sirDB        float64 // NaN if there was no interference
	gateway      int
	reply        uint64
	late, silent bool
}

// frames holds a frame back until it is over: cancellation and lost ACKs can change any of its tries until then.
type frames struct {
	setup   *story.Setup
	upgrade *story.Upgrade
	emit    func(*frame) error

	open  *frame
	slots map[int]*slot
	tries map[[2]int]*try // by sender and slot
}

func newFrames(header trace.Header, emit func(*frame) error) *frames {
	setup := story.NewSetup(header)
	return &frames{setup: setup, upgrade: setup.NewUpgrade(), emit: emit}
}

func (f *frames) add(e *trace.Event) error {
	if f.upgrade.Apply(e); f.open != nil && (e.Round != f.open.round || e.Frame > 0 && e.Frame != f.open.number) {
		if err := f.flush(); err != nil {
			return err
		}
	}
	if e.Frame == 0 {
		return nil
	}
	if f.open == nil {
		f.open, f.slots, f.tries = &frame{round: e.Round, number: e.Frame}, map[int]*slot{}, map[[2]int]*try{}
	}
	sent := f.tries[[2]int{e.Node, e.Slot}]
	f.open.Note(e)
	switch e.Kind {
	case trace.Tx:
		sent = &try{Event: *e, slot: f.slot(e), answer: answer{outcome: "unknown", sirDB: math.NaN()}}
		sent.slot.Note(e)
		f.tries[[2]int{e.Node, e.Slot}], f.open.tries = sent, append(f.open.tries, sent)
	case trace.Slot:
		s := f.slot(e)
		s.Note(e)
		if s.outcome, s.senders = new(*e), e.Senders; !e.Late {
			s.noise = e.Noise
		}
	case trace.Ack, trace.Nack, trace.Duplicate, trace.Heard, trace.Cancelled:
		if sent != nil {
			sent.take(e)
		}
	case trace.AckLost:
		if sent != nil {
			sent.ackLost = true
		}
	}
	return nil
}

func (f *frames) slot(e *trace.Event) *slot {
	if f.slots[e.Slot] == nil {
		f.slots[e.Slot] = &slot{}
		f.open.slots = append(f.open.slots, f.slots[e.Slot])
	}
	return f.slots[e.Slot]
}

func (t *try) take(e *trace.Event) {
	t.slot.Note(e)
	t.answer = answer{"captured", e.SIRdB, e.Gateway, e.Payload, e.Late, e.Silent}
	switch {
	case e.Kind == trace.Cancelled:
		t.outcome, t.sirDB = e.Kind.String(), math.NaN()
	case e.Kind == trace.Duplicate, e.Kind == trace.Heard:
		t.outcome = e.Kind.String()
	case e.Drowned:
		t.outcome = "drowned"
	case e.Kind == trace.Nack:
		t.outcome = "collided"
	case math.IsNaN(e.SIRdB), t.slot.senders == 1: // noise gives a lone packet an SIR too
		t.outcome = "received"
	}
}

func (f *frames) flush() error {
	done := f.open
	if f.open = nil; done == nil {
		return nil
	}
	return f.emit(done)
}
