package viewer

import (
	"cmp"
	"slices"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// An overview is the page's first document. page/types.js describes each one again.
type overview struct {
	*story.Setup
	Title  string   `json:"title"`
	RunID  string   `json:"run_id"`
	Events int64    `json:"events"`
	Notes  []string `json:"notes"`
	YAML   string   `json:"yaml"`
	// Knobs is nil unless the page can run the scenario again.
	Knobs []knob `json:"knobs"`
	// Before is nil unless it has.
	Before *comparison `json:"before"`

	Rounds   span `json:"rounds"`
	Measured span `json:"measured"` // what Total, Fates, Histogram and Table cover
	Detail   span `json:"detail"`   // from the first to the last of Held

	Held       []span      `json:"held"` // the rounds whose slots and stories the page can get
	Highlights []highlight `json:"highlights"`

	Faults []story.Band `json:"faults"`

	// A filtered trace may lack what a metric is made of.
	HasDelivery   bool `json:"has_delivery"`
	HasEfficiency bool `json:"has_efficiency"`
	HasSlots      bool `json:"has_slots"`
	HasPower      bool `json:"has_power"`

	// Calendar is nil without one, and if a round has delayed the next.
	Calendar    *dates     `json:"calendar"`
	Scale       scale      `json:"scale"`        // of Histogram and Heat
	GroupTotals []tableRow `json:"group_totals"` // of each of Groups

	Metrics []measure `json:"metrics"`
	Total   counts    `json:"total"`
	Fates   []fateRow `json:"fates"`
	Series  []counts  `json:"series"`
	// IsInventory says that all readings date from round 1. The Delivery of Series is then that so far.
	IsInventory bool         `json:"is_inventory"`
	Point       int64        `json:"point_rounds"` // in each of Series
	Histogram   []int64      `json:"histogram"`
	Bar         int64        `json:"bar_units"` // in each of Histogram
	Heat        heatDocument `json:"heat"`
	Table       []sensorRow  `json:"table"`
	WorstServed []int        `json:"worst_served"` // of the table
	Analysis    *prediction  `json:"analysis"`
	// NoAnalysis says why Analysis is nil.
	NoAnalysis string `json:"no_analysis"`
}

type dates struct {
	StartMS int64   `json:"start_ms"` // of round 1, since 1970
	RoundMS float64 `json:"round_ms"`
}

type span struct {
	First int64 `json:"first"`
	Last  int64 `json:"last"`
}

type fateRow struct {
	Name    string   `json:"name"`
	Meaning string   `json:"meaning"`
	Count   int64    `json:"count"`
	Example *reading `json:"example"`
}

// overview takes a nil scenario if it is not known.
func (s *summary) overview(totals *tally.Totals, all accounts, scenario *scenarios.Scenario, notes []string) *overview {
	setup := *s.setup
	if setup.Sensors == 0 {
		setup.Sensors = max(1, s.sensors)
	}
	o := &overview{
		Setup: &setup, Title: setup.Name, RunID: s.header.RunID, Events: s.events, Notes: append([]string{}, notes...), YAML: asYAML(s.header),
		Rounds: span{s.first, s.round}, Measured: span{s.from, s.round}, Detail: span{s.first, s.round}, Faults: setup.Bands(s.first, s.round),
		HasDelivery: hasDelivery(&setup), HasEfficiency: hasEfficiency(&setup), HasSlots: hasSlots(&setup), HasPower: s.hasPower(), Scale: s.scale, GroupTotals: []tableRow{},
		Metrics: measures(totals, &setup, scenario), Total: newCounts(&totals.Counts), Point: s.series.Width,
		Histogram: append([]int64{}, s.energy.Items...), Bar: s.energy.Width,
		Heat: s.heat.document(s.scale.Capacity), Table: s.table(all), WorstServed: s.worstServed(all),
		Fates: []fateRow{{story.Delivered, "reached the fusion center", totals.N[tally.Delivered], s.examples[delivered]}},
	}
	o.Held, o.Highlights = []span{o.Rounds}, s.extremes.highlights(s.setup, s.from, o.Faults)
	for i := range s.series.Items {
		o.Series = append(o.Series, newCounts(&s.series.Items[i]))
	}
	if o.IsInventory = s.waiting != nil && s.lastReading == 1 && s.round > 1 && setup.HasAllRounds(); o.IsInventory {
		var arrived float64
		for i := range o.Series {
			arrived += float64(s.series.Items[i].N[tally.Arrivals])
			o.Series[i].Delivery = [2]float64{arrived, float64(o.Series[0].Readings)}
		}
	}
	for i, stored := range s.groupStored {
		set := &totals.ByGroup[i]
		o.GroupTotals = append(o.GroupTotals, s.newTableRow(set.Fates, set.Transmissions, set.DarkRounds, stored))
	}
	for _, cause := range trace.Causes() {
		o.Fates = append(o.Fates, fateRow{cause.String(), cause.Meaning(), totals.N[tally.Lost(cause)], s.examples[1+fate(cause)]})
	}
	o.Fates = append(o.Fates, fateRow{story.Pending, "still held it when the trace ends", s.pendingOf(&totals.All.Fates), s.examples[pending]})
	if o.Fates[pending].Count > 0 && !setup.HasAllRounds() {
		o.Notes = append(o.Notes, "a reading whose fate lies in a round that the trace leaves out counts as pending, and so not as delivered")
	}
	if s.from <= setup.Warmup {
		o.Notes = append(o.Notes, "the trace ends within the warm-up, so its totals are not those of the run's result")
	}
	if setup.Sensors > maxTableRows {
		o.Notes = append(o.Notes, "the table lists the first "+text.Plural(maxTableRows, "sensor"))
	}
	if s.power.fullAt > 0 {
		o.Notes = append(o.Notes, "the sensor view shades dark and offline rounds only before round "+text.Count(s.power.fullAt))
	}
	if start := setup.Legend.Start; !start.IsZero() && !s.stretched {
		o.Calendar = &dates{start.UnixMilli(), s.tally.Period.Seconds() * 1000}
	}
	return o
}

// hasPower is false if a filter may have dropped a change of state.
func (s *summary) hasPower() bool {
	return s.setup.HasKinds(trace.Harvest, trace.Power) && s.setup.HasAllRounds()
}

func (s *summary) table(all accounts) []sensorRow {
	rows := []sensorRow{}
	for id, a := range all {
		if id > 0 && s.setup.HasNode(id) {
			rows = append(rows, sensorRow{id, s.setup.Legend.GroupOf(id), s.newTableRow(a.Fates, a.tries, a.darkRounds, a.stored)})
		}
	}
	return rows
}

// worstServed lists a few of the sensors that missed a reading, from the lowest delivery up.
func (s *summary) worstServed(all accounts) []int {
	const most = 5
	ids := []int{}
	for id, a := range all {
		if a.Delivered < a.Generated && hasDelivery(s.setup) {
			ids = append(ids, id)
		}
	}
	delivery := func(id int) float64 { return float64(all[id].Delivered) / float64(all[id].Generated) }
	slices.SortStableFunc(ids, func(a, b int) int { return cmp.Compare(delivery(a), delivery(b)) })
	return ids[:min(len(ids), most)]
}

// asYAML needs no knowledge of the scenario's protocol.
func asYAML(header trace.Header) string {
	root, _ := keys.Parse("header", header.Scenario) // without a scenario there is nothing to copy
	if root == nil || root.Kind != keys.Map {
		return ""
	}
	written, _ := root.YAML() // likewise
	return string(written)
}
