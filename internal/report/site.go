package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// addCompletion leads the report of an inventory or an alarm.
func addCompletion(p *Page, r *emulator.Result) {
	awaited := func(f scenarios.Fault) bool { _, ok := f.(scenarios.Alarm); return ok }
	inventory := func(g scenarios.Group) bool { return g.Traffic.Model == scenarios.Once }
	if s := r.Scenario; s.Sensors.Traffic.Model != scenarios.Once && !slices.ContainsFunc(s.Groups, inventory) && !slices.ContainsFunc(s.Faults, awaited) {
		return
	}
	p.Gap()
	t, c := p.Table("lrrrr"), r.CompletionS
	t.Row("", "50%", "90%", "99%", "all")
	row := []string{"Time to hear"}
	for _, seconds := range []emulator.Number{c.P50, c.P90, c.P99, c.All} {
		if row = append(row, span(seconds)); !seconds.Defined() {
			row[len(row)-1] = "never"
		}
	}
	if t.Row(row...); !c.P99.Defined() {
		p.Paragraph("some of those readings were lost, or still waited at the end. 'ehnet explain' with --metric completion_s.p99 looks for the cause")
	}
}

func addCustom(p *Page, r *emulator.Result) {
	if len(r.Custom) == 0 {
		return
	}
	p.Gap()
	t := p.Table("lrr")
	t.Row("The protocol's own", "measured", "95% interval")
	for _, name := range slices.Sorted(maps.Keys(r.Custom)) {
		m := r.Metrics[scenarios.Metric(metric.CustomPrefix+name)]
		t.Row("  "+metric.CustomPrefix+name, metric.Count.Format(float64(m.Value)), metric.Count.FormatRange(float64(m.CI95.Low), float64(m.CI95.High)))
	}
}

// addLinks sums up sensors that each have a link of their own, in bands from the weakest to the strongest.
func addLinks(p *Page, r *emulator.Result) {
	const fewest = 20
	if s := r.Scenario; s.Sensors.Count < fewest || s.Sensors.Positions == nil && s.Channel.ShadowingDB == 0 {
		return
	}
	type link struct {
		gainDB   float64
		readings emulator.Readings
		dark     bool
	}
	var links []link
	for node := range r.Nodes() {
		links = append(links, link{node.GainDB, node.Readings, node.DarkRounds > 0})
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(a.gainDB, b.gainDB) })
	title, unit, sentDBm := "mean gain", "dB", 0.0
	if radio := r.Scenario.Radio; radio != nil && radio.TxPowerDBm != nil {
		title, unit, sentDBm = "mean power", "dBm", *radio.TxPowerDBm
	}
	p.Gap()
	t, from := p.Table("lrrrrr"), 0
	t.Row("By best link", "sensors", title, "delivery", "the worst", "gone dark")
	for _, band := range []struct {
		name      string
		toPercent int
	}{{"weakest 5%", 5}, {"next 20%", 25}, {"middle half", 75}, {"strongest 25%", 100}} {
		members := links[from : len(links)*band.toPercent/100]
		if from += len(members); len(members) == 0 {
			continue
		}
		var all emulator.Readings
		worst, dark := all.DeliveryProbability(), 0
		for _, m := range members {
			all.Generated, all.Delivered = all.Generated+m.readings.Generated, all.Delivered+m.readings.Delivered
			if own := m.readings.DeliveryProbability(); own < worst || !worst.Defined() {
				worst = own
			}
			if m.dark {
				dark++
			}
		}
		t.Row("  "+band.name, text.Count(len(members)), fmt.Sprintf("%.0f to %.0f %s", sentDBm+members[0].gainDB, sentDBm+members[len(members)-1].gainDB, unit),
			Decimal(all.DeliveryProbability()), Decimal(worst), text.Count(dark))
	}
}
