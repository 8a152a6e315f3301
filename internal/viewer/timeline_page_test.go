package viewer

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// settled waits until the timeline has glided to its window, and has read it.
func (b *browser) settled() {
	b.Helper()
	b.await(`document.getElementById("lanes").ariaBusy === "false"`)
}

// enter types into a field, in place of what it has.
func (b *browser) enter(selector, text string) {
	b.Helper()
	evaluate[bool](b, `(document.querySelector(%q).focus(), document.querySelector(%[1]q).select(), true)`, selector)
	b.do(chromedp.KeyEvent(text + kb.Enter))
	b.settled()
}

// window returns the seconds that the timeline says it shows.
func (b *browser) window() (from, to float64) {
	b.Helper()
	b.settled()
	_, err := fmt.Sscanf(evaluate[string](b, `document.getElementById("lanes-time").value`), "%f s to %f s", &from, &to)
	require.NoError(b, err)
	return from, to
}

// onLastLane returns where a time is on the screen, in the row of the last lane's tries.
func (b *browser) onLastLane(seconds float64) (x, y float64) {
	from, to := b.window()
	return b.at("#lanes", fmt.Sprintf("104 + %v * (width - 200)", (seconds-from)/(to-from)), "height - 22")
}

// painted reports whether a point of the screen, on a canvas, has a colour of the palette.
func (b *browser) painted(id string, x, y float64, name string) bool {
	return evaluate[bool](b, `(() => { const canvas = document.getElementById(%q), {left, top} = canvas.getBoundingClientRect();
		const copy = new OffscreenCanvas(1, 1).getContext("2d"); copy.drawImage(canvas, -Math.round(%v - left), -Math.round(%v - top));
		const [r, g, b, a] = copy.getImageData(0, 0, 1, 1).data;
		return a === 255 && "#" + [r, g, b].map((n) => n.toString(16).padStart(2, "0")).join("") === getComputedStyle(canvas).getPropertyValue("--%s").trim() })()`, id, x, y, name)
}

func (v *visit) thatSecond() {
	nack := v.find(func(e trace.Event) bool { return e.Round > 100 && e.Kind == trace.Nack && e.Slot > 2 })
	other := v.find(func(e trace.Event) bool {
		return e.Kind == trace.Tx && e.Time == nack.Time-4*time.Millisecond && e.Node != nack.Node
	})
	middle := nack.Time.Seconds() - 0.002
	v.open(v.address + "#view=timeline")
	v.enter("#lanes-sensors", "38-41")
	v.shows("#lanes-status", "There is no sensor 41")
	v.enter("#lanes-sensors", fmt.Sprint(nack.Node))
	v.enter("#lanes-time", "noon")
	v.shows("#lanes-status", "That is no time")
	v.enter("#lanes-time", fmt.Sprintf("%dmin", nack.Round-1))
	v.shows("#lanes-status", fmt.Sprintf("1.04 s · round %d", nack.Round))

	x, y := v.onLastLane(middle)
	v.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, x, y, func(p *input.DispatchMouseEventParams) { p.DeltaX, p.DeltaY = 1, -250 }))
	v.shows("#lanes-status", fmt.Sprintf("%.1f ms", 1040/math.E))
	still, _ := v.onLastLane(middle)
	assert.InDelta(v, x, still, 4, "the time under the pointer stays there")
	assert.True(v, v.painted("lanes", x, y, "collided"))
	v.do(chromedp.MouseClickXY(x, y))
	for range 2 { // the address brings it all back
		v.shows("#picked h2", fmt.Sprintf("Round %d, frame %d, slot %d:", nack.Round, nack.Frame, nack.Slot))
		v.shows("#picked p", fmt.Sprintf("Its SIR of %.2f dB was below", nack.SIRdB))
		v.shows("#lanes-status", fmt.Sprintf("%.1f ms", 1040/math.E))
		v.await(`location.hash.includes("slot=")`)
		v.open(evaluate[string](v.browser, "location.href"))
	}
	v.click("#picked .primary")
	v.await(`document.getElementById("lanes-sensors").value.split(",").includes("%d")`, other.Node)

	v.click(`#lanes-zoom [value="slot"]`)
	v.shows("#lanes-status", "12 ms")
	from, _ := v.window()
	assert.InDelta(v, middle-0.006, from, 1e-4)
	x, y = v.onLastLane(middle)
	toward, _ := v.onLastLane(middle + 0.003)
	v.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x, y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, toward, y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, toward, y, chromedp.ButtonLeft))
	dragged, _ := v.window()
	assert.InDelta(v, from-0.003, dragged, 1e-4)
	v.do(chromedp.KeyEvent("0"))
	v.shows("#lanes-status", "rounds 1 to 150 · a round to a column")
	v.hover(v.onLastLane(60 * (float64(nack.Round) - 0.5)))
	v.shows("#tip", fmt.Sprintf("round %d", nack.Round))
}

