// Package sizing finds the smallest or largest value of a key at which a network meets a target.
package sizing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/sweep"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// A Question is a key of a scenario, and the range in which to look for its value.
type Question struct {
	scenario         *scenarios.Scenario
	path             string
	quantity         keys.Quantity
	start, low, high float64
	// Largest asks for the largest value that will do, in place of the smallest.
	Largest bool
}

// costliest bounds a search without --max: the runs may grow to this many times the scenario's own.
const costliest = 64

// NewQuestion checks that the key can be sized. least and most may be empty.
func NewQuestion(s *scenarios.Scenario, path, least, most string) (*Question, error) {
	target, err := keys.Lookup(s, path)
	if err != nil {
		return nil, fmt.Errorf("--find %s: %w", text.Shorten(path), err)
	}
	quantity, numeric := target.For(target.Value()).Quantity()
	switch {
	case !numeric:
		return nil, fmt.Errorf("--find %s: this key does not take a number; 'ehnet compare' and 'ehnet sweep' try choices", path)
	case target.Unused:
		return nil, fmt.Errorf("--find %s: the scenario's protocol and models do not use this key", path)
	}
	q := &Question{scenario: s, path: path, quantity: quantity, low: max(quantity.Low, -1e15), high: min(quantity.High, 1e15)}
	if q.start, err = quantity.Parse(cmp.Or(target.Value(), &keys.Node{}).Text); err != nil {
		q.start = quantity.PerUnit // it is unset, or a word such as auto
	}
	// An open end is approached to within about a billionth of the start.
	gap := sweep.Round(max(math.Abs(q.start)*1e-9, 1e-15), 1)
	if quantity.Whole {
		gap = 1
	}
	if quantity.OpenLow {
		q.low += max(gap, math.Abs(q.low)*1e-3)
	}
	if quantity.OpenHigh {
		q.high -= max(gap, math.Abs(q.high)*1e-3)
	}
	if path == "sensors.count" || path == "rounds" || path == "warmup" {
		q.high = min(q.high, costliest*max(1, q.start))
	}
	if err := errors.Join(q.bound(&q.low, "--min", least), q.bound(&q.high, "--max", most)); err != nil {
		return nil, err
	}
	if q.low > q.high {
		return nil, fmt.Errorf("the search would start at %s, above its end at %s; change --min or --max", quantity.Format(q.low), quantity.Format(q.high))
	}
	return q, nil
}

func (q *Question) bound(end *float64, flag, written string) (err error) {
	if written == "" {
		return nil
	}
	if *end, err = q.quantity.Parse(written); err == nil && !q.quantity.Allows(*end) {
		err = fmt.Errorf("%s is outside the range of %s", text.Quote(written), q.path)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}
	return nil
}

// A Trial is a value and what simulation found there.
type Trial struct {
	Value      float64                   `json:"value"`
	Setting    string                    `json:"setting"` // path=value, for --set
	Delivery   emulator.Metric           `json:"delivery_probability"`
	Efficiency emulator.Metric           `json:"time_efficiency"`
	Metrics    map[string]study.Estimate `json:"metrics"`
	Lost       []study.Loss              `json:"lost"`
	Warnings   []string                  `json:"warnings"`

	sample study.Sample
}

// An Answer is the outcome of a search. Its numbers are in Unit.
type Answer struct {
	Format       int    `json:"format"`
	ModelVersion int    `json:"model_version"`
	Path         string `json:"path"`
	Unit         string `json:"unit"`
	Target       Target `json:"target"`
	Largest      bool   `json:"largest"`
	Met          bool   `json:"met"`
	// Value is the smallest or largest that meets the target in simulation, and Analytic that by the analysis.
	Value    *float64 `json:"value"`
	Analytic *float64 `json:"analytic_value"`
	// Best is the simulation at Value or, if the target cannot be met, where it comes nearest.
	Best         Trial               `json:"best"`
	Searched     [2]float64          `json:"searched"`
	UsedAnalysis bool                `json:"used_analysis"`
	Replications int                 `json:"replications"`
	Scenario     *scenarios.Scenario `json:"scenario"` // as it was given

	question *Question
	// atEnd and atUndefined say that what stopped the search was not the target.
	atEnd, atUndefined bool
	setAside           bool // simulation met the target, but only in unsettled runs
}

// A solver judges values. After an error it judges none, so that the search ends at once.
type solver struct {
	*Question
	target       Target
	replications int
	workers      study.Workers

	trials map[float64]Trial
	// steadyMisses says that by the analysis no value will do. It then judges unsettled runs too.
	steadyMisses, setAside bool
	refusal                error // why a value could not run
	err                    error
}

