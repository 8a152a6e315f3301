package viewer

import (
	"fmt"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

func loadSite(more ...string) (*scenarios.Scenario, error) {
	return scenarios.Load("../story/testdata/site.yaml", more...)
}

func TestADeploymentAgreesWithTheResult(t *testing.T) {
	result, file := traced(t, loadSite)
	recording := read(t, file)
	o := recording.overview
	assert.Equal(t, result.Slots.Duplicates, o.Total.Duplicates)
	assert.Equal(t, &dates{result.Start.UnixMilli(), 60_000}, o.Calendar)
	for i, g := range result.Groups {
		got := o.GroupTotals[i]
		assert.Equal(t, []any{g.Name, g.Readings.Generated, g.Readings.Delivered, g.Readings.Lost.By(trace.Noise), g.Transmissions},
			[]any{o.Groups[i].Name, got.Readings, got.Fates[delivered], got.Fates[1+trace.Noise], got.Tries})
	}
	require.NotZero(t, result.Dark.Sensors)
	for node := range result.Nodes() {
		row, shaded := o.Table[node.ID-1], int64(0)
		for _, spell := range recording.power.spells(node.ID, o.Measured) {
			if spell.State == "dark" {
				shaded += spell.Last - spell.First + 1
			}
		}
		assert.Equal(t, []any{node.Group, node.DarkRounds, node.DarkRounds}, []any{o.Groups[row.Group].Name, row.DarkRounds, shaded})
	}
	assert.Contains(t, recording.power.spells(4, span{101, 125}), spell{span{120, 125}, "offline"})
	// The capacitor starts at 3 V of 3.6 V, beside a battery 77 times its size.
	assert.InDelta(t, 1+254*9/12.96, o.Heat.Stored[2*o.Heat.Columns], 1)
	checkHeat(t, recording)
}

func TestADamagedNetworkStillGivesAPage(t *testing.T) {
	_, file := traced(t, loadSite, "rounds=3", "warmup=0", "faults=[]")
	header, events, _ := strings.Cut(file, `"network":`)
	_, events, _ = strings.Cut(events, "\n")
	for _, network := range []string{`{}`, `{"joules_per_unit":1e-320,"groups":[{"ids":"0-","capacity":-1}]}`,
		`{"joules_per_unit":1,"start":"9999-12-31T23:59:59Z","groups":[{"ids":"2-","capacity":9223372036854775807},{"ids":"1-3","capacity":1},{}]}`} {
		recording := read(t, header+`"network":`+network+"}\n"+events)
		assert.NoError(t, recording.WriteHTML(t.Context(), new(strings.Builder), trace.Ranges{recording.Rounds()}), network)
		assert.LessOrEqual(t, len(recording.overview.Histogram), maxEnergyBars)
	}
}

func (v *visit) deployment() {
	server := httptest.NewServer(serve(v, loadSite))
	defer server.Close()
	result, file := traced(v, loadSite)
	v.open(server.URL)
	v.showsMetrics(result)
	for i, g := range result.Groups {
		assert.Equal(v, []string{g.Name, text.Count(g.Sensors), fmt.Sprintf("%.4f", g.DeliveryProbability.Value), text.Count(g.Readings.Generated)},
			v.texts(fmt.Sprintf("#groups tbody tr:nth-child(%d) td", i+1))[:4])
	}
	v.shows("#groups", "12.96 mJ") // C V^2 / 2
	v.shows("#heat-legend", "% of capacity")

	v.click(`#fates [value="no_energy"]`)
	for _, entry := range []string{"brown-out", "turn-on", "dark"} {
		v.shows("#history-legend", entry)
	}
	v.open(server.URL + "#view=sensor&sensor=4&round=125")
	v.showsStory(file, 4, 125)
	v.shows("#history-legend", "offline")

	var events []trace.Event
	for e, err := range reader(v, file).Events(trace.Filter{}) {
		require.NoError(v, err)
		events = append(events, *e)
	}
	for words, match := range map[string]func(trace.Event) bool{
		"duplicate":          func(e trace.Event) bool { return e.Kind == trace.Duplicate },
		"drowned, jammer on": func(e trace.Event) bool { return e.Noise > 1 && e.Senders == 1 && e.Outcome == trace.Collided },
	} {
		e := events[slices.IndexFunc(events, match)]
		v.open(fmt.Sprintf("%s#view=round&round=%d&frame=%d&slot=%d", server.URL, e.Round, e.Frame, e.Slot))
		v.shows("#slot h2", words)
		v.shows("#round-tiles", result.Start.Add(e.Time).Format("Mon 2 Jan 2006 15:04"))
	}

	want, _ := traced(v, loadSite, "sensors.store.capacitance=20mF")
	v.open(server.URL + "#set.capacitance=20mF")
	v.showsMetrics(want)
}

func TestFaultsAreBandsWithinTheTrace(t *testing.T) {
	_, file := traced(t, func(more ...string) (*scenarios.Scenario, error) { return scenarios.Load("outage", more...) },
		"rounds=190", "sensors.activity=0.01", "faults.2={kind: jammer, from: 3}", "faults.3={kind: alarm, ids: 4-6, from: 9}")
	assert.Equal(t, []story.Band{
		{Index: 0, Name: "offline: east", What: "switched off, for group east", First: 51, Last: 100, IDs: "1-100"},
		{Index: 1, Name: "center down", What: "the fusion center down", First: 171, Last: 190},
		{Index: 2, Name: "jammer", What: "a jammer of 10dB", First: 3, Last: 190},
		{Index: 3, Name: "alarm", What: "an alarm, for sensors 4-6", First: 9, Last: 9, IDs: "4-6"},
	}, read(t, file).overview.Faults)
}
