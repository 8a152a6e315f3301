// Package emulator runs a scenario and returns its result. It is the front
// door of the library: load a scenario with package scenarios, and call [Run]
// or [Analyze].
package emulator

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/internal/whatif"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// Options say how to run and what to watch. None but WhatIf changes the result.
type Options struct {
	// Engine is clock.Goroutines unless set.
	Engine clock.Engine
	// Trace, if set, receives every event.
	Trace trace.Writer
	// OnRound, if set, is called after each round, warm-up included. An error ends the run.
	OnRound func(Round) error
	// CallTimeout is how long a protocol or model may take over one call before
	// the run ends with a [Fault]; 5 s unless set. Go cannot stop the call
	// itself, so its goroutine stays until it returns.
	CallTimeout time.Duration
	// WhatIf is for ehnet's own explain command.
	WhatIf whatif.Change
}

// maxGoroutineSensors keeps the goroutines' stacks under about 10 GB.
const maxGoroutineSensors = 2_000_000

// Run emulates a scenario. A bad scenario gives a [*scenarios.Error], and a
// protocol or model that misbehaves gives a [*Fault]. If the context ends, Run
// finishes the round and returns a partial result with the context's error;
// there is none if the network was not yet built.
func Run(ctx context.Context, s *scenarios.Scenario, options Options) (*Result, error) {
	p, err := newChangedPlan(ctx, s, options.WhatIf)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	s = p.scenario
	if options.Engine == clock.Goroutines && s.Sensors.Count > maxGoroutineSensors {
		return nil, s.Blame("sensors", fmt.Errorf("count: the goroutines engine holds up to %s sensors; use --engine inline", text.Count(maxGoroutineSensors)))
	}
	release, err := memory.reserve(p, options.Engine)
	if err != nil {
		return nil, err
	}
	defer release()
	n, err := p.build(ctx, options)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	defer n.firmware.close()
	runID, err := RunID(s)
	if err != nil {
		return nil, err
	}
	if err := p.beginTrace(options.Trace, runID); err != nil {
		return nil, err
	}

	analysis := p.analyzeMeanwhile()
	err = n.runWatched(ctx, options)
	steady, analysisErr := analysis()
	if err == nil {
		err = analysisErr
	}
	partial := err != nil || n.clock.Round() < s.Warmup+s.Rounds
	if err := errors.Join(err, n.endTrace(options.Trace, partial, err)); err != nil {
		return nil, err
	}
	result := n.result(steady)
	if result.RunID, result.Partial, result.Attached = runID, partial, p.attached(); options.WhatIf.Sensor > 0 {
		n.focus(result, options.WhatIf.Sensor)
	}
	if partial {
		return result, context.Cause(ctx)
	}
	return result, nil
}

func (p *plan) beginTrace(writer trace.Writer, runID string) error {
	if writer == nil {
		return nil
	}
	resolved, err := json.Marshal(p.scenario)
	if err != nil {
		return err
	}
	header := trace.Header{Format: trace.Format, ModelVersion: ModelVersion, RunID: runID, Scenario: resolved, Attached: p.attached()}
	if p.scenario.Radio != nil || p.hasGroups() {
		header.Network = p.legend()
	}
	return writer.Begin(header)
}

func (p *plan) attached() []string { return p.scenario.Attached.Playing(p.scenario.Protocol).Written() }

// legend says what a reader of the events must know of the network.
func (p *plan) legend() *trace.Network {
	network := &trace.Network{JoulesPerUnit: p.scale.JoulesPerUnit, Start: p.start()}
	if radio := p.scenario.Radio; hasBitRate(p.scenario) {
		network.PacketBits, network.BitRate = 8*radio.PacketBytes, radio.BitRate
	}
	for _, c := range p.cohorts {
		size := c.network.Store
		network.Groups = append(network.Groups, trace.Group{
			Name: c.Name, IDs: c.IDs, Capacity: size.CapacityUnits, BrownOut: size.BrownOutUnits, TurnOn: size.TurnOnUnits,
			PerTry: size.UnitsPerTransmission, PerQuery: p.scale.Units(p.costs.ListenJ), PerReading: p.scale.Units(p.costs.SensingJ),
		})
	}
	return network
}

// endTrace closes the trace of a failed run too, unless the trace is what failed.
func (n *network) endTrace(writer trace.Writer, partial bool, failure error) error {
	if writer == nil || n.recorder.Err() != nil {
		return nil //nolint:nilerr // failure is that error already
	}
	footer := trace.Footer{Time: n.clock.Elapsed(), Round: n.clock.Round(), Fingerprint: n.recorder.Fingerprint(), Partial: partial}
	if failure != nil {
		footer.Error = failure.Error()
	}
	return writer.End(footer)
}
