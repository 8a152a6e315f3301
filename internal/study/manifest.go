// Package study runs the sweep section of a scenario into a results folder:
// which runs there are, how they are kept, and the tables and figures of them.
package study

import (
	"reflect"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/sweep"
)

// Format is the version of a results folder, and of the JSON that the commands on studies print.
const Format = 1

// A Manifest says what a study consists of. It is enough to merge and report
// runs, so that needs neither the scenario's files nor its protocol.
type Manifest struct {
	Format int `json:"format"`
	Build
	Design
	Title  string `json:"title"`
	Name   string `json:"name"`   // the scenario's
	Source string `json:"source"` // the absolute path of its file, or "" if it is shipped
	YAML   string `json:"yaml"`   // the resolved study

	Plots []sweep.Plot `json:"plots"`
	// Metrics names those that the study lists or draws, beside the default ones.
	Metrics  []string `json:"metrics,omitempty"`
	HasRadio bool     `json:"has_radio,omitempty"`
	Goal     *Goal    `json:"goal,omitempty"`
}

// metrics returns all that the study shows.
func (m *Manifest) metrics() []*metric.Metric {
	all, _ := Metrics(m.Metrics, m.HasRadio) // the names were checked
	return all
}

// metric returns one of them, or nil.
func (m *Manifest) metric(name string) *metric.Metric {
	for _, shown := range m.metrics() {
		if shown.Name == name {
			return shown
		}
	}
	return nil
}

// A Design is what decides the content of results.csv.
type Design struct {
	Replications    int      `json:"replications"`
	MaxReplications int      `json:"max_replications"`
	IntervalWidth   float64  `json:"interval_width"` // 0 if there is no target
	Columns         []Column `json:"columns"`
	Points          []Point  `json:"points"`
}

// A Column is a varied path.
type Column struct {
	Path    string `json:"path"`
	Meaning string `json:"meaning"`
	Unit    string `json:"unit"` // of its cells' numbers
}

// A Point is one combination of values.
type Point struct {
	// ID is the run id of replication 0. With a replication's number it stands
	// for that replication's run id, which then need not be computed to find it.
	ID    string   `json:"id"`
	First int64    `json:"first"` // the number of its first replication
	Grid  string   `json:"grid,omitempty"`
	Cells []Cell   `json:"cells"`
	Sets  []string `json:"sets"` // the overrides that give it
	// Attach has the flags of the programs that play in it. They are shown to the user, and never run.
	Attach []string `json:"attach,omitempty"`
}

// A Cell is the value of a column's key at a point.
type Cell struct {
	Text   string   `json:"text"`
	Number *float64 `json:"number,omitempty"`
	Unused bool     `json:"unused,omitempty"` // the point's protocol or model has no such key
}

// sameRuns overlooks the wording of columns, which may change between releases.
func (d *Design) sameRuns(other *Design) bool {
	return d.Replications == other.Replications && d.MaxReplications == other.MaxReplications && d.IntervalWidth == other.IntervalWidth &&
		slices.EqualFunc(d.Columns, other.Columns, func(a, b Column) bool { return a.Path == b.Path }) && slices.EqualFunc(d.Points, other.Points, samePoint)
}

// samePoint does not mind where the attached programs lie: the id covers what they are.
func samePoint(a, b Point) bool {
	a.Attach, b.Attach = nil, nil
	return reflect.DeepEqual(a, b)
}

func (d *Design) column(path string) int {
	return slices.IndexFunc(d.Columns, func(c Column) bool { return c.Path == path })
}

func (d *Design) allPoints() []*Point {
	points := make([]*Point, len(d.Points))
	for i := range points {
		points[i] = &d.Points[i]
	}
	return points
}

// distinct returns the index of each point that is not an earlier one over again.
func (d *Design) distinct() (indexes []int) {
	seen := map[runKey]bool{}
	for i, point := range d.Points {
		if key := point.key(0); !seen[key] {
			seen[key], indexes = true, append(indexes, i)
		}
	}
	return indexes
}

// Describe names a point by its values.
func (p *Point) Describe() string {
	if len(p.Sets) == 0 {
		return "the scenario"
	}
	return strings.Join(p.Sets, " ")
}
