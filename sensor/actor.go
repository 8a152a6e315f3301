package sensor

import (
	"math"
	"time"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/random"
)

// An Actor is one sensor. It owns its store, harvester, readings, gain and MAC.
//
// Deprecated: wiring, for package emulator alone.
type Actor struct {
	// What a slot needs comes first, which spares a large network a fetch from memory.
	design *Design
	more   *extras
	id     int32
	rank   int32 // among its design's sensors, which wake in that order
	mac    MAC
	gain   float64 // at the first gateway
	round
	frame frame
	queue queue

	state   event.State
	offline bool        // by a fault, from the next round on
	steady  bool        // it runs, in full light, and nothing between rounds can change that
	kept    event.Cause // 1 + why it last kept its readings, or 0
	supply

	key      random.Key
	draws    random.Stream // the protocol's
	meanGain float64
}

// round is what a sensor has done in the current round.
type round struct {
	tries, acks int32
	waking      bool // its MAC is in OnWake
	listening   bool
	stays       bool // it listens even without a reading, and after an ACK
	served      bool // it has had an ACK for a reading
	failed      bool // its last try was not decoded
	drowned     bool // for the noise
	refused     bool // in this frame the store could not pay for a try that the MAC wanted
}

// frame is the same for the current frame.
type frame struct {
	promised         int64 // the units of the tries that are booked
	lastTurn         int64 // the clock's slot of its last try
	booked, awaiting int32 // tries still to come, and answers
}

// Init makes a the sensor of that id.
func (a *Actor) Init(design *Design, id int, key random.Key) {
	design.prepare()
	*a = Actor{design: design, key: design.Spec.SiteKey(id), id: int32(id)}
	a.boot()
	a.queue.init(design.Spec.Buffer)
	a.harvester = design.Supply.NewSource(id, a.stream(random.HarvesterSetup))
	a.install()
	a.key = key
	units := design.Size.InitialUnits
	if design.Size.StartsSteady {
		units = design.InitialCharge.Draw(a.stream(random.InitialCharge))
	}
	a.store, a.rail, a.rank = energy.NewStore(design.Size, units), &alwaysOn, design.drawn.join(key, a.harvester, design.Spec.Members)
	if on := units >= design.Size.TurnOnUnits; !on || design.metered && !design.lossless {
		a.rail = &rail{energy.Rail{On: on}, 1}
	}
}

// Receive implements clock.Actor. Its cases are a sensor's round, in order.
func (a *Actor) Receive(m air.Message) {
	switch {
	case m.Kind == air.Wake:
		a.wake()
	case m.Kind == air.Query && a.listening:
		a.hearQuery()
	case m.Kind == air.Turn && a.listening:
		a.transmit(m)
	case m.Kind >= air.Answer:
		a.hearAnswer(m)
	case m.Kind == air.Arrived:
		a.queue.at(int32(m.Ref)).arrived = true
	case m.Kind == air.RoundOver:
		a.listenInVain()
		a.rest(a.blame(event.NotPolled))
	case m.Kind == air.TimeUp:
		a.listenInVain()
		a.rest(event.OutOfTime)
	case m.Kind == air.Preamble && a.listening:
		a.foresee()
	}
}

// wake plays the time since the last round. Round 1 is recorded too, so that a trace shows every store's initial charge.
func (a *Actor) wake() {
	d := a.design
	if a.rank == 0 {
		d.drawn.turnTo(d.Clock.Round(), d)
	}
	drawn := d.drawn.now[a.rank]
	if units := int64(drawn.harvest); a.steady && units >= 0 {
		a.store.Charge(units)
		d.Recorder.Harvest(int(a.id), units, a.store.Level())
	} else {
		a.followSupply()
	}
	if drawn.due || a.queue.size > 0 || a.more != nil {
		a.begin(drawn.due)
	}
}

