package viewer

import (
	"cmp"
	"slices"
	"time"

	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/trace"
)

// An index is what the first pass over a trace notes, so that the timeline can later begin to read anywhere.
type index struct {
	setup  *story.Setup
	period time.Duration
	starts []roundStart // rounds between two of these are equally long

	waiting     []int32 // by sensor, the readings without a fate; nil unless they outlast rounds
	checkpoints []checkpoint
	sinceLast   int // events
}

type roundStart struct {
	round int64
	time  time.Duration
}

// A checkpoint has the queues as a round begins.
type checkpoint struct {
	round   int64
	waiting []int32
}

// Checkpoints lie so far apart that they take a small fraction of a byte for each event.
const (
	checkpointEvents          = 1 << 12
	checkpointEventsPerSensor = 32
)

func newIndex(setup *story.Setup, period time.Duration) *index {
	x := &index{setup: setup, period: period}
	if setup.HasBuffers && setup.HasQueues() {
		x.waiting = []int32{}
	}
	return x
}

func (x *index) add(e *trace.Event) {
	if len(x.starts) == 0 || e.Round > x.starts[len(x.starts)-1].round {
		x.begin(e.Round, x.startOf(e))
		if x.waiting != nil && x.sinceLast >= max(checkpointEvents, checkpointEventsPerSensor*len(x.waiting)) {
			x.checkpoints, x.sinceLast = append(x.checkpoints, checkpoint{e.Round, slices.Clone(x.waiting)}), 0
		}
	}
	if x.sinceLast++; x.waiting != nil {
		x.waiting = append(x.waiting, make([]int32, max(0, e.Node+1-len(x.waiting)))...)
		x.waiting[e.Node] += int32(story.QueueChange(e))
	}
}

// startOf takes a round's first event. A round begins at a multiple of the period, be it delayed by a long one.
func (x *index) startOf(e *trace.Event) time.Duration {
	switch {
	case e.Kind == trace.Harvest, e.Kind == trace.Reading:
		return e.Time
	case x.setup.Round > 0:
		return min(e.Time, time.Duration(e.Round-1)*x.period)
	}
	return e.Time - e.Time%x.period
}

func (x *index) begin(round int64, at time.Duration) {
	n := len(x.starts)
	if n > 0 {
		last := x.starts[n-1]
		at = max(at, last.time+1)
		if next := at - time.Duration(round-last.round-1)*x.period; round > last.round+1 && next > last.time+x.period {
			x.begin(last.round+1, next) // a round without events is not the long one
			n = len(x.starts)
		}
	}
	if now := (roundStart{round, at}); n > 1 && x.starts[n-2].paceTo(x.starts[n-1]) == x.starts[n-1].paceTo(now) {
		x.starts[n-1] = now
	} else {
		x.starts = append(x.starts, now)
	}
}

func (s roundStart) paceTo(later roundStart) time.Duration {
	return (later.time - s.time) / time.Duration(later.round-s.round)
}

// end takes the time of the last event.
func (x *index) end(at time.Duration) {
	last := x.starts[len(x.starts)-1]
	x.begin(last.round+1, last.time+max(1, (at-last.time+x.period-1)/x.period)*x.period)
}

// before returns the last checkpoint that is not after a round. Without buffers, each round starts afresh.
func (x *index) before(round int64) checkpoint {
	if x.waiting == nil {
		return checkpoint{round: round}
	}
	after, _ := slices.BinarySearchFunc(x.checkpoints, round+1, func(c checkpoint, round int64) int { return cmp.Compare(c.round, round) })
	if after == 0 {
		return checkpoint{round: 1}
	}
	return x.checkpoints[after-1]
}

// A clockDocument turns rounds into time, and says how much the timeline may ask for.
type clockDocument struct {
	// Starts are rounds and their times in seconds, up to the round after the last. Those between are equally long.
	Starts     [][2]float64 `json:"starts"`
	Traced     []span       `json:"traced"`   // the rounds that no filter has dropped
	EpochMS    *int64       `json:"epoch_ms"` // of time 0 since 1970, if there is a calendar
	HasQueues  bool         `json:"has_queues"`
	HasTries   bool         `json:"has_tries"` // and so shows when a sensor sleeps
	MostLanes  int          `json:"most_lanes"`
	SlotRounds int64        `json:"slot_rounds"` // the most that come with their slots
}

func (r *Recording) clock() *clockDocument {
	d := &clockDocument{HasQueues: r.setup.HasQueues(), HasTries: r.setup.HasKinds(trace.Tx, trace.Spend), MostLanes: maxLanes, SlotRounds: r.slotRounds()}
	d.Traced, _ = r.traced()
	for _, s := range r.index.starts {
		d.Starts = append(d.Starts, [2]float64{float64(s.round), s.time.Seconds()})
	}
	if start := r.setup.Legend.Start; !start.IsZero() {
		d.EpochMS = new(start.UnixMilli())
	}
	return d
}
