package emulator

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

func (n *network) warnings(r *Result, t *tally.Totals) []string {
	s, all := n.scenario, n.setupWarnings()
	// Otherwise only the times in a trace depend on it.
	if timed := s.Radio != nil || len(s.Faults) > 0; timed && n.clock.NextRoundStart() > time.Duration(n.clock.Round())*s.Timing.Clock().Round {
		all = append(all, "some rounds outlasted 60s and delayed the next, so durations in the scenario do not hold; set timing.round")
	}
	surveys := n.survey(r)
	stores := n.storeWarnings(r, t, surveys)
	all = slices.Concat(all, n.parameters.unread(), stores, n.intervalWarnings(r, t, surveys, len(stores) == 0))
	if givenUp := t.N[tally.GivenUpRounds]; givenUp > 0 {
		all = append(all, fmt.Sprintf("with sensors still waiting, the protocol gave up %s of %s: %s",
			text.Count(givenUp), text.Plural(r.Rounds, "measured round"), text.Printable(n.recorder.WhyGivenUp)))
	}
	if t.N[tally.CutRounds] > 0 {
		all = append(all, fmt.Sprintf("%s of %s ran out of time and were cut; raise timing.round",
			text.Count(t.N[tally.CutRounds]), text.Plural(r.Rounds, "measured round")))
	}
	return append([]string{}, all...)
}

// faultsChange reports whether a fault begins or ends while measuring.
func (p *plan) faultsChange() bool {
	first, last := p.scenario.Warmup+1, p.scenario.Warmup+p.scenario.Rounds
	return slices.ContainsFunc(p.scenario.Faults, func(fault scenarios.Fault) bool {
		when := fault.Rounds()
		return when.From > first && when.From <= last || when.To >= first && when.To < last
	})
}

// hasSteadyState is false with seasons and passing faults, which a run is meant to show.
func (p *plan) hasSteadyState() bool {
	return !p.faultsChange() && !slices.ContainsFunc(p.cohorts, func(c *cohort) bool { return len(lightCycles(c)) > 0 || c.Traffic.Model == scenarios.Once })
}

func (p *plan) setupWarnings() []string {
	all, s := []string{}, p.scenario
	if try := time.Duration(math.Round(p.costs.TrySeconds * 1e9)); try > s.Timing.Slot {
		all = append(all, fmt.Sprintf("timing.slot: %s leaves no room for the radio's turnaround; with it, a try takes %s",
			keys.FormatDuration(s.Timing.Slot), keys.FormatDuration(try)))
	}
	for _, c := range p.cohorts {
		for _, warning := range c.network.Supply.Warnings {
			if !slices.Contains(all, warning) {
				all = append(all, warning)
			}
		}
		if start := c.network.Supply.Start; !start.IsZero() && start.Format("01-02 15:04") != p.start().Format("01-02 15:04") {
			all = append(all, fmt.Sprintf("%s.harvester starts on %s, and the report's calendar on %s", c.Section, start.Format("2 Jan 15:04"), p.start().Format("2 Jan 15:04")))
		}
		size, needJ := c.network.Store, p.costs.TryJ+p.costs.ListenJ+p.costs.SensingJ
		if size.Physical() && !size.Unlimited() && size.CapacityUnits-size.BrownOutUnits < size.Units(needJ) {
			all = append(all, fmt.Sprintf("%s.store: even when full it cannot pay the %s of a reading and a try", c.Section, keys.FormatQuantity(needJ, "J")))
		}
	}
	for i, fault := range s.Faults {
		if when := fault.Rounds(); when.From > s.Warmup+s.Rounds || when.To != 0 && when.To <= s.Warmup {
			all = append(all, fmt.Sprintf("faults[%d] lies outside the measured rounds, %d to %d; round numbers count the warm-up", i, s.Warmup+1, s.Warmup+s.Rounds))
		}
	}
	return all
}
