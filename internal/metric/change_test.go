package metric

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ehnet/ehnet/internal/tally"
)

// Both runs meet the same weather, which swings far more than they differ: by 5 of 100 readings a round, give or take 2.
func TestTheIntervalOfAChangeCoversItAndLeavesOutWhatIsShared(t *testing.T) {
	const rounds, trials = 200, 1000
	random := rand.New(rand.NewPCG(1, 2))
	for m, scale := range map[*Metric]float64{Delivery: 0.01, Named("readings.delivered"): rounds} {
		var covered, widths float64
		for range trials {
			runs := [2]*tally.Totals{{Network: &tally.Network{}}, {Network: &tally.Network{}}}
			for range rounds {
				weather := random.Int64N(80)
				for i, run := range runs {
					var c tally.Counts
					c.N[tally.Rounds], c.N[tally.Generated], c.N[tally.Delivered] = 1, 100, weather+int64(i)*(3+4*random.Int64N(2))
					run.Add(&c)
					run.Blocks = append(run.Blocks, c)
				}
			}
			change, half := m.Change(runs[0], runs[1])
			if widths += half; math.Abs(change-5*scale) <= half {
				covered++
			}
		}
		assert.InDelta(t, 0.95, covered/trials, 0.025, m.Name)
		assert.InEpsilon(t, 1.96*2*scale/math.Sqrt(rounds), widths/trials, 0.12, m.Name) // Student's t is 9% wider
	}
}
