package sensor

import (
	"math"

	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/random"
)

// extras is the state that the paper's sensor does without, so that a million of those need not carry it.
type extras struct {
	waker     Waker
	nextDue   float64 // of the next periodic reading, in rounds
	alarmed   bool
	fadeRound int64     // whose draw the fading still has
	meanGains []float64 // at each gateway after the first

	sleepRound int64
	sleepFrame int
	tries      []air.Try // of this frame
	memory     []byte
}

func (a *Actor) extras() *extras {
	if a.more == nil {
		a.more = &extras{fadeRound: 1}
	}
	return a.more
}

// install places the sensor, and gives it the phase of its readings.
func (a *Actor) install() {
	d, spec := a.design, &a.design.Spec
	if a.meanGain = 1; spec.MeanGain != nil {
		a.meanGain = spec.MeanGain(int(a.id), 0)
	}
	for gateway := 1; gateway < spec.Gateways; gateway++ {
		mean := 1.0
		if spec.MeanGain != nil {
			mean = spec.MeanGain(int(a.id), gateway)
		}
		a.extras().meanGains = append(a.extras().meanGains, mean)
	}
	if spec.EveryRounds > 0 {
		a.extras().nextDue = a.stream(random.Phase).Float64() * spec.EveryRounds
	}
	if spec.Once || d.Correlation > 0 || spec.FadesPerTry {
		a.extras().alarmed = spec.Once
	}
}

// Alarm makes the sensor take a reading in the next round.
func (a *Actor) Alarm() { a.extras().alarmed = true }

// prepare plays the start of a round beyond the paper's model. It says whether
// a reading is due, whether the protocol wants one, and whether it is awaited.
func (a *Actor) prepare(drawn bool) (due, wanted, awaited bool) {
	d, more, round := a.design, a.more, a.design.Clock.Round()
	if d.Correlation > 0 && !a.stream(random.FadeChange).Chance(d.Correlation) {
		more.fadeRound = round
	}
	due, awaited, more.alarmed = drawn || more.alarmed, more.alarmed, false
	if every := d.Spec.EveryRounds; every > 0 && float64(round) >= more.nextDue {
		due, more.nextDue = true, more.nextDue+every
	}
	if more.waker == nil || !a.isUp() || round < more.sleepRound {
		return due, due, awaited
	}
	a.waking = true
	wanted, a.waking = more.waker.OnWake((*radio)(a), round, due), false
	return due, wanted && (due || !d.Spec.Once), awaited
}

func (a *Actor) sleeps(frame int32) bool {
	more, round := a.more, a.design.Clock.Round()
	return more != nil && (round < more.sleepRound || round == more.sleepRound && int(frame) < more.sleepFrame)
}

// fade draws the gain of a link for a try of this round, counted from 0.
func (a *Actor) fade(mean float64, gateway int, try int32) float64 {
	d, key, round := a.design, a.key, a.design.Clock.Round()
	if d.Correlation > 0 {
		round = a.more.fadeRound
	}
	if gateway > 0 || try > 0 { // a key for each, so that a further gateway or try changes no other draw
		keys := key.Stream(random.Link, round)
		keys.Skip(int64(try)<<8 | int64(gateway))
		key = random.Key(keys.Uint64())
	}
	d.draws = key.Stream(random.Fading, round)
	gain := mean * d.Fading.Gain(&d.draws)
	if !(gain > 0 && gain <= math.MaxFloat64) {
		panic(air.Violationf("the fading model drew a gain of %v; it must be positive and finite", gain))
	}
	return gain
}

// reachGateways gives a signal its gain at each gateway.
func (a *Actor) reachGateways(s *air.Signal, power float64) {
	medium, try := a.design.Spec.Medium, int32(0)
	if a.design.Spec.FadesPerTry && a.tries > 0 {
		try = a.tries
		a.gain = a.fade(a.meanGain, 0, try)
	}
	s.Gain, s.Gains = power*a.gain, int32(len(medium.Gains))
	for i, mean := range a.more.meanGains {
		medium.Gains = append(medium.Gains, power*a.fade(mean, i+1, try))
	}
}

// foresee shows a MAC that batches its calls the sensor as it will be when it has heard the query.
func (a *Actor) foresee() {
	d, units := a.design, a.design.queryUnits()
	mac, batches := a.mac.(interface{ Foresee(Radio) })
	if batches && !a.sleeps(d.frame.Number) && a.canPay(units+d.Size.UnitsPerTransmission) {
		store := a.store
		a.store.Pay(units)
		mac.Foresee((*radio)(a))
		a.store = store
	}
}
