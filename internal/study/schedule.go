package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/text"
)

// A Shard is a fixed share of a study's runs: number Index of Count, from 0.
type Shard struct{ Index, Count int }

// Whole is the shard that holds every run.
var Whole = Shard{0, 1}

// MaxShards limits the shards of a study.
const MaxShards = 100_000

// ParseShard reads I/N.
func ParseShard(written string) (Shard, error) {
	index, count, _ := strings.Cut(written, "/")
	i, indexErr := strconv.Atoi(strings.TrimSpace(index))
	n, countErr := strconv.Atoi(strings.TrimSpace(count))
	switch {
	case indexErr != nil || countErr != nil:
		return Shard{}, errors.New("write I/N, as in 0/4 for the first of four shards")
	case n < 1 || n > MaxShards:
		return Shard{}, fmt.Errorf("a study has from 1 to %s shards", text.Count(MaxShards))
	case i < 0 || i >= n:
		return Shard{}, fmt.Errorf("shards count from 0, so these are 0/%d to %d/%d", n, n-1, n)
	}
	return Shard{i, n}, nil
}

// A Task is a run that the study needs.
type Task struct {
	Point *Point
	Run   *Run // nil if it has not been tried

	point, index int
	turn         int  // which shard does it, modulo their number
	confirms     bool // it is a fresh replication of a design that would be chosen
}

// Replication returns the number of the task's replication.
func (t Task) Replication() int64 { return t.Point.key(t.index).replication }

// Done reports whether the run has a result.
func (t Task) Done() bool { return t.Run != nil && t.Run.Error == "" }

// Shard returns which of that many shards does the run.
func (t Task) Shard(count int) int { return t.turn % count }

// Tasks lists the runs of a shard, as far as the finished ones show what is needed.
// Those that confirm a choice come when all others have been tried, and only [Whole] has them.
func (f *Folder) Tasks(shard Shard) (tasks []Task) {
	seen := map[runKey]bool{}
	for turn, i := range f.distinct() {
		point := &f.Points[i]
		for index := range f.replicationsOf(point) {
			task := Task{Point: point, Run: f.runs[point.key(index)], point: i, index: index, turn: turn*f.Replications + index}
			if f.IntervalWidth > 0 {
				task.turn = turn // only a shard that has all of a point's runs knows when to stop
			}
			if key := point.key(index); !seen[key] {
				if seen[key] = true; task.Shard(shard.Count) == shard.Index {
					tasks = append(tasks, task)
				}
			}
		}
	}
	if f.Goal != nil && shard == Whole && !slices.ContainsFunc(tasks, func(t Task) bool { return t.Run == nil }) {
		tasks = append(tasks, f.choose().tasks...)
	}
	return tasks
}

// AwaitsConfirmation reports whether the only runs that are missing are fresh replications of a choice.
func (f *Folder) AwaitsConfirmation() bool {
	return f.Goal != nil && slices.ContainsFunc(f.Tasks(Whole), func(t Task) bool { return t.confirms && t.Run == nil })
}

// sample returns a point's first runs, or nil if one of them has no result.
func (f *Folder) sample(point *Point, replications int) Sample {
	sample := make(Sample, replications)
	for i := range sample {
		if sample[i] = f.runs[point.key(i)]; sample[i] == nil || sample[i].Error != "" {
			return nil
		}
	}
	return sample
}

// fewestAdded keeps a point from stopping at a few runs that agree by chance.
const fewestAdded = 5

// replicationsOf returns how many runs a point needs. Each step depends only on
// the runs before it, so no other run that the folder happens to hold, and no
// order of finishing, changes the answer.
func (f *Folder) replicationsOf(point *Point) int {
	n := f.Replications
	for n < f.MaxReplications {
		sample := f.sample(point, n)
		if sample == nil {
			break
		}
		excess := sample.width() / f.IntervalWidth
		if excess <= 1 {
			break
		}
		// The width falls as one over the root of the runs. Few runs tell it poorly, so at most double them.
		n = min(f.MaxReplications, max(fewestAdded, int(math.Ceil(float64(n)*min(2, max(1.1, excess*excess))))))
	}
	return n
}

// width returns that of the widest interval of the default metrics. A metric that is undefined has none.
func (s Sample) width() (widest float64) {
	for _, m := range defaults {
		if e := s.Estimate(m); e.CI95.Low.Defined() {
			widest = max(widest, float64(e.CI95.High-e.CI95.Low))
		} else if e.Value.Defined() {
			return math.Inf(1)
		}
	}
	return widest
}

// Run does the runs of a shard that have no result in the folder, and returns
// how many it did. A run that fails is recorded, and is no error.
func (p *Plan) Run(ctx context.Context, f *Folder, shard Shard, workers Workers) (ran int, err error) {
	return p.run(ctx, f, func() []Task { return f.Tasks(shard) }, workers)
}

// Confirm does the fresh replications that a choice lacks, and returns how many.
func (p *Plan) Confirm(ctx context.Context, f *Folder, workers Workers) (ran int, err error) {
	return p.run(ctx, f, func() []Task {
		return slices.DeleteFunc(f.Tasks(Whole), func(t Task) bool { return !t.confirms })
	}, workers)
}

func (p *Plan) run(ctx context.Context, f *Folder, needed func() []Task, workers Workers) (ran int, err error) {
	journal := f.newJournal()
	for tried := map[runKey]bool{}; err == nil; {
		tasks := slices.DeleteFunc(needed(), func(t Task) bool { return t.Done() || tried[t.Point.key(t.index)] })
		if len(tasks) == 0 {
			break
		}
		for _, task := range tasks {
			tried[task.Point.key(task.index)] = true
		}
		// A replication of every point before the next one makes the time left a fair guess.
		slices.SortStableFunc(tasks, func(a, b Task) int { return cmp.Compare(a.index, b.index) })
		err = workers.each(ctx, len(tasks), func(ctx context.Context, i int) error {
			run, err := p.do(ctx, tasks[i])
			if err != nil {
				return err
			}
			return journal.add(run)
		})
	}
	closeErr := journal.close()
	return journal.added, cmp.Or(err, closeErr)
}

// do returns an error only where the whole sweep must stop.
func (p *Plan) do(ctx context.Context, task Task) (*Run, error) {
	s, err := p.scenario(task.point)
	if err != nil {
		return nil, err
	}
	run, err := emulate(ctx, Trial{Scenario: withReplication(s, task.Replication())})
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if run.Build, run.Point = p.Build, task.Point.ID; err != nil {
		run.Error = err.Error()
		run.RunID, _ = emulator.RunID(withReplication(s, run.Replication)) // none, if that is what failed
	}
	if p.recipes[task.point].readsFiles {
		if id, err := emulator.RunID(withReplication(s, 0)); err != nil || id != task.Point.ID {
			return nil, fmt.Errorf("%s changed during the sweep", strings.Join(s.Inputs(), " or "))
		}
	}
	return run, nil
}

// SensorRounds returns the size of the work of some tasks.
func (p *Plan) SensorRounds(tasks []Task) (total float64) {
	for _, task := range tasks {
		total += p.recipes[task.point].sensorRounds
	}
	return total
}
