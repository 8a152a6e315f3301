package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// This file has the tables with a column for each case.

func letter(index int) string { return string(rune('A' + index)) }

func (c *Comparison) header(title string) []string {
	row := []string{title}
	for i := range c.Cases {
		row = append(row, letter(i))
	}
	return row
}

func (c *Comparison) addSettings(page *report.Page) {
	const mostShown = 12
	if page.Gap(); len(c.Settings) == 0 {
		page.Line("No setting differs.")
		return
	}
	table := page.Table(strings.Repeat("l", 1+len(c.Cases)))
	table.Row(c.header("Settings that differ")...)
	for _, setting := range c.Settings[:min(len(c.Settings), mostShown)] {
		row := []string{"  " + setting.Path}
		for _, value := range setting.Values {
			row = append(row, text.Shorten(cmp.Or(value, "not set")))
		}
		table.Row(row...)
	}
	if more := len(c.Settings) - mostShown; more > 0 {
		page.Line("  and %s more, which --json lists", text.Count(more))
	}
}

// addMoves shows the causes of loss and the worst sensors, and for two cases their change.
func (c *Comparison) addMoves(page *report.Page) {
	table, format := page.Table("l"+strings.Repeat("r", len(c.Cases)+2)), metric.Share.Format
	add := func(row []string, ofPair ...string) {
		if len(c.Cases) == 2 {
			row = append(row, ofPair...)
		}
		table.Row(row...)
	}
	addShares := func(label string, of func(Case) float64, change Change, always bool) {
		row := []string{"  " + label}
		for _, one := range c.Cases {
			row, always = append(row, format(of(one))), always || of(one) > 0
		}
		if always {
			add(row, study.Cells(change.Value, change.CI95, metric.Share.Signed)...)
		}
	}

	first := c.Differences[0]
	if slices.ContainsFunc(c.Cases, func(one Case) bool { return one.Delivery.Value < 1 }) {
		table.Row()
		add(c.header("Share of readings lost"), "B - A", "95% interval")
	}
	for _, cause := range trace.Causes() {
		addShares(cause.String(), func(one Case) float64 {
			if i := slices.IndexFunc(one.Lost, func(l study.Loss) bool { return l.Cause == cause.String() }); i >= 0 {
				return one.Lost[i].Share
			}
			return 0
		}, first.Lost[cause.String()], false)
	}
	addShares("pending at the end", func(one Case) float64 { return float64(one.Pending) }, first.Pending, false)

	table.Row()
	add(c.header("Delivery of the worst"), "B - A", "95% interval")
	addShares("whichever is last in a run", func(one Case) float64 { return float64(one.Worst.Value) }, first.Worst, true)
	for _, sensor := range c.WorstSensors {
		row := []string{fmt.Sprint("  sensor ", sensor.Node)}
		if !sensor.StandsOut {
			row[0] += ", perhaps by chance"
		}
		for _, delivery := range sensor.Delivery {
			row = append(row, format(float64(delivery)))
		}
		add(row, metric.Share.Signed(float64(sensor.Delivery[1]-sensor.Delivery[0])))
	}
}
