package viewer

import (
	"fmt"
	"math"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/explain"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/testprotocol"
	"github.com/ehnet/ehnet/trace"
)

func gaugeOf(t testing.TB, r *Recording, name string) *gauge {
	i := slices.IndexFunc(r.site().Gauges, func(g *gauge) bool { return g.Name == name })
	require.GreaterOrEqual(t, i, 0, name)
	return r.site().Gauges[i]
}

func TestTheGaugesAgreeWithTheResult(t *testing.T) {
	load := shipped("warehouse", "warmup=7", "rounds=25", "sensors.harvester.from=0h", "sensors.store.capacitance=300uF", "channel.noise=-85dBm", "sensors.harvester.area=1cm2")
	result, _ := traced(t, load)
	r := serve(t, load).first
	rounds := float64(result.Rounds)
	for name, of := range map[string]func(emulator.Node) float64{
		"delivery": func(n emulator.Node) float64 { return float64(n.Readings.DeliveryProbability()) },
		"no_energy": func(n emulator.Node) float64 {
			return float64(n.Readings.Lost.By(trace.NoEnergy)) / float64(n.Readings.Generated)
		},
		"tries":   func(n emulator.Node) float64 { return float64(n.Transmissions) / float64(n.Readings.Generated) },
		"age":     func(n emulator.Node) float64 { return float64(n.AgeOfInformationS) },
		"dark":    func(n emulator.Node) float64 { return float64(n.DarkRounds) / rounds },
		"harvest": func(n emulator.Node) float64 { return float64(n.Energy.Harvested) * r.totals.JoulesPerUnit / rounds },
		"link":    func(n emulator.Node) float64 { return n.GainDB },
		"distance": func(n emulator.Node) float64 {
			x, y, z := math.Abs(n.PositionM[0]-60)-30, n.PositionM[1]-30, n.PositionM[2]-9
			return math.Sqrt(x*x + y*y + z*z)
		},
	} {
		g := gaugeOf(t, r, name)
		require.NotZero(t, g.Network, name)
		for node := range result.Nodes() {
			require.InDelta(t, of(node), g.Values.all[node.ID-1]*g.size, 1e-9*math.Abs(of(node)), "%s of sensor %d", name, node.ID)
		}
	}
	for name, want := range map[string]emulator.Number{
		"delivery": result.DeliveryProbability.Value, "latency": result.LatencyS.Mean, "age": result.AgeOfInformationS, "outage": result.Value("longest_outage.duration_s"),
	} {
		g := gaugeOf(t, r, name)
		assert.InEpsilon(t, float64(want), float64(g.Network)*g.size, 1e-9, name)
	}
}

func TestThePeriodsAddUpToTheRun(t *testing.T) {
	for _, load := range []Loader{loadSite, testprotocol.Load} {
		_, file := traced(t, load, "warmup=0")
		r := read(t, file)
		sums := make(accounts, len(r.accounts))
		for first := int64(1); first <= r.overview.Rounds.Last; first += 40 {
			period, err := r.accountsOf(t.Context(), r.overview.Rounds.period(first+3, 40))
			require.NoError(t, err)
			for id, a := range period {
				sums[id].Add(&a.Fates)
				sums[id].tries, sums[id].darkRounds = sums[id].tries+a.tries, sums[id].darkRounds+a.darkRounds
				sums[id].stored.add(a.stored)
				sums[id].latencyS.add(a.latencyS)
			}
		}
		for id, want := range r.accounts {
			got := sums[id]
			assert.Equal(t, []any{want.Generated - want.Pending(), want.Delivered, want.Lost, want.tries, want.darkRounds, want.stored},
				[]any{got.Generated, got.Delivered, got.Lost, got.tries, got.darkRounds, got.stored})
			assert.InDelta(t, want.latencyS.sum, got.latencyS.sum, 1e-6)
		}
	}
}

func TestTheMapHasTheDistancesThatTheRunDrew(t *testing.T) {
	result, file := traced(t, shipped("", "sensors.count=30", "rounds=1", "warmup=0", "replication=2", "groups=[{name: ring, ids: 5-25, distance: 20m, max_distance: 90m}]"))
	placed := read(t, file).placement
	require.Equal(t, "distances", placed.Layout)
	for node := range result.Nodes() {
		at := placed.Sensors.all[3*(node.ID-1):]
		assert.InEpsilon(t, 10*math.Pow(10, -node.GainDB/30), math.Hypot(at[0], at[1]), 1e-9)
	}
}

func TestOnlyAScenarioOpensItsTableOfPositions(t *testing.T) {
	table := filepath.Join(t.TempDir(), "site.csv")
	require.NoError(t, os.WriteFile(table, []byte("id,x,y\n1,3,4\n2,6,8\n"), 0o666))
	load := shipped("", "rounds=2", "warmup=0", "sensors.positions="+table)
	assert.Equal(t, []float64{5, 10}, serve(t, load).first.placement.distancesM)
	_, file := traced(t, load)
	assert.Equal(t, "grid", read(t, file).placement.Layout)
}

