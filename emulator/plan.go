package emulator

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ehnet/ehnet/analysis"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/internal/whatif"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/scenarios"
)

// A plan is a scenario that has passed every check, with its models prepared.
type plan struct {
	scenario  *scenarios.Scenario
	whatIf    whatif.Change
	spec      *air.Spec
	positions []scenarios.Place
	mostScale float64 // of a harvest by a position, and at least 1
	scale     energy.Scale
	costs     energy.Costs
	// network is that of the sensors section, which is all that the fusion center knows.
	network *analysis.Network
	cohorts []*cohort
	// named are the cohorts as the faults know them.
	named []scenarios.Cohort
	// cast is the attached programs that play.
	cast       *link.Cast
	parameters parameters
	// mostRounds is how many round lengths may pass before a total could overflow.
	mostRounds float64
	// done stops the analysis.
	done <-chan struct{}
}

// Check reports what would keep a scenario from running, as a [*scenarios.Error].
func Check(s *scenarios.Scenario) (err error) {
	defer catchSetupFault(s, new(atomic.Int64), &err)
	p, err := newPlan(context.Background(), s)
	if err != nil {
		return err
	}
	if _, _, err := p.newCenter(); err != nil {
		return err
	}
	firmware, err := p.loadFirmware()
	firmware.close()
	return err
}

// The ledger's unit is the finest of these in which no total can overflow, and
// below a nanojoule only where a try needs that.
var ledgerJoules = []float64{1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5}

// fewestUnitsPerTry keeps a coarser unit from rounding the cost of a try by more than 0.5%.
const fewestUnitsPerTry = 100

func newPlan(ctx context.Context, s *scenarios.Scenario) (*plan, error) {
	return newChangedPlan(ctx, s, whatif.Change{})
}

func newChangedPlan(ctx context.Context, s *scenarios.Scenario, whatIf whatif.Change) (_ *plan, err error) {
	defer catchSetupFault(s, new(atomic.Int64), &err)
	if s, err = s.Resolved(); err != nil {
		return nil, err
	}
	p := &plan{scenario: s, whatIf: whatIf, done: ctx.Done(), spec: newSpec(s), mostScale: 1}
	p.spec.NoContention = whatIf.NoContention
	p.parameters = parameters{s.FirmwareParameters, map[string]bool{}}
	p.cast = s.Attached.NewCast(s.Protocol, p.parameters.get)
	p.spec.Medium.Preambles = p.cast.Batches()
	if p.positions, err = s.Positions(); err != nil {
		return nil, s.Blame("", err)
	}
	if whatIf.Place != nil {
		p.positions[whatIf.Sensor-1] = *whatIf.Place
	}
	for _, at := range p.positions {
		p.mostScale = max(p.mostScale, at.Scale)
	}
	for _, scale := range p.scales() {
		p.scale = scale
		if err := p.prepareCohorts(); err != nil {
			return nil, err
		}
		if p.mostRounds = p.roundsThatFit(); float64(s.Rounds+s.Warmup) <= p.mostRounds {
			return p, p.prepareSteadyStarts()
		}
	}
	return nil, s.Blame("", fmt.Errorf("rounds: the totals of %s over %s could overflow 64 bits; lower the rounds, the sensors or their energy",
		text.Plural(s.Sensors.Count, "sensor"), text.Plural(s.Rounds+s.Warmup, "round")))
}

func (p *plan) scales() (scales []energy.Scale) {
	if p.scenario.Radio == nil {
		return []energy.Scale{{UnitsPerTransmission: paperUnits(p.scenario)}}
	}
	p.costs = p.scenario.Radio.Costs()
	for _, joules := range ledgerJoules {
		scale := energy.Scale{JoulesPerUnit: joules}
		scale.UnitsPerTransmission = scale.Units(p.costs.TryJ)
		if joules < 1e-9 && scale.UnitsPerTransmission >= 10*fewestUnitsPerTry {
			continue
		}
		if joules <= 1e-9 || scale.UnitsPerTransmission >= fewestUnitsPerTry {
			scales = append(scales, scale)
		}
	}
	return scales
}

