package twin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/board"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A Board is firmware that was built for a target, and how to check it.
type Board struct {
	*board.Image
	Emulator  []string
	WithTraps string       // the same sources as WebAssembly, which stop at undefined behaviour; may be empty
	IDs       trace.Ranges // the sensors that it plays
	Work      int64        // for each seed
	Timeout   time.Duration
}

// Costs are what firmware takes of a target. The worst are of the calls that were compared.
type Costs struct {
	Target     *board.Target `json:"target"`
	Sensors    trace.Ranges  `json:"sensors"`
	FlashBytes int           `json:"flash_bytes"`
	RAMBytes   int           `json:"ram_bytes"`
	StackBytes int           `json:"stack_bytes"` // with the stub's radio functions
	Calls      int64         `json:"calls"`
	Resets     int64         `json:"resets"`

	WorstCall int64  `json:"worst_call"`
	Unit      string `json:"worst_call_unit"`
	Handler   string `json:"worst_call_handler"`
	Sensor    int    `json:"worst_call_sensor"`
	Round     int64  `json:"worst_call_round"`
	Seed      uint64 `json:"worst_call_seed"`
}

// SomeSensors picks those that a target plays unless it is told which. A few reach later rounds for
// the same work than all would. They are spread over the ids, and over the groups.
func SomeSensors(s *scenarios.Scenario) (ids trace.Ranges) {
	const spread, mostGroups = 20, 10
	count := int64(s.Sensors.Count)
	if count <= spread {
		return trace.Ranges{{First: 1, Last: count}}
	}
	var picked []int64
	for i := range int64(spread) {
		picked = append(picked, 1+i*(count-1)/(spread-1))
	}
	cohorts, _ := s.Cohorts() // the run reports what is wrong with them
	for _, c := range cohorts[:min(len(cohorts), mostGroups)] {
		if len(c.IDs) > 0 && !slices.ContainsFunc(picked, c.IDs.Allow) {
			picked = append(picked, c.IDs[0].First)
		}
	}
	slices.Sort(picked)
	for _, id := range picked {
		ids = append(ids, trace.Range{First: id, Last: id})
	}
	return ids
}

// CheckBoard is [Check] with an emulated target as some of the sensors, for as long as its work lasts.
func CheckBoard(ctx context.Context, s *scenarios.Scenario, b Board, seeds int, onSeed func(done int)) (*Verdict, error) {
	verdict := &Verdict{Runs: []Run{}, Traps: b.WithTraps != "", Costs: &Costs{
		Target: b.Target, Sensors: b.IDs, FlashBytes: b.Size.FlashBytes, RAMBytes: b.Size.RAMBytes, Unit: b.Target.Unit,
	}}
	verdict.describeScope("a real board, its radio and its timing: this is an emulated "+b.Target.Part, "that needs a build as WebAssembly, and there is none")
	if verdict.Traps {
		verdict.Checked[1] += ", as WebAssembly; the target's own build has no traps"
	}
	err := verdict.reach(ctx, s, seeds, onSeed, func(prototype *scenarios.Scenario) (*Difference, error) { return b.checkSeed(ctx, prototype, verdict) })
	if slices.ContainsFunc(verdict.Runs, func(r Run) bool { return r.Fingerprint == "" }) {
		verdict.NotChecked = append(verdict.NotChecked, "later rounds on the target, for which raise --work")
	}
	if countOf(b.IDs, s) < s.Sensors.Count {
		verdict.NotChecked = append(verdict.NotChecked, "the other sensors on the target, for which give --ids")
	}
	return verdict, err
}

func countOf(ids trace.Ranges, s *scenarios.Scenario) (count int) {
	for _, span := range ids {
		count += int(max(0, min(span.Last, int64(s.Sensors.Count))-span.First+1))
	}
	return count
}

// checkSeed runs the target, and then the build with traps at least as far as the target came.
func (b Board) checkSeed(ctx context.Context, prototype *scenarios.Scenario, verdict *Verdict) (*Difference, error) {
	t := newTab(b, prototype)
	program, err := link.Emulated(ctx, b.Target.Part, b.Emulator, b.IDs, b.Timeout, t.onCall)
	if err != nil {
		return nil, err
	}
	defer link.Programs{program}.Close()
	onTarget := *prototype
	onTarget.Attached = slices.Concat(link.Programs{program}, prototype.Attached)

	var result *emulator.Result
	found, err := trace.FirstDifference(events(ctx, prototype, nil, nil), events(ctx, &onTarget, &result, t.admit), eventsBefore)
	reached := t.events + 1
	if found != nil && found.B == nil && t.spent {
		found = nil
	} else if found != nil {
		reached = found.Index
	}
	verdict.add(t, reached, prototype.Seed)
	fault, faulted := errors.AsType[*emulator.Fault](err)
	if faulted {
		fault.Cause = b.Locate(ctx, fault.Cause)
	} else if err != nil {
		return nil, err
	}

	if found == nil && !faulted {
		reached = max(reached, t.wasmEvents())
	}
	withTraps, wasmRound, trapped := compareWithTraps(ctx, prototype, b.WithTraps, reached)
	if trapped != nil {
		trapped = fmt.Errorf("as WebAssembly with traps, %w", trapped)
	}
	difference := differenceOf(prototype, found)
	switch {
	case err != nil || trapped != nil:
		return nil, errors.Join(err, trapped)
	case difference != nil:
		difference.OnlyOnTarget = b.WithTraps != "" && withTraps == nil
		return difference, nil
	case withTraps != nil:
	case t.spent:
		verdict.Runs = append(verdict.Runs, Run{prototype.Seed, "", t.round, wasmRound})
	default:
		verdict.Runs = append(verdict.Runs, Run{prototype.Seed, result.Fingerprint, t.round, wasmRound})
	}
	return withTraps, nil
}

// add counts what came before that event. The run itself may have been further when it was stopped.
func (v *Verdict) add(t *tab, event int64, seed uint64) {
	tries, _ := slices.BinarySearch(t.tries, event)
	v.Transmissions += int64(tries)
	for _, call := range t.calls {
		if call.after >= event {
			break
		}
		if call.Handler == link.OnBoot {
			v.Resets++
		} else {
			v.Calls++
		}
		if v.StackBytes = max(v.StackBytes, call.StackBytes); call.Cost > v.WorstCall {
			v.WorstCall, v.Handler, v.Sensor, v.Round, v.Seed = call.Cost, call.Handler, call.Sensor, call.Round, seed
		}
	}
}