func (v *visit) siteMap() {
	load := shipped("", "warmup=0", "rounds=300", "channel.noise=-50dB", "gateways=[{x: 50m, y: 10m}]", "faults=[{kind: offline, ids: 1, from: 4, to: 9}]",
		"sensors.positions=[{id: 1, x: 0m, y: 0m}, {id: 2, x: 100m, y: 0m}, {id: 3, x: 50m, y: 0m, scale: 10%}, {id: 4, x: 50m, y: 20m}]")
	server := httptest.NewServer(serve(v, load))
	defer server.Close()
	result, file := traced(v, load)
	worst := fmt.Sprintf("%.4f", result.WorstServed[0].Readings.DeliveryProbability())
	for _, address := range []string{v.save(file, nil), server.URL + "/"} {
		v.open(address + "#view=map")
		v.shows("#map-worst", "sensor 3\t\t"+worst)
		// The site is 100 m wide, and fills the canvas but for its margins.
		at := func(xM, yM float64) (float64, float64) {
			return v.at("#map-sensors", fmt.Sprintf("width / 2 + %v * (width - 102) / 100", xM-50), fmt.Sprintf("height / 2 - %v * (width - 102) / 100", yM-10))
		}
		v.hover(at(50, 10))
		v.shows("#tip", "Gateway 1")
		v.click("#forward")
		v.click("#forward")
		v.shows("#map-title", "Rounds 11 to 15")
		v.click("#back")
		v.shows("#map-title", "Rounds 6 to 10 · offline")
		v.do(chromedp.MouseClickXY(at(50, 0)))
		v.shows("#standing-title", "Sensor 3")
		assert.Equal(v, []string{"Delivery probability", worst, fmt.Sprintf("%.4f", result.DeliveryProbability.Value), "", "100%"}, v.texts("#standing tbody tr:first-child td"))
		assert.Contains(v, v.texts("#standing .stands-out td:first-child"), "Harvest per round")
	}
	v.open(server.URL + "#view=map&round=290&gauge=stored")
	v.click("#play")
	v.shows("#map-title", "Rounds 296 to 300")
	v.shows("#play", "Play")

	v.open(v.address + "#view=map")
	v.shows("#map-note", "no positions")
}

func (v *visit) firstScreen() {
	server := httptest.NewServer(serve(v, shipped("outage", "sensors.activity=0.02", "rounds=300", "sensors.count=20", "groups.east.count=10", "groups.west.count=10", "expect.delivery_probability.min=0.99")))
	defer server.Close()
	for _, theme := range []string{"light", "dark"} {
		v.open(server.URL + "#theme=" + theme)
		assert.Less(v, evaluate[float64](v.browser, `document.getElementById("heat").getBoundingClientRect().bottom`), 620.0, "a browser's own bars take the rest")
		colours := evaluate[[]string](v.browser, `Promise.all([import("./dom.js"), fetch("api/overview").then((answer) => answer.json())]).then(([{colour}, run]) =>
			[...run.fates.map((fate) => fate.name), "captured", "late", "duplicate", "control", "energy", "fault", "empty"].map(colour))`)
		assert.NotContains(v, colours, "")
		assert.Len(v, slices.Compact(slices.Sorted(slices.Values(colours))), len(colours), "each colour has one meaning")
	}
	assert.Regexp(v, `95%: .* to .*missed at least 0.99`, v.texts("#tiles .card")[0])
	v.shows("#tiles", "Longest outage")
	for _, chart := range []string{"#heat", "#delivery", "#efficiency"} {
		v.hover(v.at(chart, "0.3 * width", "height / 2"))
		v.await(`document.getElementById("tip").innerText.includes("faults[0]: switched off, for group east, rounds 51 to 100")`)
		v.hover(0, 0)
		v.await(`document.getElementById("tip").hidden`)
	}
}

func (v *visit) explains() {
	server := httptest.NewServer(serve(v, shipped("tiny")))
	defer server.Close()
	s, err := shipped("tiny")()
	require.NoError(v, err)
	for node, button := range map[int]string{0: "#explain", 2: "#explain-sensor"} {
		question, err := explain.NewQuestion(s, explain.Options{Node: node})
		require.NoError(v, err)
		want, err := question.Answer(v.Context(), study.Workers{})
		require.NoError(v, err)
		v.open(server.URL + "#view=sensor&sensor=2")
		v.click(button)
		v.shows("#answer .lead", want.Summary)
		assert.Equal(v, want.Factors[0].Sentence, strings.Join(v.texts("#answer li:first-child p"), ""))
	}
}
