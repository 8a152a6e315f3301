package viewer

import (
	"context"
	"fmt"
	"net/url"
	"slices"

	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/trace"
)

// What a screen can show bounds an answer, however long the run is.
const (
	maxLanes      = 40
	maxColumns    = 1500
	maxSlotRounds = 24
	maxSlotEvents = 60_000 // in those rounds, unless they are just two
)

// A lanesDocument has some rounds in columns, each of which sums up ColumnRounds of them.
type lanesDocument struct {
	span
	ColumnRounds int64               `json:"column_rounds"`
	Center       []centerColumn      `json:"center"`
	Sensors      map[int]*sensorLane `json:"sensors"`
	Rounds       []*roundDocument    `json:"rounds,omitempty"` // if they are few
}

type centerColumn struct {
	Slots      int64 `json:"slots"`
	Successful int64 `json:"successful"`
	Collided   int64 `json:"collided"`
	Drowned    int64 `json:"drowned"` // of those
}

// A sensorLane's levels are in its Unit: volts for a capacitor.
type sensorLane struct {
	Group    string   `json:"group,omitempty"`
	Unit     string   `json:"unit"`
	BrownOut float64  `json:"brown_out,omitempty"`
	TurnOn   float64  `json:"turn_on,omitempty"`
	Waiting  int      `json:"waiting"` // readings, before the first round
	Columns  []column `json:"columns"`

	energy  *story.Energy
	queue   int
	drowned map[int]bool // the slots of this round's drowned tries, which cancellation may yet free
}

type column struct {
	Tries     int         `json:"tries,omitempty"`
	Received  int         `json:"received,omitempty"`
	Collided  int         `json:"collided,omitempty"`
	Drowned   int         `json:"drowned,omitempty"` // the rest were cancelled copies, or the trace does not say
	Delivered int         `json:"delivered,omitempty"`
	Lost      int         `json:"lost,omitempty"`
	Cause     string      `json:"cause,omitempty"`   // the commonest
	Dark      int64       `json:"dark,omitempty"`    // rounds
	Offline   int64       `json:"offline,omitempty"` // likewise
	Queue     int         `json:"queue,omitempty"`   // the longest at the end of a round
	Levels    *[2]float64 `json:"levels,omitempty"`  // the lowest and the highest

	causes map[string]int
}

// traced returns the rounds that no filter has dropped, and how many they are.
func (r *Recording) traced() (spans []span, count int64) {
	for _, some := range r.setup.RoundsWithin(r.overview.Rounds.First, r.overview.Rounds.Last) {
		spans, count = append(spans, span(some)), count+span(some).count()
	}
	if spans == nil { // the header belies the events
		return []span{r.overview.Rounds}, r.overview.Rounds.count()
	}
	return spans, count
}

func (r *Recording) eventsPerRound() int64 {
	_, rounds := r.traced()
	return max(1, r.overview.Events/rounds)
}

func (r *Recording) slotRounds() int64 {
	return max(2, min(maxSlotRounds, maxSlotEvents/r.eventsPerRound()))
}

func (s span) count() int64 { return s.Last - s.First + 1 }

// timeline answers the page, which names sensors as in 3,17,40-42, and the first and last round.
func (r *Recording) timeline(ctx context.Context, query url.Values) (*lanesDocument, error) {
	within := span{number(query, "first"), number(query, "last")}
	if err := r.overview.Rounds.check(within.First); err != nil {
		return nil, err
	}
	if err := (span{within.First, r.overview.Rounds.Last}).check(within.Last); err != nil {
		return nil, err
	}
	nodes, err := r.lanesOf(query.Get("nodes"))
	if err != nil {
		return nil, err
	}
	d, err := r.lanes(ctx, nodes, within, maxColumns)
	if err != nil || within.count() > r.slotRounds() {
		return d, err
	}
	r.reading.Lock()
	defer r.reading.Unlock()
	rounds, err := story.ReadFrames(r.reader, r.setup, within.First, within.Last)
	for _, round := range rounds {
		d.Rounds = append(d.Rounds, &roundDocument{Round: round, Lanes: d.detail(round)})
	}
	return d, err
}

func (r *Recording) lanesOf(written string) (nodes []int, err error) {
	var ids trace.Ranges
	if written != "" {
		if err := ids.UnmarshalText([]byte(written)); err != nil {
			return nil, err
		}
	}
	for _, some := range ids {
		for node := some.First; node <= some.Last; node++ {
			if node < 1 || node > int64(r.overview.Sensors) {
				return nil, fmt.Errorf("there is no sensor %d: the network has sensors 1 to %d", node, r.overview.Sensors)
			}
			if nodes = append(nodes, int(node)); len(nodes) > maxLanes {
				return nil, fmt.Errorf("the timeline has room for %d sensors", maxLanes)
			}
		}
	}
	return nodes, nil
}

// detail gives a round its times, and returns what the sensors did in it. The columns must be single rounds.
func (d *lanesDocument) detail(round *story.Round) map[int]story.Lane {
	round.Place()
	lanes := map[int]story.Lane{}
	for node, lane := range d.Sensors {
		waiting := lane.Waiting
		if i := round.Number - d.First; i > 0 {
			waiting = lane.Columns[i-1].Queue
		}
		lanes[node] = round.Lane(node, waiting)
	}
	return lanes
}

