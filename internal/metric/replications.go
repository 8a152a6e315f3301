package metric

import (
	"math"
	"slices"

	"github.com/ehnet/ehnet/internal/stats"
)

// Undefined reports whether there is nothing to divide by.
func (s Sample) Undefined() bool { return s.Whole == 0 }

// Combine returns what replications say together: see [Metric.Pooled]. Where a
// mean is undefined, because the other runs alone would be a biased sample, its
// Part is still the least that a wait took on average.
func (m *Metric) Combine(runs []Sample) (all Sample) {
	for _, run := range runs {
		all.Part, all.Whole = all.Part+run.Part, all.Whole+run.Whole
	}
	if !m.Pooled() && slices.ContainsFunc(runs, Sample.Undefined) {
		return Sample{Part: all.Part / float64(len(runs))}
	}
	return all
}

func (m *Metric) totals(runs []Sample) *stats.Totals {
	if m.Combine(runs).Undefined() {
		runs = make([]Sample, len(runs))
	}
	totals := &stats.Totals{}
	for _, run := range runs {
		totals.Add(run.Part, run.Whole)
	}
	return totals
}

// Spread returns the 95% interval that replications give; NaN if they give none.
func (m *Metric) Spread(runs []Sample) (low, high float64) {
	totals := m.totals(runs)
	if m.Unit == Share && m.Pooled() {
		return totals.Interval()
	}
	value, half := totals.Value(), totals.HalfWidth()
	if m.Unit == Share && value == 1 { // runs that lost nothing do not show how much another may lose
		return math.NaN(), math.NaN()
	}
	if low, high = value-half, value+half; m.Unit == Share {
		high = min(1, high)
	}
	if !slices.ContainsFunc(runs, func(s Sample) bool { return s.Part < 0 }) {
		low = max(0, low)
	}
	return low, high
}

// Difference returns a minus b with its 95% interval. Their replications must be pairs.
func (m *Metric) Difference(a, b []Sample) (difference, low, high float64) {
	return m.totals(a).Minus(m.totals(b))
}
