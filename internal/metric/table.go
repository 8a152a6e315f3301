package metric

import (
	"math"
	"slices"

	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/tally"
)

// The paper's two metrics, which tools show unless they are asked for others.
var (
	Delivery = &Metric{"delivery_probability", "Delivery probability", "Readings delivered over readings generated.", Share, Higher,
		ratio(func(_ *tally.Network, c *tally.Counts) (_, _ float64) {
			return float64(c.N[tally.Delivered]), float64(c.N[tally.Generated])
		})}
	Efficiency = &Metric{"time_efficiency", "Time efficiency", "Readings that arrived, per slot. Cancellation can take it above 1.", Share, Higher,
		ratio(func(_ *tally.Network, c *tally.Counts) (_, _ float64) {
			return float64(c.N[tally.Arrivals]), float64(c.N[tally.Slots])
		})}
)

var table = slices.Concat([]*Metric{
	Delivery,
	Efficiency,
	{"airtime_efficiency", "Airtime efficiency", "Time in slots that delivered a reading, over all the time of queries and slots.", Share, Higher,
		ratio(func(_ *tally.Network, c *tally.Counts) (_, _ float64) { return c.UsefulNs, float64(c.N[tally.AirNs]) })},
	{"worst_delivery", "Worst sensor's delivery", "The least delivery probability of any sensor.", Share, Higher,
		final(func(t *tally.Totals) float64 { return t.All.WorstDelivery() })},
	{"fairness", "Fairness", "Jain's index of the delivery probabilities of the sensors that had readings.", Share, Higher,
		final(func(t *tally.Totals) float64 { return t.All.Fairness() })},
	{"latency_s.mean", "Mean latency", "Of delivered readings, from their round's start to the end of the slot in which they were decoded.", Seconds, Lower,
		ratio(func(_ *tally.Network, c *tally.Counts) (_, _ float64) {
			return c.LatencyNs / 1e9, float64(c.N[tally.Delivered])
		})},
	{"latency_s.p50", "Median latency", "Half the delivered readings took no longer. Percentiles are at most 0.8% too high.", Seconds, Lower, latency(50)},
	{"latency_s.p95", "Latency of 95%", "95% of the delivered readings took no longer.", Seconds, Lower, latency(95)},
	{"latency_s.p99", "Latency of 99%", "99% of the delivered readings took no longer.", Seconds, Lower, latency(99)},
	{"latency_s.max", "Longest latency", "No delivered reading took longer.", Seconds, Lower, latency(100)},
	{"completion_s.p50", "Time to hear 50%", "With once traffic or an alarm: the time from the taking of those readings until half have arrived. It counts the warm-up, and is undefined if they never do.", Seconds, Lower, completion(50)},
	{"completion_s.p90", "Time to hear 90%", "The time until 90% of an inventory's or an alarm's readings have arrived.", Seconds, Lower, completion(90)},
	{"completion_s.p99", "Time to hear 99%", "The time until 99% of an inventory's or an alarm's readings have arrived.", Seconds, Lower, completion(99)},
	{"completion_s.all", "Time to hear all", "The time until all of an inventory's or an alarm's readings have arrived.", Seconds, Lower, completion(100)},
	{"age_of_information_s", "Age of information", "The age of the newest reading that has arrived from a sensor, averaged over time and sensors.", Seconds, Lower,
		ratio(func(n *tally.Network, c *tally.Counts) (_, _ float64) {
			return c.AgeNs2 / 1e9, float64(n.Sensors) * float64(c.N[tally.Nanoseconds])
		})},
	{"longest_outage.duration_s", "Longest outage", "The longest time from a lost reading to that sensor's next delivered one, or to the end.", Seconds, Lower,
		final(func(t *tally.Totals) float64 { return t.All.Longest.Length.Seconds() })},
	{"throughput_bps", "Throughput", "With a radio: the bits of a packet for each reading that arrived in the measured time, over that time.", BitRate, Higher,
		ratio(func(n *tally.Network, c *tally.Counts) (_, _ float64) {
			return n.PacketBits * float64(c.N[tally.Arrivals]), min(n.PacketBits, 1) * float64(c.N[tally.Nanoseconds]) / 1e9
		})},
	{"duty_cycle", "Duty cycle", "With a radio: the largest share of the time that any sensor sends.", Share, Lower,
		final(func(t *tally.Totals) float64 {
			if t.PacketSeconds == 0 {
				return math.NaN()
			}
			return t.All.MostPackets * t.PacketSeconds / (float64(t.N[tally.Nanoseconds]) / 1e9)
		})},
	{"dark.sensors", "Sensors gone dark", "With a radio: the sensors that began some round browned out, or too low for a try.", Count, Lower,
		final(func(t *tally.Totals) float64 { return float64(t.All.DarkSensors) })},
	{"first_dark_s", "First sensor dark", "With a radio: when the first sensor went dark, counting the warm-up. If none did, it meets any min up to the run's length.", Seconds, Higher,
		source{isWait: true, atEnd: firstDark}},
	{"energy_per_delivered", "Energy per reading", "Energy spent on anything, per reading that arrived.", Joules, Lower,
		ratio(func(_ *tally.Network, c *tally.Counts) (_, _ float64) {
			return float64(c.N[tally.Spent]), float64(c.N[tally.Arrivals])
		})},

	{"readings.generated", "Readings taken", "Readings taken.", Count, Neither, count(tally.Generated)},
	{"readings.delivered", "Readings delivered", "Readings that reached the fusion center.", Count, Higher, count(tally.Delivered)},
	{"readings.pending", "Readings pending", "Readings still in a buffer at the end.", Count, Lower,
		final(func(t *tally.Totals) float64 { return float64(t.All.Pending()) })},
}, losses(), []*Metric{
	{"slots.total", "Slots", "Slots that ran.", Count, Lower, count(tally.Slots)},
	{"slots.empty", "Empty slots", "Slots in which nobody sent.", Count, Lower, total((*tally.Counts).Empty)},
	{"slots.successful", "Successful slots", "Slots in which a packet was received.", Count, Higher, count(tally.Successful)},
	{"slots.captured", "Captured slots", "Successful slots that had interferers.", Count, Neither, count(tally.Captured)},
	{"slots.duplicates", "Duplicates", "Packets that repeated a reading which had arrived, as after a lost ACK.", Count, Lower, count(tally.Duplicates)},
	{"slots.collided", "Collided slots", "Slots in which somebody sent and nothing was received.", Count, Lower, count(tally.Collided)},
	{"slots.drowned", "Drowned slots", "Collided slots that only noise or a jammer spoiled.", Count, Lower, count(tally.Drowned)},
	{"transmissions", "Transmissions", "Tries, first ones and retries.", Count, Lower, count(tally.Transmissions)},
	{"control_transmissions", "Control transmissions", "Tries that carried no reading.", Count, Lower, count(tally.Control)},

	{"energy.initial", "Energy stored at first", "Energy stored when measuring began.", Joules, Neither,
		final(func(t *tally.Totals) float64 { return float64(t.Final - t.Gained()) })},
	{"energy.harvested", "Energy harvested", "Energy harvested, with any that overflowed.", Joules, Higher, count(tally.Harvested)},
	{"energy.spent", "Energy spent", "Energy spent.", Joules, Lower, count(tally.Spent)},
	{"energy.leaked", "Energy leaked", "Energy that leaked from the stores, or was lost in charging them.", Joules, Lower, count(tally.Leaked)},
	{"energy.overflowed", "Energy overflowed", "Energy harvested into full stores.", Joules, Neither, count(tally.Overflowed)},
	{"energy.final", "Energy stored at the end", "Energy stored at the end.", Joules, Higher,
		final(func(t *tally.Totals) float64 { return float64(t.Final) })},
})

func losses() (metrics []*Metric) {
	for _, cause := range event.Causes() {
		metrics = append(metrics, &Metric{"readings.lost." + cause.String(), "Readings lost: " + cause.String(),
			"Readings lost because the sensor " + cause.Meaning() + ".", Count, Lower, count(tally.Lost(cause))})
	}
	return metrics
}

func latency(percent int64) source {
	return final(func(t *tally.Totals) float64 { return t.Latency.Percentile(percent, t.Latency.Count()) })
}

func completion(percent int64) source {
	return final(func(t *tally.Totals) float64 { return t.Completion.Percentile(percent, t.Awaited) })
}

func firstDark(t *tally.Totals) Sample {
	switch {
	case t.JoulesPerUnit == 0:
		return Sample{}
	case t.FirstDark < 0:
		return Sample{Part: t.End.Seconds()}
	}
	return Sample{t.FirstDark.Seconds(), 1}
}
