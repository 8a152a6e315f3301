package emulator

import (
	"math"

	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/scenarios"
)

func fromDB(decibels float64) float64 { return math.Pow(10, decibels/10) }

// meanGain returns the link budget of sensors of a profile, or nil if every link's mean gain is 1.
func (p *plan) meanGain(profile scenarios.Profile) func(sensor, gateway int) float64 {
	c, gateways := p.scenario.Channel, p.scenario.Receivers()
	if profile.GainDB == 0 && profile.DistanceM == 0 && p.positions == nil && c.ReferenceLossDB == 0 && c.ShadowingDB == 0 {
		return nil
	}
	return func(sensor, gateway int) float64 {
		key, gainDB, distanceM := p.siteKey(sensor), profile.GainDB-c.ReferenceLossDB, c.ReferenceDistanceM
		if p.positions != nil {
			at := &p.positions[sensor-1]
			gainDB, distanceM = gainDB+at.GainDB, at.DistanceM(gateways[gateway])
		} else if profile.DistanceM > 0 {
			distanceM = air.DrawDistanceM(key, profile.DistanceM, profile.MaxDistanceM)
		}
		if c.ShadowingDB > 0 && (!p.whatIf.NoShadowing || sensor != p.whatIf.Sensor) {
			gainDB += air.DrawShadowingDB(key, gateway, c.ShadowingDB)
		}
		return fromDB(gainDB) * math.Pow(distanceM/c.ReferenceDistanceM, -c.PathLossExponent)
	}
}

// beam returns how the gateways' power reaches sensors of a profile.
func (p *plan) beam(profile scenarios.Profile) *energy.Beam {
	mean := p.meanGain(profile)
	return &energy.Beam{Sensors: p.spec.Sensors, Share: &p.spec.Medium.Beacon, Gain: func(sensor int) (sum float64) {
		if mean == nil {
			return float64(p.spec.Gateways)
		}
		for gateway := range p.spec.Gateways {
			sum += mean(sensor, gateway)
		}
		return sum
	}}
}

// harvestScale returns what a sensor's place makes of its harvest.
func (p *plan) harvestScale(sensor int) float64 {
	if p.positions == nil {
		return 1
	}
	return p.positions[sensor-1].Scale
}
