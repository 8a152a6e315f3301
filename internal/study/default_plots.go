package study

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/sweep"
)

// defaultPlots draws each metric against the numeric key that has the most
// values, and the trade-off if that key is the protocol or a parameter of it.
func (d *Manifest) defaultPlots() []sweep.Plot {
	type spread struct {
		path    string
		values  int
		numeric bool
	}
	var varied []spread
	points := d.allPoints()
	for i, column := range d.Columns {
		if values := valuesOf(points, i); len(values) > 1 {
			varied = append(varied, spread{column.Path, len(values), allNumbers(values)})
		}
	}
	if len(varied) == 0 {
		return []sweep.Plot{tradeOff(sweep.Plot{})}
	}
	rank := func(s spread) int {
		if d.Goal != nil && s.path == d.Goal.Objectives[0] {
			return math.MaxInt
		}
		if s.numeric {
			return len(points) + s.values
		}
		return s.values
	}
	slices.SortStableFunc(varied, func(a, b spread) int { return cmp.Compare(rank(b), rank(a)) })

	base := sweep.Plot{X: varied[0].path, Scale: "auto"}
	// One key is left to tell the series apart: the protocol, if that varies.
	others := varied[1:]
	series := slices.IndexFunc(others, func(s spread) bool { return s.path == "protocol.name" || s.path == "protocol" })
	for i, other := range others {
		switch {
		case i == series, series < 0 && i == len(others)-1:
		case other.values == 2 && !other.numeric && base.Fill == "":
			base.Fill = other.path
		case other.values <= mostPanels && base.Panels == "":
			base.Panels = other.path
		case other.values <= plots.Colors && base.Color == "":
			base.Color = other.path
		}
	}
	var all []sweep.Plot
	for i, name := range slices.Concat([]string{"delivery", "efficiency"}, d.Metrics) {
		base.Name, base.Y = notInFileName.ReplaceAllString(name, "_"), d.metrics()[i].Name
		all = append(all, base)
	}
	if d.Goal != nil {
		return d.goalPlots(all, base, varied[0].numeric)
	}
	if strings.HasPrefix(base.X, "protocol") {
		all = append(all, tradeOff(base))
	}
	return all
}

// goalPlots begins with the trade-off of a measured objective and the first bound, and
// leaves out efficiency unless the goal asks for it.
func (d *Manifest) goalPlots(all []sweep.Plot, base sweep.Plot, xIsNumeric bool) []sweep.Plot {
	asked := d.goalMetrics()
	all = slices.DeleteFunc(all, func(p sweep.Plot) bool { return p.Y == metric.Efficiency.Name && !slices.Contains(asked, p.Y) })
	if d.column(d.Goal.Objectives[0]) >= 0 || len(asked) < 2 {
		return all
	}
	plot := tradeOff(base)
	if plot.X, plot.Y = asked[0], asked[1]; xIsNumeric {
		plot.Along = []string{base.X}
	}
	return slices.Insert(all, 0, plot)
}

var notInFileName = regexp.MustCompile(`[^A-Za-z0-9_-]`)

func tradeOff(plot sweep.Plot) sweep.Plot {
	plot.SetDefaults()
	plot.Name = "trade-off"
	return plot
}
