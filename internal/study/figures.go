package study

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/sweep"
	"github.com/ehnet/ehnet/internal/text"
)

type figure struct {
	name string
	*plots.Figure
	images map[string]*bytes.Buffer // by format
}

const mostPanels = 9

// figures draws up each plot, or says why it cannot. It rings the answer, if there is one.
func (f *Folder) figures(rows []row, answer *Assessment) (figures []figure, undrawn []string) {
	for _, plot := range f.Plots {
		l := newLayout(f.Manifest, plot, rows, answer)
		if drawn, err := l.figure(); err != nil {
			undrawn = append(undrawn, fmt.Sprintf("the figure %s was not drawn: %v", plot.Name, err))
		} else {
			figures = append(figures, figure{plot.Name, drawn, map[string]*bytes.Buffer{}})
		}
	}
	return figures, undrawn
}

// A layout sorts the points of one plot into panels and series. Its fields
// that name columns are -1 where there is none.
type layout struct {
	*Manifest
	xMetric, yMetric       *metric.Metric // x has none unless it is a trade-off
	plot                   sweep.Plot
	rows                   []row
	answer                 *Assessment
	points                 []*Point
	x, color, fill, panels int
	values                 map[int][]Cell   // of each column, among these points
	differing              map[string][]int // by grid: the other columns that tell series apart
}

func newLayout(d *Manifest, plot sweep.Plot, rows []row, answer *Assessment) *layout {
	l := &layout{
		Manifest: d, xMetric: d.metric(plot.X), yMetric: d.metric(plot.Y), plot: plot, answer: answer, values: map[int][]Cell{}, differing: map[string][]int{},
		x: d.column(plot.X), color: d.column(plot.Color), fill: d.column(plot.Fill), panels: d.column(plot.Panels),
	}
	if l.rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !d.selects(plot, r.Point) }); !l.isTradeOff() {
		l.Manifest, l.rows = inSeconds(d, l.rows, l.x)
	}
	grids := map[string][]*Point{}
	for _, r := range l.rows {
		l.points, grids[r.Grid] = append(l.points, r.Point), append(grids[r.Grid], r.Point)
	}
	for i := range d.Columns {
		l.values[i] = valuesOf(l.points, i)
	}
	// What has too many values for its part is told apart like any other difference.
	if len(l.values[l.color]) > plots.Colors {
		l.color = -1
	}
	if len(l.values[l.fill]) != 2 {
		l.fill = -1
	}
	for grid, points := range grids {
		for i := range d.Columns {
			if !slices.Contains([]int{l.x, l.color, l.fill, l.panels}, i) && !l.runsAlong(i) && len(valuesOf(points, i)) > 1 {
				l.differing[grid] = append(l.differing[grid], i)
			}
		}
	}
	return l
}

func (d *Design) selects(plot sweep.Plot, point *Point) bool {
	for path, values := range plot.Only {
		if i := d.column(path); i >= 0 && !point.Cells[i].Unused && !slices.Contains(values, point.Cells[i].Text) {
			return false
		}
	}
	return len(plot.Grids) == 0 || slices.Contains(plot.Grids, point.Grid)
}

func (l *layout) isTradeOff() bool { return l.x < 0 }

// runsAlong reports whether a trade-off curve picks the best value of a column.
func (l *layout) runsAlong(column int) bool {
	path := l.Columns[column].Path
	if len(l.plot.Along) > 0 {
		return l.isTradeOff() && slices.Contains(l.plot.Along, path)
	}
	return l.isTradeOff() && strings.HasPrefix(path, "protocol.") && slices.ContainsFunc(l.values[column], func(c Cell) bool { return c.Number != nil })
}

// valuesOf returns the values that points use in a column: numbers by size, others as they come.
func valuesOf(points []*Point, column int) (values []Cell) {
	seen := map[string]bool{}
	for _, point := range points {
		if cell := point.Cells[column]; !cell.Unused && !seen[cell.Text] {
			seen[cell.Text], values = true, append(values, cell)
		}
	}
	if allNumbers(values) {
		slices.SortStableFunc(values, func(a, b Cell) int { return cmp.Compare(*a.Number, *b.Number) })
	}
	return values
}

func allNumbers(cells []Cell) bool {
	return !slices.ContainsFunc(cells, func(c Cell) bool { return c.Number == nil })
}

// rank returns the place of a point's value among those of a column, or -1 if it has none.
func (l *layout) rank(point *Point, column int) int {
	if column < 0 || point.Cells[column].Unused {
		return -1
	}
	return slices.IndexFunc(l.values[column], func(c Cell) bool { return c.Text == point.Cells[column].Text })
}

