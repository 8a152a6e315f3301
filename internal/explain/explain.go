// Package explain finds root causes by experiment: it reruns a scenario on the
// same draws with one thing taken away at a time, and ranks what the metric gains.
package explain

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// Options say what to explain. The zero value asks for the network's delivery.
type Options struct {
	Metric       string
	Node         int // a sensor, or 0 for the network
	Replications int // 0 for as many as take some seconds
}

// A Question is a scenario and options that can be answered, with the factors to try.
type Question struct {
	Options
	scenario *scenarios.Scenario
	metric   *metric.Metric
	cohorts  []scenarios.Cohort
	factors  []factor
	leftOut  []LeftOut
}

// An Explanation is the answer.
type Explanation struct {
	Format       int         `json:"format"`
	ModelVersion int         `json:"model_version"`
	Seed         uint64      `json:"seed"`
	Replications int         `json:"replications"`
	Metric       string      `json:"metric"`
	Unit         metric.Unit `json:"unit,omitempty"`
	Node         int         `json:"node,omitempty"`

	Baseline     emulator.Number   `json:"baseline"`
	BaselineCI95 emulator.Interval `json:"baseline_ci95"`
	// Network is the baseline of all sensors, with a node.
	Network *emulator.Number `json:"network,omitempty"`
	// Summary answers the question, and Notes say how to read the factors.
	Summary string   `json:"summary"`
	Factors []Factor `json:"factors"` // best first
	// Together has all factors taken away at once, if there are several.
	Together *Factor   `json:"together"`
	LeftOut  []LeftOut `json:"left_out"`
	Notes    []string  `json:"notes"`
	Warnings []string  `json:"warnings"`

	question *Question
}

// LeftOut is a factor that does not apply, or whose runs failed.
type LeftOut struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// NewQuestion checks what is asked, and runs nothing.
func NewQuestion(s *scenarios.Scenario, options Options) (q *Question, err error) {
	q = &Question{Options: options, leftOut: []LeftOut{}}
	if q.scenario, err = s.Resolved(); err != nil {
		return nil, err
	}
	if q.cohorts, err = q.scenario.Cohorts(); err != nil {
		return nil, err
	}
	if q.metric, err = metric.Find(cmp.Or(strings.TrimSpace(q.Metric), metric.Delivery.Name)); err != nil {
		return nil, err
	}
	q.metric = new(*q.metric)
	q.metric.Unit = q.metric.Unit.In(s.Radio != nil)
	if q.Node < 0 || q.Node > s.Sensors.Count {
		return nil, fmt.Errorf("there is no sensor %d: ids run from 1 to %s", q.Node, text.Count(s.Sensors.Count))
	}
	if err := q.checkMetric(); err != nil {
		return nil, err
	}
	if q.Node > 0 {
		if err := q.addDifferences(); err != nil {
			return nil, err
		}
	}
	q.addFaults()
	q.addLimits()
	q.addDrains()
	q.Replications = cmp.Or(q.Replications, q.affordableReplications())
	return q, nil
}

// affordableReplications goes by the size of the runs and not by a clock, so that the answer repeats.
func (q *Question) affordableReplications() int {
	const sensorRounds, fewest, most = 40e6, 4, 20 // a few seconds
	if len(q.scenario.Attached) > 0 {
		return fewest
	}
	work := float64(len(q.factors)+2) * float64(q.scenario.Sensors.Count) * float64(q.lastRound())
	return int(max(fewest, min(sensorRounds/work, most)))
}

// isAbout reports whether the metric's name starts with one of these.
func (q *Question) isAbout(prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(q.metric.Name, prefix) })
}

// ofOneSensor starts the names of the metrics that tally.FocusTotals can give.
var ofOneSensor = []string{
	"delivery_probability", "latency_s.", "completion_s.", "age_of_information_s", "longest_outage.", "throughput_bps",
	"duty_cycle", "dark.", "first_dark_s", "energy_per_delivered", "readings.", "transmissions", "energy.",
}