func (v *visit) timelineOfOddTraces() {
	_, dated := traced(v, func(...string) (*scenarios.Scenario, error) {
		return scenarios.Load("solar-year", "rounds=30", "faults=[{kind: offline, ids: 1-2, from: 20, to: 22}]")
	})
	address := v.save(dated, trace.Ranges{{First: 2, Last: 3}, {First: 19, Last: 21}})
	v.open(address + "#view=timeline&lanes=1,35")
	v.shows("#held", "rounds 2 to 3, rounds 19 to 21 (the most losses; offline)")
	v.click("#held .link:last-of-type")
	v.shows("#lanes-legend", "offline")
	v.shows("#lanes-status", "round 20")
	v.enter("#lanes-time", "2018-01-01 00:30")
	v.shows("#lanes-status", "1.04 s · round 3")
	v.hover(v.at("#lanes", "width / 2", "height - 45"))
	v.shows("#tip", " V at 2018-01-01 00:30:00")
	v.do(chromedp.KeyEvent(kb.ArrowRight)) // over the rounds that the file lacks
	v.shows("#lanes-status", "round 19")
	v.enter("#lanes-time", "round 10")
	v.shows("#lanes-status", "this file lacks their slots")

	part := filtered(v, v.load, trace.Filter{Nodes: trace.Ranges{{First: 3, Last: 4}}, Rounds: trace.Ranges{{First: 30, Last: 40}, {First: 60, Last: 61}}})
	v.open(v.save(part, nil) + "#view=timeline&lanes=2-4")
	v.do(chromedp.KeyEvent("0"))
	v.hover(v.onLastLane(60 * 50))
	v.shows("#tip", "The trace leaves these rounds out")

	cut := v.file[:strings.LastIndex(v.file[:20_000], `"event":"tx"`)]
	v.open(v.save(cut, nil) + "#view=timeline&round=999")
	v.settled()
	v.hover(v.at("#lanes", "width - 106", "height / 2"))
	v.shows("#tip", "The trace stops here")
}

func (v *visit) cancellation() {
	_, file := traced(v, setsOf(irsaOnChannels))
	events := eventsOf(v, file)
	late := events[slices.IndexFunc(events, func(e trace.Event) bool { return e.Kind == trace.Ack && e.Late })]
	v.open(fmt.Sprintf("%s#view=round&theme=dark&round=%d&frame=%d&slot=%d&sensor=%d", v.save(file, nil), late.Round, late.Frame, late.Slot, late.Node))
	v.shows("#slot", "in step 1 of the cancellation")
	v.shows("#slot", "follow the arrows")
	v.shows("#strips-legend", "order of cancellation")
	v.click("#to-timeline")
	v.shows("#picked p", fmt.Sprintf("Sensor %d sent its reading in frame %d, slot %d", late.Node, late.Frame, late.Slot))
	v.shows("#picked p", "That came late")
	v.shows("#picked p", "The frame has")

	toCome := v.find(func(e trace.Event) bool {
		return e.Kind == trace.Slot && e.Frame == 1 && e.Slot == 3 && e.Outcome == trace.Collided
	})
	v.open(fmt.Sprintf("%s#view=round&theme=dark&round=%d&frame=1&slot=1", v.address, toCome.Round))
	x, y := v.at("#strips", "128 + 2 * 15 + 2", "10")
	assert.True(v, v.painted("strips", x, y, "collided"), "a slot after the cursor keeps its full colour")
}
