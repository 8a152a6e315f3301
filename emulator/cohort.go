package emulator

import (
	"fmt"
	"iter"
	"reflect"

	"github.com/ehnet/ehnet/analysis"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A cohort is a set of like sensors, with their models prepared.
type cohort struct {
	scenarios.Cohort
	network       *analysis.Network    // as if all sensors were like these
	initialCharge *energy.Distribution // if their stores start steady
}

func each(ids trace.Ranges) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, span := range ids {
			for id := span.First; id <= span.Last; id++ {
				if !yield(int(id)) {
					return
				}
			}
		}
	}
}

func (p *plan) prepareCohorts() error {
	s := p.scenario
	all, err := s.Cohorts()
	if err != nil {
		return s.Blame("", err)
	}
	if p.network, err = p.networkOf(s.Sensors.Profile, "sensors"); err != nil {
		return err
	}
	p.named, p.cohorts = all, nil
	for _, members := range p.setApart(all) {
		c := &cohort{Cohort: members, network: p.network}
		if !reflect.DeepEqual(members.Profile, s.Sensors.Profile) {
			if c.network, err = p.networkOf(members.Profile, members.Section); err != nil {
				return err
			}
		}
		if units := c.network.Store.UnitsPerTransmission; units != p.scale.UnitsPerTransmission {
			return s.Blame(c.Section+".store", fmt.Errorf("units: %d differs from the %d of the other stores; one ledger has one unit", units, p.scale.UnitsPerTransmission))
		}
		p.cohorts = append(p.cohorts, c)
	}
	return nil
}

func (p *plan) networkOf(profile scenarios.Profile, section string) (*analysis.Network, error) {
	if p.whatIf.NoEnergyLimit {
		profile.Store = energy.Unlimited{}
	}
	s, size := p.scenario, profile.Store.Size(p.scale)
	site := s.Site(size)
	site.Beam = p.beam(profile)
	supply, err := profile.Harvester.Supply(site)
	if err != nil {
		return nil, s.Blame(section+".harvester", err)
	}
	supply.PeakUnits *= p.mostScale
	return &analysis.Network{
		Sensors: s.Sensors.Count, Activity: profile.ReadingsPerRound(), QueryLoss: s.Channel.QueryLoss,
		Store: size, Supply: supply, Fading: profile.Fading, Threshold: s.Channel.Threshold(), Done: p.done,
	}, nil
}

func (p *plan) prepareSteadyStarts() error {
	for _, c := range p.cohorts {
		if !c.network.Store.StartsSteady {
			continue
		}
		var steady *analysis.Energy
		model, err := p.modelOf(c.network)
		if err == nil {
			steady, err = model.Steady()
		}
		if err != nil {
			return p.scenario.Blame(c.Section+".store", fmt.Errorf("initial: steady needs the analysis, but %w", err))
		}
		c.initialCharge = energy.NewDistribution(0, steady.PMF)
	}
	return nil
}

// hasGroups counts those that only the positions name.
func (p *plan) hasGroups() bool { return p.cohorts[0].Name != "" }
