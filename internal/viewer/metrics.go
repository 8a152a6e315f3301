package viewer

import (
	"math"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// counts are some rounds, as the page gets them.
type counts struct {
	Readings   int64 `json:"readings"`
	Delivered  int64 `json:"delivered"`
	Slots      int64 `json:"slots"`
	Successful int64 `json:"successful"`
	Captured   int64 `json:"captured"`
	Collided   int64 `json:"collided"`
	Duplicates int64 `json:"duplicates"` // of Successful
	// The part and the whole of each chart's metric.
	Delivery   [2]float64 `json:"delivery"`
	Efficiency [2]float64 `json:"efficiency"`
}

func newCounts(c *tally.Counts) counts {
	delivery, efficiency := metric.Delivery.Over(nil, c), metric.Efficiency.Over(nil, c)
	return counts{
		c.N[tally.Generated], c.N[tally.Delivered], c.N[tally.Slots], c.N[tally.Successful], c.N[tally.Captured], c.N[tally.Collided], c.N[tally.Duplicates],
		[2]float64{delivery.Part, delivery.Whole}, [2]float64{efficiency.Part, efficiency.Whole},
	}
}

// A measure is a metric's card, or its row in the table of all.
type measure struct {
	Name     string          `json:"name"`
	Label    string          `json:"label"`
	Meaning  string          `json:"meaning"`
	Value    emulator.Number `json:"value"`
	Text     string          `json:"text"`
	Interval string          `json:"interval"` // "" if one run gives none
	Expected bool            `json:"expected"` // the scenario bounds it
	Bound    string          `json:"bound"`    // in words; "" if this is not the scenario's whole run
	Met      bool            `json:"met"`
	Featured bool            `json:"featured"` // it gets a card
}

// measures leaves out the metrics for which a filter may have dropped events.
func measures(totals *tally.Totals, setup *story.Setup, s *scenarios.Scenario) []measure {
	all := []measure{}
	for _, m := range metric.Of(totals) {
		if !setup.HasAllEvents() && (m != metric.Delivery || !hasDelivery(setup)) && (m != metric.Efficiency || !hasEfficiency(setup)) {
			continue
		}
		unit, value := m.Unit.In(totals.JoulesPerUnit > 0), m.Sample(totals).Value()
		expected, shown := slices.Contains(setup.Expected, m.Name), unit.Format(value)
		switch {
		case !math.IsNaN(value):
		case strings.HasPrefix(m.Name, "completion_s.") && totals.Awaited > 0:
			shown = "not reached"
		case m.Name == "first_dark_s" && totals.JoulesPerUnit > 0:
			shown = "none"
		}
		card := measure{
			Name: m.Name, Label: m.Label, Meaning: m.Meaning, Value: emulator.Number(value), Text: shown, Interval: unit.FormatRange(m.Interval(totals)),
			Expected: expected, Featured: expected || isTopic(m, totals, setup, s),
		}
		if expected && s != nil && setup.HasAllEvents() && totals.N[tally.Rounds] == s.Rounds {
			bounds := s.Expect[scenarios.Metric(m.Name)]
			card.Bound, card.Met = describeBounds(bounds, unit), m.Within(m.Sample(totals), bounds.Min, bounds.Max)
		}
		all = append(all, card)
	}
	return all
}

func describeBounds(b scenarios.Bounds, unit metric.Unit) string {
	var parts []string
	if b.Min != nil {
		parts = append(parts, "at least "+unit.Exact(*b.Min))
	}
	if b.Max != nil {
		parts = append(parts, "at most "+unit.Exact(*b.Max))
	}
	return strings.Join(parts, ", ")
}

// mostCustomCards leave room for the charts. The table has all.
const mostCustomCards = 4

// isTopic reports whether the scenario is about a metric.
func isTopic(m *metric.Metric, totals *tally.Totals, setup *story.Setup, s *scenarios.Scenario) bool {
	switch m.Name {
	case metric.Delivery.Name, metric.Efficiency.Name:
		return true
	case "worst_delivery": // the sensors differ
		return totals.Awaited < totals.N[tally.Generated] && (len(setup.Groups) > 1 || s != nil && (s.Sensors.Positions != nil || s.Sensors.MaxDistanceM > 0 || s.Channel.ShadowingDB > 0))
	case "longest_outage.duration_s":
		return slices.ContainsFunc(setup.Bands(1, math.MaxInt64), func(b story.Band) bool { return !strings.HasPrefix(b.Name, "alarm") })
	case "dark.sensors", "first_dark_s":
		return totals.JoulesPerUnit > 0 && totals.FirstDark >= 0
	case "latency_s.p99":
		return setup.HasBuffers && totals.Awaited < totals.N[tally.Generated] // of an inventory, completion says more
	case "completion_s.p50", "completion_s.p99", "completion_s.all":
		return totals.Awaited > 0
	}
	return strings.HasPrefix(m.Name, metric.CustomPrefix) && len(totals.Custom) <= mostCustomCards
}

func hasDelivery(setup *story.Setup) bool { return setup.HasKinds(trace.Reading, trace.Ack) }

func hasSlots(setup *story.Setup) bool {
	return setup.HasNode(0) && setup.HasKinds(trace.Query, trace.Slot, trace.Cut)
}

// hasEfficiency needs each arrival: a successful slot may bring several readings, or none.
func hasEfficiency(setup *story.Setup) bool {
	return hasSlots(setup) && setup.HasAllNodes() && setup.HasKinds(trace.Ack)
}

// A tableRow is the measured rounds of a sensor or a group.
type tableRow struct {
	Readings   int64    `json:"readings"`
	Fates      []int64  `json:"fates"`
	Tries      int64    `json:"tries"`
	DarkRounds int64    `json:"dark_rounds"` // of all its sensors
	MeanStored *float64 `json:"mean_stored"` // ledger units
}

// pendingOf is 0 where a reading without a fate only shows that the trace is a part.
func (s *summary) pendingOf(fates *tally.Fates) int64 {
	if s.waiting == nil {
		return 0
	}
	return fates.Pending()
}

func (s *summary) newTableRow(fates tally.Fates, tries, darkRounds int64, stored mean) tableRow {
	row := tableRow{fates.Generated, slices.Concat([]int64{fates.Delivered}, fates.Lost[:], []int64{s.pendingOf(&fates)}), tries, darkRounds, nil}
	if stored.count > 0 {
		row.MeanStored = new(stored.value())
	}
	return row
}

type sensorRow struct {
	Node  int `json:"node"`
	Group int `json:"group"` // an index in Groups, or -1
	tableRow
}
