// Package sweep reads the sweep section of a scenario: the values that keys
// take, and the figures to draw. Package study runs it.
package sweep

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/text"
)

// Limits that keep planning a study within seconds.
const (
	maxPoints = 100_000
	MaxRuns   = 1_000_000
	maxPlots  = 100
)

// A Section is a study as its file describes it.
type Section struct {
	Replications    int          `yaml:"replications" range:"[1,100000]" doc:"Runs of each point. Replication k of every point meets the same harvests, readings and gains."`
	IntervalWidth   *float64     `yaml:"interval_width" range:"(0,1]" unit:"%" doc:"If set, a point gets more replications until the 95% intervals of delivery and efficiency are at most this wide, from end to end."`
	MaxReplications int          `yaml:"max_replications" range:"[1,100000]" doc:"Where interval_width gives up."`
	Vary            keys.Paths   `yaml:"vary" doc:"The values that keys take, in every combination: a list, {from, to, step}, or {from, to, points} with an optional scale: log."`
	Grids           []Grid       `yaml:"grids" doc:"Several sets of combinations in one study. Each adds its own vary to the one above."`
	Minimize        Objectives   `yaml:"minimize,omitempty" doc:"A varied path or a metric, or a list of them by falling priority. The sweep picks the point with the least that meets expect, and writes it to best.yaml."`
	Maximize        Objectives   `yaml:"maximize,omitempty" doc:"The same, for the greatest."`
	Metrics         []MetricName `yaml:"metrics" doc:"Further metrics, each with columns of its name in results.csv."`
	Plots           []Plot       `yaml:"plots" doc:"The figures. With none, each metric is drawn, and the trade-off of delivery and efficiency."`
	Folder          string       `yaml:"folder" doc:"Where the scenario's relative paths start, if not beside this file. The study.yaml of a results folder sets it."`

	// File is the whole scenario as it was written, with its overrides.
	File *keys.Node
}

// A MetricName has a table, from which the decoder and the schema take the names.
type MetricName string

var _ = metric.Catalog[MetricName]()

// A Grid is every combination of the values of some keys.
type Grid struct {
	Name string     `yaml:"name" doc:"Labels the grid's series in figures, and its rows in results.csv."`
	Vary keys.Paths `yaml:"vary" doc:"As sweep.vary, whose values it replaces for a path that both have."`

	Axes []Axis
}

// Size returns the number of combinations, which may pass the range of an int.
func (g *Grid) Size() float64 {
	size := 1.0
	for _, axis := range g.Axes {
		size *= float64(len(axis.Values))
	}
	return size
}

// Combination returns number n, from 0, with the last axis changing fastest. A
// section comes before the keys inside it, which it would otherwise replace.
func (g *Grid) Combination(n int) []keys.Setting {
	settings := make([]keys.Setting, len(g.Axes))
	for i, axis := range slices.Backward(g.Axes) {
		settings[i] = keys.Setting{Path: axis.Path, Value: axis.Values[n%len(axis.Values)]}
		n /= len(axis.Values)
	}
	slices.SortStableFunc(settings, func(a, b keys.Setting) int { return strings.Count(a.Path, ".") - strings.Count(b.Path, ".") })
	return settings
}

// SetDefaults is called by the decoder.
func (s *Section) SetDefaults() { s.Replications, s.MaxReplications = 5, 100 }

// Validate checks the keys against each other.
func (s *Section) Validate() error {
	if s.IntervalWidth != nil && s.MaxReplications < s.Replications {
		return fmt.Errorf("max_replications: %d is below replications, %d", s.MaxReplications, s.Replications)
	}
	if s.Minimize != "" && s.Maximize != "" {
		return errors.New("maximize: the sweep has minimize too; keep one, and bound the other in expect (minimize: [] takes it back)")
	}
	if len(s.Plots) > maxPlots {
		return fmt.Errorf("plots: %d of them pass the limit of %d", len(s.Plots), maxPlots)
	}
	return nil
}

// A resolver gathers the problems of one section.
type resolver struct {
	scenario any
	problems keys.Problems
	values   int // made so far, so that many long ranges cannot exhaust memory
}

func (r *resolver) report(at *keys.Node, path string, err error) {
	r.problems = append(r.problems, keys.Blame(at, path, err))
}

// Resolve checks the section against the keys of its scenario and spells out
// its ranges. After it there is at least one grid, and each has all its axes.
func (s *Section) Resolve(file *keys.Node, scenario any) keys.Problems {
	s.File = file
	r, section := &resolver{scenario: scenario}, file.Get("sweep")
	shared := r.axes(s.Vary.Node, "sweep.vary")
	for i := range s.Grids {
		grid, path := &s.Grids[i], fmt.Sprintf("sweep.grids[%d]", i)
		grid.Axes = slices.Clone(shared)
		for _, axis := range r.axes(grid.Vary.Node, path+".vary") {
			if at := indexOf(grid.Axes, axis.Path); at >= 0 {
				grid.Axes[at] = axis
			} else {
				grid.Axes = append(grid.Axes, axis)
			}
		}
	}
	if len(s.Grids) == 0 {
		s.Grids = []Grid{{Axes: shared}}
	}
	if len(r.problems) > 0 {
		return r.problems
	}
	if err := s.checkSize(); err != nil {
		r.report(section, "sweep", err)
	}
	r.objectives(s, section)
	for i := range s.Plots {
		r.plot(s, i, section.Get("plots").Items[i])
	}
	return r.problems
}

func (s *Section) checkSize() error {
	points := 0.0
	for _, grid := range s.Grids {
		points += grid.Size()
	}
	replications := s.Replications
	if s.IntervalWidth != nil {
		replications = s.MaxReplications
	}
	switch {
	case points > maxPoints:
		return fmt.Errorf("it has %.0f points, and the limit is %s; vary fewer keys or take longer steps", points, text.Count(maxPoints))
	case int(points)*replications > MaxRuns:
		return fmt.Errorf("%s of up to %s each pass the limit of %s runs",
			text.Plural(int(points), "point"), text.Plural(replications, "replication"), text.Count(MaxRuns))
	}
	return nil
}

// Paths lists every path that some grid varies, in the order written.
func (s *Section) Paths() (paths []string) {
	for _, grid := range s.Grids {
		for _, axis := range grid.Axes {
			if !slices.Contains(paths, axis.Path) {
				paths = append(paths, axis.Path)
			}
		}
	}
	return paths
}

var errNoValues = errors.New("has no values; give a list, as in [1, 2], or a range, as in {from: 1, to: 2, step: 0.5}")

// FirstValue returns the first value that a varied path takes.
func (s *Section) FirstValue(path string) *keys.Node {
	for _, grid := range s.Grids {
		if i := indexOf(grid.Axes, path); i >= 0 {
			return grid.Axes[i].Values[0]
		}
	}
	return nil
}