// begin takes the round's reading, and listens if there is a reason to.
func (a *Actor) begin(due bool) {
	d, wanted, awaited := a.design, due, false
	a.round, a.frame, a.draws = round{}, frame{}, a.key.Stream(random.Protocol, d.Clock.Round())
	if d.Spec.Deadline > 0 {
		a.expire(d.Clock.RoundStart() + 1)
	}
	if a.more != nil {
		due, wanted, awaited = a.prepare(due)
	}
	if due || wanted {
		a.take(wanted, awaited)
	}
	switch {
	case a.queue.size == 0 && !a.stays:
	case a.state == event.SwitchedOff:
		a.rest(event.Offline)
	case !a.rail.On || !a.canGoOn():
		a.rest(event.NoEnergy)
	case a.sleeps(math.MaxInt32):
		a.rest(event.GaveUp)
	case d.QueryLoss > 0 && a.stream(random.QueryLoss).Chance(d.QueryLoss):
		a.spend(event.Listening, d.ListenUnits)
		a.rest(event.QueryMissed)
	default:
		if a.gain = a.meanGain * d.drawn.now[a.rank].fading; a.gain == 0 || d.Correlation > 0 {
			a.gain = a.fade(a.meanGain, 0, 0)
		}
		a.listen()
	}
}

// listen tunes in. Only a sensor that holds a reading is part of the backlog.
func (a *Actor) listen() {
	a.listening = true
	if a.design.Clock.Listen(int(a.id), a.queue.size > 0); a.stays {
		a.design.Clock.Overhear(int(a.id), true)
	}
}

func (a *Actor) hearQuery() {
	d, query := a.design, a.design.frame
	if a.frame, a.refused = (frame{}), false; a.sleeps(query.Number) {
		d.Clock.Doze(int(a.id), a.more.sleepFrame-int(query.Number)-1)
		return
	}
	units := d.queryUnits()
	if !a.canPay(units + d.Size.UnitsPerTransmission) { // hearing queries has used up the try
		a.runDry()
		return
	}
	a.spend(event.Listening, units)
	a.mac.OnQuery((*radio)(a), channel.Query{
		Round: d.Clock.Round(), Frame: int(query.Number), Slots: int(query.Slots), Final: query.Final, Payload: query.Payload, Channels: int(query.Channels),
	})
}

func (a *Actor) transmit(turn air.Message) {
	d := a.design
	if a.frame.lastTurn == d.Clock.Slot() {
		panic(air.Violationf("the protocol booked slot %d twice, or on two channels at once", turn.Slot()))
	}
	if d.Spec.Deadline > 0 && a.frame.awaiting == 0 {
		a.expire(a.latestArrival())
	}
	try := &d.usualTry
	ref := uint16(a.queue.oldest)
	if turn.Ref > 0 {
		try = &a.more.tries[turn.Ref-1]
		ref = try.Ref
	}
	a.frame.booked, a.frame.promised = a.frame.booked-1, a.frame.promised-try.Units
	carried := &noReading
	if ref != air.NoReading {
		if carried = a.queue.at(int32(ref)); carried.gone {
			a.settle()
			return
		}
	}
	s := d.Spec.Medium.Send(d.Clock, d.ChannelID)
	s.Sender, s.Slot, s.Gain, s.Payload, s.Ref = a.id, turn.Slot(), a.gain, turn.Payload, ref
	if s.Reading, s.Repeat = carried.Stamp, carried.arrived; a.more != nil {
		a.reachGateways(s, try.Power)
	}
	a.frame.lastTurn, a.frame.awaiting, a.tries = d.Clock.Slot(), a.frame.awaiting+1, a.tries+1
	a.store.Pay(try.Units)
	d.Recorder.Tx(s, try, a.level())
}

// noReading is what a control packet carries.
var noReading reading

