// Package twin runs firmware beside its prototype, and finds where they part.
package twin

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A Verdict is the outcome of a check.
type Verdict struct {
	Identical     bool        `json:"identical"`
	Runs          []Run       `json:"runs"`          // the seeds that agreed
	Transmissions int64       `json:"transmissions"` // in their measured rounds
	Difference    *Difference `json:"difference"`
	Fault         string      `json:"fault,omitempty"` // what ended a run
	Traps         bool        `json:"traps"`           // whether undefined behaviour would have stopped it
	Checked       []string    `json:"checked"`
	NotChecked    []string    `json:"not_checked"`
	*Costs                    // on a target
}

// A Run is a seed on which both agree.
type Run struct {
	Seed        uint64 `json:"seed"`
	Fingerprint string `json:"fingerprint,omitempty"` // unless it was cut short
	Round       int64  `json:"last_round"`            // that the comparison reached, with the warm-up
	// WasmRound is that of the build with traps, beside a target.
	WasmRound int64 `json:"last_round_as_wasm,omitempty"`
}

// A Difference is the first event at which the two part.
type Difference struct {
	Seed   uint64 `json:"seed"`
	Index  int64  `json:"index"` // from 1, of those compared
	Round  int64  `json:"round"`
	Events string `json:"events"` // with those before it, as lines of text
	// OnlyWithTraps says that the module agrees, and its build with traps does not.
	OnlyWithTraps bool `json:"only_with_traps"`
	// OnlyOnTarget says that the same sources agree so far as WebAssembly.
	OnlyOnTarget bool `json:"only_on_target,omitempty"`
}

const eventsBefore = 6

// Firmware names the files to check.
type Firmware struct {
	Module    string
	WithTraps string // the same sources, built to stop at undefined behaviour; may be empty
}

// Check runs the scenario with and without the firmware, for that many seeds.
// It compares the events themselves: a fingerprint leaves out payloads.
func Check(ctx context.Context, s *scenarios.Scenario, firmware Firmware, seeds int, onSeed func(done int)) (*Verdict, error) {
	verdict := &Verdict{Runs: []Run{}, Traps: firmware.WithTraps != ""}
	verdict.describeScope(
		"the target's own build: this is WebAssembly, where int has 32 bits, so a target whose int has 16 (AVR, MSP430) can still differ; try --target",
		"this module has no traps for it; check its C sources, or rebuild it with ehnet firmware build")
	return verdict, verdict.reach(ctx, s, seeds, onSeed, func(prototype *scenarios.Scenario) (*Difference, error) {
		result, difference, err := checkModule(ctx, prototype, firmware)
		if difference == nil && err == nil {
			verdict.Runs = append(verdict.Runs, Run{Seed: result.Seed, Fingerprint: result.Fingerprint, Round: s.Warmup + result.Rounds})
			verdict.Transmissions += result.Transmissions
		}
		return difference, err
	})
}

// reach checks one seed after another, up to a difference or a fault.
func (v *Verdict) reach(ctx context.Context, s *scenarios.Scenario, seeds int, onSeed func(done int), check func(prototype *scenarios.Scenario) (*Difference, error)) error {
	for i := range seeds {
		prototype := withFirmware(s, "")
		prototype.Seed += uint64(i)
		difference, err := check(prototype)
		if errors.As(err, new(*emulator.Fault)) {
			v.Fault = err.Error()
		}
		if err != nil {
			return err
		}
		if v.Difference = difference; difference != nil {
			return requireSteady(ctx, prototype, difference.Index)
		}
		onSeed(i + 1)
	}
	v.Identical = true
	return nil
}

// requireSteady keeps a prototype that does not repeat itself from putting the blame on the firmware.
func requireSteady(ctx context.Context, prototype *scenarios.Scenario, count int64) error {
	again, err := trace.FirstDifference(first(count, events(ctx, prototype, nil, nil)), first(count, events(ctx, prototype, nil, nil)), 0)
	if again != nil {
		return errors.New("two runs of the prototype differ, so it is not deterministic; test it with package conformance")
	}
	return err
}

func (v *Verdict) describeScope(leftOut, whyNoTraps string) {
	v.Checked = []string{"every event but notes and a protocol's own measures, payloads included"}
	v.NotChecked = []string{"other scenarios and seeds", leftOut}
	if v.Traps {
		v.Checked = append(v.Checked, "undefined behaviour in the code that ran, such as null pointers, signed overflow, array bounds, shifts and division by zero")
		v.NotChecked = append(v.NotChecked, "overruns through a pointer or memcpy, and dangling pointers")
	} else {
		v.NotChecked = append(v.NotChecked, "undefined behaviour: "+whyNoTraps)
	}
}

var errOnlyWithTraps = errors.New("that is in the build with traps, which checks more and takes more instructions and stack; a run does not stop there")

// checkModule prefers a fault of the build with traps, since that can name the line at fault.
func checkModule(ctx context.Context, prototype *scenarios.Scenario, firmware Firmware) (result *emulator.Result, _ *Difference, _ error) {
	withTraps, _, trapped := compareWithTraps(ctx, prototype, firmware.WithTraps, math.MaxInt64)
	found, err := trace.FirstDifference(events(ctx, prototype, &result, nil), events(ctx, withFirmware(prototype, firmware.Module), nil, nil), eventsBefore)
	agrees := err == nil && found == nil
	switch {
	case trapped != nil && agrees:
		return nil, nil, errors.Join(trapped, errOnlyWithTraps)
	case trapped != nil:
		return nil, nil, trapped
	case agrees:
		return result, withTraps, nil
	}
	return nil, differenceOf(prototype, found), err
}

// compareWithTraps compares that many events of the build with traps, if there is one. Firmware
// may go astray well before it faults, and then the difference is returned and not the fault.
func compareWithTraps(ctx context.Context, prototype *scenarios.Scenario, module string, count int64) (_ *Difference, lastRound int64, _ error) {
	if module == "" {
		return nil, 0, nil
	}
	left := count
	expected := events(ctx, prototype, nil, func(e *trace.Event) bool {
		left, lastRound = left-1, max(lastRound, e.Round)
		return left >= 0
	})
	found, err := trace.FirstDifference(expected, first(count, events(ctx, withFirmware(prototype, module), nil, nil)), eventsBefore)
	difference := differenceOf(prototype, found)
	if difference != nil {
		difference.OnlyWithTraps = true
	}
	return difference, lastRound, err
}

func withFirmware(s *scenarios.Scenario, firmware string) *scenarios.Scenario {
	twin := *s
	twin.Sensors.Firmware, twin.Groups = firmware, slices.Clone(s.Groups)
	for i := range twin.Groups {
		twin.Groups[i].Firmware = firmware
	}
	return &twin
}

func differenceOf(s *scenarios.Scenario, found *trace.Difference) *Difference {
	if found == nil {
		return nil
	}
	return &Difference{Seed: s.Seed, Index: found.Index, Round: cmp.Or(found.A, found.B).Round, Events: found.String()}
}
