package study

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/catalog"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// This file has the sentences of each finding that follows the headline.

// Limits that keep a verdict short.
const (
	mostUnconfirmedNamed = 3
	mostAlternatives     = 8
)

// ampleSlack is the share of what a bound allows that, left unused, makes it no concern.
const ampleSlack = 0.75

func (j *judgement) unconfirmed() (sentences []string) {
	for _, a := range j.Unconfirmed[:min(len(j.Unconfirmed), mostUnconfirmedNamed)] {
		why := "a fresh run failed"
		if a.Replications > 0 {
			why = fmt.Sprintf("in %s it %s", text.Plural(a.Replications, "fresh run"), a.misses())
		}
		sentences = append(sentences, fmt.Sprintf("%s met the requirements at first, but %s", a.Name, why))
	}
	if more := len(j.Unconfirmed) - mostUnconfirmedNamed; more > 0 {
		sentences = append(sentences, text.Plural(more, "more design")+" fared likewise")
	}
	return sentences
}

func (j *judgement) certainty() (sentences []string) {
	answer := j.Verdict.Design
	for _, m := range answer.Margins {
		if m.WithinNoise {
			sentences = append(sentences, fmt.Sprintf("the margin on %s is inside the noise, so more replications may turn it", Phrase(m.metric)))
		}
		if m.Met && m.RunsMissed > 0 {
			sentences = append(sentences, fmt.Sprintf("the bound on %s holds for the %s together, but %s of them alone missed it",
				Phrase(m.metric), text.Plural(answer.Replications, "run"), text.Count(m.RunsMissed)))
		}
	}
	if failed := len(j.distinct()) - len(j.choice.ranked); failed > 0 {
		sentences = append(sentences, text.Plural(failed, "design")+" had a run that failed, and could not be judged")
	}
	if j.Met && !j.arbitrary {
		sentences = append(sentences, j.runnerUp()...)
	}
	return sentences
}

// runnerUp names the design that comes next, if a metric decided and chance could account for the lead.
func (j *judgement) runnerUp() []string {
	all := j.contenders()
	for i, name := range j.Goal.Objectives {
		if math.IsInf(all[0].costs[i], 1) {
			return []string{fmt.Sprintf("its %s has no value, so that did not decide", j.aim(name))}
		}
		if j.column(name) < 0 && len(all) > 1 && (Bound{}).assess(j.metric(name), all[1].sample).outlastsRuns() {
			return []string{fmt.Sprintf("the runs are too short to measure the %s of %s, which may be better: raise rounds", j.aim(name), j.name(all[1]))}
		}
		if len(all) < 2 || all[0].costs[i] == all[1].costs[i] {
			continue
		}
		if j.column(name) >= 0 {
			break
		}
		pairs := min(len(all[0].sample), len(all[1].sample))
		if lead := all[0].sample[:pairs].Minus(all[1].sample[:pairs], j.metric(name)); !lead.Value.Defined() || lead.CI95.Low > 0 || lead.CI95.High < 0 {
			break
		}
		return []string{fmt.Sprintf("the next best is %s, and the runs do not show that its %s is worse by more than chance", j.name(all[1]), j.aim(name))}
	}
	return nil
}

func (j *judgement) limits() (sentences []string) {
	answer := j.Verdict.Design
	if j.Met && len(answer.Margins) > 1 {
		if m := answer.tightest(); m.slack <= ampleSlack {
			sentences = append(sentences, fmt.Sprintf("the tightest requirement is %s: %s, against %s", Phrase(m.metric), m.Measured(), m.Required()))
		}
	}
	sentences = append(sentences, answer.losses())
	if !j.Met {
		if len(answer.Lost) > 0 {
			sentences = append(sentences, "that is how they ended, and 'ehnet explain' finds what led to it")
		}
		return append(sentences, j.outOfReach()...)
	}
	for i, name := range j.Goal.Objectives {
		if d := j.nextBetter(i); d != nil {
			next := j.assess(d)
			j.NextBetter = append(j.NextBetter, next)
			step := fmt.Sprintf("the design with the next %s %s, %s,", j.Goal.choose("lower", "higher"), j.aimAt(name, d), j.name(d))
			if column := j.column(name); column >= 0 && j.differences(d) == 1 {
				step = "one step " + j.Goal.choose("down", "up") + ", " + j.Columns[column].label(d.Cells[column])
			}
			sentences = append(sentences, step+" "+next.misses())
		}
	}
	return sentences
}

