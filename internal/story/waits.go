package story

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// This file tells the side of a story that lies beyond its round.

func itoa(n int64) string { return strconv.FormatInt(n, 10) }

// whenEnded follows "was delivered" or "was lost".
func (t *teller) whenEnded() string {
	if t.Waited == nil || *t.EndRound == t.Round {
		return ""
	}
	return fmt.Sprintf(" in round %d, after %s", *t.EndRound, metric.Seconds.Format(t.Waited.Seconds()))
}

// bufferReason words the losses that only a buffer knows, and is "" for others.
func (t *teller) bufferReason(cause trace.Cause) string {
	switch deadline := t.round.setup.bufferOf(t.Node).deadline; {
	case cause == trace.Expired && deadline != "":
		return "no further try was sure to arrive within its deadline of " + deadline
	case *t.EndRound == t.Round:
	case cause == trace.Overflow:
		return "a newer reading pushed it out of the full buffer"
	case cause == trace.NoEnergy:
		return "the sensor browned out, which emptied its buffer"
	case cause == trace.Offline:
		return "the sensor was switched off, which emptied its buffer"
	case cause != trace.Expired:
		return "the sensor's protocol gave it up"
	}
	return ""
}

func (t *teller) origin() {
	switch {
	case !t.Awaited:
	case t.Round == 1 && t.round.setup.bufferOf(t.Node).isInventory:
		t.say("It is the device's identity in an inventory, and lasts until it arrives.")
	default:
		t.say("An alarm made the sensor take it.")
	}
}

var waitWords = map[string]string{
	tried:                      "its tries failed",
	olderFirst:                 "the sensor sent older readings",
	newerFirst:                 "the sensor sent newer readings",
	controlOnly:                "the sensor sent only control packets",
	centerDown:                 "the fusion center was down",
	trace.NoEnergy.String():    "the sensor had too little energy",
	trace.NotPolled.String():   "the sensor was given no slot, or took none",
	trace.QueryMissed.String(): "the sensor did not hear the query",
	trace.OutOfTime.String():   "the round's time ran out",
	trace.Offline.String():     "the sensor was switched off",
	trace.GaveUp.String():      "the sensor's protocol slept or held it back",
}

func (t *teller) waiting() {
	var parts []string
	var rounds int64
	for _, w := range t.Waits {
		when := fmt.Sprintf("in %s from %d to %d", text.Plural(w.Rounds, "round"), w.First, w.Last)
		if w.Rounds == w.Last-w.First+1 {
			when = inRounds(w.First, w.Last)
		}
		why, ok := waitWords[w.Reason]
		if !ok {
			why = "the trace does not say why"
		}
		parts, rounds = append(parts, when+", "+why), rounds+w.Rounds
	}
	if rounds > 0 {
		t.say("It waited through %s: %s.", text.Plural(rounds, "round"), strings.Join(parts, "; "))
	}
	if a := t.Ahead; a.Delivered+a.Lost > 0 && rounds > 0 {
		t.say("Of the older readings ahead of it, %s delivered and %s lost.", wereCount(a.Delivered), wereCount(a.Lost))
	}
}

func wereCount(n int) string {
	switch n {
	case 0:
		return "none was"
	case 1:
		return "1 was"
	}
	return text.Count(n) + " were"
}

func inRounds(first, last int64) string {
	if first == last {
		return "in round " + itoa(first)
	}
	return fmt.Sprintf("in rounds %d to %d", first, last)
}

// toldTries at either end of a long wait get a sentence each.
const toldTries = 3

func (t *teller) laterTries() {
	from, end := t.life.ownEnd, len(t.Attempts)
	for i := from; i < end; i++ {
		if skipTo := end - toldTries; i == from+toldTries && skipTo > i+1 {
			t.say("Another %s followed, %s.", t.countPackets(t.Attempts[i:skipTo]), inRounds(t.Attempts[i].Round, t.Attempts[skipTo-1].Round))
			i = skipTo
		}
		t.attempt(i)
	}
}

func (t *teller) countPackets(untold []Attempt) string {
	noun := " tries"
	if slices.ContainsFunc(untold, func(a Attempt) bool { return a.Control }) {
		noun = " tries or control packets"
	}
	return text.Count(len(untold)+t.AttemptsLeftOut) + noun
}

// others tells what a sensor without a new reading did with its older ones.
func (t *teller) others() {
	if t.round.setup.bufferOf(t.Node).isInventory && t.Round > 1 {
		t.say("It is a device of an inventory: its identity is the reading of round 1, whose story tells more.")
		return
	}
	var parts []string
	for _, try := range t.sensor.tries {
		if part := itoa(try.Reading); try.Reading > 0 && !slices.Contains(parts, part) && len(parts) < mostNamed {
			parts = append(parts, part)
		}
	}
	if len(parts) == 1 {
		t.say("It sent its reading of round %s, whose story tells more.", parts[0])
	} else if len(parts) > 1 {
		t.say("It sent its readings of rounds %s, whose stories tell more.", text.List(parts))
	} else if i := slices.IndexFunc(t.sensor.events, func(e trace.Event) bool { return e.Kind == trace.Kept }); i >= 0 {
		t.say("It kept %s from earlier rounds.", text.Plural(t.sensor.events[i].Backlog, "reading"))
	}
}
