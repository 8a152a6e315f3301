package link

import (
	"fmt"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/sensor"
)

// A mac stands for one life of a sensor that a program plays.
type mac struct {
	*player
	booted bool
	told   []channel.Feedback // that waits for its next call
}

// A waker is a type apart, so that a program without the handler is not called each round.
type waker struct{ mac }

func (w *waker) OnWake(device sensor.Device, round int64, due bool) (sample bool) {
	w.introduce(device)
	w.word("wake").number(round).flag(due).sensor(device).end()
	w.serve(device, device.ID(), func(verb []byte) bool {
		sample = sample || string(verb) == "sample"
		return string(verb) == "sample" || w.obey(device, verb)
	})
	return sample
}

// Foresee is called for all who are about to hear a query, before any does.
func (m *mac) Foresee(radio sensor.Radio) {
	if m.batches {
		m.list(radio.(sensor.Device))
	}
}

// list puts a sensor into the next query.
func (m *mac) list(device sensor.Device) {
	m.introduce(device)
	m.out, m.listed = m.listed, m.out
	m.sensor(device)
	m.out, m.listed = m.listed, m.out
}

func (m *mac) OnQuery(radio sensor.Radio, q channel.Query) {
	device := radio.(sensor.Device)
	if m.round = q.Round; !m.batches {
		m.list(device)
	}
	if len(m.listed) > 0 { // else an earlier sensor has sent it, and the answer is on its way
		m.word("query").query(q)
		m.out, m.listed = append(m.out, m.listed...), m.listed[:0]
		m.end()
	}
	m.await(device)
}

func (m *mac) OnFeedback(radio sensor.Radio, f channel.Feedback) {
	if device := radio.(sensor.Device); m.hearsFeedback {
		m.introduce(device)
		m.word("feedback").number(m.round).feedback(f).sensor(device).end()
		m.await(device)
	} else if m.isTold {
		m.told = append(m.told, f)
	}
}

// introduce says what the program must know of a sensor before its call.
func (m *mac) introduce(device sensor.Device) {
	if !m.booted {
		m.booted = true
		m.word("boot").int(device.ID()).end()
	}
	for _, f := range m.told {
		m.word("told").int(device.ID()).feedback(f).end()
	}
	m.told = m.told[:0]
}

func (c *conn) sensor(d sensor.Device) *conn {
	return c.int(d.ID()).hex(d.Random().State()).float(d.Stored()).int(d.Waiting())
}

func (c *conn) query(q channel.Query) {
	c.number(q.Round).int(q.Frame).int(q.Slots).int(q.Channels).flag(q.Final).hex(q.Payload)
}

func (c *conn) feedback(f channel.Feedback) *conn {
	return c.int(f.Slot).flag(f.Acked).flag(f.Silent).hex(f.Payload)
}

func (m *mac) await(device sensor.Device) {
	m.serve(device, device.ID(), func(verb []byte) bool { return m.obey(device, verb) })
}

// obey reports whether the line is one for a sensor.
func (m *mac) obey(d sensor.Device, verb []byte) bool {
	switch l := &m.line; string(verb) {
	case "transmit":
		d.Transmit(l.int(), l.hex())
	case "try":
		m.flag(d.Transmit(l.int(), l.hex())).end()
	case "send":
		try := sensor.Try{Slot: l.int(), Payload: l.hex(), Reading: l.int(), PowerDB: l.float(), Bytes: l.int()}
		try.Control = try.Reading == -1
		m.flag(d.Send(try)).end()
	case "give_up":
		d.GiveUp()
	case "stay":
		d.Stay()
	case "sleep":
		d.Sleep(l.number(), l.int())
	case "waiting":
		m.int(d.Waiting()).end()
	case "age":
		m.number(int64(d.Age(l.int()))).end()
	case "schedule":
		all := d.Schedule()
		from, to := m.span(l.int(), l.int())
		m.int(len(all)).bytes(all[min(from, len(all)):min(to, len(all))]).end()
	case "load":
		from, to := m.span(l.int(), l.int())
		m.bytes(d.Memory(to)[from:]).end()
	case "save":
		offset, data := l.int(), l.bytes()
		from, to := m.span(offset, len(data))
		copy(d.Memory(to)[from:], data)
	case "setup":
		s := d.Setup()
		m.answerSetup(map[string]any{
			"sensors": s.Sensors, "channels": s.Channels, "round_ns": int64(s.Round), "slot_ns": int64(s.Slot), "packet_bytes": s.PacketBytes,
			"packet_ns": int64(s.PacketTime), "capacity": s.Capacity, "buffer": s.Buffer, "deadline_ns": int64(s.Deadline),
		})
	default:
		return false
	}
	return true
}

func (m *mac) span(offset, size int) (from, to int) {
	if offset < 0 || size < 0 {
		m.line.refuse(fmt.Sprintf("which asks for %d bytes at the offset %d", size, offset))
	}
	return offset, offset + size
}
