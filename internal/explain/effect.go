package explain

import (
	"math"
	"slices"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/stats"
	"github.com/ehnet/ehnet/internal/study"
)

// A Factor is how the network fared with one thing taken away.
type Factor struct {
	Name string `json:"name"`
	What string `json:"what"` // in words
	// Own marks what sets the sensor apart from most others.
	Own   bool              `json:"own,omitempty"`
	Value emulator.Number   `json:"value"`
	CI95  emulator.Interval `json:"ci95"`
	// Change is Value minus the baseline. Its interval is that of the pairs.
	Change     emulator.Number   `json:"change"`
	ChangeCI95 emulator.Interval `json:"change_ci95"`
	Effect     Effect            `json:"effect"`
	// Saved is how many fewer readings a run loses, by the cause under which it counts them.
	Saved    map[string]float64 `json:"readings_saved"`
	Sentence string             `json:"sentence"`

	merit  float64 // for the ranking
	sample study.Sample
}

// An Effect is what the runs show of taking a factor away.
type Effect string

// The effects.
const (
	Better  Effect = "better"
	Worse   Effect = "worse"
	Changed Effect = "changed" // for a metric that is neither better high nor low
	Unclear Effect = "unclear" // it may be chance, or the metric has no value
	None    Effect = "none"    // every run gave what its pair did
)

func (q *Question) measure(f factor, sample, baseline study.Sample) Factor {
	m := q.metric
	estimate, change := sample.Estimate(m), sample.Minus(baseline, m)
	measured := Factor{
		Name: f.name, What: f.what, Own: f.own, Value: estimate.Value, CI95: estimate.CI95, Change: change.Value, ChangeCI95: change.CI95,
		Effect: q.judge(sample, baseline), Saved: lossesOf(baseline), merit: float64(m.Better) * q.extent(sample), sample: sample,
	}
	if m.Better == metric.Neither {
		measured.merit = math.Abs(float64(change.Value))
	}
	for cause, lost := range lossesOf(sample) {
		if measured.Saved[cause] -= lost; measured.Saved[cause] == 0 {
			delete(measured.Saved, cause)
		}
	}
	measured.Sentence = q.tell(&measured, baseline)
	return measured
}

// lossesOf returns the readings that a run does not deliver, by cause.
func lossesOf(sample study.Sample) map[string]float64 {
	losses := map[string]float64{}
	add := func(cause, name string) {
		if lost := sample.Estimate(metric.Named(name)).Value; lost > 0 {
			losses[cause] = float64(lost)
		}
	}
	for _, cause := range event.Causes() {
		add(cause.String(), "readings.lost."+cause.String())
	}
	add("pending", "readings.pending")
	return losses
}

// extent is the metric's value, and for what did not happen in some run as much as is known.
func (q *Question) extent(sample study.Sample) float64 {
	switch all := q.metric.Combine(sample.Of(q.metric)); {
	case !all.Undefined():
		return all.Value()
	case q.isAbout("first_dark_s"):
		return all.Part // a run in which none went dark counts with its length
	case q.isAbout("completion_s."):
		return 1e30 * float64(q.undefinedIn(sample)) // longer than any run
	}
	return math.NaN()
}

func (q *Question) undefinedIn(sample study.Sample) int {
	return len(sample) - len(slices.DeleteFunc(sample.Of(q.metric), metric.Sample.Undefined))
}

// boundedDifference is for times that some run did not see the end of. It counts them as
// at most twice the longest that any did, so that one of them does not swamp the other pairs.
func (q *Question) boundedDifference(sample, baseline study.Sample) (difference, low, high float64) {
	longest := 0.0
	for _, run := range slices.Concat(sample, baseline).Of(q.metric) {
		if !run.Undefined() {
			longest = max(longest, run.Value())
		}
	}
	var changed, before stats.Totals
	for i := range sample {
		changed.Add(min(q.extent(sample[i:i+1]), 2*longest+1e-9), 1)
		before.Add(min(q.extent(baseline[i:i+1]), 2*longest+1e-9), 1)
	}
	return changed.Minus(&before)
}

func (q *Question) judge(sample, baseline study.Sample) Effect {
	m := q.metric
	if q.undefinedIn(sample)+q.undefinedIn(baseline) == 2*len(sample) {
		return Unclear
	} else if slices.Equal(sample.Of(m), baseline.Of(m)) {
		return None
	}
	difference, low, high := m.Difference(sample.Of(m), baseline.Of(m))
	if math.IsNaN(difference) {
		difference, low, high = q.boundedDifference(sample, baseline)
	}
	switch shown := low > 0 || high < 0; {
	case !shown:
		return Unclear
	case m.Better == metric.Neither:
		return Changed
	case difference*float64(m.Better) > 0:
		return Better
	}
	return Worse
}
