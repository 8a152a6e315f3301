package study

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/sweep"
)

func percent(share float64, digits int) string {
	return strconv.FormatFloat(sweep.Round(100*share, digits), 'f', -1, 64) + "%"
}

// format gives a value the digits that tell it from the bound, and a share those that tell it from 100%.
func (m Margin) format(x float64) string {
	unit := m.metric.Unit
	ends := slices.DeleteFunc([]*float64{m.Min, m.Max}, func(end *float64) bool { return end == nil })
	write := func(x float64, digits int) string {
		switch {
		case unit == metric.Share:
			return percent(x, digits)
		case digits > 4:
			return unit.Exact(sweep.Round(x, digits))
		}
		return unit.Format(x)
	}
	if unit == metric.Share {
		ends = append(ends, new(1.0))
	}
	digits := 4
	for digits < 15 && slices.ContainsFunc(ends, func(end *float64) bool { return *end != x && write(*end, digits) == write(x, digits) }) {
		digits++
	}
	return write(x, digits)
}

// Label names the metric.
func (m Margin) Label() string { return m.metric.Label }

// Required writes the bound.
func (m Margin) Required() string { return m.phrase(m.metric) }

func (b Bound) phrase(m *metric.Metric) string {
	write := func(x float64) string {
		if m.Unit == metric.Share {
			return percent(x, 12)
		}
		if sweep.Round(x/multipleOf(m, x), 3)*multipleOf(m, x) == x {
			return m.Unit.Format(x)
		}
		return m.Unit.Exact(x)
	}
	switch {
	case b.Max == nil:
		return "at least " + write(*b.Min)
	case b.Min == nil:
		return "at most " + write(*b.Max)
	}
	return write(*b.Min) + " to " + write(*b.Max)
}

func multipleOf(m *metric.Metric, x float64) float64 {
	_, size := m.Unit.Multiple(x)
	return size
}

// Measured writes the value.
func (m Margin) Measured() string {
	if m.outlastsRuns() {
		return "more than " + m.format(m.sample.Part)
	} else if !m.Value.Defined() {
		return "undefined"
	}
	return m.format(float64(m.Value))
}

// Interval writes the 95% interval.
func (m Margin) Interval() string {
	return Cells(m.Value, m.CI95, m.format)[1]
}

// outlastsRuns reports whether the metric is the time until something that some run did not see.
func (m Margin) outlastsRuns() bool {
	return !m.Value.Defined() && !math.IsNaN(reached(m.metric, m.sample))
}

// isOpen reports whether the bound counts as missed only because the runs end too soon to tell.
func (m Margin) isOpen() bool {
	return !m.Met && m.outlastsRuns() && (m.Max == nil || m.sample.Part < *m.Max)
}

// Outcome says whether the bound is met, by how much, and whether chance could account for that.
func (m Margin) Outcome() string {
	outcome, size := "missed", math.Abs(float64(m.Margin))
	if m.Met {
		outcome = "met"
	} else if m.isOpen() {
		return "not shown: the runs are too short"
	}
	switch {
	case !m.Value.Defined() || size == 0:
	case m.metric.Unit == metric.Share:
		points := strings.TrimSuffix(percent(size, 3), "%")
		if outcome += " by " + points + " percentage point"; points != "1" {
			outcome += "s"
		}
	default:
		outcome += " by " + m.metric.Unit.Format(size)
	}
	switch {
	case m.WithinNoise:
		return outcome + ", inside the noise"
	case m.CI95.Low < m.CI95.High && size > 0:
		return outcome + ", beyond the noise"
	case m.RunsMissed == 0:
		return outcome + " in every run"
	}
	return outcome
}
