package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
)

// defaults are the metrics that every study shows, and the only ones that the analysis gives.
var defaults = []*metric.Metric{metric.Delivery, metric.Efficiency}

// Analytic picks a metric's value from the two of the analysis, or is undefined.
func Analytic(m *metric.Metric, delivery, efficiency emulator.Number) emulator.Number {
	switch m.Name {
	case metric.Delivery.Name:
		return delivery
	case metric.Efficiency.Name:
		return efficiency
	}
	return emulator.Number(math.NaN())
}

// Metrics returns the default metrics and then the named ones, each once, in
// their units with or without a radio.
func Metrics(names []string, hasRadio bool) ([]*metric.Metric, error) {
	all := slices.Clone(defaults)
	for _, name := range names {
		m, err := metric.Find(name)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(all, func(other *metric.Metric) bool { return other.Name == name }) {
			m = new(*m)
			m.Unit, all = m.Unit.In(hasRadio), append(all, m)
		}
	}
	return all, nil
}

// CheckUnits refuses the metrics whose unit depends on the radio, for scenarios of which only some have one.
func CheckUnits(names []string) error {
	for _, name := range names {
		if m := metric.Named(name); m != nil && m.Unit.In(true) != m.Unit.In(false) {
			return fmt.Errorf("%s is in %s with a radio and in %s without; give all scenarios a radio, or none", name, m.Unit.In(true), m.Unit.In(false))
		}
	}
	return nil
}

// A Sample is the replications of one scenario, in order. An empty one has no values.
type Sample []*Run

// Of returns what each run says of a metric.
func (s Sample) Of(m *metric.Metric) []metric.Sample {
	runs := make([]metric.Sample, len(s))
	for i, run := range s {
		runs[i] = run.Metrics[m.Name].sample()
	}
	return runs
}

// An Estimate is a metric over some replications.
type Estimate struct {
	emulator.Metric
	Unit metric.Unit `json:"unit,omitempty"` // none for a count or a share
}

func newEstimate(m *metric.Metric, value, low, high float64) Estimate {
	e := Estimate{Unit: m.Unit}
	e.Value, e.Analytic = emulator.Number(value), emulator.Number(math.NaN())
	if e.CI95.Low, e.CI95.High = emulator.Number(low), emulator.Number(high); m.Unit == metric.Share {
		e.Unit = ""
	}
	return e
}

// Estimate combines the replications. A single one has its own interval, if
// batches of its rounds give one.
func (s Sample) Estimate(m *metric.Metric) Estimate {
	runs := s.Of(m)
	low, high := m.Spread(runs)
	if len(s) == 1 {
		low, high = s[0].Metrics[m.Name].interval()
	}
	e := newEstimate(m, m.Combine(runs).Value(), low, high)
	if len(s) > 0 {
		e.Analytic = Analytic(m, s[0].Delivery.Analytic, s[0].Efficiency.Analytic)
	}
	return e
}

// Minus returns the difference from a sample whose replications are the pairs of these.
func (s Sample) Minus(other Sample, m *metric.Metric) Estimate {
	difference, low, high := m.Difference(s.Of(m), other.Of(m))
	return newEstimate(m, difference, low, high)
}

// noSpread stands for an interval of no width, which would claim more than a few runs can show.
const noSpread = "same in each run"

// Cells writes a value and its interval for people.
func Cells(value emulator.Number, ci95 emulator.Interval, format func(float64) string) []string {
	if !ci95.Low.Defined() {
		return []string{format(float64(value)), "n/a"}
	} else if ci95.Low == ci95.High {
		return []string{format(float64(value)), noSpread}
	}
	return []string{format(float64(value)), format(float64(ci95.Low)) + " to " + format(float64(ci95.High))}
}

// Place returns where the estimate is drawn.
func (e Estimate) Place() plots.Coordinate {
	return plots.Coordinate{Value: float64(e.Value), Low: float64(e.CI95.Low), High: float64(e.CI95.High), Analytic: float64(e.Analytic)}
}
