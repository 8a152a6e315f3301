package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/ehnet/ehnet/internal/sweep"
)

// mostFreshRuns bounds the replications that confirming can add to a study.
const mostFreshRuns = fewestAdded * sweep.MaxRuns

// A design is a point, weighed against the goal on some of its replications.
type design struct {
	row
	index  int       // of the point
	costs  []float64 // for each objective. Less is better, and what has no value is infinite.
	slacks []float64 // for each bound, the least first
}

func (m *Manifest) weigh(index int, sample Sample) *design {
	d := &design{row: row{&m.Points[index], sample}, index: index}
	for _, name := range m.Goal.Objectives {
		cost := m.objective(name, d.row)
		if m.Goal.Maximize {
			cost = -cost
		}
		if math.IsNaN(cost) {
			cost = math.Inf(1)
		}
		d.costs = append(d.costs, cost)
	}
	for _, bound := range m.Goal.Bounds {
		bounded := m.metric(bound.Metric)
		_, slack := bound.margin(bounded, bounded.Combine(sample.Of(bounded)))
		d.slacks = append(d.slacks, slack)
	}
	slices.Sort(d.slacks)
	return d
}

// objective returns the value of a varied path or a metric, or NaN.
func (m *Manifest) objective(name string, r row) float64 {
	if column := m.column(name); column >= 0 {
		return r.Cells[column].size()
	}
	measured := m.metric(name)
	return reached(measured, measured.Combine(r.sample.Of(measured)))
}

func (d *design) meets() bool { return len(d.slacks) == 0 || d.slacks[0] >= 0 }

func byCost(a, b *design) int { return slices.Compare(a.costs, b.costs) }

// bySlack puts first the design with the most room on its tightest bound.
func bySlack(a, b *design) int { return slices.Compare(b.slacks, a.slacks) }

// A choice is the search for the best design, as far as the finished runs take it.
type choice struct {
	ranked []*design // the points whose runs all have results, the best first
	// rejected and chosen are weighed on fresh replications. The rejected have no sample if one of those failed.
	rejected []*design
	chosen   *design
	tasks    []Task // the fresh replications
}

// choose takes the points that meet the bounds, from the best on, until one meets them on fresh
// replications too: the best of many is likely to have been lucky. Every run of the points must have been tried.
func (f *Folder) choose() *choice {
	c, next := &choice{}, int64(0)
	for _, i := range f.distinct() {
		point := &f.Points[i]
		if sample := f.sample(point, f.replicationsOf(point)); sample != nil {
			c.ranked = append(c.ranked, f.weigh(i, sample))
		}
		next = max(next, point.First+int64(f.MaxReplications))
	}
	slices.SortStableFunc(c.ranked, func(a, b *design) int { return cmp.Or(byCost(a, b), bySlack(a, b)) })
	for _, candidate := range c.ranked {
		if !candidate.meets() {
			continue
		}
		// Each candidate has replications of its own: those that rejected the last one took part in choosing this one.
		first, count := int(next-candidate.First), max(fewestAdded, len(candidate.sample))
		next += int64(count)
		var fresh Sample
		for index := first; index < first+count; index++ {
			run := f.runs[candidate.key(index)]
			c.tasks, fresh = append(c.tasks, Task{Point: candidate.Point, Run: run, point: candidate.index, index: index, confirms: true}), append(fresh, run)
		}
		if slices.Contains(fresh, nil) {
			break
		}
		if slices.ContainsFunc(fresh, func(run *Run) bool { return run.Error != "" }) {
			fresh = nil
		}
		confirmed := f.weigh(candidate.index, fresh)
		if fresh != nil && confirmed.meets() {
			c.chosen = confirmed
			break
		}
		c.rejected = append(c.rejected, confirmed)
	}
	return c
}

// latest returns the ranked designs, each on its fresh replications if it had any.
func (c *choice) latest() []*design {
	fresh := map[int]*design{}
	for _, d := range append(slices.Clip(c.rejected), c.chosen) {
		if d != nil {
			fresh[d.index] = d
		}
	}
	var all []*design
	for _, d := range c.ranked {
		if d = cmp.Or(fresh[d.index], d); d.sample != nil {
			all = append(all, d)
		}
	}
	return all
}

// bestOf returns the first of some ranked designs that meets the bounds, or else the one that comes nearest, or nil.
func bestOf(designs []*design) *design {
	if i := slices.IndexFunc(designs, (*design).meets); i >= 0 {
		return designs[i]
	}
	if len(designs) == 0 {
		return nil
	}
	return slices.MinFunc(designs, bySlack)
}

// outcomes says what became of each point, in a word.
func (f *Folder) outcomes(c *choice) []string {
	words := map[runKey]string{}
	for _, d := range c.ranked {
		if words[d.key(0)] = "misses"; d.meets() {
			words[d.key(0)] = "meets"
		}
	}
	for _, d := range c.rejected {
		words[d.key(0)] = "unconfirmed"
	}
	if c.chosen != nil {
		words[c.chosen.key(0)] = "chosen"
	}
	outcomes := make([]string, len(f.Points))
	for i := range f.Points {
		outcomes[i] = cmp.Or(words[f.Points[i].key(0)], "failed")
	}
	return outcomes
}
