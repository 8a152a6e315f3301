package study

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/scenarios"
)

func paperSource() string {
	source, _ := scenarios.Source("paper")
	return string(source)
}

// BenchmarkPaper is to take under a minute on two cores.
func BenchmarkPaper(b *testing.B) {
	for b.Loop() {
		f, _ := run(b, plan(b, paperSource()), b.TempDir(), Whole)
		_, err := f.Publish("png")
		require.NoError(b, err)
	}
}

// paperResults are the rows of the shipped study, by their cells.
type paperResults map[string]result

type result struct {
	row
	delivery, efficiency Estimate
}

func (p paperResults) at(protocol, backlog, rate, rho, threshold string) result {
	if protocol == "tdma" {
		backlog, rho = "", ""
	}
	return p[fmt.Sprint([]string{protocol, backlog, rate, rho, threshold})]
}

var (
	paperRhos  = []string{"0.4", "0.65", "1", "2", "4"}
	paperRates = []string{"0.05", "0.15", "0.35"}
)

// The claims of the paper's results section, on its study with a third of the
// values of rho and a quarter of the rounds. docs/paper.md has the same list.
func TestThePapersClaims(t *testing.T) {
	if testing.Short() {
		t.Skip("runs a hundred networks")
	}
	t.Parallel()
	source := regexp.MustCompile(`&rhos .*`).ReplaceAllString(paperSource(), "&rhos [0.4, 0.65, 1, 2, 4]")
	f, _ := run(t, plan(t, source, "rounds=500", "warmup=100"), t.TempDir(), Whole)
	results := paperResults{}
	for _, r := range f.rows() {
		require.NotNil(t, r.sample, r.Describe())
		results[fmt.Sprint([]string{r.Cells[0].Text, r.Cells[1].Text, r.Cells[2].Text, r.Cells[3].Text, r.Cells[4].Text})] = result{r, r.sample.Estimate(metric.Delivery), r.sample.Estimate(metric.Efficiency)}
	}
	figures, undrawn := f.figures(f.rows(), nil)
	assert.Empty(t, undrawn)
	assert.Len(t, figures, 4)

	for _, backlog := range []string{"known", "estimated"} {
		for _, protocol := range []string{"fa", "dfa"} {
			curve := func(rate, threshold string) (rows []result) {
				for _, rho := range paperRhos {
					rows = append(rows, results.at(protocol, backlog, rate, rho, threshold))
				}
				return rows
			}
			t.Run(protocol+" "+backlog, func(t *testing.T) {
				results.checkRho(t, curve)
				checkRateAndThreshold(t, curve)
			})
		}
		t.Run("retries "+backlog, func(t *testing.T) { results.checkRetries(t, backlog) })
	}
	t.Run("TDMA", results.checkTDMA)
	t.Run("agreement", results.checkAgreement)
}

func (p paperResults) checkRho(t *testing.T, curve func(rate, threshold string) []result) {
	for _, rate := range paperRates {
		rows := curve(rate, "3")
		peak := slices.MaxFunc(rows, func(a, b result) int { return cmp.Compare(a.efficiency.Value, b.efficiency.Value) })
		assert.Equal(t, "0.65", peak.Cells[3].Text, "efficiency peaks at a rho near one, and with capture below it")
		var points []plots.Point
		for i, r := range rows {
			assert.Greater(t, p.at("tdma", "", rate, "", "3").delivery.CI95.Low, r.delivery.CI95.High, "TDMA delivers the most")
			if points = append(points, plots.Point{X: r.efficiency.Place(), Y: r.delivery.Place()}); i > 0 {
				assert.Greater(t, r.delivery.CI95.Low, rows[i-1].delivery.CI95.High, "a longer frame delivers more")
			}
		}
		assert.Len(t, TradeOff(metric.Efficiency, metric.Delivery).Frontier(points), len(rows)-1, "from the peak on, rho trades efficiency for delivery")
	}
}

func checkRateAndThreshold(t *testing.T, curve func(rate, threshold string) []result) {
	for i := range paperRhos {
		low, middle, high := curve("0.05", "3")[i], curve("0.15", "3")[i], curve("0.35", "3")[i]
		assert.Greater(t, middle.delivery.Value, 1.5*low.delivery.Value, "delivery depends strongly on the rate")
		assert.Greater(t, high.delivery.Value, 1.5*middle.delivery.Value)
		assert.InEpsilon(t, float64(high.efficiency.Value), float64(middle.efficiency.Value), 0.05, "ALOHA's efficiency hardly does")

		for _, pair := range [][2]result{{curve("0.15", "0.01")[i], middle}, {middle, curve("0.15", "10")[i]}} {
			assert.Greater(t, pair[0].delivery.Value, pair[1].delivery.Value, "a lower threshold is better on both counts")
			assert.Greater(t, pair[0].efficiency.Value, pair[1].efficiency.Value)
		}
	}
}

func (p paperResults) checkRetries(t *testing.T, backlog string) {
	for _, rho := range paperRhos {
		gain := func(rate string) float64 {
			return float64(p.at("dfa", backlog, rate, rho, "3").delivery.Value - p.at("fa", backlog, rate, rho, "3").delivery.Value)
		}
		assert.Greater(t, gain("0.35"), 0.02, "DFA beats FA where there is energy for retries")
		assert.InDelta(t, 0, gain("0.15"), 0.02, "and is like it where there is not")
		assert.InDelta(t, 0, gain("0.05"), 0.02)
	}
}

func (p paperResults) checkTDMA(t *testing.T) {
	tdma := func(rate, threshold string) result { return p.at("tdma", "", rate, "", threshold) }
	assert.Greater(t, tdma("0.35", "3").efficiency.Value, 1.5*tdma("0.15", "3").efficiency.Value, "starved sensors waste their slots")
	for _, threshold := range []string{"0.01", "10"} {
		assert.Equal(t, tdma("0.15", "3").sample[0].Fingerprint, tdma("0.15", threshold).sample[0].Fingerprint, "the threshold changes nothing")
	}
}

// The bounds are the model's known gap at 400 sensors for rho from 0.5 up, which must reach the interval.
func (p paperResults) checkAgreement(t *testing.T) {
	for name, r := range p {
		if r.Cells[3].Text == "0.4" {
			continue
		}
		assert.InDelta(t, float64(r.delivery.Analytic), float64(r.delivery.Value), 0.016+float64(r.delivery.CI95.High-r.delivery.Value), name)
		assert.InDelta(t, float64(r.efficiency.Analytic), float64(r.efficiency.Value), 0.045+float64(r.efficiency.CI95.High-r.efficiency.Value), name)
		if r.Cells[1].Text == "estimated" {
			known := p.at(r.Cells[0].Text, "known", r.Cells[2].Text, r.Cells[3].Text, r.Cells[4].Text)
			assert.InDelta(t, float64(known.delivery.Value), float64(r.delivery.Value), 0.01, "estimating the backlog costs little delivery: %s", name)
		}
	}
}
