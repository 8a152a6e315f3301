package viewer

import (
	"cmp"
	"math"
	"slices"

	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/random"
	"github.com/ehnet/ehnet/scenarios"
)

// A placement says where the sensors of the table stand, as far as the scenario does.
type placement struct {
	// Layout is "positions", "distances", or "grid" if there are neither.
	Layout string `json:"layout"`
	Note   string `json:"note"`
	// In metres: the x, y and z of each in turn.
	Sensors  numbers `json:"sensors"`
	Gateways numbers `json:"gateways"`

	distancesM []float64
}

// place takes a nil scenario if it is not known.
func place(s *scenarios.Scenario, sensors int) *placement {
	if s == nil {
		return &placement{Layout: "grid", Note: "the trace does not hold its positions, so the sensors are in the order of their ids; view the scenario for a map"}
	}
	if positions, err := s.Positions(); err == nil && len(positions) >= max(1, sensors) {
		p := &placement{Layout: "positions", Note: "to scale, seen from above"}
		for _, gateway := range s.Receivers() {
			p.Gateways.addPoint(gateway)
		}
		for _, at := range positions[:sensors] {
			nearest := math.Inf(1)
			for _, gateway := range s.Receivers() {
				nearest = min(nearest, at.DistanceM(gateway))
			}
			p.Sensors.addPoint(at.Point)
			p.distancesM = append(p.distancesM, nearest)
		}
		return p
	}
	if cohorts, err := s.Cohorts(); err == nil && slices.ContainsFunc(cohorts, func(c scenarios.Cohort) bool { return c.DistanceM > 0 }) {
		return placeByDistance(s, cohorts, sensors)
	}
	return &placement{Layout: "grid", Note: "the scenario has no positions or distances, so the sensors are in the order of their ids"}
}

// placeByDistance turns each sensor by the golden angle from the one before, which spreads any run of ids evenly.
func placeByDistance(s *scenarios.Scenario, cohorts []scenarios.Cohort, sensors int) *placement {
	p := &placement{Layout: "distances", Note: "distances are to scale; directions mean nothing, since the scenario has none", distancesM: make([]float64, sensors)}
	for _, c := range cohorts {
		for _, ids := range c.IDs {
			for id := int(ids.First); id <= min(int(ids.Last), sensors); id++ {
				p.distancesM[id-1] = air.DrawDistanceM(random.NewKey(s.Seed, s.Replication, id), cmp.Or(c.DistanceM, s.Channel.ReferenceDistanceM), c.MaxDistanceM)
			}
		}
	}
	if slices.ContainsFunc(cohorts, func(c scenarios.Cohort) bool { return c.DistanceM == 0 }) {
		p.Note += "; a sensor without a distance counts as at the reference distance"
	}
	p.Gateways.addPoint(scenarios.Point{})
	for i, distanceM := range p.distancesM {
		y, x := math.Sincos(float64(i) * 2 * math.Pi / (math.Phi * math.Phi))
		p.Sensors.addPoint(scenarios.Point{XM: distanceM * x, YM: distanceM * y})
	}
	return p
}

// addPoint keeps centimetres, be the site in the coordinates of a national grid.
func (n *numbers) addPoint(at scenarios.Point) {
	n.all, n.digits = append(n.all, at.XM, at.YM, at.ZM), 9
}
