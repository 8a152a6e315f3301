package viewer

import (
	"math"

	"github.com/ehnet/ehnet/internal/compare"
	"github.com/ehnet/ehnet/internal/metric"
)

// A comparison sets a run that the page asked for beside that of the scenario as it was opened.
type comparison struct {
	Settings []compare.Setting        `json:"settings"`
	Metrics  map[string]changedMetric `json:"metrics"`
	Fates    []fateRow                `json:"fates"`
	Readings int64                    `json:"readings"`
	Series   []counts                 `json:"series"` // nil if the rounds differ
}

type changedMetric struct {
	Was     string `json:"was"`
	Change  string `json:"change"` // with half its 95% interval, if it has one
	Verdict string `json:"verdict"`
}

func (r *Recording) compareWith(before *Recording) *comparison {
	was := before.overview
	c := &comparison{Settings: compare.Settings(before.scenario, r.scenario), Metrics: map[string]changedMetric{}, Fates: was.Fates, Readings: was.Total.Readings}
	if was.Rounds == r.overview.Rounds && was.IsInventory == r.overview.IsInventory {
		c.Series = was.Series
	}
	for _, measured := range was.Metrics {
		m := metric.Named(measured.Name)
		unit := m.Unit.In(r.totals.JoulesPerUnit > 0)
		changed := changedMetric{Was: measured.Text}
		if change, half := m.Change(before.totals, r.totals); !math.IsNaN(change) && unit == m.Unit.In(before.totals.JoulesPerUnit > 0) {
			if changed.Change, changed.Verdict = signed(unit, change), verdict(change, half, m.Better); half > 0 {
				changed.Change += " ±" + unit.Format(half)
			}
		}
		c.Metrics[m.Name] = changed
	}
	return c
}

func signed(unit metric.Unit, x float64) string {
	if x > 0 {
		return "+" + unit.Format(x)
	}
	return unit.Format(x)
}

// verdict is "" if the interval holds 0. The change need not be chance then: one dark weekend widens an interval too.
func verdict(change, half float64, better metric.Direction) string {
	switch {
	case change == 0:
		return "the same"
	case math.Abs(change) <= half, math.IsNaN(half), better == metric.Neither:
		return ""
	case change*float64(better) > 0:
		return "better"
	}
	return "worse"
}
