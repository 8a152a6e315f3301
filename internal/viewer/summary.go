package viewer

import (
	"cmp"
	"math"
	"time"

	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/stats"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/trace"
)

// What the page can show bounds what is kept of a run, however long it is.
const (
	maxPoints     = 4096
	maxTableRows  = 50_000
	energyBars    = 50
	maxEnergyBars = 100
)

// A fate is an index in the overview's: delivered, each cause, and pending.
type fate = int

const (
	delivered fate = 0
	pending   fate = 1 + event.CauseCount
)

// maxWaiting bounds the readings among which a pending one is sought.
const maxWaiting = 1 << 20

// A summary is a trace.Writer that gathers what the network view shows: the
// counts of a tally, and pictures of where the energy and the losses are.
type summary struct {
	header  trace.Header
	setup   *story.Setup
	upgrade *story.Upgrade
	events  int64

	first, round         int64
	lastReading          int64 // the round
	roundStart, lastTime time.Duration
	sensors              int // the highest id seen
	tally                tally.Replay

	series   stats.Bins[tally.Counts]
	heat     heatMap
	scale    scale
	power    powerLog
	index    *index
	extremes extremes
	waiting  map[reading]bool // nil unless the trace can show that a reading is pending
	// Each round starts on time, unless one has outlasted its period.
	stretched bool
	measured
}

// measured starts afresh after the warm-up. A trace that ends before then keeps what it has.
type measured struct {
	from        int64
	means       []means // by id
	groupStored []mean
	energy      stats.Bins[int64]
	examples    [1 + pending]*reading // the first of each fate
}

type mean struct {
	sum   float64
	count int64
}

func (m *mean) add(more mean) { m.sum, m.count = m.sum+more.sum, m.count+more.count }

func (m mean) value() float64 { return m.sum / float64(m.count) }

type reading struct {
	Node  int   `json:"node"`
	Round int64 `json:"round"`
}

func (r reading) before(other reading) bool {
	return r.Round < other.Round || r.Round == other.Round && r.Node < other.Node
}

func (s *summary) Begin(header trace.Header) error {
	s.header, s.setup = header, story.NewSetup(header)
	s.upgrade, s.tally = s.setup.NewUpgrade(), s.setup.NewReplay()
	s.tally.OnRound, s.index = s.endRound, newIndex(s.setup, s.tally.Period)
	s.series = stats.Bins[tally.Counts]{Width: 1, Most: maxPoints, Merge: (*tally.Counts).Add}
	s.heat, s.scale, s.power.changes = newHeatMap(s.setup.Sensors), newScale(s.setup), map[int][]change{}
	if s.setup.HasBuffers && s.setup.HasKinds(trace.Reading, trace.Ack, trace.Lost) {
		s.waiting = map[reading]bool{}
	}
	s.restart(0)
	return nil
}

func (s *summary) restart(round int64) {
	width := s.scale.Capacity / energyBars
	if s.isContinuous() {
		width = ceilDiv(s.scale.Capacity, energyBars)
	}
	s.measured = measured{from: round, groupStored: make([]mean, len(s.setup.Groups)), energy: stats.Bins[int64]{
		Width: max(1, width), Most: maxEnergyBars, Merge: func(into, next *int64) { *into += *next },
	}}
}

func (s *summary) Write(e *trace.Event) error {
	s.upgrade.Apply(e)
	s.index.add(e)
	if s.count(e); e.Round != s.round || s.events == 0 {
		s.turnTo(e.Round)
		s.roundStart = e.Time
		s.stretched = s.stretched || e.Kind == trace.Harvest && e.Time != time.Duration(e.Round-1)*s.tally.Period
	}
	s.events, s.lastTime, s.sensors = s.events+1, e.Time, max(s.sensors, e.Node)
	switch e.Kind {
	case trace.Harvest:
		s.observeStore(e)
	case trace.Reading:
		s.observeReading(reading{e.Node, e.Round})
	case trace.Ack:
		s.observeFate(e, delivered)
	case trace.Lost:
		s.observeFate(e, 1+fate(e.Cause))
	}
	return nil
}

// count keeps out of the totals the fates of readings that the trace does not hold.
func (s *summary) count(e *trace.Event) {
	if e.Reading > 0 && !s.holds(e.Reading) {
		e = new(*e)
		e.Waited, e.Awaited = e.Time+1, false // as if taken before the measuring began
	}
	s.tally.Add((*event.Event)(e))
}

func (s *summary) holds(round int64) bool {
	return s.events > 0 && round >= s.first && s.setup.HasRound(round)
}

func (s *summary) End(footer trace.Footer) error {
	if s.setup.HasAllRounds() && footer.Round >= s.round {
		s.tally.End(footer.Round, max(footer.Time, s.lastTime))
	} else {
		s.tally.End(s.round, s.lastTime)
	}
	for r := range s.waiting {
		if first := s.examples[pending]; r.Round >= s.from && (first == nil || r.before(*first)) {
			s.examples[pending] = &r
		}
	}
	return nil
}

func (s *summary) turnTo(round int64) {
	if s.events == 0 {
		s.first, s.series.First, s.heat.columns.First, s.from = round, round, round, round
	}
	if s.from <= s.setup.Warmup && round > s.setup.Warmup {
		s.restart(round)
	}
	s.round = round
	s.heat.turnTo(round)
}

func (s *summary) endRound(round int64) {
	if s.events > 0 && round == s.round {
		counts := s.tally.Round
		counts.N[tally.Delivered] = 0 // each counts in the round of its taking
		s.series.At(round).Add(&counts)
		s.extremes.endRound(round, s.tally.Tally, s.setup.Warmup)
		for node, condition := range s.tally.Conditions {
			s.power.note(node, round, condition)
		}
	}
}

func (s *summary) observeStore(e *trace.Event) {
	if e.Stored == trace.StoredUnlimited {
		return
	}
	entry(&s.means, e.Node).observeHarvest(e)
	if i := s.setup.Legend.GroupOf(e.Node); i >= 0 {
		s.groupStored[i].add(mean{float64(e.Stored), 1})
	}
	level := s.scale.of(e.Stored, s.setup.EnergyOf(e.Node))
	s.heat.observeStore(e.Node, level)
	if s.isContinuous() && level == s.scale.Capacity {
		level = max(0, level-1) // a full store gets no bar of its own, beyond the capacity
	}
	*s.energy.At(min(level, math.MaxInt64/4))++
}

// isContinuous is false for the few whole levels of the paper's store.
func (s *summary) isContinuous() bool { return s.scale.Relative || s.setup.Energy.Physical() }

func (s *summary) observeReading(r reading) {
	if s.lastReading = r.Round; s.waiting == nil {
		return
	}
	if s.heat.observeFate(r, pending); len(s.waiting) < maxWaiting {
		s.waiting[r] = true
	}
}

// observeFate goes back to the round in which the reading was taken.
func (s *summary) observeFate(e *trace.Event, f fate) {
	r := reading{e.Node, min(e.Round, cmp.Or(e.Reading, e.Round))}
	if e.Reading > 0 && !s.holds(r.Round) {
		return
	}
	s.heat.observeFate(r, f)
	delete(s.waiting, r)
	if f == delivered {
		s.series.At(r.Round).N[tally.Delivered]++
	}
	if f == delivered && r.Round >= s.from {
		entry(&s.means, e.Node).observeArrival(e, s.roundStart)
	}
	if s.examples[f] == nil && r.Round >= s.from {
		s.examples[f] = &r
	}
}

func ceilDiv(a, b int64) int64 { return a/b + min(1, a%b) }
