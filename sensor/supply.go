package sensor

import (
	"io"

	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/random"
)

// supply is where a sensor's energy comes from, and what it has.
type supply struct {
	store     energy.Store
	harvester energy.Source
	rail      *rail
}

type rail struct {
	energy.Rail
	light float64 // the share of the harvest that shade leaves
}

// alwaysOn is shared by the sensors that would never change theirs, as the paper's do not.
var alwaysOn = rail{energy.Rail{On: true}, 1}

// followSupply plays the time since the last round, and then turns the sensor on or off.
func (a *Actor) followSupply() {
	d := a.design
	if d.lossless && a.rail.On { // then only the sum of the harvest matters
		units := a.harvest()
		a.store.Charge(units)
		d.Recorder.Harvest(int(a.id), units, a.store.Level())
	} else if d.metered {
		a.followStore()
	}
	if state := a.powerState(); state != a.state {
		a.enter(state)
	}
	a.steady = d.lossless && a.isUp() && a.rail.light == 1
}

// followStore plays the time since the last round for a store that can lose energy in it.
func (a *Actor) followStore() {
	d := a.design
	sleepW := d.SleepW
	if a.state == event.SwitchedOff {
		sleepW = 0
	}
	var units int64
	var flow energy.Flow
	if interval := a.interval(); d.Size.Unlimited() || interval.Round == 1 {
		flow = a.rail.Advance(&a.store, &d.Size, 0, (interval.To - interval.From).Seconds(), sleepW)
	} else {
		shades := []energy.Shade{{Light: a.rail.light}}
		if len(d.Shades) > 0 && d.Shades[int(a.id)] != nil {
			shades = d.Shades[int(a.id)]
		}
		units, flow = a.rail.Follow(&a.store, &d.Size, a.harvester, interval, a.stream(random.Harvest), shades, sleepW)
		if units < 0 || float64(units) > d.Supply.PeakUnits {
			a.checkHarvest(units)
		}
	}
	d.Recorder.Flow(int(a.id), units, flow.Leaked, flow.Slept, a.level())
	if flow.BrownedOut && a.state == event.Running {
		a.enter(event.BrownedOut)
	}
}

func (a *Actor) interval() energy.Interval {
	now := &a.design.Clock.Time
	return energy.Interval{Round: now.Round(), From: now.LastRoundStart(), To: now.RoundStart()}
}

// harvest returns what was gathered since the last round: nothing in round 1.
func (a *Actor) harvest() int64 {
	if a.design.Clock.Round() == 1 {
		return 0
	}
	units := a.harvester.Harvest(a.interval(), a.stream(random.Harvest))
	if units < 0 || float64(units) > a.design.Supply.PeakUnits {
		a.checkHarvest(units)
	}
	if a.rail.light != 1 {
		return a.rail.Dim(units, a.rail.light)
	}
	return units
}

// checkHarvest allows for a round that was stretched.
func (a *Actor) checkHarvest(units int64) {
	if peak := a.design.Supply.PeakUnits; units < 0 || float64(units) > peak*float64(a.design.Clock.Periods()) {
		panic(air.Violationf("the harvester gave %d units; its range is 0 to %v", units, peak))
	}
}

// powerState returns the state that faults and the store allow.
func (a *Actor) powerState() event.State {
	switch {
	case a.offline:
		return event.SwitchedOff
	case !a.rail.On:
		return event.BrownedOut
	}
	return event.Running
}

func (a *Actor) isUp() bool { return a.state == event.Running }

// enter resets a sensor that stops running: it gets a new MAC, and its buffer is gone.
func (a *Actor) enter(state event.State) {
	wasUp := a.isUp()
	if wasUp {
		if closer, ok := a.mac.(io.Closer); ok {
			_ = closer.Close() // a sensor that loses power cannot object
		}
		if a.boot(); a.design.Spec.Deadline > 0 { // these were lost, whatever became of the sensor
			a.expire(a.design.Clock.RoundStart() + 1)
		}
	}
	a.state = state
	a.design.Recorder.Power(int(a.id), state)
	switch {
	case !wasUp || a.design.Spec.Persistent:
	case state == event.SwitchedOff:
		a.loseAll(event.Offline)
	default:
		a.loseAll(event.NoEnergy)
	}
}

func (a *Actor) boot() {
	if a.mac = nil; a.design.Attached != nil {
		a.mac = a.design.Attached(int(a.id))
	}
	if a.mac == nil {
		a.mac = a.design.NewMAC()
	}
	if waker, ok := a.mac.(Waker); ok || a.more != nil {
		more := a.extras()
		more.waker, more.sleepRound = waker, 0
	}
}

// Store returns the sensor's store, for bookkeeping between rounds.
func (a *Actor) Store() *energy.Store { return &a.store }

// SetFault says, before a round, whether the sensor is offline in it, and what
// share of the harvest since the round before has reached it.
func (a *Actor) SetFault(offline bool, light float64) {
	if a.offline, a.steady = offline, false; light != a.rail.light {
		if a.rail == &alwaysOn {
			a.rail = new(alwaysOn)
		}
		a.rail.light = light
	}
}

// Fault returns what was last set.
func (a *Actor) Fault() (offline bool, light float64) { return a.offline, a.rail.light }

func (a *Actor) spend(purpose event.Purpose, units int64) {
	if units > 0 {
		a.pay(purpose, units)
	}
}

// pay stands apart so that spend, which is mostly of nothing, is inlined.
func (a *Actor) pay(purpose event.Purpose, units int64) {
	a.store.Pay(units)
	a.design.Recorder.Spend(int(a.id), purpose, units, a.level())
}

// canPay reports whether the store holds that many units above its brown-out level.
func (a *Actor) canPay(units int64) bool { return a.store.CanPay(a.design.Size.BrownOutUnits + units) }

// canGoOn reports whether the sensor can hear a query and answer it.
func (a *Actor) canGoOn() bool {
	return a.canPay(a.design.ListenUnits + a.design.Size.UnitsPerTransmission)
}

func (a *Actor) level() int64 {
	if a.design.Size.Unlimited() {
		return event.StoredUnlimited
	}
	return a.store.Level()
}
