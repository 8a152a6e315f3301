package story

import (
	"cmp"
	"time"

	"github.com/ehnet/ehnet/trace"
)

// FrameTimes works out from a frame's events when it was.
type FrameTimes struct {
	Query  *trace.Event // nil if the trace lacks it
	Played int          // slots
	end    time.Duration
}

// Note takes any event of the frame.
func (f *FrameTimes) Note(e *trace.Event) {
	switch e.Kind {
	case trace.Query:
		f.Query, f.Played = new(*e), e.Slots
	case trace.Cut:
		f.Played = e.Slot
	case trace.FrameEnd:
		f.end = e.Time
	}
}

// FullSlot is the length of a slot that is not cut short; 0 if the trace has lost its scenario.
func (f *FrameTimes) FullSlot(setup *Setup) time.Duration {
	if f.Query != nil && f.Query.SlotLength > 0 {
		return f.Query.SlotLength
	}
	return setup.Slot
}

// End is for a frame that has its Query.
func (f *FrameTimes) End(setup *Setup) time.Duration {
	q := f.Query
	turns := time.Duration(f.Played / max(1, q.Channels))
	if !setup.HasKinds(trace.FrameEnd) {
		return q.Time + q.Airtime + turns*f.FullSlot(setup)
	}
	return cmp.Or(f.end, q.Time+turns*setup.Slot) // which is what it means that there is no frame_end
}

// SlotTimes works out from a slot's events when it was.
type SlotTimes struct {
	start, end time.Duration
	hasStart   bool
}

// Note takes any event of the slot.
func (s *SlotTimes) Note(e *trace.Event) {
	switch e.Kind {
	case trace.Tx:
		s.start, s.hasStart = e.Time, true
	case trace.Slot, trace.Ack, trace.Nack, trace.Duplicate, trace.Heard, trace.Cancelled:
		if !e.Late {
			s.end = e.Time
		}
	}
}

// Known is false if the trace has neither end of the slot.
func (s *SlotTimes) Known() bool { return s.hasStart || s.end > 0 }

// Span takes a full slot where a filter has dropped the events at one of its ends.
func (s *SlotTimes) Span(full time.Duration) (start, length time.Duration) {
	switch {
	case !s.hasStart:
		return s.end - full, full
	case s.end > s.start:
		return s.start, s.end - s.start
	}
	return s.start, full
}

// An Interval is a start and an end, in seconds since the run began.
type Interval [2]float64

func between(start, end time.Duration) Interval { return Interval{start.Seconds(), end.Seconds()} }

// A Lull is slots in a row in which nobody sent, on any channel. They are equally long.
type Lull struct {
	Time  Interval `json:"time"`
	First int      `json:"first"`
	Last  int      `json:"last"`
}

// Place gives the round's frames, slots and answers their times.
func (r *Round) Place() {
	s := r.setup
	hasEverySlot := s.HasAllNodes() && s.HasKinds(trace.Tx, trace.Slot, trace.Cut, trace.FrameEnd)
	for i, frame := range r.Frames {
		frame.placeSlots(s)
		if q := frame.times.Query; q != nil {
			frame.QueryTime = between(q.Time, q.Time+q.Airtime)
			frame.Time = Interval{frame.QueryTime[0], max(frame.QueryTime[1], frame.Time[1])}
			isOver := r.Whole || i < len(r.Frames)-1
			if isOver {
				frame.Time[1] = max(frame.Time[1], frame.times.End(s).Seconds())
			}
			if hasEverySlot {
				frame.findLulls(isOver)
			}
		}
	}
}

// placeSlots leaves the frame as long as its busy slots show.
func (f *Frame) placeSlots(setup *Setup) {
	f.Time = Interval{}
	for _, slot := range f.Busy {
		if !slot.times.Known() {
			continue
		}
		start, length := slot.times.Span(f.times.FullSlot(setup))
		if slot.Time = between(start, start+length); f.Time == (Interval{}) {
			f.Time = slot.Time
		}
		f.Time[1] = max(f.Time[1], slot.Time[1])
		for _, try := range slot.Tries {
			try.AnsweredS = try.decoded.Seconds()
		}
	}
}

func (f *Frame) findLulls(isOver bool) {
	channels := max(1, f.Channels)
	next, from := 1, f.QueryTime[1]
	add := func(last int, to float64) {
		if last >= next {
			f.Lulls = append(f.Lulls, Lull{Interval{from, to}, next, last})
		}
	}
	f.Lulls = nil
	for _, slot := range f.Busy {
		before := (slot.Number - 1) / channels * channels // the slots side by side share their time
		add(before, slot.Time[0])
		next, from = before+channels+1, slot.Time[1]
	}
	if isOver {
		add(f.Slots, f.Time[1])
	}
}
