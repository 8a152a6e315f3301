package emulator

import (
	"slices"

	"github.com/ehnet/ehnet/random"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// siteKey gives the draws that a sensor makes once for a run.
func (p *plan) siteKey(sensor int) random.Key {
	replication := p.scenario.Replication
	if p.whatIf.Site != nil {
		replication = *p.whatIf.Site
	}
	return random.NewKey(p.scenario.Seed, replication, sensor)
}

// setApart makes a cohort of the sensor that is to have another profile.
func (p *plan) setApart(cohorts []scenarios.Cohort) (all []scenarios.Cohort) {
	if p.whatIf.Profile == nil {
		return cohorts
	}
	id := int64(p.whatIf.Sensor)
	for _, c := range cohorts {
		if i := slices.IndexFunc(c.IDs, func(span trace.Range) bool { return span.First <= id && id <= span.Last }); i >= 0 {
			all = append(all, scenarios.Cohort{Name: c.Name, Section: c.Section, IDs: trace.Ranges{{First: id, Last: id}}, Count: 1, Profile: *p.whatIf.Profile})
			c.IDs = slices.Replace(slices.Clone(c.IDs), i, i+1, trace.Range{First: c.IDs[i].First, Last: id - 1}, trace.Range{First: id + 1, Last: c.IDs[i].Last})
			c.IDs, c.Count = slices.DeleteFunc(c.IDs, func(span trace.Range) bool { return span.First > span.Last }), c.Count-1
		}
		if c.Count > 0 {
			all = append(all, c)
		}
	}
	return all
}

// focus makes the result's Metrics those of one sensor.
func (n *network) focus(r *Result, id int) {
	ledger := n.sensors[id-1].Store().Ledger()
	own := &Result{Scenario: r.Scenario}
	own.addMetrics(n.tally.FocusTotals(ledger.Harvested, ledger.Spent, ledger.Leaked, ledger.Overflowed, ledger.Final))
	r.Metrics = own.Metrics
}
