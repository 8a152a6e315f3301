package study

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A Verdict is the answer of a study that has a [Goal].
type Verdict struct {
	Met        bool     `json:"met"`
	Objectives []string `json:"objectives"`
	Maximize   bool     `json:"maximize"`
	// Design is the chosen one, or the nearest if none meets the bounds. It is nil if no point has a result.
	Design *Assessment `json:"design"`
	// Unconfirmed met the bounds and were better, but missed them on fresh replications.
	Unconfirmed []*Assessment `json:"unconfirmed"`
	// NextBetter has the design one step better in each objective, which misses the bounds.
	NextBetter []*Assessment `json:"next_better"`
	// Edges are the varied paths that have the least or the greatest of their values.
	Edges []string `json:"edges"`

	Headline string    `json:"headline"`
	Basis    string    `json:"basis"`
	Findings []Finding `json:"findings"`

	arbitrary bool // no design that meets the bounds has a value for any objective
	chief     int  // how many of the findings come before those that only give background
	// scenario is that of Design. A merge may lack its files or its protocol.
	scenario   *scenarios.Scenario
	unloadable error
}

// Chief returns the findings that a short account must have.
func (v *Verdict) Chief() []Finding { return v.Findings[:v.chief] }

// IsDoubtful reports whether a design that meets the bounds may do so by chance, or not for long, or need not be the best.
func (v *Verdict) IsDoubtful() bool {
	return v.arbitrary || v.Design.Stores == storesRunDown || slices.ContainsFunc(v.Design.Margins, func(m Margin) bool { return m.WithinNoise })
}

// A Finding is a few sentences on one topic.
type Finding struct {
	Topic string `json:"topic"`
	Text  string `json:"text"`
}

// An Assessment is how a design fares on some of its replications.
type Assessment struct {
	Name             string                     `json:"name"`
	Sets             []string                   `json:"sets"`       // as --set takes them
	Objectives       map[string]emulator.Number `json:"objectives"` // in units without a prefix
	FirstReplication int64                      `json:"first_replication"`
	Replications     int                        `json:"replications"`
	Margins          []Margin                   `json:"bounds"`
	Lost             []Loss                     `json:"lost"`
	Stores           string                     `json:"stores"`

	*design      `json:"-"`
	storeWarning string
}

// What the runs say of a design's stores.
const (
	storesLast    = "last"
	storesRunDown = "run_down"
	storesRunOut  = "run_out" // at times
	storesUnknown = "unknown"
)

// A Margin is how a design fares against one bound.
type Margin struct {
	Bound
	Value emulator.Number   `json:"value"`
	CI95  emulator.Interval `json:"ci95"`
	// Margin is in the metric's unit, and negative if the bound is missed.
	Margin emulator.Number `json:"margin"`
	Met    bool            `json:"met"`
	// WithinNoise says that the interval reaches to both sides of the bound.
	WithinNoise bool `json:"within_noise"`
	// RunsMissed counts the replications that miss the bound on their own.
	RunsMissed int `json:"runs_missed"`

	metric *metric.Metric
	sample metric.Sample
	slack  float64
}

func (j *judgement) assess(d *design) *Assessment {
	a := &Assessment{Name: j.name(d), Sets: d.Sets, Objectives: map[string]emulator.Number{}, Replications: len(d.sample), Margins: []Margin{}, Lost: d.sample.Losses(), design: d, Stores: storesUnknown}
	for _, name := range j.Goal.Objectives {
		a.Objectives[name] = emulator.Number(j.objective(name, d.row))
	}
	if len(d.sample) == 0 {
		return a
	}
	for _, bound := range j.Goal.Bounds {
		a.Margins = append(a.Margins, bound.assess(j.metric(bound.Metric), d.sample))
	}
	a.FirstReplication = d.sample[0].Replication
	a.Stores, a.storeWarning = d.sample.stores()
	return a
}

func (b Bound) assess(m *metric.Metric, sample Sample) Margin {
	runs, estimate := sample.Of(m), sample.Estimate(m)
	all := m.Combine(runs)
	margin, slack := b.margin(m, all)
	low, high := float64(estimate.CI95.Low), float64(estimate.CI95.High)
	return Margin{
		Bound: b, Value: estimate.Value, CI95: estimate.CI95, Margin: emulator.Number(margin), Met: slack >= 0,
		WithinNoise: b.Min != nil && low < *b.Min && *b.Min <= high || b.Max != nil && low <= *b.Max && *b.Max < high,
		RunsMissed:  len(slices.DeleteFunc(runs, func(run metric.Sample) bool { return m.Within(run, b.Min, b.Max) })),
		metric:      m, sample: all, slack: slack,
	}
}

