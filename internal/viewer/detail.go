package viewer

import (
	"fmt"
	"slices"

	"github.com/ehnet/ehnet/internal/story"
)

// blockRounds are as many as a sensor's chart has room to tell apart.
const blockRounds = 100

type roundDocument struct {
	*story.Round
	Readings map[string][]int   `json:"readings"`
	Lanes    map[int]story.Lane `json:"lanes,omitempty"` // for the timeline
}

// A sensorDocument has a story for each round of a span.
type sensorDocument struct {
	span
	Stories []roundStory `json:"stories"`
	Spells  []spell      `json:"spells"`
}

type roundStory struct {
	*story.Story
	// Sent is what the sensor sent in the round itself; nil if that is just the story's tries.
	Sent []story.Attempt `json:"sent,omitzero"`
}

func newRoundStory(round *story.Round, node int) roundStory {
	told, sent := round.Story(node), round.Sent(node)
	if slices.EqualFunc(sent, told.Attempts, func(a, b story.Attempt) bool { return a.Round == b.Round && a.Frame == b.Frame && a.Slot == b.Slot }) {
		sent = nil
	}
	return roundStory{told, sent}
}

func (s span) check(round int64) error {
	if round < s.First || round > s.Last {
		return fmt.Errorf("there is no round %d: the trace has rounds %d to %d", round, s.First, s.Last)
	}
	return nil
}

// block returns the part of the span that is shown together with a round.
func (s span) block(round int64) span {
	first := round - (round-1)%blockRounds
	return span{max(s.First, first), min(s.Last, first+blockRounds-1)}
}

func (r *Recording) round(number int64) (*roundDocument, error) {
	if err := r.overview.Rounds.check(number); err != nil {
		return nil, err
	}
	rounds, err := r.rounds(span{number, number}, 0)
	if err != nil {
		return nil, err
	}
	if len(rounds) == 0 {
		return nil, fmt.Errorf("round %d is no longer in the trace", number)
	}
	return newRoundDocument(rounds[0]), nil
}

func newRoundDocument(round *story.Round) *roundDocument {
	return &roundDocument{Round: round, Readings: round.Readings()}
}

func (r *Recording) sensor(node int, round int64) (*sensorDocument, error) {
	if err := r.overview.Rounds.check(round); err != nil {
		return nil, err
	}
	if err := r.setup.Check(node, round); err != nil {
		return nil, err
	}
	block := r.overview.Rounds.block(round)
	rounds, err := r.rounds(block, node)
	return r.newSensorDocument(node, block, rounds), err
}

func (r *Recording) newSensorDocument(node int, block span, rounds []*story.Round) *sensorDocument {
	d := &sensorDocument{span: block, Stories: []roundStory{}, Spells: r.power.spells(node, block)}
	for _, round := range rounds {
		if block.First <= round.Number && round.Number <= block.Last {
			d.Stories = append(d.Stories, newRoundStory(round, node))
		}
	}
	return d
}
