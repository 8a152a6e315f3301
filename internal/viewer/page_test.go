package viewer

import (
	"bytes"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A visit is the page of a scenario, beside a run of it that the viewer had no part in.
type visit struct {
	*browser
	address string
	load    Loader
	result  *emulator.Result
	file    string
	events  []trace.Event
}

func TestThePageInChromium(t *testing.T) {
	v := &visit{browser: newBrowser(t), load: loader("sensors.count=40 warmup=20 rounds=130")}
	server := httptest.NewServer(serve(t, v.load))
	defer server.Close()
	v.address = server.URL + "/"
	v.result, v.file = traced(t, v.load)
	v.events = eventsOf(t, v.file)
	for name, test := range map[string]func(){
		"from a cause to its slot in two clicks": v.fromCauseToSlot,
		"the network":                            v.network,
		"hover and keys":                         v.hoverAndKeys,
		"a deployment":                           v.deployment,
		"the wider model":                        v.everything,
		"the map":                                v.siteMap,
		"the first screen":                       v.firstScreen,
		"explain":                                v.explains,
		"run again":                              v.runAgain,
		"that second on the timeline":            v.thatSecond,
		"the timeline of odd traces":             v.timelineOfOddTraces,
		"cancellation":                           v.cancellation,
		"one file":                               v.oneFile,
		"unusual traces":                         v.unusualTraces,
	} {
		t.Run(name, func(t *testing.T) {
			v.TB = t
			test()
		})
	}
}

func (v *visit) find(match func(trace.Event) bool) trace.Event {
	i := slices.IndexFunc(v.events, match)
	require.GreaterOrEqual(v, i, 0)
	return v.events[i]
}

func (v *visit) showsStory(file string, node int, round int64) *story.Story {
	told, err := story.Why(reader(v, file), node, round)
	require.NoError(v, err)
	v.shows("#story", told.Sentences[0])
	assert.Equal(v, told.Sentences, v.texts("#story h2, #story p"))
	return told
}

func (v *visit) showsMetrics(result *emulator.Result) {
	v.shows("#tiles", fmt.Sprintf("%.4f", result.DeliveryProbability.Value))
	assert.Equal(v, fmt.Sprintf("%.4f", result.TimeEfficiency.Value), v.texts("#tiles strong")[1])
}

func (v *visit) fromCauseToSlot() {
	v.open(v.address)
	v.click(`#fates [value="depleted"]`)
	lost := v.find(func(e trace.Event) bool { return e.Round > 20 && e.Kind == trace.Lost && e.Cause == trace.Depleted })
	told := v.showsStory(v.file, lost.Node, lost.Round)
	v.click("#story .primary")
	last := told.Attempts[len(told.Attempts)-1]
	for range 2 { // the address brings the view back
		v.shows("#slot h2", fmt.Sprintf("Frame %d, slot %d:", last.Frame, last.Slot))
		v.shows("#slot", fmt.Sprintf("%.2f dB", *last.SIRdB))
		assert.Contains(v, v.texts("#slot .link"), fmt.Sprint("sensor ", last.Interferers[0]))
		v.open(evaluate[string](v.browser, "location.href"))
	}
}

func (v *visit) network() {
	v.open(v.address)
	v.showsMetrics(v.result)
	v.shows("#tiles", fmt.Sprintf("analysis %.4f", v.result.DeliveryProbability.Analytic))
	v.shows(`#fates [value="no_energy"]`, fmt.Sprint(v.result.Readings.Lost.By(trace.NoEnergy)))
	assert.Equal(v, fmt.Sprint(v.result.WorstServed[0].ID), v.texts("#table .link")[0])
	assert.Equal(v, v.texts("#table .link")[:5], v.texts("#worst-served .link"))
	v.click(`#table [value="sensor"]`)
	v.click(`#table [value="sensor"]`)
	assert.Equal(v, []string{"40", "39"}, v.texts("#table .link")[:2])

	const picture = `document.getElementById("heat").toDataURL()`
	for _, button := range []string{`#heat-modes [value="fate"]`, "#theme"} {
		before := evaluate[string](v.browser, picture)
		v.click(button)
		assert.NotEqual(v, before, evaluate[string](v.browser, picture), button)
	}
	v.hover(v.at("#heat", "width / 2", "height / 2"))
	v.shows("#tip", "Sensor")
	var node int
	var round int64
	_, err := fmt.Sscanf(v.texts("#tip div")[0], "Sensor %d, round %d", &node, &round)
	require.NoError(v, err)
	tip := v.texts("#tip div")[2]
	v.click("#heat")
	assert.Contains(v, strings.ReplaceAll(tip, " ", "_"), v.showsStory(v.file, node, round).Fate)

	v.click("#history")
	v.showsStory(v.file, node, evaluate[int64](v.browser, `document.getElementById("round-number").valueAsNumber`))
}

func (v *visit) hoverAndKeys() {
	nack := v.find(func(e trace.Event) bool { return e.Kind == trace.Nack && e.Frame == 1 && e.Slot == 1 })
	v.open(fmt.Sprintf("%s#view=round&round=%d", v.address, nack.Round))
	v.hover(v.at("#strips", "134", "14")) // the first slot
	v.shows("#tip", fmt.Sprintf("sensor %d: SIR %.2f dB, not received", nack.Node, nack.SIRdB))

	second := v.find(func(e trace.Event) bool { return e.Round == nack.Round && e.Kind == trace.Query && e.Frame == 2 })
	v.do(chromedp.KeyEvent("s" + kb.ArrowRight + kb.ArrowRight))
	v.shows("#slot h2", "Frame 1, slot 2:")
	v.do(chromedp.KeyEvent("f" + kb.ArrowRight))
	v.shows("#slot h2", fmt.Sprintf("Frame 2, slot %d:", second.Slots))
	v.do(chromedp.KeyEvent("r" + kb.ArrowRight))
	v.await(`location.hash.includes("round=%d&") && !location.hash.includes("frame=")`, nack.Round+1)

	v.open(v.address + "#view=round&step=slot")
	v.do(chromedp.KeyEvent(" "))
	v.shows("#play", "Pause")
	v.await(`/slot=[2-9]/.test(location.hash)`)
	v.do(chromedp.KeyEvent(" "))
	v.shows("#play", "Play")

	v.open(v.address + "#round=149")
	v.click("#play")
	v.await(`location.hash.includes("round=150")`)
	v.shows("#play", "Play") // it stops at the last round

	lost := v.find(func(e trace.Event) bool { return e.Kind == trace.Lost && e.Node == 7 && e.Round > 100 })
	v.open(v.address + "#view=sensor&sensor=7&round=100")
	v.do(chromedp.KeyEvent("n"))
	v.showsStory(v.file, 7, lost.Round)
}

func (v *visit) runAgain() {
	v.open(v.address)
	v.click("#edit")
	set := func(name, value string) {
		evaluate[string](v.browser, `document.querySelector('[name=%q]').value = %q`, name, value)
	}
	v.click(`[name="sensors.activity"]`)
	v.shows("#settings-help", "a number from 0 to 1")
	set("sensors.activity", "7")
	v.click("#settings-run")
	v.shows("#problem", "sensors.activity")
	v.showsMetrics(v.result)

	v.click("#settings-search")
	v.do(chromedp.KeyEvent("misses its ack"))
	v.await(`[...document.querySelectorAll("#settings [name]")].filter((e) => e.checkVisibility()).map((e) => e.name).join() === "channel.ack_loss"`)
	sets := []string{"protocol.name=fa", "protocol.rho=2", "sensors.harvester.rate=0.2", "sensors.activity=0.5", "channel.ack_loss=5%"}
	for _, one := range sets {
		name, value, _ := strings.Cut(one, "=")
		set(name, value)
	}
	v.click("#settings-run")
	want, _ := traced(v, v.load, sets...)
	v.showsMetrics(want)
	v.shows("#changes", "sensors.activity: 0.3 → 0.5")
	was, is := v.result.DeliveryProbability.Value, want.DeliveryProbability.Value
	assert.Regexp(v, fmt.Sprintf(`^was %.4f %.4f ±0\.0\d+ worse$`, was, is-was), v.texts("#tiles .change")[0])
	v.shows("#delivery-legend", "before")
	v.open(evaluate[string](v.browser, "location.href"))
	v.showsMetrics(want)

	evaluate[bool](v.browser, `(navigator.clipboard.writeText = async (text) => { window.copied = text }) && true`)
	v.click("#copy")
	copied, err := scenarios.Parse("clipboard", []byte(evaluate[string](v.browser, "window.copied")))
	require.NoError(v, err)
	runID, err := emulator.RunID(copied)
	require.NoError(v, err)
	assert.Equal(v, want.RunID, runID)

	v.click("#changes .link")
	v.showsMetrics(v.result)
}

func (v *visit) save(file string, wanted trace.Ranges) string {
	recording := read(v, file)
	windows, err := recording.Windows(wanted)
	require.NoError(v, err)
	var html bytes.Buffer
	require.NoError(v, recording.WriteHTML(v.Context(), &html, windows))
	path := filepath.Join(v.TempDir(), "run.html")
	require.NoError(v, os.WriteFile(path, html.Bytes(), 0o666))
	return "file://" + path
}

func (v *visit) oneFile() {
	const name = "</script><img src=x onerror=alert(1)>"
	file := strings.Replace(v.file, `"name":"paper-dfa"`, `"name":"`+name+`"`, 1)
	address := v.save(file, trace.Ranges{{First: 95, Last: 105}})
	v.open(address)
	v.showsMetrics(v.result)
	v.shows("#title", name)
	v.shows("#held", "rounds 95 to 105")
	assert.Zero(v, evaluate[int](v.browser, `document.images.length + performance.getEntriesByType("resource").length`))
	v.click(`#fates [value="depleted"]`)
	v.shows("#story", "was lost (depleted)") // one within the window

	v.open(address + "#view=sensor&sensor=9&round=103")
	v.showsStory(file, 9, 103)
	v.open(address + "#view=round&round=94")
	v.shows("#problem", "Round 94 is not in this file")
}

// Each view of each must draw without a complaint.
func (v *visit) unusualTraces() {
	part := filtered(v, v.load, trace.Filter{Nodes: trace.Ranges{{First: 3, Last: 3}}, Kinds: []trace.Kind{trace.Tx, trace.Lost}})
	_, tree := traced(v, loader("protocol.name=tree sensors.store.model=unlimited warmup=0 rounds=1"))
	cut := strings.Replace(v.file[:20_000], `"scenario":`, `"lost":`, 1)
	for want, file := range map[string]string{"filtered": part, "cut off": cut, "does not analyse": tree} {
		v.open(v.save(file, nil))
		v.shows("main", want)
		for _, view := range []string{"round", "sensor", "timeline", "map"} {
			v.click(fmt.Sprintf(`#views [value=%q]`, view))
			v.shows("#"+view, "")
		}
	}
}
