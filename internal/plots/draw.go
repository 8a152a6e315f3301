package plots

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ehnet/ehnet/internal/text"
)

// Sizes, in points. The width is that of the text on an A4 page.
const (
	figureWidth = 16 * vg.Centimeter
	margin      = 8
	titleHeight = 20
	rowHeight   = 14
	textSize    = 9
)

func textStyle(size vg.Length) draw.TextStyle {
	return draw.TextStyle{
		Color: color.Gray{0x20}, Handler: plot.DefaultTextHandler, YAlign: draw.YCenter,
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

// fit shortens a text to a width, and escapes the characters that XML cannot hold.
func fit(s string, style draw.TextStyle, width vg.Length) string {
	letters := []rune(text.Printable(s))
	if len(letters) < 300 && style.Width(string(letters)) <= width {
		return string(letters)
	}
	for letters = letters[:min(len(letters), 300)]; len(letters) > 0 && style.Width(string(letters)+"...") > width; {
		letters = letters[:len(letters)-1]
	}
	return string(letters) + "..."
}

func (f *Figure) tiles() (tiles draw.Tiles, height vg.Length) {
	tiles.Cols = min(len(f.Panels), 3)
	if len(f.Panels) == 4 {
		tiles.Cols = 2
	}
	tiles.Rows, tiles.PadX, tiles.PadY = (len(f.Panels)+tiles.Cols-1)/tiles.Cols, 8, 8
	return tiles, vg.Length(tiles.Rows) * [...]vg.Length{1: 270, 2: 240, 3: 180}[tiles.Cols]
}

func (f *Figure) height() vg.Length {
	_, panels := f.tiles()
	return 2*margin + titleHeight + panels + rowHeight*vg.Length(len(f.legendRows())+len(f.keys())+1) + 6
}

func (f *Figure) draw(page draw.Canvas) {
	c := page
	center := func(s string, size, y vg.Length) {
		style := textStyle(size)
		style.XAlign = draw.XCenter
		page.FillText(style, vg.Point{X: c.Center().X, Y: y}, fit(s, style, c.Size().X))
	}
	center(f.Title, 11, c.Max.Y-6)

	tiles, height := f.tiles()
	c.Max.Y -= titleHeight
	c.Min.Y = c.Max.Y - height
	grid := make([][]*plot.Plot, tiles.Rows)
	for i := range grid {
		grid[i] = make([]*plot.Plot, tiles.Cols)
	}
	x, y := f.axes()
	for i, panel := range f.Panels {
		grid[i/tiles.Cols][i%tiles.Cols] = f.plot(panel, x, y, i%tiles.Cols == 0, c.Size().X/vg.Length(tiles.Cols)-40)
	}
	for i, canvases := range plot.Align(grid, tiles, c) {
		for j, canvas := range canvases {
			if grid[i][j] != nil {
				grid[i][j].Draw(canvas)
			}
		}
	}

	line := c.Min.Y - rowHeight/2 - 2
	center(x.label, 10, line)
	line -= 6
	for _, row := range f.legendRows() {
		line -= rowHeight
		row.draw(&page, line)
	}
	for _, key := range f.keys() {
		line -= rowHeight
		center(key, 8, line)
	}
}

func (f *Figure) plot(panel Panel, x, y axis, first bool, width vg.Length) *plot.Plot {
	p := plot.New()
	p.Title.TextStyle.Font, p.Title.Padding = textStyle(textSize).Font, 4
	p.Title.Text = fit(panel.Title, p.Title.TextStyle, width)
	rules := plotter.NewGrid()
	rules.Vertical.Color, rules.Horizontal.Color = color.Gray{0xdd}, color.Gray{0xdd}
	rules.Vertical.Width, rules.Horizontal.Width = 0.4, 0.4
	p.Add(rules, targets{f}, marks{f, f.traces(panel)})
	for to, from := range map[*plot.Axis]axis{&p.X: x, &p.Y: y} {
		to.Min, to.Max, to.Padding, to.Tick.Length = from.low, from.high, 0, 4
		to.Tick.Marker = plot.ConstantTicks(from.ticks)
		to.Tick.Label.Font, to.Label.TextStyle.Font = textStyle(textSize).Font, textStyle(10).Font
	}
	if first {
		p.Y.Label.Text, p.Y.Label.Padding = y.label, 5
	}
	if f.LogX {
		p.X.Scale = plot.LogScale{}
	}
	f.uncrowd(&p.X, x.ticks, width)
	return p
}

// uncrowd keeps tick labels apart: it slants names, and leaves out every second number.
func (f *Figure) uncrowd(a *plot.Axis, ticks []plot.Tick, width vg.Length) {
	ticks = slices.Clone(ticks)
	var labelled []*plot.Tick
	for i := range ticks {
		if ticks[i].Label != "" {
			labelled = append(labelled, &ticks[i])
		}
	}
	if !slices.ContainsFunc(labelled, func(t *plot.Tick) bool { return a.Tick.Label.Width(t.Label)+6 > width/vg.Length(len(labelled)) }) {
		return
	}
	for i, tick := range labelled {
		if tick.Label = fit(tick.Label, a.Tick.Label, 110); f.Categories == nil && i%2 == 1 {
			tick.Label = ""
		}
	}
	if a.Tick.Marker = plot.ConstantTicks(ticks); f.Categories != nil {
		a.Tick.Label.Rotation, a.Tick.Label.XAlign, a.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YTop
	}
}

func (f *Figure) hasCurve(t trace) bool {
	return t.level && len(t.analytic) > 0 || f.Categories == nil && len(t.analytic) > 1
}

// isJoined reports whether a thin line guides the eye along markers that have no analysis beside them.
func (f *Figure) isJoined(t trace) bool {
	return len(t.analytic) == 0 && (t.level || f.Categories == nil && len(t.measured) > 1)
}

// keys returns the lines below the legend.
func (f *Figure) keys() []string { return append(f.targetKeys(), f.key()) }

// key says what lines and markers stand for.
func (f *Figure) key() string {
	traces := f.allTraces()
	var analysis []string
	if slices.ContainsFunc(traces, f.hasCurve) {
		analysis = append(analysis, "lines")
	}
	if slices.ContainsFunc(traces, func(t trace) bool { return len(t.analytic) > 0 && !f.hasCurve(t) }) {
		analysis = append(analysis, "crosses")
	}
	key := "Markers: simulation, with 95% intervals."
	if slices.ContainsFunc(traces, f.isJoined) {
		key = "Markers and thin lines: simulation, with 95% intervals."
	}
	if names := strings.Join(analysis, " and "); names != "" {
		key = strings.ToUpper(names[:1]) + names[1:] + ": analysis. " + key
	}
	return key
}

// marks draws the data of a panel.
type marks struct {
	figure *Figure
	traces []trace
}

// Plot implements plot.Plotter. Lines go below all markers.
func (m marks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for layer := range 2 {
		for i, t := range m.traces {
			place := func(x, y float64) vg.Point {
				switch {
				case t.level:
					return vg.Point{X: c.X(0.5), Y: toY(y)}
				case m.figure.Categories != nil: // side by side, so that none hides another
					x += 0.5 * ((float64(i)+0.5)/float64(len(m.traces)) - 0.5)
				}
				return vg.Point{X: toX(x), Y: toY(y)}
			}
			if layer == 0 {
				m.drawLine(&c, t, place)
			} else {
				drawMarkers(&c, t, place)
			}
		}
	}
	if m.figure.named {
		drawNames(&c, m.traces, func(x float64) vg.Length { return min(max(toX(x), c.Min.X), c.Max.X) }, func(y float64) vg.Length { return min(max(toY(y), c.Min.Y), c.Max.Y) })
	}
}

func (m marks) drawLine(c *draw.Canvas, t trace, place func(x, y float64) vg.Point) {
	points, style, joined := t.analytic, t.line(), m.figure.isJoined(t)
	if joined {
		points, style.Width = t.measured, 0.5
	}
	var line []vg.Point
	for _, p := range points {
		switch at := place(p.X.Value, p.Y.Value); {
		case t.level:
			line = []vg.Point{{X: c.Min.X, Y: at.Y}, {X: c.Max.X, Y: at.Y}}
		case joined || m.figure.hasCurve(t):
			line = append(line, at)
		case c.Contains(at):
			t.drawCross(c, at)
		}
	}
	if len(line) > 1 {
		c.StrokeLines(style, c.ClipLinesXY(line)...)
	}
}

func drawMarkers(c *draw.Canvas, t trace, place func(x, y float64) vg.Point) {
	for _, p := range t.chosen {
		if drawRing(c, place(p.X.Value, p.Y.Value)); !slices.ContainsFunc(t.measured, func(other Point) bool { return samePlace(p, other) }) {
			t.measured = append(slices.Clip(t.measured), p) // a point that misses another target beats it on these two
		}
	}
	for _, p := range t.measured {
		if at := place(p.X.Value, p.Y.Value); !c.Contains(at) {
			t.drawArrowhead(c, at)
			continue
		}
		if ends := p.Y; ends.Low < ends.High {
			drawBar(c, t.hairline(), place(p.X.Value, ends.Low), place(p.X.Value, ends.High), vg.Point{X: 1.5})
		}
		if ends := p.X; ends.Low < ends.High {
			drawBar(c, t.hairline(), place(ends.Low, p.Y.Value), place(ends.High, p.Y.Value), vg.Point{Y: 1.5})
		}
		t.drawMarker(c, place(p.X.Value, p.Y.Value))
	}
}

// drawBar leaves the serifs off a bar that is no longer than its marker, which they would only blot.
func drawBar(c *draw.Canvas, style draw.LineStyle, from, to, serif vg.Point) {
	c.StrokeLines(style, []vg.Point{clamp(c, from), clamp(c, to)})
	for _, end := range []vg.Point{from, to} {
		if length := to.Sub(from); length.X+length.Y > 6 && c.Contains(end) {
			c.StrokeLines(style, []vg.Point{end.Sub(serif), end.Add(serif)})
		}
	}
}
