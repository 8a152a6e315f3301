package compare

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

// further returns the metrics beyond the default two.
func (c *Comparison) further() []*metric.Metric { return c.metrics[2:] }

func (c *Comparison) hasCurves() bool {
	return len(c.further()) == 0 && slices.ContainsFunc(c.Cases, func(one Case) bool { return one.curve != nil })
}

// Figure returns the cases on a plane: the first further metric, or else
// efficiency, against the second, or else delivery.
func (c *Comparison) Figure() *plots.Figure {
	axes := []*metric.Metric{metric.Efficiency, metric.Delivery}
	copy(axes, c.further())
	f := study.TradeOff(axes[0], axes[1])
	if f.Panels, f.Legend = []plots.Panel{{}}, [][]plots.Entry{nil}; c.hasCurves() {
		f.Title += "; lines: other values of rho"
	}
	for i, one := range c.Cases {
		series := plots.Series{Style: plots.Style{Color: i, Shape: i, Open: true}}
		if c.hasCurves() {
			series.Points = slices.Clone(one.curve)
		}
		series.Points = append(series.Points, plots.Point{X: one.Metrics[axes[0].Name].Place(), Y: one.Metrics[axes[1].Name].Place()})
		f.Panels[0].Series = append(f.Panels[0].Series, series)
		f.Legend[0] = append(f.Legend[0], plots.Entry{Label: plots.ProtocolName(one.Name), Style: series.Style, Line: true, Marker: true})
	}
	return f
}

// Print writes a table for each metric, what differs and what moved, and with no further metric a sketch of the figure.
func (c *Comparison) Print(w io.Writer) error {
	var page report.Page
	first := c.Cases[0].Scenario
	page.Line("%s of %s, seed %d, paired by their random draws", text.Plural(c.Replications, "replication"), text.Plural(first.Rounds, "round"), c.Seed)
	rows := c.rows(c.metrics[:2], "delivery", "efficiency")
	rows[0] = append(rows[0], "tries")
	for i, one := range c.Cases {
		rows[1+i] = append(rows[1+i], strings.Replace(fmt.Sprintf("%.2f", one.Tries), "NaN", "n/a", 1))
	}
	for _, m := range c.further() {
		rows = append(append(rows, nil), c.rows([]*metric.Metric{m}, m.Name)...)
	}
	page.Gap()
	table := page.Table("lrrrrr")
	for _, row := range rows {
		table.Row(row...)
	}
	page.Paragraph("a difference whose interval holds 0 may be chance. Tries are transmissions per delivered reading")
	c.addSettings(&page)
	c.addMoves(&page)
	if figure := c.Figure(); len(c.further()) == 0 && !figure.IsEmpty() {
		page.Gap()
		for _, line := range figure.Sketch() {
			page.Line("%s", line)
		}
		if c.hasCurves() {
			page.Line("Dots: what other values of rho give, by the analysis.")
		}
	}
	return page.Print(w)
}

// rows returns a header, the cases, a gap and the differences.
func (c *Comparison) rows(metrics []*metric.Metric, headings ...string) [][]string {
	rows, letters := [][]string{{""}}, map[string]string{}
	for _, heading := range headings {
		rows[0] = append(rows[0], heading, "95% interval")
	}
	for i, one := range c.Cases {
		letters[one.Name] = letter(i)
		row := []string{letters[one.Name] + " " + one.Name}
		for _, m := range metrics {
			row = append(row, study.Cells(one.Metrics[m.Name].Value, one.Metrics[m.Name].CI95, m.Unit.Format)...)
		}
		rows = append(rows, row)
	}
	rows = append(rows, nil)
	for _, d := range c.Differences {
		row := []string{"  " + d.Name + " - " + d.Minus}
		if len(row[0]) > 26 {
			row[0] = "  " + letters[d.Name] + " - " + letters[d.Minus]
		}
		for _, m := range metrics {
			row = append(row, study.Cells(d.Metrics[m.Name].Value, d.Metrics[m.Name].CI95, m.Unit.Signed)...)
		}
		rows = append(rows, row)
	}
	return rows
}

// Warnings returns each kind of warning once, with the cases that have it.
func (c *Comparison) Warnings() (warnings []string) {
	lists := make([][]string, len(c.Cases))
	for i, one := range c.Cases {
		lists[i] = one.Warnings
	}
	for _, kind := range study.Gather(lists) {
		var names []string
		for _, i := range kind.Of {
			names = append(names, c.Cases[i].Name)
		}
		if len(names) > 1 {
			names[0] += ", and likewise " + strings.Join(names[1:], ", ")
		}
		warnings = append(warnings, names[0]+": "+kind.Text)
	}
	return warnings
}
