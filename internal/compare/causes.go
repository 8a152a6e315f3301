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
		lostTo := func(r emulator.Readings) int64 { return r.Lost.By(cause) }
		if lost, other := shareOf(sample, lostTo), shareOf(minus, lostTo); lost.Value() > 0 || other.Value() > 0 {
			moved[cause.String()] = changeOf(lost, other)
		}
	}
	return moved
}

func changeOf(share, minus *stats.Totals) Change {
	difference, low, high := share.Minus(minus)
	return Change{Value: emulator.Number(difference), CI95: emulator.Interval{Low: emulator.Number(low), High: emulator.Number(high)}}
}

func pending(r emulator.Readings) int64 { return r.Pending }

// shareOf sets some of the readings against all.
func shareOf(sample study.Sample, some func(emulator.Readings) int64) *stats.Totals {
	share := &stats.Totals{}
	for _, run := range sample {
		share.Add(float64(some(run.Readings)), float64(run.Readings.Generated))
	}
	return share
}
