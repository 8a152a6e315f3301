package emulator

import (
	"cmp"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/sensor"
)

// This file tells the actors of their scenario.

// sizes returns the radio, or for a scenario without one the sizes of the usual messages.
func sizes(s *scenarios.Scenario) *energy.Radio { return cmp.Or(s.Radio, energy.NoPreset.Radio()) }

// hasBitRate is false without a radio. With the cost of a try given, the
// radio's sizes are mere defaults, which the slot may belie.
func hasBitRate(s *scenarios.Scenario) bool {
	return s.Radio != nil && s.Radio.Seconds(s.Radio.PacketBytes) <= s.Timing.Slot.Seconds()
}

func newSpec(s *scenarios.Scenario) *air.Spec {
	t := s.Timing
	spec := &air.Spec{
		Medium: &air.Medium{Beacon: 1}, Sensors: s.Sensors.Count, Channels: s.Channel.Channels(), Gateways: len(s.Receivers()), Round: t.Clock().Round,
		Lengths:           air.Lengths{Query: t.Query, Slot: t.Slot, Empty: t.EmptySlot, Collided: t.CollidedSlot},
		AlwaysAnswerAtEnd: s.Channel.Cancellation == channel.InFrame, PacketBytes: sizes(s).PacketBytes,
	}
	if spec.ByteNs = float64(t.Slot) / float64(spec.PacketBytes); hasBitRate(s) {
		spec.ByteNs = 1e9 * s.Radio.Seconds(1)
	}
	return spec
}

func (n *network) sensorDesign(c *cohort) *sensor.Design {
	s := n.scenario
	d := &sensor.Design{
		Activity: c.Activity, QueryLoss: s.Channel.QueryLoss, AckLoss: s.Channel.AckLoss,
		Size: c.network.Store, InitialCharge: c.initialCharge, Supply: c.network.Supply, NewMAC: s.Protocol.NewSensor,
		ListenUnits: n.scale.Units(n.costs.ListenJ), SensingUnits: n.scale.Units(n.costs.SensingJ), SleepW: n.costs.SleepW,
		Fading: c.Fading, Correlation: c.Correlation, Shades: n.schedule.shades, Spec: n.sensorSpec(c),
		Clock: n.clock, ChannelID: s.Sensors.Count + 1, Recorder: n.recorder,
	}
	if cmp.Or(c.Traffic.Model, scenarios.Bernoulli) != scenarios.Bernoulli {
		d.Activity = 0
	}
	if program := n.firmware[c.Firmware]; program != nil {
		d.NewMAC = program.NewMAC
	}
	if !n.cast.IsEmpty() {
		d.Attached = func(id int) sensor.MAC { return n.cast.NewSensor(id, c.Firmware != "") }
	}
	return d
}

func (p *plan) sensorSpec(c *cohort) air.SensorSpec {
	spec := air.SensorSpec{
		Spec: p.spec, Members: c.Count, FadesPerTry: c.FadingPer == scenarios.PerTry, MeanGain: p.meanGain(c.Profile), SiteKey: p.siteKey,
		SendUnits: float64(p.scale.UnitsPerTransmission), Amplifier: cmp.Or(sizes(p.scenario).Amplifier, 1),
	}
	if p.scenario.Radio != nil {
		spec.SendUnits, spec.ListenByteUnits = p.costs.SendJ/p.scale.JoulesPerUnit, p.costs.ListenByteJ/p.scale.JoulesPerUnit
	}
	if b := c.Buffer; b.Size > 0 {
		spec.Buffer, spec.Deadline, spec.DropNewest, spec.Persistent = b.Size, b.Deadline, b.Full == scenarios.DropNewest, b.Persistent
	}
	switch c.Traffic.Model {
	case scenarios.Periodic:
		spec.EveryRounds = c.Traffic.Every
	case scenarios.Once:
		spec.Once, spec.Buffer, spec.DropNewest, spec.Persistent = true, max(1, spec.Buffer), true, true
	}
	return spec
}
