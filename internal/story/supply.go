package story

import (
	"slices"

	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// This file tells the side of a story that is energy: what the sensor had, and what it lacked.

// began reports whether the sensor spent anything on its reading.
func (s sensorRound) began() bool {
	return len(s.tries) > 0 || slices.ContainsFunc(s.events, func(e trace.Event) bool { return e.Kind == trace.Spend })
}

// state returns the sensor's power state, or "" if the round does not show it:
// one between brown-out and turn-on that has no reading may be on or off.
func (r *Round) state(s *Story, energy *Energy) string {
	sensor := r.of(s.Node)
	for _, e := range slices.Backward(sensor.events) {
		if e.Kind == trace.Power {
			return e.State.String()
		}
	}
	lostTo := func(cause trace.Cause) bool { return s.Fate == cause.String() && *s.EndRound == s.Round }
	switch {
	case lostTo(trace.Offline) || r.setup.isOffline(s.Node, r.Number):
		return trace.SwitchedOff.String()
	case sensor.began(), r.setup.hasScenario && (!energy.Physical() || energy.Unlimited):
		return trace.Running.String()
	case s.Stored == nil || !energy.Physical():
		return ""
	case *s.Stored >= energy.TurnOn:
		return trace.Running.String()
	case *s.Stored < energy.BrownOut,
		lostTo(trace.NoEnergy) && *s.Stored >= energy.ToBegin() && r.setup.HasKinds(trace.Spend, trace.Tx):
		return trace.BrownedOut.String()
	}
	return ""
}

func (t *teller) is(state trace.State) bool { return t.State != nil && *t.State == state.String() }

func (t *teller) start() {
	if t.energy.Unlimited {
		t.say("Its energy is unlimited.")
	}
	if t.Stored == nil {
		return
	}
	sentence := "It began the round with " + t.energy.level(*t.Stored)
	if *t.Stored == t.energy.Capacity && *t.Stored > 0 {
		sentence += ", a full store"
	}
	hasHarvest := t.Harvested != nil && t.Round > 1
	if t.energy.Physical() {
		t.say("%s.", sentence)
		if hasHarvest {
			t.flow()
		}
		return
	}
	if hasHarvest {
		sentence += ", after a harvest of " + t.energy.amount(*t.Harvested)
	}
	if t.Needed != nil {
		sentence += ". A try costs " + t.energy.amount(*t.Needed)
	}
	t.say("%s.", sentence)
}

func (t *teller) flow() {
	parts := []string{"it harvested nothing"}
	if *t.Harvested > 0 {
		parts[0] = "it harvested " + t.energy.amount(*t.Harvested)
	}
	if t.Slept > 0 {
		parts = append(parts, "spent "+t.energy.amount(t.Slept)+" asleep")
	}
	if t.Leaked > 0 {
		sinks := "leakage"
		if *t.Harvested > 0 {
			sinks += " and charging"
		}
		parts = append(parts, "lost "+t.energy.amount(t.Leaked)+" to "+sinks)
	}
	t.say("Since the round before, %s.", text.List(parts))
}

// power tells how the sensor's state has changed, and what keeps it off.
func (t *teller) power() {
	var changes []trace.State
	for _, e := range t.sensor.events {
		if e.Kind == trace.Power {
			changes = append(changes, e.State)
		}
	}
	switch changed := len(changes) > 0; {
	case t.is(trace.SwitchedOff) && changed:
		t.say("A fault of the scenario switched it off in this round, which resets its protocol.")
	case t.is(trace.SwitchedOff):
		t.say("A fault of the scenario keeps it switched off.")
	case t.is(trace.BrownedOut):
		sentence := "It is browned out, and stays off until its store is at the turn-on level"
		if t.Stored != nil && *t.Stored < t.energy.TurnOn {
			sentence += " of " + t.energy.amount(t.energy.TurnOn) + ": " + t.energy.amount(t.energy.TurnOn-*t.Stored) + " to go"
		}
		t.say("%s.", sentence)
	case slices.Contains(changes, trace.BrownedOut):
		t.say("It browned out and came back on since the round before, which reset its protocol.")
	case changed:
		t.say("It came back on for this round, with its protocol reset.")
	}
}

func (t *teller) costs() {
	if !t.energy.Physical() || t.Fate == NoReading || t.is(trace.SwitchedOff) || t.is(trace.BrownedOut) {
		return
	}
	parts := []string{"A try costs " + t.energy.amount(t.energy.PerTry)}
	if t.energy.perQuery > 0 {
		parts = append(parts, "hearing a query "+t.energy.amount(t.energy.perQuery))
	}
	if t.energy.perReading > 0 {
		parts = append(parts, "taking a reading "+t.energy.amount(t.energy.perReading))
	}
	t.say("%s.", text.List(parts))
}

// shortfall says whether energy is what a lost reading lacked, and how much.
func (t *teller) shortfall(cause trace.Cause) {
	hasLevels := !t.energy.Physical() || t.round.setup.HasKinds(trace.Spend, trace.Tx)
	if t.Needed == nil || !hasLevels || t.is(trace.SwitchedOff) || t.is(trace.BrownedOut) || t.CenterDown && cause == trace.NotPolled {
		return
	}
	left, needed, wanted := t.Stored, t.energy.toGoOn(), "a first try"
	if len(t.Attempts) > 0 || cause == trace.Depleted {
		left, wanted = nil, "another try"
	}
	for _, e := range t.sensor.events {
		if e.Kind == trace.Tx || e.Kind == trace.Spend {
			left = level(&e)
		}
	}
	lacked := cause == trace.NoEnergy || cause == trace.Depleted
	if left == nil || !lacked && *left < needed {
		return
	}
	if !lacked {
		t.say("It had the energy for %s.", wanted)
		return
	}
	wants := []string{wanted}
	if t.energy.perQuery > 0 {
		wants = slices.Insert(wants, 0, "a query")
	}
	if cause == trace.NoEnergy && !t.sensor.began() && t.energy.perReading > 0 {
		needed, wants = t.energy.ToBegin(), slices.Insert(wants, 0, "the reading")
	}
	if cause == trace.NoEnergy && t.sensor.began() {
		t.say("It listened without sending until it had %s.", t.energy.level(*left))
	}
	if *left < needed {
		t.say("It was %s short of %s.", t.energy.amount(needed-*left), text.List(wants))
	}
}