// tightest returns the bound with the least room. There must be one.
func (a *Assessment) tightest() Margin {
	return slices.MinFunc(a.Margins, func(a, b Margin) int { return cmp.Compare(a.slack, b.slack) })
}

// stores goes by the warnings of the runs, and returns the one that tells.
func (s Sample) stores() (state, warning string) {
	runsDown := func(warning string) bool {
		return strings.Contains(warning, " are running down") || strings.Contains(warning, " ran down, ")
	}
	warned := 0
	for _, run := range slices.Backward(s) {
		if i := slices.IndexFunc(run.Warnings, runsDown); i >= 0 {
			warned, warning = warned+1, run.Warnings[i]
		}
	}
	if 2*warned >= len(s) {
		return storesRunDown, warning
	}
	if warned > 0 {
		warning = "in some of the runs, " + warning
	}
	for _, doubt := range s.Warnings() {
		if strings.Contains(doubt, "whether the stores last") || strings.Contains(doubt, " is too short ") {
			warning = cmp.Or(warning, doubt)
		}
	}
	switch {
	case slices.ContainsFunc(s, ranShort):
		return storesRunOut, warning
	case warning != "":
		return storesUnknown, warning
	}
	return storesLast, ""
}

func ranShort(run *Run) bool {
	return run.Readings.Lost.By(trace.NoEnergy)+run.Readings.Lost.By(trace.Depleted) > 0 || run.Deployment != nil && run.Deployment.DarkSensors > 0
}

// judge returns the verdict of a choice that has ended.
func (f *Folder) judge(c *choice) *Verdict {
	j := &judgement{Manifest: f.Manifest, choice: c, designs: c.latest(), Verdict: &Verdict{
		Met: c.chosen != nil, Objectives: f.Goal.Objectives, Maximize: f.Goal.Maximize,
		Unconfirmed: []*Assessment{}, NextBetter: []*Assessment{}, Edges: []string{}, Findings: []Finding{},
	}}
	for i := range f.Columns {
		j.values = append(j.values, valuesOf(f.allPoints(), i))
	}
	for _, d := range c.rejected {
		j.Unconfirmed = append(j.Unconfirmed, j.assess(d))
	}
	if j.answer = bestOf(j.designs); j.answer == nil {
		j.Headline, j.Basis = "There is no answer, since no design has a result.", "Every design had a run that failed."
		return j.Verdict
	}
	j.Verdict.Design = j.assess(j.answer)
	j.scenario, j.unloadable = scenarios.Parse(ResolvedPath(f.Path), []byte(f.YAML), j.answer.Sets...)
	j.tell()
	return j.Verdict
}

// A judgement is what a verdict is worked out from.
type judgement struct {
	*Manifest
	*Verdict
	choice  *choice
	designs []*design // see choice.latest
	answer  *design
	values  [][]Cell // of each column
}

func (j *judgement) where(keep func(*design) bool) []*design {
	return slices.DeleteFunc(slices.Clone(j.designs), func(d *design) bool { return !keep(d) })
}

// nextBetter returns the design that is one step better than the answer in an objective, no worse in
// those before it, and otherwise most like it; or nil. It misses the bounds, or it would have been chosen.
func (j *judgement) nextBetter(objective int) *design {
	// A metric's value on fresh replications is not the one that it was ranked by.
	costs := j.contenders()[0].costs
	better := j.where(func(d *design) bool {
		return !d.meets() && slices.Equal(d.costs[:objective], costs[:objective]) && d.costs[objective] < costs[objective]
	})
	if len(better) == 0 {
		return nil
	}
	return slices.MinFunc(better, func(a, b *design) int {
		return cmp.Or(cmp.Compare(b.costs[objective], a.costs[objective]), cmp.Compare(j.differences(a), j.differences(b)), bySlack(a, b))
	})
}

// differences counts the values in which a design is not the answer.
func (j *judgement) differences(d *design) (n int) {
	for i, cell := range d.Cells {
		if own := j.answer.Cells[i]; cell.Text != own.Text && (!cell.Unused || !own.Unused) {
			n++
		}
	}
	return n
}

// edge says whether the answer has the "least" or the "greatest" of the numbers that its grid gives a column.
func (j *judgement) edge(column int) string {
	own, low, high := j.answer.Cells[column].size(), math.Inf(1), math.Inf(-1)
	for _, point := range j.Points {
		if size := point.Cells[column].size(); point.Grid == j.answer.Grid && !math.IsNaN(size) {
			low, high = min(low, size), max(high, size)
		}
	}
	switch path := j.Columns[column].Path; {
	case low == high, path == "seed", path == "replication":
	case own == low:
		return "least"
	case own == high:
		return "greatest"
	}
	return ""
}
