package link

import (
	"time"

	"github.com/ehnet/ehnet/analysis"
	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/fusioncenter"
)

// A center stands for the fusion center that a program plays.
type center struct {
	*player
	network   fusioncenter.Network
	estimator fusioncenter.Estimator
	estimate  float64 // of the last frame call
}

// Watching slots or packets costs time and changes nothing, so the center does only what the program handles.
type (
	slotWatcher   struct{ *center }
	packetWatcher struct{ *center }
	watcher       struct {
		*center
		slotWatcher
		packetWatcher
	}
)

func newCenter(p *player, network fusioncenter.Network) fusioncenter.MAC {
	c, g := &center{player: p, network: network}, &p.program.greeting
	switch slots, packets := g.handles("slot"), g.handles("packet"); {
	case slots && packets:
		return watcher{c, slotWatcher{c}, packetWatcher{c}}
	case slots:
		return slotWatcher{c}
	case packets:
		return packetWatcher{c}
	}
	return c
}

func (c *center) call(verb string, radio fusioncenter.Radio) *conn {
	return c.word(verb).number(radio.Round()).hex(radio.Random().State())
}

func (c *center) NextFrame(radio fusioncenter.Radio, last fusioncenter.Frame) (plan fusioncenter.Plan) {
	c.call("frame", radio).int(last.Number).int(last.Slots).int(last.Empty).int(last.Successful).int(last.Collided).int(last.Packets)
	if c.estimator != nil { // it sees each frame once, and that spares the program the question
		c.estimate = c.estimator.Estimate(radio.Round(), last)
		c.float(c.estimate).end()
	} else {
		c.word("-").end()
	}
	station, l := radio.(fusioncenter.Station), &c.line
	c.serve(station, 0, func(verb []byte) bool {
		switch string(verb) {
		case "plan":
			plan.Slots, plan.Final, plan.Estimate, plan.Payload = l.int(), l.flag(), l.float(), l.hex()
			plan.Channels, plan.SlotLength, plan.AnswerAtEnd = l.int(), time.Duration(l.number()), l.flag()
		case "given_up":
			plan.GivenUp = l.text()
		case "estimate":
			c.float(c.estimateBacklog(radio.Round(), last)).end()
		default:
			return c.obey(station, verb)
		}
		return true
	})
	return plan
}

// estimateBacklog starts one of ehnet's estimators, unless one runs already.
func (c *center) estimateBacklog(round int64, last fusioncenter.Frame) float64 {
	l := &c.line
	name, access := fusioncenter.Backlog(l.word()), analysis.Access{Rho: l.float(), MaxFrames: l.int()}
	switch {
	case c.estimator != nil:
		return c.estimate
	case last.Number > 0:
		c.failf("first asked for an estimate after frame %d; an estimator must see a round from its start", last.Number)
	case !(access.Rho >= 0.01 && access.Rho <= 1000) || access.MaxFrames < 1 || access.MaxFrames > fusioncenter.MaxFruitlessFrames:
		l.refuse("but rho is from 0.01 to 1000, and the frames are from 1 to 10000")
	}
	var err error
	if c.estimator, err = name.New(c.network, access); err != nil {
		c.failf("asked for an estimate; %v", err)
	}
	c.estimate = c.estimator.Estimate(round, last)
	return c.estimate
}

func (w slotWatcher) OnSlot(radio fusioncenter.Radio, slot fusioncenter.Slot) fusioncenter.Reply {
	w.call("slot", radio).int(slot.Number).word(slot.Outcome.String()).int(slot.Packet.Sensor).hex(slot.Packet.Payload).end()
	return w.awaitReply(radio.(fusioncenter.Station))
}

func (w packetWatcher) OnPacket(radio fusioncenter.Radio, slot int, packet channel.Packet) fusioncenter.Reply {
	w.call("packet", radio).int(slot).int(packet.Sensor).hex(packet.Payload).end()
	return w.awaitReply(radio.(fusioncenter.Station))
}

func (c *center) awaitReply(station fusioncenter.Station) (reply fusioncenter.Reply) {
	c.serve(station, 0, func(verb []byte) bool {
		if string(verb) != "reply" {
			return c.obey(station, verb)
		}
		reply = fusioncenter.Reply{Payload: c.line.hex(), EndFrame: c.line.flag(), Withhold: c.line.flag()}
		return true
	})
	return reply
}

// obey reports whether the line is one for any call of the center.
func (c *center) obey(station fusioncenter.Station, verb []byte) bool {
	switch n := &c.network; string(verb) {
	case "attach":
		station.Attach(c.line.bytes())
	case "beacon":
		station.SetBeacon(c.line.float())
	case "left":
		c.number(int64(station.Left())).end()
	case "setup":
		c.answerSetup(map[string]any{
			"sensors": n.Sensors, "channels": n.Channels, "round_ns": int64(n.Round), "slot_ns": int64(n.Slot), "packet_bytes": n.PacketBytes,
			"packet_ns": int64(n.PacketTime), "gateways": n.Gateways, "query_ns": int64(n.Query),
		})
	default:
		return false
	}
	return true
}
