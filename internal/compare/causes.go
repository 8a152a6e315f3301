package compare

import (
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/stats"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/trace"
)

// movedCauses returns the change in the share of all readings that each cause loses, if it loses any.
func movedCauses(sample, minus study.Sample) map[string]Change {
	moved := map[string]Change{}
	for _, cause := range trace.Causes() {
		if lost, other := lostTo(cause, sample), lostTo(cause, minus); lost.Value() > 0 || other.Value() > 0 {
			difference, low, high := lost.Minus(other)
			moved[cause.String()] = Change{Value: emulator.Number(difference), CI95: emulator.Interval{Low: emulator.Number(low), High: emulator.Number(high)}}
		}
	}
	return moved
}

func lostTo(cause trace.Cause, sample study.Sample) *stats.Totals {
	share := &stats.Totals{}
	for _, run := range sample {
		share.Add(float64(run.Readings.Lost.By(cause)), float64(run.Readings.Generated))
	}
	return share
}
