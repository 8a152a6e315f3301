package plots

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Target is the range in which a quantity should lie. An open end is infinite.
type Target struct {
	Low, High float64
	// Reach is how far past an end the axis goes, or 0 for no limit. Points beyond are marked at
	// its edge: on an axis that held them all, those near the target could not be told apart.
	Reach float64
	Label string
}

func (t *Target) ends() []float64 {
	if t == nil {
		return nil
	}
	return slices.DeleteFunc([]float64{t.Low, t.High}, func(end float64) bool { return math.IsInf(end, 0) })
}

// frame returns the part of an extent that is worth showing, with the target's ends.
func (t *Target) frame(e extent) extent {
	if t != nil && t.Reach > 0 && e.high >= t.Low-t.Reach && e.low <= t.High+t.Reach {
		e = extent{max(e.low, t.Low-t.Reach), min(e.high, t.High+t.Reach)}
	}
	for _, end := range t.ends() {
		e.include(Exactly(end))
	}
	return e
}

// targets draws those of a figure, below its data.
type targets struct{ *Figure }

// Plot implements plot.Plotter.
func (t targets) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	t.X.Target.draw(&c, toX, func(at *vg.Point) *vg.Length { return &at.X })
	t.Y.Target.draw(&c, toY, func(at *vg.Point) *vg.Length { return &at.Y })
}

// draw shades what misses the target, and rules its ends. to places a value, and along picks its axis of a point.
func (t *Target) draw(c *draw.Canvas, to func(float64) vg.Length, along func(*vg.Point) *vg.Length) {
	for i, end := range t.ends() {
		missed, rule := c.Rectangle, c.Rectangle
		if *along(&rule.Min), *along(&rule.Max) = to(end), to(end); i == 0 && end == t.Low {
			*along(&missed.Max) = to(end)
		} else {
			*along(&missed.Min) = to(end)
		}
		c.SetColor(color.NRGBA{A: 0x10})
		c.Fill(missed.Path())
		c.StrokeLines(draw.LineStyle{Color: color.Gray{0x30}, Width: 0.9, Dashes: []vg.Length{3, 2}}, []vg.Point{rule.Min, rule.Max})
	}
}

// drawRing marks a chosen point.
func drawRing(c *draw.Canvas, at vg.Point) {
	const radius = 6.5
	var ring vg.Path
	ring.Move(at.Add(vg.Point{X: radius}))
	ring.Arc(at, radius, 0, 2*math.Pi)
	ring.Close()
	c.SetLineStyle(draw.LineStyle{Color: color.Black, Width: 1.1})
	c.Stroke(ring)
}

// clamp returns the nearest place within the axes.
func clamp(c *draw.Canvas, at vg.Point) vg.Point {
	return vg.Point{X: min(max(at.X, c.Min.X), c.Max.X), Y: min(max(at.Y, c.Min.Y), c.Max.Y)}
}

// drawArrowhead points from the edge of the axes to a place beyond them.
func (s Style) drawArrowhead(c *draw.Canvas, at vg.Point) {
	tip := clamp(c, at)
	back := vg.Point{Y: vg.Length(math.Copysign(5, float64(tip.Y-at.Y)))}
	if tip.Y == at.Y {
		back = vg.Point{X: vg.Length(math.Copysign(5, float64(tip.X-at.X)))}
	}
	base, side := tip.Add(back), vg.Point{X: back.Y / 2, Y: back.X / 2}
	c.StrokeLines(draw.LineStyle{Color: s.color(), Width: 0.9}, []vg.Point{base.Add(side), tip, base.Sub(side)})
}

// targetKeys says what the marks of targets and of a choice stand for.
func (f *Figure) targetKeys() (lines []string) {
	x, y := f.axes()
	var chosen, beyond bool
	for _, t := range f.allTraces() {
		chosen = chosen || len(t.chosen) > 0
		beyond = beyond || slices.ContainsFunc(t.measured, func(p Point) bool { return !y.holds(p.Y.Value) || f.TradeOff && !x.holds(p.X.Value) })
	}
	if chosen {
		lines = append(lines, "Ring: "+f.ChosenLabel+".")
	}
	var labels []string
	for _, t := range []*Target{f.Y.Target, f.X.Target} {
		if t != nil {
			labels = append(labels, t.Label)
		}
	}
	if labels == nil {
		return lines
	}
	line := "Grey: misses the target of " + strings.Join(labels, " or that of ") + "."
	if beyond {
		line += " Arrowheads: points off the scale."
	}
	return append(lines, line)
}