func (q *Question) checkMetric() error {
	name := q.metric.Name
	switch {
	case q.Node > 0 && !q.isAbout(ofOneSensor...):
		return fmt.Errorf("%s is kept only for the whole network; one sensor has %s", name, strings.ReplaceAll(strings.Join(ofOneSensor, ", ")+",", ".,", ".*,")+" and no others")
	case q.scenario.Radio == nil && q.isAbout("first_dark_s", "dark.", "throughput_bps", "duty_cycle"):
		return fmt.Errorf("%s needs a radio section, as in radio: nrf52840", name)
	case q.isAbout("completion_s.") && !q.awaitsReadings():
		if q.Node > 0 {
			return fmt.Errorf("%s of sensor %d needs once traffic, or an alarm that reaches it with a share of 100%%", name, q.Node)
		}
		return fmt.Errorf("%s needs once traffic or an alarm, as in --set 'faults=[{kind: alarm, from: 600}]'", name)
	}
	return nil
}

// awaitsReadings reports whether every run has readings whose completion is timed.
func (q *Question) awaitsReadings() bool {
	inventory := func(c scenarios.Cohort) bool {
		return c.Traffic.Model == scenarios.Once && (q.Node == 0 || q.isAmong(c.IDs))
	}
	return slices.ContainsFunc(q.cohorts, inventory) || slices.ContainsFunc(q.scenario.Faults, func(fault scenarios.Fault) bool {
		alarm, ok := fault.(scenarios.Alarm)
		ids, _ := fault.Sensors(q.cohorts)
		return ok && alarm.From <= q.lastRound() && alarm.Share > 0 && (q.Node == 0 || alarm.Share == 1 && q.isAmong(ids))
	})
}

// isAmong reports whether the sensor in question is one of these.
func (q *Question) isAmong(ids trace.Ranges) bool { return len(ids) > 0 && ids.Allow(int64(q.Node)) }

func (q *Question) lastRound() int64 { return q.scenario.Warmup + q.scenario.Rounds }

// without returns the trial from which some factors are taken away.
func (q *Question) without(factors ...factor) study.Trial {
	s := *q.scenario
	s.Faults, s.Groups = slices.Clone(s.Faults), slices.Clone(s.Groups)
	trial := study.Trial{Scenario: &s, MayFail: len(factors) > 0}
	if q.Node > 0 {
		trial.WhatIf.Sensor, trial.WhatIf.Site = q.Node, &q.scenario.Replication
	}
	for _, f := range factors {
		f.remove(&trial)
	}
	return trial
}

// Answer does the runs.
func (q *Question) Answer(ctx context.Context, workers study.Workers) (*Explanation, error) {
	if err := emulator.Check(q.scenario); err != nil {
		return nil, err
	}
	factors, trials := q.factors, []study.Trial{q.without()}
	if len(factors) > 1 {
		factors = append(slices.Clip(factors), q.everything())
	}
	for _, f := range factors {
		trials = append(trials, q.without(f))
	}
	network := 0
	if q.Node > 0 {
		network, trials = len(trials), append(trials, q.without())
		trials[network].WhatIf.Sensor = 0
	}
	samples, err := workers.Try(ctx, q.Replications, trials)
	if err != nil {
		return nil, err
	}

	baseline := samples[0].Estimate(q.metric)
	e := &Explanation{
		Format: study.Format, ModelVersion: emulator.ModelVersion, Seed: q.scenario.Seed, Replications: q.Replications,
		Metric: q.metric.Name, Unit: baseline.Unit, Node: q.Node, Baseline: baseline.Value, BaselineCI95: baseline.CI95,
		Factors: []Factor{}, LeftOut: slices.Clip(q.leftOut), Warnings: samples[network].Warnings(), question: q,
	}
	if q.Node > 0 {
		e.Network = new(samples[network].Estimate(q.metric).Value)
	}
	for i, f := range factors {
		sample := samples[1+i]
		if failed := slices.IndexFunc(sample, func(run *study.Run) bool { return run.Error != "" }); failed >= 0 {
			e.LeftOut = append(e.LeftOut, LeftOut{f.name, "it could not be tried"})
			e.Warnings = append(e.Warnings, fmt.Sprintf("the run without %s failed: %s", f.what, sample[failed].Error))
		} else if measured := q.measure(f, sample, samples[0]); i < len(q.factors) {
			e.Factors = append(e.Factors, measured)
		} else {
			e.Together = &measured
		}
	}
	slices.SortStableFunc(e.Factors, func(a, b Factor) int { return cmp.Compare(b.merit, a.merit) })
	e.Summary, e.Notes = e.summarize(samples[0], samples[network]), e.notes()
	return e, nil
}
