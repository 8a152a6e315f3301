package metric

import (
	"math"

	"github.com/ehnet/ehnet/internal/stats"
	"github.com/ehnet/ehnet/internal/tally"
)

// Change returns one run's value minus another's, and half the width of its 95% interval. That
// pairs their rounds, so shared draws narrow it. It is NaN where the rounds differ, or one run gives none.
func (m *Metric) Change(before, after *tally.Totals) (change, halfWidth float64) {
	change = m.Sample(after).Value() - m.Sample(before).Value()
	if m.perRound == nil || math.IsNaN(change) || before.N[tally.Rounds] != after.N[tally.Rounds] || len(before.Blocks) != len(after.Blocks) {
		return change, math.NaN()
	}
	var differences stats.Ratio
	was := m.swings(before)
	for i, is := range m.swings(after) {
		differences.Add(is-was[i], 1)
	}
	return change, differences.HalfWidth() * float64(len(was))
}

// swings returns how far each block of rounds moves the value.
func (m *Metric) swings(t *tally.Totals) []float64 {
	all, swings := m.perRound(t.Network, &t.Counts), make([]float64, len(t.Blocks))
	for i := range t.Blocks {
		block := m.perRound(t.Network, &t.Blocks[i])
		if swings[i] = (block.Part - all.Value()*block.Whole) * m.Unit.scale(t.Network); !m.isTotal {
			swings[i] /= all.Whole
		}
	}
	return swings
}
