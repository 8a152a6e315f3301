package emulator

import (
	"math"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/random"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A schedule is a scenario's faults. Each costs only its beginning and its end,
// however many overlap.
type schedule struct {
	struck  []trace.Ranges  // by each fault
	changes map[int64][]int // the faults that begin or have ended in a round
	jammers []jammer
	downs   int                      // faults that hold the center down
	harm    []harm                   // by id
	scale   func(sensor int) float64 // of its harvest, without any shade

	shadows map[int64][]shadow
	shades  map[int][]energy.Shade // in this round, by id; nil if there are no shadows
}

type jammer struct {
	channel.Jammer
	scenarios.Period
}

func newSchedule(p *plan) (schedule, error) {
	s := p.scenario
	if len(s.Faults) == 0 {
		return schedule{}, nil
	}
	plan := schedule{scale: p.harvestScale, changes: map[int64][]int{}, harm: make([]harm, s.Sensors.Count+1)}
	if plan.shadows = shadowsOf(s.Faults); len(plan.shadows) > 0 {
		plan.shades = map[int][]energy.Shade{}
	}
	for i, fault := range s.Faults {
		ids, err := fault.Sensors(p.named)
		if err != nil {
			return schedule{}, err
		}
		plan.struck = append(plan.struck, ids)
		when := felt(fault)
		if when.To > 0 && when.To < when.From {
			continue // it is all shadows
		}
		if plan.changes[when.From] = append(plan.changes[when.From], i); when.To > 0 {
			plan.changes[when.To+1] = append(plan.changes[when.To+1], i)
		}
		if j, ok := fault.(scenarios.Jammer); ok {
			key := random.NewKey(s.Seed, s.Replication, air.Center-1-i) // below every node's
			plan.jammers = append(plan.jammers, jammer{channel.Jammer{Power: s.JammerPower(j), Duty: j.Duty, Key: key, Channel: j.Channel}, when})
		}
	}
	return plan, nil
}

// felt returns the rounds that feel all of a fault. A round's harvest is that of the time before it.
func felt(fault scenarios.Fault) scenarios.Period {
	when := fault.Rounds()
	if shade, ok := fault.(scenarios.Shade); ok {
		if when.From++; when.To > 0 && shade.ToEarly == 0 {
			when.To++
		}
	}
	return when
}

// applyFaults prepares the actors for a round.
func (n *network) applyFaults(round int64) {
	plan, faults := &n.schedule, n.scenario.Faults
	if plan.shades != nil {
		defer plan.castShadows(faults, round) // on top of the shades that cover the whole interval
	}
	if len(plan.changes) == 0 || plan.changes[round] == nil {
		return
	}
	for _, i := range plan.changes[round] {
		step := -1
		if felt(faults[i]).From == round {
			step = 1
		}
		switch fault := faults[i].(type) {
		case scenarios.CenterDown:
			plan.downs += step
		case scenarios.Alarm:
			if step > 0 {
				n.raise(fault, i)
			}
			continue
		}
		for id := range each(plan.struck[i]) {
			h := &plan.harm[id]
			h.change(faults, i, step)
			n.sensors[id-1].SetFault(h.offline > 0, plan.scale(id)*h.light(faults))
		}
	}
	n.center.Down, n.channel.Jammers = plan.downs > 0, n.channel.Jammers[:0]
	for _, j := range plan.jammers {
		if j.Holds(round) {
			n.channel.Jammers = append(n.channel.Jammers, j.Jammer)
		}
	}
	for _, design := range n.designs {
		if design.QueryLoss = n.scenario.Channel.QueryLoss; n.center.Down {
			design.QueryLoss = 0 // there is none to miss
		}
	}
}

// raise picks just the alarm's share of its sensors, each as likely as another.
func (n *network) raise(alarm scenarios.Alarm, index int) {
	s, left := n.scenario, 0.0
	for _, span := range n.schedule.struck[index] {
		left += float64(span.Last - span.First + 1)
	}
	wanted := math.Round(alarm.Share * left)
	for id := range each(n.schedule.struck[index]) {
		draws := random.NewKey(s.Seed, s.Replication, id).Stream(random.Alarm, alarm.From)
		if draws.Skip(int64(index)); draws.Chance(wanted / left) {
			n.sensors[id-1].Alarm()
			wanted--
		}
		left--
	}
}

// harm is the faults that hold on one sensor.
type harm struct {
	offline, black, shades int16 // how many switch it off, take all its light, or take some
	indexes                int16 // of those shades, xor-ed: the index itself if there is one
	// The product of their light, in a form that a thousand cannot underflow.
	fraction float64
	exponent int
}

// change applies the beginning of a fault, or with a step of -1 its end.
func (h *harm) change(faults []scenarios.Fault, i, step int) {
	shade, isShade := faults[i].(scenarios.Shade)
	switch {
	case !isShade:
		h.offline += int16(step)
	case shade.Light == 0:
		h.black += int16(step)
	default:
		if h.shades == 0 {
			h.fraction, h.exponent = 1, 0
		}
		h.shades, h.indexes = h.shades+int16(step), h.indexes^int16(i)
		fraction, exponent := math.Frexp(shade.Light)
		if step < 0 {
			fraction = 1 / fraction
		}
		product, carry := math.Frexp(h.fraction * fraction)
		h.fraction, h.exponent = product, h.exponent+step*exponent+carry
	}
}

func (h *harm) light(faults []scenarios.Fault) float64 {
	switch {
	case h.black > 0:
		return 0
	case h.shades == 0:
		return 1
	case h.shades == 1: // free of the rounding that others have left
		return faults[h.indexes].(scenarios.Shade).Light
	}
	return min(1, math.Ldexp(h.fraction, h.exponent))
}
