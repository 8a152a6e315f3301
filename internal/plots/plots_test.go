package plots

import (
	"bytes"
	"encoding/xml"
	"math"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func at(x, y float64) Point { return Point{X: Exactly(x), Y: Exactly(y)} }

func TestFrontierKeepsTheBestDeliveryAtEachEfficiency(t *testing.T) {
	// As rho rises, efficiency passes its peak while delivery keeps rising.
	curve := []Point{at(0.3, 0.1), at(0.5, 0.3), at(0.55, 0.4), at(0.5, 0.6), at(0.3, 0.8), at(0.2, 0.8)}
	f := Figure{X: Quantity{Better: 1}, Y: Quantity{Better: 1}}
	assert.Equal(t, []Point{at(0.55, 0.4), at(0.5, 0.6), at(0.3, 0.8)}, f.Frontier(curve))
	f.Y.Better = -1
	assert.Equal(t, []Point{at(0.55, 0.4), at(0.5, 0.3), at(0.3, 0.1)}, f.Frontier(curve))
}

func TestUsersTextStaysTextAndOddDataIsDrawn(t *testing.T) {
	const label = "</text><script>\x01 café ρ (\\"
	for _, f := range []Figure{
		{Panels: []Panel{{Series: []Series{{Points: []Point{at(0, 0)}}}}}},
		{Panels: []Panel{{Series: []Series{{Points: []Point{at(1, 1), at(1, math.NaN())}}}}}, TradeOff: true},
		{Panels: []Panel{{Series: []Series{{Points: []Point{at(1e-12, 0.9), at(1e9, 1)}}}}, {}, {}, {}, {Title: label}}, LogX: true},
		{Panels: []Panel{{Series: []Series{{Points: []Point{at(0, 0.5)}, Level: true}}}}, Categories: []string{label}},
	} {
		f.Title, f.Legend = label, [][]Entry{{{Label: label, Line: true}}}
		var svg, pdf bytes.Buffer
		require.NoError(t, f.Write(&svg, "svg"))
		var parsed struct {
			Texts []string `xml:"g>text"`
		}
		require.NoError(t, xml.Unmarshal(svg.Bytes(), &parsed))
		assert.Contains(t, parsed.Texts, `</text><script>\x01 café ρ (\`)
		assert.NotContains(t, svg.String(), "NaN")
		require.NoError(t, f.Write(&pdf, "pdf"))
	}
}

func TestLonePointsAreNamedInPlaceOfALegend(t *testing.T) {
	for points, want := range map[int][]string{1: {"first", "twin"}, 2: {"legend"}} {
		f := Figure{TradeOff: true, Legend: [][]Entry{{{Label: "legend"}}}, Panels: []Panel{{Series: []Series{
			{Name: "first", Points: []Point{at(1, 1), at(2, 2)}[:points]}, {Name: "twin", Points: []Point{at(1, 1)}},
		}}}}
		f.NameLonePoints()
		var svg bytes.Buffer
		require.NoError(t, f.Write(&svg, "svg"))
		var got []string
		for _, match := range regexp.MustCompile(">(first|twin|legend)<").FindAllStringSubmatch(svg.String(), -1) {
			got = append(got, match[1])
		}
		assert.Equal(t, want, got)
	}
}

func TestTicksAreRound(t *testing.T) {
	share, time := Quantity{Share: true}, Quantity{Multiple: func(float64) (string, float64) { return "ms", 1e-3 }}
	for want, a := range map[string]axis{
		"0 0.1 0.2 0.3 0.4 0.5 ":             share.axis(extent{0.1, 0.55}),
		"0 1e-05 2e-05 3e-05 4e-05 5e-05 ":   share.axis(extent{1e-5, 5e-5}),
		"0 50 100 150 200 250 300 ":          time.axis(extent{0.02, 0.3}),
		"0.9 0.92 0.94 0.96 0.98 1 ":         share.axis(extent{0.91, 1}),
		"0.5 1 2 5 10 ":                      logAxis(extent{0.25, 10}),
		"1e-06 1e-05 0.0001 0.001 0.01 0.1 ": logAxis(extent{1e-6, 0.1}),
		"-0.3 -0.2 -0.1 0 0.1 0.2 0.3 0.4 ":  linearAxis(extent{-0.3, 0.4}),
	} {
		got := ""
		for _, tick := range a.ticks {
			if tick.Label != "" {
				got += tick.Label + " "
			}
		}
		assert.Equal(t, want, got)
	}
}

func TestATargetKeepsTheAxisNearItAndTheChosenPointOnIt(t *testing.T) {
	points := []Point{at(1, 0.3), at(2, 0.986), at(3, 0.995)}
	f := Figure{Y: Quantity{Share: true, Target: &Target{Low: 0.99, High: math.Inf(1), Reach: 0.05}}, Panels: []Panel{{Series: []Series{{Points: points}}}}}
	_, y := f.axes()
	assert.Greater(t, (0.99-0.986)/(y.high-y.low), 0.05)
	assert.Contains(t, y.ticks[len(y.ticks)-1].Label, "99%")
	assert.Contains(t, f.keys()[0], "off the scale")

	points[0].Chosen = true
	_, y = f.axes()
	assert.True(t, y.holds(0.3) && y.holds(0.99))

	f.Y.Target, f.Panels[0].Series[0].Points = &Target{Low: 0.9999, High: math.Inf(1), Reach: 0.0005}, []Point{at(1, 0.99986), at(2, 1)}
	_, y = f.axes()
	assert.Greater(t, (0.9999-0.99986)/(y.high-y.low), 0.05)
}