// paperUnits returns the units of the first finite store, in which unlimited ones count too.
func paperUnits(s *scenarios.Scenario) int64 {
	for _, group := range append([]scenarios.Group{{Profile: s.Sensors.Profile}}, s.Groups...) {
		if store, ok := group.Store.(energy.Finite); ok {
			return store.Units
		}
	}
	return 1
}

func (p *plan) roundsThatFit() float64 {
	s, room, inflow := p.scenario, float64(math.MaxInt64/2), 0.0
	for _, c := range p.cohorts {
		perRound := max(1, c.network.Supply.PeakUnits)
		if c.network.Store.Unlimited() && p.scale.Physical() {
			const mostTries = 1000
			perRound = (p.costs.SleepW*s.Timing.Clock().Round.Seconds() + p.costs.SensingJ + mostTries*(p.costs.TryJ+p.costs.ListenJ)) / p.scale.JoulesPerUnit
		}
		room -= float64(c.Count) * float64(c.network.Store.CapacityUnits)
		inflow += float64(c.Count) * perRound
	}
	return room / inflow
}

// start returns the date of round 1, which is zero unless a harvester follows a calendar.
func (p *plan) start() time.Time {
	if i := slices.IndexFunc(p.cohorts, func(c *cohort) bool { return !c.network.Supply.Start.IsZero() }); i >= 0 {
		return p.cohorts[i].network.Supply.Start
	}
	return time.Time{}
}

// design returns a copy of what the fusion center knows, so that a protocol cannot change the network.
func (p *plan) design() *analysis.Network {
	n := p.network
	return &analysis.Network{
		Sensors: n.Sensors, Activity: n.Activity, QueryLoss: n.QueryLoss, Store: n.Store, Supply: n.Supply, Fading: n.Fading, Threshold: n.Threshold, Done: n.Done,
	}
}

// newCenter also returns where the protocol reads the true backlog, if the scenario grants that.
func (p *plan) newCenter() (center fusioncenter.MAC, backlog *int, err error) {
	spec := p.spec
	network := fusioncenter.Network{
		Network: p.design(), Channels: spec.Channels, Gateways: spec.Gateways, Cancellation: p.scenario.Receiver().Cancellation,
		Round: spec.Round, Slot: spec.Lengths.Slot, Query: spec.Lengths.Query, PacketBytes: spec.PacketBytes, PacketTime: spec.Airtime(spec.PacketBytes),
	}
	if p.scenario.KnowsBacklog() {
		backlog = new(int)
		network.TrueBacklog = func() int { return *backlog }
	}
	if err := p.cast.Check(p.scenario.Protocol, p.scenario.Sensors.Count, p.hasFirmware); err != nil {
		return nil, nil, p.scenario.Blame("", err)
	}
	if center = p.cast.NewCenter(network); center != nil {
		return center, backlog, nil
	}
	if center, err = p.scenario.Protocol.NewCenter(network); err != nil {
		return nil, nil, p.scenario.Blame("protocol", err)
	}
	return center, backlog, nil
}

func (p *plan) access() (analysis.Access, error) {
	protocol, ok := p.scenario.Protocol.(protocols.Analyzable)
	if !ok {
		return analysis.Access{}, errors.New("the paper does not analyse this protocol")
	}
	return protocol.Access(p.design())
}

func (p *plan) model() (*analysis.Model, error) {
	if err := p.scenario.BeyondAnalysis(); err != nil {
		return nil, err
	}
	// BeyondAnalysis does not say this: it picks the default estimator, which firmware must share with its prototype.
	if slices.ContainsFunc(p.cohorts, func(c *cohort) bool { return c.Firmware != "" }) {
		return nil, errors.New("it describes the protocol's Go sensor side, and firmware runs in its place")
	}
	if !p.cast.IsEmpty() {
		return nil, errors.New("it describes a protocol in Go, and an attached program plays in its place")
	}
	return p.modelOf(p.network)
}

func (p *plan) modelOf(network *analysis.Network) (*analysis.Model, error) {
	access, err := p.access()
	if err != nil {
		return nil, err
	}
	return network.Model(access)
}
