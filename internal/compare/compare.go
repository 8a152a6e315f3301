// Package compare runs several scenarios on the same random draws, and puts
// an interval on the difference of each pair.
package compare

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/stats"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/scenarios"
)

// MaxCases keeps the table of pairs readable.
const MaxCases = 12

// A Case is one of the things compared, and how it fared.
type Case struct {
	Name     string              `json:"name"`
	Scenario *scenarios.Scenario `json:"scenario"`

	Delivery   emulator.Metric `json:"delivery_probability"`
	Efficiency emulator.Metric `json:"time_efficiency"`
	// Tries is transmissions per delivered reading: its cost in energy.
	Tries    emulator.Number           `json:"transmissions_per_delivery"`
	Metrics  map[string]study.Estimate `json:"metrics"`
	Lost     []study.Loss              `json:"lost"`
	Pending  emulator.Number           `json:"pending"` // the share of readings
	Worst    study.Estimate            `json:"worst_delivery"`
	Warnings []string                  `json:"warnings"`

	curve []plots.Point
}

// A Difference is one case minus another.
type Difference struct {
	Name       string            `json:"name"`
	Minus      string            `json:"minus"`
	Delivery   Change            `json:"delivery_probability"`
	Efficiency Change            `json:"time_efficiency"`
	Metrics    map[string]Change `json:"metrics"`
	// Lost is the change in the share of all readings that each cause loses.
	Lost    map[string]Change `json:"lost"`
	Pending Change            `json:"pending"`
	Worst   Change            `json:"worst_delivery"`
}

// A Change is the difference in one metric.
type Change struct {
	Value emulator.Number   `json:"value"`
	CI95  emulator.Interval `json:"ci95"`
	Unit  metric.Unit       `json:"unit,omitempty"`
}

// A Comparison is the outcome.
type Comparison struct {
	Format       int          `json:"format"`
	ModelVersion int          `json:"model_version"`
	Seed         uint64       `json:"seed"`
	Replications int          `json:"replications"`
	Cases        []Case       `json:"cases"`
	Differences  []Difference `json:"differences"`
	Settings     []Setting    `json:"settings"`
	WorstSensors []Sensor     `json:"worst_sensors"`
	Notes        []string     `json:"notes"`

	metrics []*metric.Metric
}

// Metrics returns the default metrics and the named ones, if the cases can be compared by them.
func Metrics(cases []Case, names []string) ([]*metric.Metric, error) {
	hasRadio := cases[0].Scenario.Radio != nil
	if slices.ContainsFunc(cases, func(one Case) bool { return (one.Scenario.Radio != nil) != hasRadio }) {
		if err := study.CheckUnits(names); err != nil {
			return nil, err
		}
	}
	return study.Metrics(names, hasRadio)
}

// Run compares cases that have a name and a scenario. All get the seed and the
// replication numbers of the first, and with them its draws.
func Run(ctx context.Context, cases []Case, metrics []*metric.Metric, replications int, workers study.Workers) (*Comparison, error) {
	first := cases[0].Scenario
	c := &Comparison{Format: study.Format, ModelVersion: emulator.ModelVersion, Seed: first.Seed, Replications: replications, Cases: cases, Notes: []string{}, metrics: metrics}
	all, trials, censuses := make([]*scenarios.Scenario, len(cases)), make([]study.Trial, len(cases)), make([]census, len(cases))
	for i := range cases {
		all[i] = c.pair(&cases[i], first)
		trials[i] = study.Trial{Scenario: all[i], Observe: censuses[i].add}
		if err := emulator.Check(all[i]); err != nil {
			return nil, err
		}
	}
	samples, err := workers.Try(ctx, replications, trials)
	if err != nil {
		return nil, err
	}
	for i, sample := range samples {
		if err := cases[i].measure(ctx, sample, metrics); err != nil {
			return nil, err
		}
		for j, other := range samples[:i] {
			c.Differences = append(c.Differences, c.difference(cases[i].Name, cases[j].Name, sample, other))
		}
	}
	c.Settings = Settings(all...)
	c.followWorst(censuses)
	return c, nil
}

var worstDelivery = metric.Named("worst_delivery")

func (c *Comparison) difference(name, minus string, sample, other study.Sample) Difference {
	change := func(m *metric.Metric) Change {
		e := sample.Minus(other, m)
		return Change{e.Value, e.CI95, e.Unit}
	}
	d := Difference{
		Name: name, Minus: minus, Delivery: change(metric.Delivery), Efficiency: change(metric.Efficiency), Metrics: map[string]Change{},
		Lost: movedCauses(sample, other), Pending: changeOf(shareOf(sample, pending), shareOf(other, pending)), Worst: change(worstDelivery),
	}
	for _, m := range c.metrics {
		d.Metrics[m.Name] = change(m)
	}
	return d
}

func (c *Comparison) pair(one *Case, first *scenarios.Scenario) *scenarios.Scenario {
	s := *one.Scenario
	if s.Seed != first.Seed || s.Replication != first.Replication {
		s.Seed, s.Replication = first.Seed, first.Replication
		c.Notes = append(c.Notes, fmt.Sprintf("%s runs with the seed and replication of %s, so that they are pairs", one.Name, c.Cases[0].Name))
	}
	if s.Rounds != first.Rounds || s.Warmup != first.Warmup || !reflect.DeepEqual(keys.Encode(s.Sensors), keys.Encode(first.Sensors)) {
		c.Notes = append(c.Notes, fmt.Sprintf("%s has other sensors or rounds than %s, so they share harvests, readings and gains only where those agree", one.Name, c.Cases[0].Name))
	}
	one.Scenario = &s
	return &s
}

func (c *Case) measure(ctx context.Context, sample study.Sample, metrics []*metric.Metric) error {
	c.Metrics = map[string]study.Estimate{}
	for _, m := range metrics {
		c.Metrics[m.Name] = sample.Estimate(m)
	}
	c.Delivery, c.Efficiency = c.Metrics[metric.Delivery.Name].Metric, c.Metrics[metric.Efficiency.Name].Metric
	c.Lost, c.Pending, c.Worst = sample.Losses(), emulator.Number(shareOf(sample, pending).Value()), sample.Estimate(worstDelivery)
	var tries stats.Totals
	for _, run := range sample {
		tries.Add(float64(run.Transmissions), float64(run.Slots.Arrivals()))
	}
	c.Tries, c.Warnings = emulator.Number(tries.Value()), sample.Warnings(metrics...)
	return c.traceCurve(ctx)
}

// The efficiency peaks between 0.5 and 1.25 for any threshold, and the curve starts there.
var curveRhos = []string{"0.4", "0.5", "0.65", "0.8", "1", "1.25", "1.6", "2", "2.5", "3.2", "4.5", "7", "12"}

// traceCurve asks the analysis what else rho could buy.
func (c *Case) traceCurve(ctx context.Context) error {
	if keys.Encode(c.Scenario).Get("protocol.rho") == nil || !c.Delivery.Analytic.Defined() {
		return nil
	}
	for _, rho := range curveRhos {
		s, err := c.Scenario.Derive(keys.Assign("compare", "protocol.rho", rho))
		if err != nil {
			continue // a protocol need not allow every value
		}
		if analysis, err := emulator.Analyze(ctx, s, 0); err == nil {
			c.curve = append(c.curve, plots.Point{
				X: plots.Coordinate{Value: math.NaN(), Analytic: float64(analysis.TimeEfficiency)},
				Y: plots.Coordinate{Value: math.NaN(), Analytic: float64(analysis.DeliveryProbability)},
			})
		}
	}
	return context.Cause(ctx)
}