// Answer searches on the analysis where that applies, and lets simulation have the last word.
func (q *Question) Answer(ctx context.Context, target Target, replications int, workers study.Workers) (*Answer, error) {
	s := &solver{Question: q, target: target, replications: replications, workers: workers, trials: map[float64]Trial{}}
	a := &Answer{
		Format: study.Format, ModelVersion: emulator.ModelVersion, Path: q.path, Unit: q.quantity.Unit, Target: target, Largest: q.Largest,
		Replications: replications, Scenario: q.scenario, question: q,
	}
	analysis, simulation := q.newSearch(func(x float64) float64 { return s.analyze(ctx, x) }), q.newSearch(func(x float64) float64 { return s.simulate(ctx, x) })
	analysis.smooth = true
	start := analysis.round(q.start)
	x := start
	if target.hasAnalysis() && !math.IsNaN(analysis.try(start)) {
		x, a.Met = analysis.find(start, wideStrides)
		// It tells nothing of a key that it ignores. And it may have stopped where
		// it ceases to apply, as when rounds get cut, and not at the target.
		a.UsedAnalysis = analysis.hasSlope() && (!a.Met || analysis.try(analysis.beyond(x)) > undefinedMargin)
	}
	if a.UsedAnalysis && a.Met {
		a.Analytic = new(x / q.quantity.PerUnit)
	}
	switch s.steadyMisses = a.UsedAnalysis && !a.Met; {
	case a.Analytic != nil && s.confirms(simulation, x):
	case a.Analytic != nil && simulation.try(x) > undefinedMargin:
		x, a.Met = simulation.find(x, nearStrides)
	case s.steadyMisses:
		// A small network may do better than the analysis. If not, the best is that of the steady state.
		simulation.low, simulation.high = analysis.span()
		hasResult := simulation.try(x) > undefinedMargin
		if found, met := simulation.find(start, wideStrides); met || !hasResult {
			x, a.Met = found, met
		}
	default:
		x, a.Met = simulation.find(start, wideStrides)
	}
	best, ok := s.trials[x]
	if !ok || s.err != nil {
		return nil, cmp.Or(s.err, s.refusal)
	}
	if a.Best, a.setAside = best, s.setAside; a.Met {
		a.Value, a.atEnd, a.atUndefined = &best.Value, x == simulation.end(), simulation.try(simulation.beyond(x)) == undefinedMargin
	}
	low, high := simulation.span()
	if a.UsedAnalysis {
		least, most := analysis.span()
		low, high = min(low, least), max(high, most)
	}
	a.Searched = [2]float64{low / q.quantity.PerUnit, high / q.quantity.PerUnit}
	return a, nil
}

func (q *Question) newSearch(margin func(float64) float64) *search {
	return &search{low: q.low, high: q.high, largest: q.Largest, whole: q.quantity.Whole, exact: q.quantity.Whole && q.quantity.PerUnit == 1, margin: margin}
}

// clearMargin is how far an interval must lie above the target for a better value to be worth a search.
const clearMargin = 0.001

// confirms reports whether the value that the analysis chose meets the target, and not by much.
func (s *solver) confirms(simulation *search, x float64) bool {
	if !simulation.meets(x) {
		return false
	}
	sample := s.trials[x].sample
	least := min(
		s.target.marginAt(func(m *metric.Metric) emulator.Number { return sample.Estimate(m).CI95.Low }),
		s.target.marginAt(func(m *metric.Metric) emulator.Number { return sample.Estimate(m).CI95.High }))
	return isUnsettled(sample) || least < clearMargin
}

// isUnsettled reports whether the runs warn of their stores. Those that are
// still draining can meet a target that their steady state misses.
func isUnsettled(sample study.Sample) bool {
	return slices.ContainsFunc(sample.Warnings(), func(warning string) bool { return strings.Contains(warning, "store") })
}

func (s *solver) derive(x float64) (*scenarios.Scenario, error) {
	return s.scenario.Derive(keys.Assign("--find", s.path, s.quantity.Format(x)))
}

func (s *solver) analyze(ctx context.Context, x float64) float64 {
	var analysis *emulator.Analysis
	derived, err := s.derive(x)
	if err == nil && s.err == nil {
		analysis, err = emulator.Analyze(ctx, derived, 0)
	}
	if !s.accept(err) || !analysis.Applies {
		return math.NaN()
	}
	return s.target.marginAt(func(m *metric.Metric) emulator.Number {
		return study.Analytic(m, analysis.DeliveryProbability, analysis.TimeEfficiency)
	})
}

func (s *solver) simulate(ctx context.Context, x float64) float64 {
	var samples []study.Sample
	derived, err := s.derive(x)
	if err == nil && s.err == nil {
		samples, err = s.workers.Replicate(ctx, s.replications, derived)
	}
	if !s.accept(err) {
		return math.NaN()
	}
	sample := samples[0]
	trial := Trial{
		Value: x / s.quantity.PerUnit, Setting: s.path + "=" + s.quantity.Format(x),
		Metrics: map[string]study.Estimate{}, Warnings: sample.Warnings(s.target.shown...), Lost: sample.Losses(), sample: sample,
	}
	for _, m := range s.target.shown {
		trial.Metrics[m.Name] = sample.Estimate(m)
	}
	trial.Delivery, trial.Efficiency = trial.Metrics[metric.Delivery.Name].Metric, trial.Metrics[metric.Efficiency.Name].Metric
	s.trials[x] = trial
	margin := s.target.marginOf(sample)
	if s.steadyMisses && isUnsettled(sample) {
		s.setAside = s.setAside || margin >= 0
		return min(margin, s.analyze(ctx, x))
	}
	return margin
}

// accept reports whether there is a result. A value that the scenario refuses does not end the search.
func (s *solver) accept(err error) bool {
	if errors.As(err, new(*scenarios.Error)) {
		s.refusal = cmp.Or(s.refusal, err)
	} else {
		s.err = cmp.Or(s.err, err)
	}
	return err == nil && s.err == nil
}
