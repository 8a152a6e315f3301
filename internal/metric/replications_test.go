package metric_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ehnet/ehnet/internal/metric"
)

func TestARatioPoolsTotalsAndOtherMetricsAreMeans(t *testing.T) {
	assert.InDelta(t, 0.25, metric.Named("latency_s.mean").Combine([]metric.Sample{{Part: 1, Whole: 1}, {Part: 4, Whole: 19}, {}}).Value(), 0)

	p99, runs := metric.Named("latency_s.p99"), []metric.Sample{{Part: 4, Whole: 1}, {Part: 5, Whole: 1}, {Part: 6, Whole: 1}}
	low, high := p99.Spread(runs)
	half := 4.3027 / math.Sqrt(3) // Student's, with a deviation of 1
	assert.InDeltaSlice(t, []float64{5, 5 - half, 5 + half}, []float64{p99.Combine(runs).Value(), low, high}, 1e-4)

	difference, low, high := p99.Difference(runs, []metric.Sample{{Part: 6, Whole: 1}, {Part: 7, Whole: 1}, {Part: 8, Whole: 1}})
	assert.Equal(t, []float64{-2, -2, -2}, []float64{difference, low, high}, "pairs share all their noise")
}

func TestAMeanIsUndefinedIfAnyRunIs(t *testing.T) {
	dark, runs := metric.Named("first_dark_s"), []metric.Sample{{Part: 40, Whole: 1}, {Part: 70, Whole: 1}, {Part: 100}}
	low, _ := dark.Spread(runs)
	difference, _, _ := dark.Difference(runs, []metric.Sample{{Part: 1, Whole: 1}, {Part: 2, Whole: 1}, {Part: 3, Whole: 1}})
	for _, x := range []float64{dark.Combine(runs).Value(), low, difference} {
		assert.True(t, math.IsNaN(x))
	}
	assert.True(t, dark.Within(dark.Combine(runs), new(70.0), nil), "the third run lasted at least 100 s")
	assert.False(t, dark.Within(dark.Combine(runs), new(71.0), nil))
}

func TestRunsThatLostNothingDoNotClaimCertainty(t *testing.T) {
	low, high := metric.Delivery.Spread([]metric.Sample{{Part: 50000, Whole: 50000}, {Part: 50000, Whole: 50000}})
	assert.Equal(t, "0.99997 to 1.0000", metric.Share.FormatRange(low, high))
	low, _ = metric.Named("worst_delivery").Spread([]metric.Sample{{Part: 1, Whole: 1}, {Part: 1, Whole: 1}})
	assert.True(t, math.IsNaN(low))
}
