package tally

import (
	"slices"
	"time"

	"github.com/ehnet/ehnet/internal/event"
)

// A Condition says whether a sensor can report in a round.
type Condition uint8

// The conditions.
const (
	Able    Condition = iota
	Dark              // browned out, or too low for a try
	Offline           // by a fault
)

// power follows the sensors that are not able, which in most runs are few.
type power struct {
	mostDarkBelow uint64
	supplies      []supply // by id
	unable        []int32
	firstDark     time.Duration // negative if none has been
}

type supply struct {
	state     event.State
	low       bool // in this round
	listed    bool // among the unable
	condition Condition
}

func newPower(network Network) power {
	p := power{supplies: make([]supply, network.Sensors+1), firstDark: -1}
	for _, group := range network.Groups {
		p.mostDarkBelow = max(p.mostDarkBelow, uint64(group.DarkBelow))
	}
	return p
}

func (p *power) list(node int) *supply {
	s := &p.supplies[node]
	if !s.listed {
		s.listed, p.unable = true, append(p.unable, int32(node))
	}
	return s
}

// CheckLevel notes a sensor that begins its round too low for a try.
func (t *Tally) CheckLevel(node int, stored int64) {
	if i := t.network.GroupOf(node); i >= 0 && stored >= 0 && stored < t.network.Groups[i].DarkBelow {
		t.power.list(node).low = true
	}
}

// Power counts a node's change of state.
func (t *Tally) Power(node int, state event.State) {
	if node > 0 {
		t.power.list(node).state = state
	}
}

func (s supply) classify() Condition {
	switch {
	case s.state == event.SwitchedOff:
		return Offline
	case s.state == event.BrownedOut, s.low:
		return Dark
	}
	return Able
}

func (t *Tally) countDark() {
	p := &t.power
	p.unable = slices.DeleteFunc(p.unable, func(node int32) bool {
		s := &p.supplies[node]
		was := s.condition
		if s.condition, s.low = s.classify(), false; s.condition == Dark {
			t.Round.N[DarkRounds]++
			if t.darkRounds[node]++; p.firstDark < 0 && t.follows(int(node)) {
				p.firstDark = t.start
			}
		}
		s.listed = s.condition != Able || was != Able
		return !s.listed
	})
}

// Conditions yields each sensor that was not able in the round just ended, or in the one before.
func (t *Tally) Conditions(yield func(node int, condition Condition) bool) {
	for _, node := range t.power.unable {
		if !yield(int(node), t.power.supplies[node].condition) {
			return
		}
	}
}