// outOfReach names the bounds, of several, that no design meets even alone.
func (j *judgement) outOfReach() []string {
	var names []string
	for _, bound := range j.Goal.Bounds {
		m := j.metric(bound.Metric)
		meets := func(d *design) bool { return m.Within(m.Combine(d.sample.Of(m)), bound.Min, bound.Max) }
		if len(j.Goal.Bounds) > 1 && !slices.ContainsFunc(j.designs, meets) {
			names = append(names, Phrase(m))
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{"whatever the other requirements, no design meets that on " + strings.Join(names, ", or that on ")}
}

// misses lists the bounds that a design misses.
func (a *Assessment) misses() string {
	var phrases []string
	for _, m := range a.Margins {
		value := m.Measured()
		if m.WithinNoise {
			value += ", a miss inside the noise"
		} else if m.isOpen() {
			value += ", but the runs are too short to show how much more"
		}
		if !m.Met {
			phrases = append(phrases, fmt.Sprintf("%s (%s)", Phrase(m.metric), value))
		}
	}
	return "fails on " + text.List(phrases)
}

// losses names the main reason why readings do not arrive.
func (a *Assessment) losses() string {
	var generated, missing int64
	for _, run := range a.sample {
		generated, missing = generated+run.Readings.Generated, missing+run.Readings.Generated-run.Readings.Delivered
	}
	if generated == 0 {
		return "no reading was taken in the measured rounds"
	} else if missing == 0 {
		return "it lost no reading"
	}
	share, main := float64(missing)/float64(generated), Loss{Meaning: "still held them when the run ended", Cause: "pending"}
	main.Share = share
	for _, loss := range a.Lost {
		main.Share -= loss.Share
	}
	if len(a.Lost) > 0 && a.Lost[0].Share >= main.Share {
		main = a.Lost[0]
	}
	return fmt.Sprintf("%s of its readings did not arrive, and %s of those because the sensor %s (%s)",
		percent(share, 3), percent(main.Share/share, 3), main.Meaning, main.Cause)
}

func (j *judgement) stores() []string {
	answer := j.Verdict.Design
	sentences := []string{map[string]string{
		storesLast:    "yes, in the conditions that were simulated: no sensor ran short of energy, and the stores are not running down",
		storesRunOut:  "not at all times: some sensors ran short of energy; " + cmp.Or(answer.storeWarning, "the runs show no downward trend"),
		storesRunDown: "no: " + answer.storeWarning,
		storesUnknown: "the runs cannot tell: " + answer.storeWarning,
	}[answer.Stores]}
	if j.Met && answer.Stores == storesRunDown {
		lasting := j.where(func(d *design) bool {
			state, doubt := d.sample.stores()
			return d.meets() && state != storesRunDown && doubt == ""
		})
		if len(lasting) > 0 {
			sentences = append(sentences, "the best design that meets the requirements and does not run down is "+j.name(lasting[0]))
		}
	}
	return sentences
}

func (j *judgement) edges() (sentences []string) {
	var phrases []string
	for i, column := range j.Columns {
		edge := j.edge(i)
		if edge == "" {
			continue
		}
		if j.Edges = append(j.Edges, column.Path); j.Met && column.Path == j.Goal.Objectives[0] && edge == j.Goal.choose("greatest", "least") {
			sentences = append(sentences, fmt.Sprintf("only the %s %s that was tried will do", edge, column.words()))
		} else {
			phrases = append(phrases, fmt.Sprintf("the %s %s", edge, column.words()))
		}
	}
	if len(phrases) > 0 {
		sentences = append(sentences, "it has "+text.List(phrases)+" of those tried, so a better design may lie beyond")
	}
	if len(sentences) == 0 && len(j.choice.ranked) > 1 && slices.ContainsFunc(j.answer.Cells, func(c Cell) bool { return !math.IsNaN(c.size()) }) {
		return []string{"none of its values is at an end of those that were tried"}
	}
	return sentences
}

// alternatives gives the best design of each other grid, or of each other protocol or model.
func (j *judgement) alternatives() (sentences []string) {
	kindOf := func(d *design) string {
		kind := d.Grid
		for i, cell := range d.Cells {
			if !cell.Unused && math.IsNaN(cell.size()) && !slices.ContainsFunc(j.values[i], func(c Cell) bool { return !math.IsNaN(c.size()) }) {
				kind += "\n" + cell.Text
			}
		}
		return kind
	}
	var kinds []string
	designs := map[string][]*design{}
	for _, d := range j.designs {
		kind := kindOf(d)
		if designs[kind] = append(designs[kind], d); len(designs[kind]) == 1 && kind != kindOf(j.answer) {
			kinds = append(kinds, kind)
		}
	}
	if len(kinds) > mostAlternatives {
		return nil
	}
	for _, kind := range kinds {
		if d := bestOf(designs[kind]); d.meets() {
			sentences = append(sentences, j.name(d)+" also meets the requirements"+j.measuredAims(d))
		} else {
			sentences = append(sentences, fmt.Sprintf("%s is the nearest of its kind, and %s", j.name(d), j.assess(d).misses()))
		}
	}
	return sentences
}

// scope says what one run of a design covers, and what its protocol is.
func scope(s *scenarios.Scenario) []string {
	if s == nil {
		return nil
	}
	length := text.Plural(s.Rounds, "round")
	if s.Radio != nil {
		length = metric.Seconds.Format(float64(s.Rounds) * s.Timing.Clock().Round.Seconds())
	}
	sentences := []string{fmt.Sprintf("each run measures %s for %s", text.Plural(s.Sensors.Count, "sensor"), length)}
	if protocol, _ := catalog.For(reflect.TypeOf(&s.Protocol).Elem()).Of(s.Protocol); protocol.Summary != "" {
		sentences = append(sentences, fmt.Sprintf("the protocol is %s. %s", plots.ProtocolName(protocol.Name), strings.TrimSuffix(protocol.Summary, ".")))
	}
	return sentences
}
