package emulator_test

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/testenv"
)

var referenceRounds = flag.Int("reference-rounds", 2000, "rounds for each row of the reference values")

// A reference is a separate implementation's analysis, and its simulation of 100,000 rounds.
type reference struct {
	protocol, rate, threshold, rho, backlog string
	delivery, efficiency                    referenceMetric
}

type referenceMetric struct{ analytic, simulated, standardError float64 }

func (r reference) check(t *testing.T, rounds int) {
	overrides := []string{fmt.Sprint("rounds=", rounds), "protocol=" + r.protocol, "sensors.harvester.rate=" + r.rate, "channel.threshold=" + r.threshold}
	if r.protocol != "tdma" {
		overrides = append(overrides, "protocol.rho="+r.rho, "protocol.backlog="+r.backlog)
	}
	result := run(t, overrides...)
	for want, got := range map[referenceMetric]emulator.Metric{r.delivery: result.DeliveryProbability, r.efficiency: result.TimeEfficiency} {
		assert.InDelta(t, want.analytic, float64(got.Analytic), 0.0005, "analysis of %v", overrides)
		// Our standard error is the reference's, scaled to our number of rounds.
		combined := want.standardError * math.Sqrt(1+100_000/float64(rounds))
		assert.InDelta(t, want.simulated, float64(got.Value), 4.5*combined, "simulation of %v", overrides)
	}
}

func TestRepresentativeReferenceRows(t *testing.T) {
	statistical(t)
	for _, r := range []reference{
		{"tdma", "0.35", "3", "", "", referenceMetric{0.99043, 0.99047, 0.00005}, referenceMetric{0.29713, 0.29714, 0.00007}},
		{"fa", "0.05", "3", "0.5", "known", referenceMetric{0.04398, 0.04657, 0.00005}, referenceMetric{0.52775, 0.54498, 0.00045}},
		{"fa", "0.35", "3", "2", "estimated", referenceMetric{0.70986, 0.71086, 0.00013}, referenceMetric{0.35836, 0.35835, 0.00007}},
		{"dfa", "0.05", "3", "0.5", "estimated", referenceMetric{0.04398, 0.04452, 0.00004}, referenceMetric{0.52775, 0.48343, 0.00040}},
		{"dfa", "0.35", "3", "1", "known", referenceMetric{0.59557, 0.60418, 0.00022}, referenceMetric{0.51358, 0.52101, 0.00012}},
		{"dfa", "0.35", "3", "1", "estimated", referenceMetric{0.59557, 0.60357, 0.00020}, referenceMetric{0.51358, 0.50878, 0.00014}},
		{"dfa", "0.15", "0.01", "0.5", "estimated", referenceMetric{0.18365, 0.18801, 0.00007}, referenceMetric{0.73462, 0.71397, 0.00020}},
		{"dfa", "0.15", "10", "1", "known", referenceMetric{0.20144, 0.20688, 0.00011}, referenceMetric{0.40289, 0.41363, 0.00018}},
	} {
		r.check(t, 10_000)
	}
}

func TestEveryReferenceRow(t *testing.T) {
	statistical(t)
	for _, row := range testenv.Rows(t, testenv.Outside(t, "reference/steady-state.csv")) {
		metric := func(name string) referenceMetric {
			return referenceMetric{row.Number("analytic_" + name), row.Number(name), row.Number(name + "_se")}
		}
		reference{row["protocol"], row["rate"], row["threshold_db"], row["rho"], row["backlog"], metric("delivery"), metric("efficiency")}.check(t, *referenceRounds)
	}
}

// slotsPerRound returns the mean and its standard error, for sensors that all
// have a reading, unlimited energy and no capture, so that rounds are independent.
func slotsPerRound(t *testing.T, sensors, rounds int, protocol string) (mean, standardError float64) {
	s := load(t, "", fmt.Sprint("sensors.count=", sensors), fmt.Sprint("rounds=", rounds), "warmup=0", "protocol="+protocol,
		"sensors.activity=1", "sensors.store=unlimited", "channel.capture=false")
	var slots []float64
	result, err := emulator.Run(t.Context(), s, emulator.Options{Engine: clock.Inline, OnRound: func(r emulator.Round) error {
		slots = append(slots, float64(r.Slots.Total))
		return nil
	}})
	require.NoError(t, err)
	require.Equal(t, result.Readings.Generated, result.Readings.Delivered)
	mean, deviation := stat.MeanStdDev(slots, nil)
	return mean, stat.StdErr(deviation, float64(rounds))
}

func TestDFASlotsMatchTheExactRecursion(t *testing.T) {
	statistical(t)
	for sensors, want := range map[int]float64{2: 4, 10: 24.2202, 50: 131.2437} {
		mean, standardError := slotsPerRound(t, sensors, 20_000, "{name: dfa, backlog: known}")
		assert.InDelta(t, want, mean, 4.5*standardError, "%d sensors", sensors)
	}
}

// With 20,000 sensors the backlog is large, as the analysis assumes.
func TestLargeNetworksMatchTheAnalysisForEveryModel(t *testing.T) {
	statistical(t)
	for _, overrides := range []string{
		"sensors.harvester=bernoulli sensors.fading=nakagami",
		"sensors.harvester=poisson sensors.fading=rician channel.query_loss=0.2",
		"sensors.harvester=constant sensors.fading=lognormal protocol.max_frames=2",
		"sensors.harvester=pmf sensors.harvester.pmf=[0.7,0,0.3] sensors.store.units=2 sensors.fading=none",
		"sensors.store=unlimited channel.capture=false",
	} {
		result := run(t, append([]string{"sensors.count=20000", "rounds=150", "warmup=0", "sensors.store.initial=steady"}, strings.Fields(overrides)...)...)
		for _, metric := range []emulator.Metric{result.DeliveryProbability, result.TimeEfficiency} {
			// The whole interval is a little over 4 standard errors wide.
			assert.InDelta(t, float64(metric.Analytic), float64(metric.Value), float64(metric.CI95.High-metric.CI95.Low), overrides)
		}
	}
}

func TestIntervalCoversTDMAsExactValue(t *testing.T) {
	statistical(t)
	for _, rate := range []string{"0.15", "0.35"} {
		const seeds = 200
		var delivery, efficiency, warned int
		covers := func(m emulator.Metric) int {
			if m.CI95.Low <= m.Analytic && m.Analytic <= m.CI95.High {
				return 1
			}
			return 0
		}
		for seed := 1; seed <= seeds; seed++ {
			result := run(t, "protocol=tdma", "sensors.count=25", "sensors.harvester.rate="+rate, fmt.Sprint("seed=", seed))
			delivery += covers(result.DeliveryProbability)
			efficiency += covers(result.TimeEfficiency)
			warned += len(result.Warnings)
		}
		t.Logf("rate %s: of %d seeds, delivery covered in %d, efficiency in %d; %d warnings", rate, seeds, delivery, efficiency, warned)
		assert.GreaterOrEqual(t, min(delivery, efficiency), seeds*9/10)
		assert.LessOrEqual(t, warned, seeds/50, "a sound run should rarely be warned about")
	}
}