// lanes reads the rounds once, in memory that grows only with the sensors and the columns.
func (r *Recording) lanes(ctx context.Context, nodes []int, within span, mostColumns int64) (*lanesDocument, error) {
	from := r.index.before(within.First)
	d := r.newLanes(nodes, within, mostColumns, from)
	byNode := make([]*sensorLane, slices.Max(append([]int{0}, nodes...))+1) // a map would cost as much as the reading
	for node, lane := range d.Sensors {
		byNode[node] = lane
	}
	center := *r.setup
	center.Sensors = 0 // whose counts would take memory, and are not wanted
	slots := center.NewReplay()
	slots.OnRound = func(round int64) {
		if n := &slots.Round.N; round >= d.First {
			c := &d.Center[d.columnOf(round)]
			*c = centerColumn{c.Slots + n[tally.Slots], c.Successful + n[tally.Successful], c.Collided + n[tally.Collided], c.Drowned + n[tally.Drowned]}
		}
	}

	r.reading.Lock()
	defer r.reading.Unlock()
	round, upgrade := from.round, r.setup.NewUpgrade()
	for e, err := range r.reader.Events(trace.Filter{Rounds: trace.Ranges{{First: from.round, Last: within.Last}}}) {
		if err == nil && e.Round > round {
			d.endRounds(span{round, e.Round - 1})
			round, err = e.Round, ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		switch upgrade.Apply(e); {
		case e.Node == 0:
			slots.Add((*event.Event)(e))
		case e.Node < len(byNode) && byNode[e.Node] != nil:
			d.add(e, byNode[e.Node], r.setup)
		}
	}
	d.endRounds(span{round, d.Last})
	slots.End(0, 0)
	return d, nil
}

func (r *Recording) newLanes(nodes []int, within span, mostColumns int64, from checkpoint) *lanesDocument {
	d := &lanesDocument{span: within, ColumnRounds: ceilDiv(within.count(), mostColumns), Sensors: map[int]*sensorLane{}}
	d.Center = make([]centerColumn, d.columnOf(within.Last)+1)
	for _, node := range nodes {
		if !r.setup.HasNode(node) {
			continue
		}
		energy := r.setup.EnergyOf(node)
		lane := &sensorLane{
			Group: r.setup.Legend.GroupName(node), Unit: energy.GaugeUnit(), BrownOut: energy.Gauge(energy.BrownOut), TurnOn: energy.Gauge(energy.TurnOn),
			Columns: make([]column, len(d.Center)), energy: energy, drowned: map[int]bool{},
		}
		if node < len(from.waiting) {
			lane.queue, lane.Waiting = int(from.waiting[node]), int(from.waiting[node])
		}
		for _, s := range r.power.spells(node, within) {
			for i := d.columnOf(s.First); i <= d.columnOf(s.Last); i++ {
				first := d.First + i*d.ColumnRounds
				if rounds := (span{max(s.First, first), min(s.Last, first+d.ColumnRounds-1)}).count(); s.State == conditionNames[tally.Dark] {
					lane.Columns[i].Dark += rounds
				} else {
					lane.Columns[i].Offline += rounds
				}
			}
		}
		d.Sensors[node] = lane
	}
	return d
}

func (d *lanesDocument) add(e *trace.Event, lane *sensorLane, setup *story.Setup) {
	if setup.HasQueues() {
		lane.queue += story.QueueChange(e)
	}
	if e.Round < d.First {
		return
	}
	c := &lane.Columns[d.columnOf(e.Round)]
	if c.count(e, lane.drowned); story.HasLevel(e) && setup.HasLevels() {
		level := lane.energy.Gauge(e.Stored)
		if c.Levels == nil {
			c.Levels = &[2]float64{level, level}
		}
		*c.Levels = [2]float64{min(c.Levels[0], level), max(c.Levels[1], level)}
	}
}

func (d *lanesDocument) columnOf(round int64) int64 { return (round - d.First) / d.ColumnRounds }

// endRounds notes the queues as they stand. Only the first of the rounds can have had events.
func (d *lanesDocument) endRounds(rounds span) {
	for _, lane := range d.Sensors {
		if clear(lane.drowned); rounds.First < d.First {
			lane.Waiting = lane.queue
		}
		if lane.queue > 0 && rounds.Last >= d.First {
			for i := d.columnOf(max(d.First, rounds.First)); i <= d.columnOf(rounds.Last); i++ {
				lane.Columns[i].Queue = max(lane.Columns[i].Queue, lane.queue)
			}
		}
	}
}

func (c *column) failed(isDrowned bool) *int {
	if isDrowned {
		return &c.Drowned
	}
	return &c.Collided
}

func (c *column) count(e *trace.Event, drowned map[int]bool) {
	switch e.Kind {
	case trace.Tx:
		c.Tries++
		delete(drowned, e.Slot)
	case trace.Nack:
		if *c.failed(e.Drowned)++; e.Drowned {
			drowned[e.Slot] = true
		}
	case trace.Ack, trace.Duplicate, trace.Heard:
		c.Received++
		if failed := c.failed(drowned[e.Slot]); e.Late && *failed > 0 {
			*failed-- // it had failed at first
		}
		if e.Kind == trace.Ack {
			c.Delivered++
		}
	case trace.Lost:
		if c.Lost++; c.causes == nil {
			c.causes = map[string]int{}
		}
		cause := e.Cause.String()
		if c.causes[cause]++; c.causes[cause] > c.causes[c.Cause] {
			c.Cause = cause
		}
	}
}
