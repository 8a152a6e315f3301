// Package plots draws figures that are fit to print: the analysis as lines,
// simulation as markers with intervals, and the legend outside the axes.
package plots

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// A Figure is one or more panels with the same axes.
type Figure struct {
	Title string
	X, Y  Quantity
	LogX  bool
	// Categories, if set, name the x positions 0, 1, 2 and so on.
	Categories []string
	// TradeOff says that x is measured too, and shows of each series only its [Figure.Frontier].
	TradeOff bool
	Panels   []Panel
	// Legend holds groups of entries. A group starts a new row unless it fits on the last.
	Legend [][]Entry
	// ChosenLabel says what the points are that are [Point.Chosen].
	ChosenLabel string

	named bool // see NameLonePoints
}

// A Quantity is what an axis shows.
type Quantity struct {
	Label string
	Share bool // it lies from 0 to 1
	// Better is 1 if more is better, -1 if less is, and 0 if neither.
	Better float64
	// Multiple, if set, returns the unit that suits a value, and its size.
	Multiple func(x float64) (unit string, size float64)
	Target   *Target // or nil
}

// A Panel is one pair of axes.
type Panel struct {
	Title  string
	Series []Series
}

// A Series is points that are drawn alike.
type Series struct {
	Style
	Name   string // for [Figure.NameLonePoints]
	Points []Point
	// Level says that the series does not depend on x, and spans the axis.
	Level bool
}

// A Point has a measured and an analytic position, and may lack either.
type Point struct {
	X, Y   Coordinate
	Chosen bool // it gets a ring, and is always shown
}

// A Coordinate is a measured value with its interval, and that of the analysis. Each is NaN if there is none.
type Coordinate struct{ Value, Low, High, Analytic float64 }

// Exactly returns a coordinate that is set and not measured.
func Exactly(x float64) Coordinate { return Coordinate{x, x, x, x} }

// An Entry is a line of the legend. Without Marker it is a patch of colour. Line
// adds the line of its series, if that has one.
type Entry struct {
	Label string
	Style
	Line, Marker bool
}

// ProtocolName writes the paper's protocols as it does, and leaves any other text alone.
func ProtocolName(name string) string {
	if name == "tdma" || name == "fa" || name == "dfa" {
		return strings.ToUpper(name)
	}
	return name
}

// Frontier returns the points that no other beats on both axes, from the best x to the best y.
func (f *Figure) Frontier(points []Point) (frontier []Point) {
	points = slices.Clone(points)
	slices.SortStableFunc(points, func(a, b Point) int {
		return cmp.Or(cmp.Compare(f.X.Better*b.X.Value, f.X.Better*a.X.Value), cmp.Compare(f.Y.Better*b.Y.Value, f.Y.Better*a.Y.Value))
	})
	best := math.Inf(-1)
	for _, point := range points {
		if y := f.Y.Better * point.Y.Value; y > best {
			best, frontier = y, append(frontier, point)
		}
	}
	return frontier
}

// A trace is a series as it is drawn. Each of its points is defined.
type trace struct {
	Style
	name               string
	level              bool
	measured, analytic []Point
	chosen             []Point
}

func (f *Figure) traces(panel Panel) (traces []trace) {
	for _, series := range panel.Series {
		t := trace{Style: series.Style, name: series.Name, level: series.Level}
		for _, p := range series.Points {
			if series.Level {
				p.X = Exactly(0)
			}
			if !math.IsNaN(p.X.Value) && !math.IsNaN(p.Y.Value) {
				if t.measured = append(t.measured, p); p.Chosen {
					t.chosen = append(t.chosen, p)
				}
			}
			if !math.IsNaN(p.X.Analytic) && !math.IsNaN(p.Y.Analytic) {
				t.analytic = append(t.analytic, Point{X: Exactly(p.X.Analytic), Y: Exactly(p.Y.Analytic)})
			}
		}
		t.measured, t.analytic = f.arrange(t.measured), f.arrange(t.analytic)
		// A series that is the same in several colours would show only its last.
		twin := slices.IndexFunc(traces, func(other trace) bool {
			return !f.named && other.Shape == t.Shape && other.Open == t.Open && len(t.measured) > 0 && slices.EqualFunc(other.measured, t.measured, samePlace)
		})
		if twin >= 0 {
			traces[twin].Color, traces[twin].chosen = Neutral, append(traces[twin].chosen, t.chosen...)
		} else {
			traces = append(traces, t)
		}
	}
	return traces
}

func (f *Figure) arrange(points []Point) []Point {
	if f.TradeOff && f.X.Better != 0 && f.Y.Better != 0 {
		points = f.Frontier(points)
	}
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.X.Value, b.X.Value) })
	return slices.CompactFunc(points, samePlace)
}

func samePlace(a, b Point) bool { return a.X.Value == b.X.Value && a.Y.Value == b.Y.Value }

func (f *Figure) allTraces() (traces []trace) {
	for _, panel := range f.Panels {
		traces = append(traces, f.traces(panel)...)
	}
	return traces
}

// IsEmpty reports whether there is nothing to draw.
func (f *Figure) IsEmpty() bool {
	return !slices.ContainsFunc(f.allTraces(), func(t trace) bool { return len(t.measured)+len(t.analytic) > 0 })
}
