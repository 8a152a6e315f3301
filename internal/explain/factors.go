package explain

import (
	"fmt"
	"slices"

	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// A factor is one thing that can be taken away.
type factor struct {
	name   string
	what   string // as it follows "without"
	own    bool   // it sets the sensor apart from most others
	remove func(*study.Trial)
}

// add tries a factor, unless there is a reason not to.
func (q *Question) add(f factor, reasonNotTo string) {
	if reasonNotTo != "" {
		q.leftOut = append(q.leftOut, LeftOut{f.name, reasonNotTo})
	} else {
		q.factors = append(q.factors, f)
	}
}

func (q *Question) everything() factor {
	return factor{name: "all", what: "all of them at once", remove: func(t *study.Trial) {
		for _, f := range q.factors {
			f.remove(t)
		}
	}}
}

// harmless holds the place of a fault, since a jammer or an alarm draws by its index.
var harmless = scenarios.Jammer{Period: scenarios.Period{From: 1e12}}

func (q *Question) addFaults() {
	for i, fault := range q.scenario.Faults {
		reason := ""
		if _, isAlarm := fault.(scenarios.Alarm); fault.Rounds().From > q.lastRound() {
			reason = "it begins after the run"
		} else if isAlarm && q.isAbout("completion_s.") {
			reason = "its readings are those that the metric waits for"
		}
		ids, _ := fault.Sensors(q.cohorts) // the scenario has passed its check
		struck := 0
		for _, span := range ids {
			struck += int(span.Last - span.First + 1)
		}
		own := q.isAmong(ids) && 2*struck <= q.scenario.Sensors.Count
		q.add(factor{fmt.Sprint("faults.", i), describeFault(fault), own, func(t *study.Trial) { t.Scenario.Faults[i] = harmless }}, reason)
	}
}

func describeFault(fault scenarios.Fault) string {
	what := "the fault"
	switch f := fault.(type) {
	case scenarios.Offline:
		what = "the outage of " + describeTarget(f.Target)
	case scenarios.Shade:
		what = "the shade on " + describeTarget(f.Target)
	case scenarios.Alarm:
		what = "the alarm at " + describeTarget(f.Target)
	case scenarios.Jammer:
		what = "the jammer"
	case scenarios.CenterDown:
		what = "the outage of the fusion center"
	}
	switch when := fault.Rounds(); {
	case when.To == 0:
		return fmt.Sprintf("%s from round %s on", what, text.Count(when.From))
	case when.To <= when.From:
		return fmt.Sprintf("%s in round %s", what, text.Count(when.To))
	default:
		return fmt.Sprintf("%s in rounds %s to %s", what, text.Count(when.From), text.Count(when.To))
	}
}

func describeTarget(target scenarios.Target) string {
	switch {
	case target.Group != "":
		return "group " + text.Shorten(target.Group)
	case target.IDs != "":
		return "ids " + text.Shorten(string(target.IDs))
	}
	return "all sensors"
}

func (q *Question) addLimits() {
	reason := ""
	if !slices.ContainsFunc(q.cohorts, func(c scenarios.Cohort) bool { return c.Store != energy.Unlimited{} }) {
		reason = "every store is unlimited"
	} else if q.isAbout("energy.") && !q.isAbout("energy.spent") {
		reason = "an unlimited store has no such account"
	}
	q.add(factor{name: "energy", what: "the energy limit", remove: func(t *study.Trial) { t.WhatIf.NoEnergyLimit = true }}, reason)

	if reason = ""; q.scenario.Sensors.Count == 1 {
		reason = "there is only one sensor"
	}
	q.add(factor{name: "contention", what: "contention", remove: func(t *study.Trial) { t.WhatIf.NoContention = true }}, reason)

	if reason = ""; q.scenario.Receiver().Noise == 0 {
		reason = "the channel has none"
	}
	q.add(factor{name: "noise", what: "noise", remove: func(t *study.Trial) { t.Scenario.Channel.NoiseDB, t.Scenario.Channel.NoiseDBm = nil, nil }}, reason)

	if q.scenario.Channel.QueryLoss > 0 {
		q.add(factor{name: "query_loss", what: "missed queries", remove: func(t *study.Trial) { t.Scenario.Channel.QueryLoss = 0 }}, "")
	}
	if q.scenario.Channel.AckLoss > 0 {
		q.add(factor{name: "ack_loss", what: "lost ACKs", remove: func(t *study.Trial) { t.Scenario.Channel.AckLoss = 0 }}, "")
	}
}

// addDrains is for the metrics of energy, where "the energy limit" alone would be no answer.
func (q *Question) addDrains() {
	if q.scenario.Radio == nil || !q.isAbout("energy", "first_dark_s", "dark.") {
		return
	}
	drain := func(name, what string, cost float64, unit string, remove func(*energy.Radio)) {
		if cost > 0 {
			q.add(factor{name: name, what: fmt.Sprintf(what, keys.FormatQuantity(cost, unit)), remove: func(t *study.Trial) {
				t.Scenario.Radio = new(*t.Scenario.Radio)
				remove(t.Scenario.Radio)
			}}, "")
		}
	}
	costs := q.scenario.Radio.Costs()
	drain("sleep", "the %s of sleep", costs.SleepW, "W", func(r *energy.Radio) { r.SleepA, r.SleepW = 0, 0 })
	drain("listen", "the %s of hearing a query", costs.ListenJ, "J", func(r *energy.Radio) { r.ListenJ = 0 })
	drain("sensing", "the %s of taking a reading", costs.SensingJ, "J", func(r *energy.Radio) { r.SensingJ = 0 })
	if slices.ContainsFunc(q.cohorts, func(c scenarios.Cohort) bool { return sealed(c.Store) != c.Store }) {
		q.add(factor{name: "leakage", what: "the stores' leakage", remove: sealStores}, "")
	}
}

func sealStores(t *study.Trial) {
	s := t.Scenario
	s.Sensors.Store = sealed(s.Sensors.Store)
	for i := range s.Groups {
		s.Groups[i].Store = sealed(s.Groups[i].Store)
	}
	if own := t.WhatIf.Profile; own != nil {
		own.Store = sealed(own.Store)
	}
}

func sealed(store energy.Storage) energy.Storage {
	switch s := store.(type) {
	case energy.Capacitor:
		s.LeakageA = 0
		return s
	case energy.Battery:
		s.LeakageA = 0
		return s
	}
	return store
}
