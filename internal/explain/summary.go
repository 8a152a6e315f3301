package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/study"
)

func (e *Explanation) summarize(baseline, network study.Sample) string {
	q := e.question
	summary := "In this scenario " + q.state(baseline)
	if q.Node > 0 {
		summary = fmt.Sprintf("For sensor %d, %s", q.Node, q.state(baseline))
	}
	if low, high, format := float64(e.BaselineCI95.Low), float64(e.BaselineCI95.High), q.metric.Unit.Format; format(low) != format(high) {
		summary += " (95% interval " + q.metric.Unit.FormatRange(low, high) + ")"
	}
	if missed, _ := tally(lossesOf(baseline)); baseline.Estimate(taken).Value == 0 {
		summary += ": no reading is taken in the measured rounds"
	} else if q.isAbout("delivery_probability") {
		summary += fmt.Sprintf(": a run misses %s of %s", roughly(missed), readings(float64(baseline.Estimate(taken).Value)))
	}
	if summary += "."; q.Node > 0 {
		summary += fmt.Sprintf(" For all sensors together it is %s.", q.value(network))
	}
	never := q.undefinedIn(baseline) == len(baseline)
	if never && !q.isAbout("first_dark_s", "completion_s.") { // nothing can be better or worse than no value
		if i := slices.IndexFunc(e.Factors, func(f Factor) bool { return f.Value.Defined() }); i >= 0 {
			return fmt.Sprintf("%s Without %s it has a value: %s.", summary, e.Factors[i].What, q.value(e.Factors[i].sample))
		}
		return summary + " Nothing that is taken away alone gives it a value. Its definition: " + q.metric.Meaning
	}
	if q.Node > 0 {
		summary += " " + e.whatSetsApart()
	}
	// That no unlimited store goes dark is true, and no answer.
	helpful := slices.DeleteFunc(slices.Clone(e.Factors), func(f Factor) bool {
		return !f.Effect.helps() || f.Name == "energy" && q.isAbout("first_dark_s", "dark.")
	})
	switch {
	case never && q.isAbout("first_dark_s"):
		return summary + " Only a longer run can show more: raise rounds, or ask about energy.spent."
	case len(helpful) > 0 && helpful[0].Own:
		return summary
	case len(helpful) > 1 && !q.judge(helpful[0].sample, helpful[1].sample).helps():
		return fmt.Sprintf("%s Taking away %s or %s does the most, and these runs do not show which.", summary, helpful[0].What, helpful[1].What)
	case len(helpful) > 0:
		return fmt.Sprintf("%s Taking away %s does the most.", summary, helpful[0].What)
	case slices.ContainsFunc(e.Factors, func(f Factor) bool { return f.Effect.helps() }):
		return summary + " Only more energy is shown to help."
	case e.Together != nil && e.Together.Effect.helps():
		return summary + " Nothing is shown to help when it alone is taken away, but all at once do: one cause may hide another."
	}
	return summary + " Nothing that was taken away is shown to help."
}

func (e Effect) helps() bool { return e == Better || e == Changed }

func (e *Explanation) whatSetsApart() string {
	if i := slices.IndexFunc(e.Factors, func(f Factor) bool { return f.Own && f.Effect.helps() }); i >= 0 {
		return fmt.Sprintf("What sets it apart most is %s: without that it is %s.", e.Factors[i].What, e.question.value(e.Factors[i].sample))
	}
	if slices.ContainsFunc(e.question.factors, func(f factor) bool { return f.own }) {
		return "No way in which it differs from the others is shown to hold it back."
	}
	return "The scenario gives it what most others have, so only chance and its id can set it apart."
}

func (e *Explanation) notes() []string {
	q, notes := e.question, []string{}
	sum := 0.0
	for _, f := range e.Factors {
		sum += float64(f.Change)
	}
	note := "The effects need not add up, since one cause can feed or hide another."
	if all := e.Together; all != nil && all.Effect != None && all.Change.Defined() && !math.IsNaN(sum) {
		note += fmt.Sprintf(" One at a time they come to %s, and all at once to %s.", q.metric.Unit.Signed(sum), q.metric.Unit.Signed(float64(all.Change)))
	} else if all != nil && all.Effect != None && (all.Value.Defined() || all.Effect != Unclear) {
		note += fmt.Sprintf(" With all taken away at once, %s.", q.state(all.sample))
	}
	if len(e.Factors) > 0 {
		notes = append(notes, note)
	}
	if last := cmp.Or(e.Together, e.only()); last != nil && q.isAbout("delivery_probability", "worst_delivery", "completion_s.") {
		if total, causes := tally(lossesOf(last.sample)); total >= 0.5 {
			notes = append(notes, fmt.Sprintf("With nothing left to take away, a run still misses %s: %s. Look to the protocol, the length of a round and the buffers.", readings(total), causes))
		}
	}
	if slices.ContainsFunc(e.Factors, func(f Factor) bool { return f.Effect == Unclear && f.Change.Defined() }) {
		notes = append(notes, "A change whose interval holds 0 is not shown: it may be chance. More replications narrow the intervals.")
	}
	if q.isAbout("latency_s.") {
		notes = append(notes, "Latency counts only the readings that arrive, so it can rise when slow ones are no longer lost.")
	}
	if q.metric.Better == metric.Neither {
		notes = append(notes, fmt.Sprintf("Neither more nor less of %s is better, so the largest change comes first.", q.subject()))
	}
	if len(e.LeftOut) > 0 {
		var reasons []string
		for _, left := range e.LeftOut {
			reasons = append(reasons, left.Name+", since "+left.Reason)
		}
		notes = append(notes, "Left out: "+strings.Join(reasons, "; ")+".")
	}
	return notes
}

// only returns the factor that was tried, if there was just one.
func (e *Explanation) only() *Factor {
	if len(e.question.factors) == 1 && len(e.Factors) == 1 {
		return &e.Factors[0]
	}
	return nil
}
