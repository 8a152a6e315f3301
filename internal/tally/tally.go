// Package tally does all the counting of a run. The recorder feeds it as the
// run goes, or a [Replay] does from a trace, so every tool has the same numbers.
package tally

import (
	"time"

	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/stats"
)

// A Network is what must be known beside the events.
type Network struct {
	Sensors       int
	JoulesPerUnit float64 // 0 in the paper's units
	// A packet on the air. Both are 0 without a bit rate.
	PacketBits, PacketSeconds float64

	Groups  []Group
	GroupOf func(node int) int // an index in Groups, or -1
}

// A Group is a set of like sensors. Energy is in ledger units.
type Group struct {
	PerTry int64
	// DarkBelow is the least with which a sensor can report; 0 where dark rounds are not kept.
	DarkBelow int64
}

// A Tally counts one run, in memory that does not grow with its rounds.
type Tally struct {
	Round Counts // the current round, or the one just ended
	// Late lists the fates of this round whose readings are from an earlier one.
	Late []LateFate
	// Focus, if set, is the one sensor that counts in latency, completion and the first dark round.
	Focus int
	measured

	network Network
	nodes   []account // by id
	columns
	power      power
	number     int64
	start, end time.Duration // of the round
	stored     int64         // in all stores, as far as the round has shown them
	final      int64         // in all stores when the last round ended
	ages       ages
	slotNs     float64 // of the current frame, on one of its channels
	custom     map[string]*Custom
	// The readings of inventories and alarms, be they in the warm-up, and how soon they arrived.
	awaited    int64
	completion Histogram
}

// measured starts afresh after the warm-up.
type measured struct {
	since   time.Duration
	total   Counts
	blocks  stats.Bins[Counts] // for intervals
	latency Histogram
	groups  []groupSeries // if there are several
}

// A LateFate is a count that belongs to the round which began when its reading was taken.
type LateFate struct {
	Count Count
	Taken time.Duration
}

const maxBlocks = 2048

// New returns the tally of a run that has not begun.
func New(network Network) *Tally {
	t := &Tally{network: network, power: newPower(network), custom: map[string]*Custom{}}
	t.grow(network.Sensors + 1)
	t.Restart()
	return t
}

// Restart forgets the rounds so far. Ages and outages that are under way carry on.
func (t *Tally) Restart() {
	t.measured = measured{since: t.end, blocks: stats.Bins[Counts]{First: t.number + 1, Width: 1, Most: maxBlocks, Merge: (*Counts).Add}}
	if len(t.network.Groups) > 1 {
		t.groups = make([]groupSeries, len(t.network.Groups))
	}
	for id := range t.nodes {
		t.nodes[id].restart(t.since)
	}
	t.clearColumns()
	for _, c := range t.custom {
		*c = Custom{IsMean: c.IsMean}
	}
}

// BeginRound begins a round where the last one ended.
func (t *Tally) BeginRound(number int64) {
	t.number, t.start, t.stored, t.Round, t.Late = number, t.end, 0, Counts{}, t.Late[:0]
	t.Round.N[Rounds] = 1
}

// EndRound ends the round at the time when the next begins.
func (t *Tally) EndRound(end time.Duration) {
	c := &t.Round
	t.end, c.N[Nanoseconds] = end, int64(end-t.start)
	if t.number > 1 { // what the ledger does not explain went into full stores
		c.N[Overflowed] = t.final + c.Gained() - t.stored
	}
	t.final, c.Stored = t.stored, float64(t.stored)
	c.AgeNs2 = t.ages.endRound(t.network.Sensors, end-t.start)
	t.countDark()
	t.total.Add(c)
	t.blocks.At(t.number).Add(c)
	for i := range t.groups {
		t.groups[i].endRound()
	}
	if len(t.custom) > 0 {
		for _, c := range t.custom {
			c.endRound()
		}
	}
}

// Stored returns the units in all stores when the last round ended.
func (t *Tally) Stored() int64 { return t.final }

// Charge counts what came since the round before, and what is left. It reports
// whether that may be too little, which only [Tally.CheckLevel] then counts.
func (t *Tally) Charge(amount, stored int64) (low bool) {
	t.Round.N[Harvested] += amount
	t.stored += max(0, stored)
	return uint64(stored) < t.power.mostDarkBelow // never an unlimited store
}

// Drain counts what a store lost while that harvest came.
func (t *Tally) Drain(leaked, slept, stored int64) {
	t.Round.N[Leaked] += leaked
	t.Round.N[Slept] += slept
	t.Round.N[Spent] += slept
	if stored == event.StoredUnlimited {
		t.Round.N[Harvested] += slept
	}
}

// Spend counts what a sensor pays for something other than a try.
func (t *Tally) Spend(purpose event.Purpose, units, stored int64) {
	t.Round.N[Sensing+Count(purpose)] += units
	t.pay(units, stored)
}

func (t *Tally) pay(units, stored int64) {
	if t.Round.N[Spent] += units; stored == event.StoredUnlimited {
		t.Round.N[Harvested] += units
	} else {
		t.stored -= units
	}
}