func (l *layout) seriesName(point *Point) string {
	parts := []string{point.Grid}
	if len(l.plot.Grids) == 1 && len(l.differing[point.Grid]) > 0 { // all would begin alike
		parts = nil
	}
	for _, column := range l.differing[point.Grid] {
		if cell := point.Cells[column]; !cell.Unused {
			parts = append(parts, l.Columns[column].label(cell))
		}
	}
	return strings.TrimPrefix(strings.Join(parts, ", "), ", ")
}

const mostCategories = 40

func (l *layout) figure() (*plots.Figure, error) {
	var names []string
	for _, point := range l.points {
		if name := l.seriesName(point); len(names) <= plots.Styles && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	f := l.axes()
	f.Y.Label = cmp.Or(l.plot.YLabel, f.Y.Label)
	if l.answer != nil {
		f.X.Target, f.Y.Target = l.Goal.target(l.xMetric), l.Goal.target(l.yMetric)
		if f.ChosenLabel = "the choice, " + l.answer.Name; !l.answer.meets() {
			f.ChosenLabel = "the nearest, " + l.answer.Name
		}
	}
	switch {
	case len(l.points) == 0:
		return nil, errors.New("its where and grids leave no point")
	case len(names) > plots.Styles && l.answer != nil && slices.ContainsFunc(l.rows, l.isAnswer):
		return l.throughAnswer(f.Title).figure()
	case len(names) > plots.Styles || len(l.values[l.panels]) > mostPanels || len(f.Categories) > mostCategories:
		return nil, fmt.Errorf("it would have more than %d series, %d panels or %d named values on its axis; pick some with where in sweep.plots", plots.Styles, mostPanels, mostCategories)
	case l.color >= 0 && len(names) > plots.Shapes:
		l.plot.Color = ""
		return newLayout(l.Manifest, l.plot, l.rows, l.answer).figure()
	}
	for panel := range max(1, len(l.values[l.panels])) {
		f.Panels = append(f.Panels, l.panel(panel, names, f.Categories != nil))
	}
	if f.Legend = l.legend(names); l.color < 0 && l.fill < 0 {
		f.NameLonePoints()
	}
	if f.IsEmpty() {
		return nil, errors.New("none of its points has a value")
	}
	return f, nil
}

func (l *layout) isAnswer(r row) bool { return l.answer != nil && r.key(0) == l.answer.key(0) }

// throughAnswer keeps, of more series than a figure can show, the one that has the answer.
func (l *layout) throughAnswer(title string) *layout {
	plot, name := l.plot, l.seriesName(l.rows[slices.IndexFunc(l.rows, l.isAnswer)].Point)
	plot.Title = title + ", at " + name
	return newLayout(l.Manifest, plot, slices.DeleteFunc(slices.Clone(l.rows), func(r row) bool { return l.seriesName(r.Point) != name }), l.answer)
}

// TradeOff returns an empty figure of one metric against another.
func TradeOff(x, y *metric.Metric) *plots.Figure {
	return &plots.Figure{Title: y.Label + " against " + Phrase(x), X: axisOf(x), Y: axisOf(y), TradeOff: true}
}

// Phrase returns a metric's label as it stands within a sentence.
func Phrase(m *metric.Metric) string {
	if m.Name == "first_dark_s" { // its label is no noun
		return "time to the first dark round"
	}
	return strings.ToLower(m.Label[:1]) + m.Label[1:]
}

func axisOf(m *metric.Metric) plots.Quantity {
	return plots.Quantity{Label: m.Label, Share: m.Unit == metric.Share, Better: float64(m.Better), Multiple: m.Unit.Multiple}
}

func (l *layout) axes() *plots.Figure {
	if l.isTradeOff() {
		f := TradeOff(l.xMetric, l.yMetric)
		f.Title, f.X.Label = cmp.Or(l.plot.Title, f.Title+": the best points"), cmp.Or(l.plot.XLabel, f.X.Label)
		return f
	}
	column, values := l.Columns[l.x], l.values[l.x]
	key := column.Path
	if l.Goal != nil { // its readers may never have seen the scenario
		key = column.words()
	}
	f := &plots.Figure{Title: cmp.Or(l.plot.Title, l.yMetric.Label+" against "+key), X: plots.Quantity{Label: cmp.Or(l.plot.XLabel, key)}, Y: axisOf(l.yMetric)}
	if len(values) == 0 || !allNumbers(values) {
		f.Categories = []string{}
		for _, value := range values {
			f.Categories = append(f.Categories, column.value(value))
		}
		if len(values) == 0 {
			f.Categories = []string{"any"}
		}
		return f
	}
	if column.Meaning != "" && l.plot.XLabel == "" {
		if f.X.Label = column.Meaning + ", " + key; l.Goal != nil && strings.Contains(key, " ") {
			f.X.Label = capitalized(key)
		}
	}
	low, middle, high := *values[0].Number, *values[len(values)/2].Number, *values[len(values)-1].Number
	if unit, _ := l.xUnit(); unit != "" {
		f.X.Label += " (" + unit + ")"
	}
	// Values that grow by factors crowd the left end of a linear axis.
	f.LogX = low > 0 && (l.plot.Scale == "log" || l.plot.Scale == "auto" && high >= 16*low && middle-low < (high-low)/3)
	return f
}

func (l *layout) style(name int) plots.Style {
	if l.color >= 0 {
		return plots.Style{Color: plots.Neutral, Shape: name}
	}
	return plots.Style{Color: name, Shape: name}
}

// xUnit returns the unit of a numeric x axis, with the prefix that suits its middle value.
func (l *layout) xUnit() (unit string, size float64) {
	values := l.values[l.x]
	return keys.Prefixed(*values[len(values)/2].Number, l.Columns[l.x].Unit)
}

func (l *layout) panel(index int, names []string, categorical bool) plots.Panel {
	var panel plots.Panel
	if len(l.values[l.panels]) > 0 {
		panel.Title = l.Columns[l.panels].label(l.values[l.panels][index])
	}
	at := map[plots.Style]int{}
	for _, r := range l.rows {
		if own := l.rank(r.Point, l.panels); own >= 0 && own != index {
			continue
		}
		style := l.style(slices.Index(names, l.seriesName(r.Point)))
		if style.Open = l.rank(r.Point, l.fill) == 0; l.color >= 0 {
			style.Color = l.rank(r.Point, l.color)
		}
		if _, ok := at[style]; !ok {
			at[style], panel.Series = len(panel.Series), append(panel.Series, plots.Series{Style: style, Name: l.seriesName(r.Point)})
		}
		series := &panel.Series[at[style]]
		point := plots.Point{Y: r.sample.Estimate(l.yMetric).Place(), Chosen: l.isAnswer(r)}
		switch {
		case l.isTradeOff():
			point.X = r.sample.Estimate(l.xMetric).Place()
		case r.Cells[l.x].Unused:
			series.Level = true
		case categorical:
			point.X = plots.Exactly(float64(l.rank(r.Point, l.x)))
		default:
			_, size := l.xUnit()
			point.X = plots.Exactly(sweep.Round(*r.Cells[l.x].Number/size, 15))
		}
		series.Points = append(series.Points, point)
	}
	return panel
}

func (l *layout) legend(names []string) (rows [][]plots.Entry) {
	var series, colors, fills []plots.Entry
	for i, name := range names {
		if name != "" || len(names) > 1 {
			series = append(series, plots.Entry{Label: cmp.Or(name, "others"), Style: l.style(i), Line: true, Marker: true})
		}
	}
	for i, value := range l.values[l.color] {
		colors = append(colors, plots.Entry{Label: l.Columns[l.color].label(value), Style: plots.Style{Color: i}})
	}
	for i, value := range l.values[l.fill] {
		fills = append(fills, plots.Entry{Label: l.Columns[l.fill].label(value), Style: plots.Style{Color: plots.Neutral, Open: i == 0}, Marker: true})
	}
	return [][]plots.Entry{series, colors, fills}
}

// label names a value in a legend: DFA, harvester rate 0.15, threshold 3 dB.
func (c Column) label(cell Cell) string {
	if c.namesItself() {
		return c.value(cell)
	}
	if c.Path == "sensors.count" && cell.Number != nil {
		return text.Plural(int64(*cell.Number), "sensor")
	}
	return c.words() + " " + c.value(cell)
}

func (c Column) namesItself() bool {
	return c.Path == "protocol" || c.Path == "protocol.name" || c.Path == "name"
}

func (c Column) words() string {
	if c.Path == "sensors.count" {
		return "number of sensors"
	}
	words := strings.Split(strings.TrimSuffix(strings.TrimSuffix(c.Path, ".model"), ".name"), ".")
	if len(words) > 1 {
		words = words[1:]
	}
	return strings.Join(words, " ")
}

func (c Column) value(cell Cell) string {
	if keys.IsPhysical(c.Unit) && cell.Number != nil {
		return keys.FormatQuantity(*cell.Number, c.Unit)
	}
	if _, err := strconv.ParseFloat(cell.Text, 64); c.Unit != "" && err == nil && cell.Number != nil {
		return cell.Text + " " + c.Unit
	}
	return plots.ProtocolName(cell.Text)
}
