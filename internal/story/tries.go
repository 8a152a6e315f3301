package story

import (
	"fmt"
	"math"
	"strconv"

	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// This file tells a try: where it was, with whom, and what the receiver made of it.

func (t *teller) attempt(index int) {
	a, try := t.Attempts[index], t.life.tries[index]
	name := fmt.Sprint("Try ", a.Number)
	if a.Control {
		name += ", a control packet,"
	}
	t.say("%s was in %s", name, t.account(a, try))
}

// account starts with the try's place, as the end of a sentence.
func (t *teller) account(a Attempt, try *Try) (sentence string) {
	if a.Round != t.Round {
		sentence += fmt.Sprintf("round %d, ", a.Round)
	}
	sentence += fmt.Sprintf("frame %d, slot %d", a.Frame, a.Slot)
	if try.frame.Planned > 0 {
		sentence += fmt.Sprintf(" of %d", try.frame.Planned)
	}
	if a.Channel > 0 {
		sentence += fmt.Sprintf(", on channel %d", a.Channel)
	}
	sentence += t.company(a, try) + "." + t.shape(a) + t.arrival(a) + " " + t.reception(a) + t.cancellation(a, try) + t.mishaps(a)
	if a.Stored != nil {
		sentence += " That left " + t.energy.level(*a.Stored) + "."
	}
	return sentence
}

// shape, like the others here, returns its sentences each after a space.
func (t *teller) shape(a Attempt) string {
	var parts []string
	if a.Bytes > 0 && a.Bytes != t.round.setup.packetBytes {
		parts = append(parts, "had "+text.Plural(a.Bytes, "byte"))
	}
	if side := "above"; a.PowerDB != 0 {
		if a.PowerDB < 0 {
			side = "below"
		}
		parts = append(parts, fmt.Sprintf("was sent %.4g dB %s the usual power", math.Abs(a.PowerDB), side))
	}
	if a.Cost > 0 && a.Cost != t.energy.PerTry {
		parts = append(parts, "cost "+t.energy.amount(a.Cost))
	}
	if len(parts) == 0 {
		return ""
	}
	return " It " + text.List(parts) + "."
}

func (t *teller) arrival(a Attempt) string {
	at := ""
	if a.ArrivedDBm != nil && !a.Drowned { // which is told beside the noise
		at = fmt.Sprintf(" at %.1f dBm", *a.ArrivedDBm)
	}
	switch {
	case a.Cancelled:
	case a.Gateway > 0 && a.Received != nil && *a.Received:
		return fmt.Sprintf(" Gateway %d decoded it%s.", a.Gateway, at)
	case a.Gateway > 0 && at != "":
		return fmt.Sprintf(" Gateway %d came nearest to decoding it, and had it%s.", a.Gateway, at)
	case a.Gateway > 0:
		return fmt.Sprintf(" Gateway %d came nearest to decoding it.", a.Gateway)
	case at != "":
		return " It arrived" + at + "."
	}
	return ""
}

func (t *teller) cancellation(a Attempt, try *Try) (sentences string) {
	if a.Late {
		sentences = " That came late: cancelling the copies of other readings set it free"
		if a.FreedAfter > 0 {
			sentences += fmt.Sprintf(" after slot %d", a.FreedAfter)
		}
		sentences += "."
	}
	const visibleDB = 0.005
	if raw := try.uncancelledDB(); raw != nil && !a.Cancelled && (a.SIRdB == nil || *a.SIRdB > *raw+visibleDB) {
		sentences += fmt.Sprintf(" Without cancellation, its %s would have been %.2f dB.", RatioName(a.Noise), *raw)
	}
	return sentences
}

func (t *teller) noiseSource(a Attempt) string {
	switch {
	case a.Jammed:
		return "a jammer"
	case t.round.setup.hasScenario:
		return "noise"
	}
	return "noise or a jammer"
}

func (t *teller) mishaps(a Attempt) (sentences string) {
	if a.Drowned && a.Gain != nil && *a.Gain > 0 {
		setup, source := t.round.setup, t.noiseSource(a)
		if setup.threshold > 0 && *a.Gain >= setup.threshold*a.Noise {
			source += ", on top of the other senders"
		}
		sentences = fmt.Sprintf(" It was drowned by %s: it arrived at %s, and the noise was at %s.", source, setup.Power(*a.Gain), setup.Power(a.Noise))
	} else if a.Jammed {
		sentences = " A jammer was on in that slot."
	}
	if a.Duplicate && !a.Cancelled {
		sentences += " The fusion center had the reading already, and counted a duplicate."
	}
	if a.Silent && !a.Cancelled {
		sentences += " The fusion center withheld its answer."
	}
	if a.AckLost {
		sentences += " The sensor missed the ACK, and went on as after a NACK."
	}
	return sentences
}

// mostNamed interferers are as many as one reads in a sentence. The JSON has all.
const mostNamed = 12

func (t *teller) company(a Attempt, try *Try) string {
	slot := try.slot
	named := a.Interferers[:min(len(a.Interferers), mostNamed)]
	var parts []string
	for _, node := range named {
		parts = append(parts, strconv.Itoa(node))
	}
	if len(named) == 1 {
		parts[0] = "sensor " + parts[0]
	} else if len(named) > 1 {
		parts[0] = "sensors " + parts[0]
	}
	if more := len(a.Interferers) - len(named); more > 0 {
		parts = append(parts, text.Count(more)+" more")
	}
	switch hidden := slot.Senders - 1 - len(a.Interferers); {
	case hidden > 0:
		parts = append(parts, text.Plural(hidden, "sender")+" that the trace leaves out")
	case slot.Senders > 0, t.round.setup.HasAllNodes() && t.round.setup.HasKinds(trace.Tx) && (t.round.Whole || a.Round != t.Round):
	case a.Received == nil || a.SIRdB != nil:
		parts = append(parts, "any senders that the trace leaves out")
	}
	if len(parts) == 0 {
		return ", alone"
	}
	return ", with " + text.List(parts)
}

func (t *teller) reception(a Attempt) string {
	if a.Cancelled {
		return "It was a copy of a reading that had been decoded, and was cancelled."
	}
	if a.Received == nil {
		return "The trace does not hold the answer."
	}
	ratio, result := RatioName(a.Noise), "not received"
	if *a.Received {
		result = "received"
	}
	switch {
	case a.SIRdB == nil:
		return "It was " + result + "."
	case t.round.setup.CaptureOff && !a.Drowned && !*a.Received:
		return fmt.Sprintf("Its %s was %.2f dB, and capture is off: %s.", ratio, *a.SIRdB, result)
	case t.ThresholdDB == nil:
		return fmt.Sprintf("Its %s was %.2f dB: %s.", ratio, *a.SIRdB, result)
	}
	side := "reached"
	if *a.SIRdB < *t.ThresholdDB && !*a.Received {
		side = "was below"
	}
	return fmt.Sprintf("Its %s of %s dB %s the threshold of %v dB: %s.", ratio, besideThreshold(*a.SIRdB, *t.ThresholdDB), side, *t.ThresholdDB, result)
}

// besideThreshold adds decimals until rounding no longer carries an SIR across the threshold.
func besideThreshold(sirDB, thresholdDB float64) string {
	for decimals := 2; ; decimals++ {
		written := strconv.FormatFloat(sirDB, 'f', decimals, 64)
		if rounded, _ := strconv.ParseFloat(written, 64); (rounded < thresholdDB) == (sirDB < thresholdDB) {
			return written
		}
	}
}
