package study

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/whatif"
	"github.com/ehnet/ehnet/scenarios"
)

// A Run is what is kept of one run. A results folder has a line of JSON for each.
type Run struct {
	RunID string `json:"run_id"`
	Build
	Point       string `json:"point"`
	Replication int64  `json:"replication"`
	Seed        uint64 `json:"seed"`
	Error       string `json:"error,omitempty"` // if set, there is nothing below

	Fingerprint   string            `json:"fingerprint"`
	Delivery      emulator.Metric   `json:"delivery_probability"`
	Efficiency    emulator.Metric   `json:"time_efficiency"`
	Readings      emulator.Readings `json:"readings"`
	Slots         emulator.Slots    `json:"slots"`
	Transmissions int64             `json:"transmissions"`
	Deployment    *Deployment       `json:"deployment,omitempty"`
	Warnings      []string          `json:"warnings,omitempty"`
	Missed        string            `json:"missed,omitempty"` // expectations
	// Metrics has them all on disk, so that a study can ask for another and run nothing.
	Metrics map[string]measure `json:"metrics,omitempty"`
}

type runKey struct {
	point       string
	replication int64
}

func (r *Run) key() runKey { return runKey{r.Point, r.Replication} }

// key returns the key of a point's run, counted from 0.
func (p *Point) key(index int) runKey { return runKey{p.ID, p.First + int64(index)} }

// emulate turns a panic into an error, since one point must not end the others.
func emulate(ctx context.Context, trial Trial) (run *Run, err error) {
	s := trial.Scenario
	run = &Run{Replication: s.Replication, Seed: s.Seed}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	r, err := emulator.Run(ctx, s, emulator.Options{Engine: clock.Inline, WhatIf: trial.WhatIf})
	if err != nil {
		return run, err
	}
	run.RunID, run.Fingerprint, run.Delivery, run.Efficiency = r.RunID, r.Fingerprint, r.DeliveryProbability, r.TimeEfficiency
	run.Readings, run.Slots, run.Transmissions, run.Warnings = r.Readings, r.Slots, r.Transmissions, r.Warnings
	run.Deployment, run.Metrics = deploymentOf(r), measuresOf(r)
	if trial.Observe != nil {
		trial.Observe(r)
	}
	if !r.MetExpectations() {
		run.Missed = report.Missed(r)
	}
	return run, nil
}

// Workers does runs side by side.
type Workers struct {
	Jobs int // 0 for one on each core
	// Watch, if set, is told of each batch of runs. It returns a function that
	// hears how many are done, and one for the batch's end.
	Watch func(runs int) (progress func(done int), end func())
}

// each stops at the first error.
func (w Workers) each(ctx context.Context, runs int, do func(ctx context.Context, i int) error) error {
	progress, end := func(int) {}, func() {}
	if w.Watch != nil {
		progress, end = w.Watch(runs)
	}
	defer end()
	if w.Jobs == 0 {
		w.Jobs = runtime.GOMAXPROCS(0)
	}
	group, working := errgroup.WithContext(ctx)
	group.SetLimit(w.Jobs)
	var mu sync.Mutex
	done := 0
	for i := 0; i < runs && working.Err() == nil; i++ {
		group.Go(func() error {
			err := do(working, i)
			mu.Lock()
			defer mu.Unlock()
			done++
			progress(done)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return context.Cause(ctx)
}

// A Trial is a scenario to replicate.
type Trial struct {
	Scenario *scenarios.Scenario
	WhatIf   whatif.Change
	// Observe, if set, sees each whole result, perhaps several at a time.
	Observe func(*emulator.Result)
	// MayFail keeps a failure in the run's Error, and lets the others go on.
	MayFail bool
}

// Replicate runs each scenario several times, from its own replication number on, and keeps nothing on disk.
func (w Workers) Replicate(ctx context.Context, replications int, all ...*scenarios.Scenario) ([]Sample, error) {
	trials := make([]Trial, len(all))
	for i, s := range all {
		trials[i].Scenario = s
	}
	return w.Try(ctx, replications, trials)
}

// Try is [Workers.Replicate] for trials.
func (w Workers) Try(ctx context.Context, replications int, all []Trial) ([]Sample, error) {
	samples := make([]Sample, len(all))
	for i := range samples {
		samples[i] = make(Sample, replications)
	}
	return samples, w.each(ctx, replications*len(all), func(ctx context.Context, i int) (err error) {
		which, index := i%len(all), i/len(all)
		trial := all[which]
		trial.Scenario = withReplication(trial.Scenario, trial.Scenario.Replication+int64(index))
		switch samples[which][index], err = emulate(ctx, trial); {
		case err != nil && trial.MayFail:
			samples[which][index].Error = err.Error()
			return nil
		case errors.As(err, new(*emulator.Fault)):
			return fmt.Errorf("%w\nthat was replication %d of %s", err, trial.Scenario.Replication, report.Describe(trial.Scenario))
		}
		return err
	})
}