// Reading counts a reading, which dates from the start of its round.
func (t *Tally) Reading(node int, awaited bool) {
	if t.Round.N[Generated]++; awaited && t.follows(node) {
		t.awaited++
	}
	t.nodes[node].generated++
	if t.groups != nil {
		t.groupOf(node).generated++
	}
}

// Frame counts a frame as it was announced.
func (t *Tally) Frame(slots, channels int, slotLength time.Duration) {
	t.slotNs = float64(slotLength) / float64(channels)
	t.Round.N[Frames]++
	t.Round.N[Slots] += int64(slots)
}

// Cut takes back the slots of a frame that did not run.
func (t *Tally) Cut(slots int) { t.Round.N[Slots] -= int64(slots) }

// Aired counts the time that a frame took, with its query.
func (t *Tally) Aired(length time.Duration) { t.Round.N[AirNs] += int64(length) }

// OutOfTime notes that the round had no time left for the protocol's plan.
func (t *Tally) OutOfTime() { t.Round.N[CutRounds] = 1 }

// Tx counts a try.
func (t *Tally) Tx(node int, units, stored int64) {
	t.Round.N[Transmissions]++
	t.nodes[node].transmissions++
	t.pay(units, stored)
}

// Unusual counts how that try differs from the usual one.
func (t *Tally) Unusual(node, bytes int, control bool) {
	if control {
		t.Round.N[Control]++
	}
	if t.network.PacketBits > 0 {
		t.extraPackets[node] += 8*float64(bytes)/t.network.PacketBits - 1
	}
}

// Slot counts slots that were not empty, by the class that [Classify] gives them.
func (t *Tally) Slot(class Count, slots int64) {
	switch t.Round.N[class] += slots; class {
	case Captured:
		t.Round.N[Successful] += slots
	case Drowned:
		t.Round.N[Collided] += slots
	}
}

// Rescued makes a collided slot a successful one.
func (t *Tally) Rescued(senders int, wasDrowned bool) {
	t.Slot(Classify(event.Collided, senders, wasDrowned), -1)
	t.Slot(Classify(event.Successful, senders, false), 1)
}

// Duplicate counts a reading that arrives again.
func (t *Tally) Duplicate() { t.Round.N[Duplicates]++ }

// Delivered counts a reading that is decoded at a time, perhaps as the first of its slot.
func (t *Tally) Delivered(node int, taken, at time.Duration, awaited, firstOfSlot bool) {
	n := &t.nodes[node]
	if t.Round.N[Arrivals]++; firstOfSlot {
		t.Round.UsefulNs += t.slotNs
	}
	if awaited && t.follows(node) {
		t.completion.Add(at - taken)
	}
	if taken >= n.newest {
		t.ages.arrive(taken-n.newest, at-t.start)
		n.arrive(taken, at, t.since)
	}
	if taken != t.start && !t.countsLate(Delivered, taken) {
		t.fromWarmup[node]++
		return
	}
	n.delivered++
	if t.Round.N[Delivered]++; t.follows(node) {
		t.Round.LatencyNs += float64(at - taken)
		t.latency.Add(at - taken)
	}
	if t.groups != nil {
		t.groupOf(node).delivered++
	}
}

// Lost counts a reading that will not be delivered.
func (t *Tally) Lost(node int, cause event.Cause, taken time.Duration) {
	if t.nodes[node].lose(taken); taken == t.start || t.countsLate(Lost(cause), taken) {
		t.lost[cause][node]++
		t.Round.N[Lost(cause)]++
	}
}

// countsLate reports whether a reading from an earlier round counts: it does in the round in which it was taken.
func (t *Tally) countsLate(fate Count, taken time.Duration) bool {
	if taken >= t.since {
		t.Late = append(t.Late, LateFate{fate, taken})
	}
	return taken >= t.since
}

// groupSeries is a group's delivery, round by round.
type groupSeries struct {
	generated, delivered int64 // in this round
	delivery             stats.Ratio
}

func (t *Tally) groupOf(node int) *groupSeries { return &t.groups[max(0, t.network.GroupOf(node))] }

func (g *groupSeries) endRound() {
	g.delivery.Add(float64(g.delivered), float64(g.generated))
	g.generated, g.delivered = 0, 0
}

// ages integrates the age of information of all sensors together. It rises
// steadily, and each arrival takes a step off it for the rest of the round.
type ages struct {
	sumNs             float64 // when the round began
	stepsNs, earlyNs2 float64
}

func (a *ages) arrive(step, intoRound time.Duration) {
	a.stepsNs += float64(step)
	a.earlyNs2 += float64(step) * float64(intoRound)
}

func (a *ages) endRound(sensors int, length time.Duration) (integralNs2 float64) {
	left, rise := a.sumNs-a.stepsNs, float64(sensors)*float64(length)
	integralNs2 = (left+rise/2)*float64(length) + a.earlyNs2
	*a = ages{sumNs: left + rise}
	return integralNs2
}
