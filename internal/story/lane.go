package story

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// A Lane is what a node did in a round beside its tries, which the round's slots hold.
type Lane struct {
	Levels  []Step     `json:"levels,omitempty"`  // of its store, as [Energy.Gauge] reads them
	Queue   []Step     `json:"queue,omitempty"`   // the readings that have met no fate yet
	Listens []Interval `json:"listens,omitempty"` // to the queries that it paid for, or sent after
	Marks   []Mark     `json:"marks,omitempty"`
	Tries   []Telling  `json:"tries,omitempty"`
}

// A Step is a time in seconds, and a value that holds from then on.
type Step [2]float64

// A Mark is something that takes no time.
type Mark struct {
	AtS  float64 `json:"at"`
	Kind string  `json:"kind"` // reading, a fate, power, or note
	Text string  `json:"text"`
}

// A Telling is a try in words.
type Telling struct {
	Frame int    `json:"frame"`
	Slot  int    `json:"slot"`
	Text  string `json:"text"`
}

// QueueChange returns by how much an event changes the readings that its sensor has yet to deliver or lose.
func QueueChange(e *trace.Event) int {
	switch e.Kind {
	case trace.Reading:
		return 1
	case trace.Ack, trace.Lost:
		return -1
	}
	return 0
}

// HasQueues reports whether the trace has all that changes a queue.
func (s *Setup) HasQueues() bool {
	return s.HasKinds(trace.Reading, trace.Ack, trace.Lost) && s.hasScenario && (!s.HasBuffers || s.HasAllRounds())
}

// HasLevels is false if a filter has dropped the harvests, without which a line through a store's levels would be made up.
func (s *Setup) HasLevels() bool { return s.HasKinds(trace.Harvest) }

// HasLevel reports whether an event says what a store holds.
func HasLevel(e *trace.Event) bool {
	return (e.Kind == trace.Harvest || e.Kind == trace.Reading || e.Kind == trace.Spend || e.Kind == trace.Tx) && e.Stored != trace.StoredUnlimited
}

// Lane takes the readings that waited when the round began.
func (r *Round) Lane(node, waiting int) Lane {
	var lane Lane
	sensor, energy, hasQueues := r.of(node), r.setup.EnergyOf(node), r.setup.HasQueues()
	for i := range sensor.events {
		e := &sensor.events[i]
		at := e.Time.Seconds()
		if HasLevel(e) && r.setup.HasLevels() {
			lane.Levels = append(lane.Levels, Step{at, energy.Gauge(e.Stored)})
		}
		if change := QueueChange(e); change != 0 && hasQueues {
			waiting += change
			lane.Queue = append(lane.Queue, Step{at, float64(waiting)})
		}
		if e.Kind == trace.Tx || e.Kind == trace.Spend && e.Purpose == trace.Listening {
			if heard, ok := r.queryHeard(e); ok {
				lane.Listens = append(lane.Listens, heard)
			}
		}
		if kind, words := markOf(e, energy); kind != "" {
			lane.Marks = append(lane.Marks, Mark{at, kind, words})
		}
	}
	lane.Levels, lane.Listens = slices.Compact(lane.Levels), slices.Compact(lane.Listens)
	t := &teller{Story: &Story{Node: node, Round: r.Number, ThresholdDB: r.setup.ThresholdDB}, round: r, sensor: sensor, energy: energy}
	for i, a := range r.attempts(sensor.tries) {
		lane.Tries = append(lane.Tries, Telling{a.Frame, a.Slot, t.sending(a, sensor.tries[i])})
	}
	return lane
}

// queryHeard returns the query that a try or a payment follows. A sensor pays as the query ends, or when it has listened in vain.
func (r *Round) queryHeard(e *trace.Event) (Interval, bool) {
	i, found := slices.BinarySearchFunc(r.Frames, e, func(f *Frame, e *trace.Event) int {
		if q := f.times.Query; e.Kind == trace.Spend && q != nil {
			return cmp.Compare(q.Time+q.Airtime, e.Time)
		}
		return f.Number - e.Frame
	})
	if found && r.Frames[i].times.Query != nil {
		q := r.Frames[i].times.Query
		return between(q.Time, q.Time+q.Airtime), true
	}
	return between(e.Time, e.Time), e.Kind == trace.Spend
}

func markOf(e *trace.Event, energy *Energy) (kind, words string) {
	reading := "The reading"
	if e.Reading > 0 {
		reading += fmt.Sprint(" of round ", e.Reading)
	}
	switch e.Kind {
	case trace.Reading:
		return "reading", "A reading is due."
	case trace.Ack:
		return Delivered, reading + " is delivered."
	case trace.Lost:
		return e.Cause.String(), fmt.Sprintf("%s is lost (%s): the sensor %s.", reading, e.Cause, e.Cause.Meaning())
	case trace.Kept:
		return "note", fmt.Sprintf("It keeps %s for a later round (%s).", text.Plural(e.Backlog, "reading"), e.Cause)
	case trace.Power:
		return "power", map[trace.State]string{
			trace.Running: "It is on again.", trace.SwitchedOff: "A fault switches it off.",
			trace.BrownedOut: "It is browned out, until its store is at " + energy.amount(energy.TurnOn) + ".",
		}[e.State]
	case trace.Note:
		return "note", "Its protocol notes: " + strconv.QuoteToGraphic(text.Shorten(e.Text)) + "."
	}
	return "", ""
}

// sending tells a try by itself, outside the story of its reading.
func (t *teller) sending(a Attempt, try *Try) string {
	what := "its reading"
	if a.Control {
		what = "a control packet"
	} else if try.Reading > 0 {
		what += fmt.Sprint(" of round ", try.Reading)
	}
	sentences := fmt.Sprintf("Sensor %d sent %s in %s", t.Node, what, t.account(a, try))
	var copies []string
	for _, other := range t.sensor.tries {
		if other.isCopyOf(try) && len(copies) < mostNamed {
			copies = append(copies, strconv.Itoa(other.slot.Number))
		}
	}
	if len(copies) == 1 {
		sentences += " The frame has another copy, in slot " + copies[0] + "."
	} else if len(copies) > 1 {
		sentences += " The frame has other copies, in slots " + text.List(copies) + "."
	}
	return sentences
}
