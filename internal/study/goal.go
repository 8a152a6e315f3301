package study

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// A Goal is what a study with minimize or maximize looks for.
type Goal struct {
	Objectives []string `json:"objectives"` // varied paths or metrics, by falling priority
	Maximize   bool     `json:"maximize"`
	Bounds     []Bound  `json:"bounds"`
}

// A Bound is one of the scenario's expect section. Either end may be nil.
type Bound struct {
	Metric string   `json:"metric"`
	Min    *float64 `json:"min"`
	Max    *float64 `json:"max"`
}

// goalOf returns nil for a study that only measures.
func goalOf(s *scenarios.Scenario) *Goal {
	key, names := s.Sweep.Objectives()
	if len(names) == 0 {
		return nil
	}
	goal := &Goal{Objectives: names, Maximize: key == "maximize"}
	for _, name := range slices.Sorted(maps.Keys(s.Expect)) {
		goal.Bounds = append(goal.Bounds, Bound{string(name), s.Expect[name].Min, s.Expect[name].Max})
	}
	// Delivery comes first, as in every table.
	if i := slices.IndexFunc(goal.Bounds, func(b Bound) bool { return b.Metric == metric.Delivery.Name }); i > 0 {
		goal.Bounds = slices.Concat(goal.Bounds[i:i+1], goal.Bounds[:i], goal.Bounds[i+1:])
	}
	return goal
}

func (g *Goal) choose(ifMinimize, ifMaximize string) string {
	if g.Maximize {
		return ifMaximize
	}
	return ifMinimize
}

// goalMetrics names those that the goal asks for: the objectives, and then the bounded ones.
func (m *Manifest) goalMetrics() []string {
	if m.Goal == nil {
		return nil
	}
	names := slices.DeleteFunc(slices.Clone(m.Goal.Objectives), func(name string) bool { return m.column(name) >= 0 })
	for _, bound := range m.Goal.Bounds {
		if !slices.Contains(names, bound.Metric) {
			names = append(names, bound.Metric)
		}
	}
	return names
}

// checkObjectives refuses a varied path whose values have no order.
func (m *Manifest) checkObjectives() error {
	for _, name := range m.Goal.Objectives {
		column, key := m.column(name), m.Goal.choose("minimize", "maximize")
		if column < 0 {
			continue
		}
		values := valuesOf(m.allPoints(), column)
		if len(values) == 0 {
			return fmt.Errorf("%s: every point ignores %s", key, name)
		}
		for _, cell := range values {
			if math.IsNaN(cell.size()) || (cell.Number == nil) != (values[0].Number == nil) {
				return fmt.Errorf("%s: %s takes the value %s, and only numbers of one unit have a best; name a numeric key or a metric", key, name, text.Quote(cell.Text))
			}
		}
	}
	return nil
}

// size returns the number by which a cell is ranked, or NaN.
func (c Cell) size() float64 {
	if c.Unused {
		return math.NaN()
	}
	if c.Number != nil {
		return *c.Number
	}
	if count, err := strconv.Atoi(c.Text); err == nil { // it stands for a section, as in buffer: 8
		return float64(count)
	}
	if duration, err := keys.ParseDuration(c.Text); err == nil { // it counts rounds
		return duration.Seconds()
	}
	return math.NaN()
}

// reached returns the value of a metric, or the length of the runs if it is a time that they waited for in vain.
func reached(m *metric.Metric, s metric.Sample) float64 {
	if s.Undefined() && m.Within(s, new(0.0), nil) {
		return s.Part
	}
	return s.Value()
}

// scaleOf returns what a bound allows, against which margins in different units
// are weighed: at least 99% allows 1% to be lost, and at most 10 min allows 10 min.
func scaleOf(m *metric.Metric, bound float64, isMin bool) float64 {
	if m.Unit == metric.Share && isMin {
		return math.Abs(1 - bound)
	}
	return math.Abs(bound)
}

// margin returns how far a sample is inside the nearer end of the bound, and that as a share of what the end allows.
// Both are negative outside it.
func (b Bound) margin(m *metric.Metric, s metric.Sample) (margin, slack float64) {
	value, met := reached(m, s), m.Within(s, b.Min, b.Max)
	margin, slack = math.NaN(), math.Inf(1)
	weigh := func(inside, scale float64) {
		share := inside / cmp.Or(scale, 1)
		if scale == 0 && inside == 0 { // none lost or none dark cannot be bettered
			share = 1
		}
		if share < slack {
			margin, slack = inside, share
		}
	}
	if b.Min != nil {
		weigh(value-*b.Min, scaleOf(m, *b.Min, true))
	}
	if b.Max != nil {
		weigh(*b.Max-value, scaleOf(m, *b.Max, false))
	}
	if !met && slack >= 0 { // it has no value
		return math.NaN(), math.Inf(-1)
	}
	return margin, slack
}

// target returns what a figure marks on the axis of a metric, or nil.
func (g *Goal) target(m *metric.Metric) *plots.Target {
	i := slices.IndexFunc(g.Bounds, func(b Bound) bool { return m != nil && b.Metric == m.Name })
	if i < 0 {
		return nil
	}
	// An axis for at least 99% begins at 94%.
	const reach = 5
	b := g.Bounds[i]
	t := &plots.Target{Low: math.Inf(-1), High: math.Inf(1), Label: b.phrase(m)}
	if b.Min != nil {
		t.Low, t.Reach = *b.Min, reach*scaleOf(m, *b.Min, true)
	}
	if b.Max != nil {
		t.High, t.Reach = *b.Max, max(t.Reach, reach*scaleOf(m, *b.Max, false))
	}
	return t
}
