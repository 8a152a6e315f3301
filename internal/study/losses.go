package study

import (
	"cmp"
	"slices"

	"github.com/ehnet/ehnet/trace"
)

// A Loss is the share of all readings that one cause lost.
type Loss struct {
	Cause string  `json:"cause"`
	Share float64 `json:"share"`

	Meaning string `json:"-"` // the end of a sentence about the sensor
}

// Losses lists the causes that lost any reading, the greatest first.
func (s Sample) Losses() []Loss {
	losses := []Loss{}
	for _, cause := range trace.Causes() {
		var lost, generated int64
		for _, run := range s {
			lost, generated = lost+run.Readings.Lost.By(cause), generated+run.Readings.Generated
		}
		if lost > 0 {
			losses = append(losses, Loss{cause.String(), float64(lost) / float64(generated), cause.Meaning()})
		}
	}
	slices.SortStableFunc(losses, func(a, b Loss) int { return cmp.Compare(b.Share, a.Share) })
	return losses
}
