package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/keys"
)

// Timing says how long rounds, queries and slots last.
type Timing struct {
	Slot         time.Duration `yaml:"slot" range:"[1ns,24h]" words:"auto=-1" doc:"Length of a slot (the paper's T_s). auto: the radio's packet, turnaround and answer."`
	Round        time.Duration `yaml:"round" range:"[1ns,8760h]" words:"auto=0" doc:"Time from one round to the next (the paper's T_int); a longer round is cut. auto: 60s, and a longer round delays the next one instead."`
	Query        time.Duration `yaml:"query,omitempty" range:"[0,24h]" words:"auto=-1" doc:"A query's time on the air. 0s unless set. auto: the radio's query."`
	EmptySlot    time.Duration `yaml:"empty_slot,omitempty" range:"[1ns,24h]" words:"auto=-1" doc:"Length of an empty slot, if the fusion center ends it early. As slot unless set. auto: four bytes, by when a preamble would have shown."`
	CollidedSlot time.Duration `yaml:"collided_slot,omitempty" range:"[1ns,24h]" words:"auto=-1" doc:"Length of a collided slot. As slot unless set. auto: the radio's packet, with no answer."`
}

const (
	autoRound = time.Minute
	fromRadio = -1
)

// Clock returns the timing with auto resolved.
func (t Timing) Clock() clock.Timing {
	return clock.Timing{Slot: t.Slot, Round: cmp.Or(t.Round, autoRound), Stretch: t.Round == 0}
}

// settle works out the times that the radio is to give, and checks the lengths against each other.
func (t *Timing) settle(radio *energy.Radio) error {
	const preambleBytes = 4
	for _, key := range []struct {
		name    string
		length  *time.Duration
		seconds func() float64
	}{
		{"slot", &t.Slot, func() float64 { return radio.SlotSeconds() }},
		{"query", &t.Query, func() float64 { return radio.Seconds(radio.QueryBytes) }},
		{"empty_slot", &t.EmptySlot, func() float64 { return radio.Seconds(min(preambleBytes, radio.PacketBytes)) }},
		{"collided_slot", &t.CollidedSlot, func() float64 { return radio.Seconds(radio.PacketBytes) }},
	} {
		if *key.length == fromRadio && radio == nil {
			return fmt.Errorf("timing.%s: auto needs a bit rate; add a radio section", key.name)
		} else if *key.length == fromRadio {
			*key.length = time.Duration(math.Ceil(key.seconds()*1e9 - 1e-3))
		}
		if key.name != "query" && *key.length > t.Slot {
			return fmt.Errorf("timing.%s: %s is longer than a full slot of %s", key.name, keys.FormatDuration(*key.length), keys.FormatDuration(t.Slot))
		}
	}
	if err := t.Validate(); err != nil {
		return fmt.Errorf("timing.%w", err)
	}
	return nil
}

// Validate checks that a round has room for a slot.
func (t Timing) Validate() error {
	switch {
	case t.Round == 0:
	case t.Round < t.Slot:
		return fmt.Errorf("round: %s is shorter than one slot of %s", keys.FormatDuration(t.Round), keys.FormatDuration(t.Slot))
	case t.Round < t.Query+t.Slot:
		return fmt.Errorf("round: %s is shorter than a query and a slot, which take %s", keys.FormatDuration(t.Round), keys.FormatDuration(t.Query+t.Slot))
	}
	return nil
}