// latestArrival returns when a try that begins now is decoded at the latest. One
// whose answer waits for the frame's end must be good until then.
func (a *Actor) latestArrival() time.Duration {
	now, frame, slots := a.design.Clock, a.design.frame, int64(1)
	if frame.AnswersAtEnd {
		slots += frame.When(frame.Slots) - now.Slot()
	}
	return now.Elapsed() + time.Duration(min(slots, int64(now.Left()/frame.Slot)))*frame.Slot
}

func (a *Actor) hearAnswer(m air.Message) {
	if a.frame.awaiting--; m.Kind&air.Needless == 0 {
		feedback := channel.Feedback{Slot: int(m.Slot()), Payload: m.Payload, Silent: m.Kind&air.Withheld != 0}
		if a.failed, a.drowned = m.Kind&air.Decoded == 0, m.Kind&air.Drowned != 0; !a.failed {
			a.hearAck(m, &feedback)
		}
		a.mac.OnFeedback((*radio)(a), feedback)
	}
	a.settle()
}

// hearAck is for a try that was decoded. The sensor learns that only if the ACK is sent, and reaches it.
func (a *Actor) hearAck(m air.Message, feedback *channel.Feedback) {
	d := a.design
	if feedback.Acked = !feedback.Silent; d.AckLoss > 0 && feedback.Acked {
		draws := a.stream(random.AckLoss)
		draws.Skip(int64(a.acks))
		if a.acks++; draws.Chance(d.AckLoss) {
			feedback.Acked, feedback.Payload = false, 0
			d.Recorder.AckLost(int(a.id), m.Slot())
		}
	}
	if m.Ref == air.NoReading {
		return
	}
	if r := a.queue.at(int32(m.Ref)); !feedback.Acked {
		r.arrived = true
	} else if a.served = true; !r.gone {
		a.queue.remove(int32(m.Ref))
	}
}

// settle decides, after a slot, whether there is more to wait for.
func (a *Actor) settle() {
	if !a.listening {
		return
	}
	if a.stays {
		a.listen()
	}
	switch {
	case !a.stays && (a.served || a.queue.size == 0):
		a.rest(event.NotPolled)
	case a.frame.booked > 0 || a.frame.awaiting > 0:
	case a.design.frame.Final && !a.refused:
		a.rest(a.blame(event.NotPolled))
	case !a.canGoOn():
		a.runDry()
	}
}

// listenInVain pays for the query that the sensor expects, and that does not come.
func (a *Actor) listenInVain() {
	if frame := a.design.frame; a.frame.booked == 0 && !frame.Final && a.canGoOn() && !a.sleeps(frame.Number+1) {
		a.spend(event.Listening, a.design.ListenUnits)
	}
}

// blame returns what spoiled the round's last try, or else what kept the sensor from a further one.
func (a *Actor) blame(untried event.Cause) event.Cause {
	switch {
	case a.drowned:
		return event.Noise
	case a.failed:
		return event.Collision
	}
	return untried
}

func (a *Actor) runDry() {
	if a.failed {
		a.rest(event.Depleted)
	} else {
		a.rest(event.NoEnergy)
	}
}

// rest ends the sensor's round. A buffer keeps its readings, and without one they are lost.
func (a *Actor) rest(cause event.Cause) {
	d := a.design
	switch {
	case a.queue.size == 0:
	case d.Spec.Buffer == 0:
		a.lose(a.queue.oldest, cause)
	case a.served:
		a.kept = 0
	case a.kept != cause+1:
		a.kept = cause + 1
		d.Recorder.Kept(int(a.id), cause, int(a.queue.size))
	}
	a.listening = false
	if d.Clock.Listen(int(a.id), false); a.stays {
		d.Clock.Overhear(int(a.id), false)
	}
}

// stream points the model's draws at a purpose in the current round.
func (a *Actor) stream(purpose random.Purpose) *random.Stream {
	d := a.design
	d.draws = a.key.Stream(purpose, d.Clock.Round())
	return &d.draws
}
