package viewer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/trace"
)

// A highlight is a round that is worth a look.
type highlight struct {
	Round int64  `json:"round"`
	What  string `json:"what"`
	Node  int    `json:"node,omitempty"`
}

const maxHighlights = 24

// extremes are the highlights that only the events show.
type extremes struct {
	firstDark  reading
	worstRound int64
	mostLost   int64
}

func (x *extremes) endRound(round int64, t *tally.Tally, warmup int64) {
	if x.firstDark.Round == 0 {
		for node, condition := range t.Conditions {
			if condition == tally.Dark {
				x.firstDark = reading{node, round}
				break
			}
		}
	}
	var lost int64
	for _, count := range t.Round.Fates().Lost {
		lost += count
	}
	if round > warmup && lost > x.mostLost {
		x.worstRound, x.mostLost = round, lost
	}
}

// highlights come in the order in which a file that is short of room takes them.
func (x *extremes) highlights(setup *story.Setup, measured int64, faults []story.Band) []highlight {
	all := []highlight{{Round: measured, What: "the measuring starts"}}
	if measured <= setup.Warmup || measured > setup.Warmup+1 || setup.Warmup == 0 {
		all[0].What = "the start"
	}
	if x.mostLost > 0 {
		all = append(all, highlight{Round: x.worstRound, What: "the most losses"})
	}
	if dark := x.firstDark; dark.Round > 0 && setup.HasAllRounds() && setup.HasKinds(trace.Harvest, trace.Power) {
		all = append(all, highlight{dark.Round, fmt.Sprintf("sensor %d is the first to go dark", dark.Node), dark.Node})
	}
	for _, fault := range faults {
		if setup.HasRound(fault.First) && len(all) < maxHighlights {
			all = append(all, highlight{Round: fault.First, What: fault.Name})
		}
	}
	return all
}

// around returns rounds near the highlights, about count of them and never more than most.
func around(highlights []highlight, count, most int64, run span) (windows []span) {
	highlights = highlights[:min(int64(len(highlights)), most)]
	each := max(1, count/int64(len(highlights)))
	for i, h := range highlights {
		before := (each + 1) / 4 // to see what changed
		if i == 0 {
			before = 0 // nothing did
		}
		first := max(run.First, min(h.Round-before, run.Last-each+1))
		windows = append(windows, span{first, min(run.Last, first+each-1)})
	}
	return joined(windows)
}

// joined sorts spans, and makes one of those that touch.
func joined(spans []span) (apart []span) {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.First, b.First) })
	for _, s := range spans {
		if n := len(apart); n > 0 && s.First <= apart[n-1].Last+1 {
			apart[n-1].Last = max(apart[n-1].Last, s.Last)
		} else {
			apart = append(apart, s)
		}
	}
	return apart
}
