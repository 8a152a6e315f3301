package protocols

import (
	"math"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/sensor"
)

// ThresholdALOHA keeps data fresh (Yavascan and Uysal, arXiv 2007.09197). After
// an ACK a sensor keeps quiet for a threshold of slots. Then it sends its newest
// reading in each slot with a small chance, until the next ACK.
//
// A round has a slot for each sensor, or as many as fit, and only those slots
// count. With one slot a round and activity 1, this is the paper's model.
type ThresholdALOHA struct {
	Threshold float64 `yaml:"threshold" range:"[0,1000]" doc:"Slots from an ACK until the sensor may send again, divided by the number of sensors."`
	Attempt   float64 `yaml:"attempt" range:"(0,1000]" doc:"Its chance of sending in each slot from then on, times the number of sensors."`
}

// NewSensor implements [Protocol].
func (t ThresholdALOHA) NewSensor() sensor.MAC { return &thresholdSensor{ThresholdALOHA: t} }

// NewCenter implements [Protocol].
func (ThresholdALOHA) NewCenter(network fusioncenter.Network) (fusioncenter.MAC, error) {
	turns := min(int64(network.Sensors), int64((network.Round-network.Query)/network.Slot))
	return oneFrame{min(network.Sensors, int(turns)*network.Channels), network.Channels}, nil
}

// A thresholdSensor numbers slots from 0 through the whole run.
type thresholdSensor struct {
	ThresholdALOHA
	quietSlots   int64
	rate         float64 // of tries: -log(1 - chance). 0 until the first query
	first, slots int64   // of this round
	due          int64   // the first slot in which it may send
}

func (s *thresholdSensor) OnQuery(radio sensor.Radio, query channel.Query) {
	device, draws := radio.(sensor.Device), radio.Random()
	s.first, s.slots = (query.Round-1)*int64(query.Slots), int64(query.Slots)
	if s.rate == 0 {
		sensors := float64(device.Setup().Sensors)
		s.quietSlots, s.rate = int64(math.Round(s.Threshold*sensors)), -math.Log1p(-min(1, s.Attempt/sensors))
		// Sensors that began together would all contend at once, and seldom get through.
		s.due = s.first + int64(draws.Float64()*float64(s.quietSlots))
	}
	// It books the round's tries ahead; an ACK cancels those that are left.
	channels, booked := int64(query.Channels), false
	for next := max(0, s.due-s.first); ; booked = true {
		slot := next + int64(min(draws.Exponential()/s.rate, float64(s.slots)))
		if next = slot + channels - slot%channels; channels > 1 { // the first success would favour low channels
			slot = next - 1 - int64(draws.IntN(query.Channels))
		}
		if slot >= s.slots || !device.Send(sensor.Try{Slot: 1 + int(slot), Reading: device.Waiting() - 1}) {
			break
		}
	}
	if !booked {
		s.due = max(s.due, s.first+s.slots)
	}
	s.sleep(device)
}

func (s *thresholdSensor) OnFeedback(radio sensor.Radio, feedback channel.Feedback) {
	if feedback.Acked {
		s.due = s.first + int64(feedback.Slot) - 1 + s.quietSlots
		s.sleep(radio.(sensor.Device))
	}
}

func (s *thresholdSensor) sleep(device sensor.Device) { device.Sleep(1+s.due/s.slots, 1) }
