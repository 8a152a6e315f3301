package compare

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/stats"
)

// A Sensor is one of the worst in some case.
type Sensor struct {
	Node int `json:"node"`
	// Delivery has one for each case, which is undefined if the case lacks the sensor.
	Delivery []emulator.Number `json:"delivery_probability"`
	// StandsOut says that in some case it is below the network by more than chance.
	// Among equals one is always last, and seems to gain from any change.
	StandsOut bool `json:"stands_out"`
}

// mostWorst is how many sensors each case may name.
const mostWorst = 3

// A census adds up the readings of each sensor of a case, over its replications.
type census struct {
	mu      sync.Mutex
	sensors []readings // by id, from 0
}

// readings holds whole numbers, so the order of the runs changes nothing.
type readings struct {
	stats.Moments
	generated float64
}

func (r *readings) delivery() float64 { return r.Sum() / r.generated }

func (c *census) add(result *emulator.Result) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.sensors == nil {
		c.sensors = make([]readings, result.Scenario.Sensors.Count)
	}
	for node := range result.Nodes() {
		r := &c.sensors[node.ID-1]
		r.Add(float64(node.Readings.Delivered), float64(node.Readings.Generated))
		r.generated += float64(node.Readings.Generated)
	}
}

// worst returns the few that deliver least of those that stand out, or else the one that is last.
func (c *census) worst(network float64, replications int) (ids []int, standOut bool) {
	const falseAlarms = 0.01 // among all the sensors
	t := stats.StudentQuantile(1-falseAlarms/float64(len(c.sensors)), float64(replications-1))
	var below []int
	for i := range c.sensors {
		r := &c.sensors[i]
		// A few runs can agree by chance, so the spread is at least that of independent readings.
		variance := max(r.Variance(), r.generated*network*(1-network))
		if r.delivery()+t*math.Sqrt(variance)/r.generated < network {
			ids = append(ids, i+1)
		} else if r.delivery() < network {
			below = append(below, i+1)
		}
	}
	byDelivery := func(a, b int) int { return cmp.Compare(c.sensors[a-1].delivery(), c.sensors[b-1].delivery()) }
	if ids == nil && below != nil {
		return []int{slices.MinFunc(below, byDelivery)}, false
	}
	slices.SortStableFunc(ids, byDelivery)
	return ids[:min(len(ids), mostWorst)], true
}

// followWorst looks up the worst sensors of each case in all cases.
func (c *Comparison) followWorst(censuses []census) {
	c.WorstSensors = []Sensor{}
	for i := range censuses {
		ids, standOut := censuses[i].worst(float64(c.Cases[i].Delivery.Value), c.Replications)
		for _, id := range ids {
			if at := slices.IndexFunc(c.WorstSensors, func(s Sensor) bool { return s.Node == id }); at >= 0 {
				c.WorstSensors[at].StandsOut = c.WorstSensors[at].StandsOut || standOut
				continue
			}
			sensor := Sensor{Node: id, StandsOut: standOut}
			for j := range censuses {
				delivery := math.NaN()
				if id <= len(censuses[j].sensors) {
					delivery = censuses[j].sensors[id-1].delivery()
				}
				sensor.Delivery = append(sensor.Delivery, emulator.Number(delivery))
			}
			c.WorstSensors = append(c.WorstSensors, sensor)
		}
	}
}
