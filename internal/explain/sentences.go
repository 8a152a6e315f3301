package explain

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

// subject names the metric in a sentence.
func (q *Question) subject() string {
	switch m := q.metric; {
	case q.isAbout("first_dark_s"):
		return "the time to the first dark round"
	case m.Unit == metric.Count:
		return m.Name
	default:
		return "the " + strings.ToLower(m.Label[:1]) + m.Label[1:]
	}
}

// value writes what some runs gave, in a few words.
func (q *Question) value(sample study.Sample) string {
	all, undefined := q.metric.Combine(sample.Of(q.metric)), q.undefinedIn(sample)
	word := "undefined"
	switch {
	case !all.Undefined():
		return q.metric.Unit.Format(all.Value())
	case q.isAbout("first_dark_s"):
		return "over " + q.metric.Unit.Format(all.Part)
	case q.isAbout("completion_s."):
		word = "never reached"
	}
	if undefined < len(sample) {
		word += fmt.Sprintf(" in %s of %s", text.Count(undefined), text.Plural(len(sample), "run"))
	}
	return word
}

// state says what some runs gave, as a clause.
func (q *Question) state(sample study.Sample) string {
	clause := q.subject() + " is " + q.value(sample)
	if undefined := q.undefinedIn(sample); q.isAbout("first_dark_s") && undefined == len(sample) {
		clause += " (the run ends before any)"
	} else if q.isAbout("first_dark_s") && undefined > 0 {
		clause += fmt.Sprintf(" (%s of %s end before any)", text.Count(undefined), text.Plural(len(sample), "run"))
	}
	return clause
}

func (q *Question) tell(f *Factor, baseline study.Sample) string {
	if f.Effect == None {
		return fmt.Sprintf("Without %s, %s stays the same in every run.", f.What, q.subject())
	}
	sentence := fmt.Sprintf("Without %s, %s", f.What, q.state(f.sample))
	switch {
	case !f.Change.Defined() && f.Effect == Unclear:
		return sentence + ". These runs do not show a difference."
	case f.Effect == Unclear:
		return sentence + ". That may be chance: these runs do not show a difference."
	case f.Change.Defined():
		sentence += fmt.Sprintf(": %s by %s.", f.Effect, q.metric.Unit.Format(math.Abs(float64(f.Change))))
	default:
		sentence += fmt.Sprintf(": that is %s.", f.Effect)
	}
	if q.isAbout("delivery_probability", "readings.") && takesAsMany(f.sample, baseline) {
		sentence += tellSaved(f.Saved)
	}
	return sentence
}

var taken = metric.Named("readings.generated")

// takesAsMany reports whether the losses of two samples can be set against each other.
func takesAsMany(a, b study.Sample) bool {
	return math.Abs(float64(a.Minus(b, taken).Value)) <= 0.001*float64(b.Estimate(taken).Value)
}

func tellSaved(saved map[string]float64) string {
	switch total, causes := tally(saved); {
	case total >= 0.5:
		return fmt.Sprintf(" That saves %s a run, which had been counted as lost to %s.", readings(total), causes)
	case total <= -0.5:
		return fmt.Sprintf(" Each run then loses %s more.", readings(-total))
	}
	return ""
}

func whole(mean float64) string { return text.Count(int64(math.Round(mean))) }

// roughly does not round a rare loss to none.
func roughly(mean float64) string {
	if mean < 10 {
		return strconv.FormatFloat(mean, 'g', 2, 64)
	}
	return whole(mean)
}

func readings(mean float64) string { return text.Plural(int64(math.Round(mean)), "reading") }

// tally adds readings up, and lists their causes from the greatest.
func tally(byCause map[string]float64) (total float64, list string) {
	causes := slices.Sorted(maps.Keys(byCause))
	slices.SortStableFunc(causes, func(a, b string) int { return cmp.Compare(byCause[b], byCause[a]) })
	var parts []string
	offset := 0.0
	for _, cause := range causes {
		count := byCause[cause]
		if total += count; count >= 0.5 || parts == nil {
			parts = append(parts, fmt.Sprintf("%s (%s)", cause, whole(count)))
		}
		offset -= min(0, count)
	}
	if offset >= 0.5 {
		parts = append(parts, fmt.Sprintf("less %s that other causes then lose", whole(offset)))
	}
	return total, strings.Join(parts, ", ")
}

func (e *Explanation) summarize(baseline, network study.Sample) string {
	q := e.question
	summary := "In this scenario " + q.state(baseline)
	if q.Node > 0 {
		summary = fmt.Sprintf("For sensor %d, %s", q.Node, q.state(baseline))
	}
	if low, high, format := float64(e.BaselineCI95.Low), float64(e.BaselineCI95.High), q.metric.Unit.Format; format(low) != format(high) {
		summary += " (95% interval " + q.metric.Unit.FormatRange(low, high) + ")"
	}
	if missed, _ := tally(lossesOf(baseline)); q.isAbout("delivery_probability") {
		summary += fmt.Sprintf(": a run misses %s of %s", roughly(missed), readings(float64(baseline.Estimate(taken).Value)))
	}
	if summary += "."; q.Node > 0 {
		summary += fmt.Sprintf(" For all sensors together it is %s. %s", q.value(network), e.whatSetsApart())
	}
	// That no unlimited store goes dark is true, and no answer.
	best := slices.IndexFunc(e.Factors, func(f Factor) bool {
		return f.helps() && (f.Name != "energy" || !q.isAbout("first_dark_s", "dark."))
	})
	switch {
	case best >= 0 && e.Factors[best].Own:
		return summary
	case best >= 0 && q.Node > 0:
		return fmt.Sprintf("%s Of all that was tried, taking away %s does the most.", summary, e.Factors[best].What)
	case best >= 0:
		return fmt.Sprintf("%s Taking away %s does the most.", summary, e.Factors[best].What)
	case slices.ContainsFunc(e.Factors, Factor.helps):
		return summary + " Only more energy is shown to help."
	case e.Together != nil && e.Together.helps():
		return summary + " Nothing is shown to help when it alone is taken away, but all at once do: one cause hides another."
	}
	return summary + " Nothing that was taken away is shown to help."
}

func (f Factor) helps() bool { return f.Effect == Better || f.Effect == Changed }

func (e *Explanation) whatSetsApart() string {
	if i := slices.IndexFunc(e.Factors, func(f Factor) bool { return f.Own && f.helps() }); i >= 0 {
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
	} else if all != nil && all.Effect != None {
		note += fmt.Sprintf(" With all taken away at once, %s.", q.state(all.sample))
	}
	notes = append(notes, note)
	if last := cmp.Or(e.Together, e.only()); last != nil && q.isAbout("delivery_probability", "worst_delivery", "completion_s.") {
		if total, causes := tally(lossesOf(last.sample)); total >= 0.5 {
			notes = append(notes, fmt.Sprintf("With nothing left to take away, a run still misses %s: %s. Look to the protocol, the length of a round and the buffers.", readings(total), causes))
		}
	}
	if slices.ContainsFunc(e.Factors, func(f Factor) bool { return f.Effect == Unclear && f.Change.Defined() }) {
		notes = append(notes, "More replications narrow the intervals.")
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
