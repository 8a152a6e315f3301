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
	if q.metric.Unit == metric.Count {
		return q.metric.Name
	}
	return "the " + study.Phrase(q.metric)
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
		word = "not reached"
	}
	if undefined < len(sample) {
		word += fmt.Sprintf(" in %s of %s", text.Count(undefined), text.Plural(len(sample), "run"))
	}
	return word
}

// state says what some runs gave, as a clause.
func (q *Question) state(sample study.Sample) string {
	clause := q.subject() + " is " + q.value(sample)
	switch others := slices.DeleteFunc(sample.Of(q.metric), metric.Sample.Undefined); {
	case !q.metric.Combine(sample.Of(q.metric)).Undefined():
	case q.isAbout("first_dark_s") && len(others) == 0:
		clause += " (the run ends before any)"
	case q.isAbout("first_dark_s"):
		clause += fmt.Sprintf(" (only %s of %s have one)", text.Count(len(others)), text.Plural(len(sample), "run"))
	case len(others) > 0:
		clause += fmt.Sprintf(" (and %s on average in the others)", q.metric.Unit.Format(q.metric.Combine(others).Value()))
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
