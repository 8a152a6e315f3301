package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ehnet/ehnet/internal/text"
)

// tell puts the verdict into sentences, for a reader who does not know the scenario's keys.
func (j *judgement) tell() {
	answer := j.Verdict.Design
	if j.Met {
		j.Headline = "Choose " + answer.Name + "."
		if answer.Stores == storesRunDown {
			j.Headline += " But its stores do not last."
		}
		j.Basis = j.whyChosen()
		if j.arbitrary = !slices.ContainsFunc(j.contenders()[0].costs, func(cost float64) bool { return !math.IsInf(cost, 1) }); j.arbitrary {
			j.Headline = fmt.Sprintf("The designs cannot be ranked: none that will do has a value for %s.", j.Goal.Objectives[0])
			j.Basis = fmt.Sprintf("What follows is about one of them, %s.", answer.Name)
		}
	} else {
		j.Headline = "No design meets the requirements. The nearest is " + answer.Name + "."
		if !slices.ContainsFunc(answer.Margins, func(m Margin) bool { return !m.Met && !m.isOpen() }) {
			j.Headline = "The runs are too short to show that a design meets the requirements: raise rounds. The nearest is " + answer.Name + "."
		}
		j.Basis = fmt.Sprintf("Of %s tried, none comes nearer. In %s it %s.", text.Plural(len(j.choice.ranked), "design"), text.Plural(answer.Replications, "run"), answer.misses())
	}
	j.find("Not confirmed", j.unconfirmed()...)
	j.find("How sure it is", j.certainty()...)
	j.find("What limits it", j.limits()...)
	j.find("Whether its stores last", j.stores()...)
	j.find("Edge of the range", j.edges()...)
	j.chief = len(j.Findings)
	j.find("Alternatives", j.alternatives()...)
	j.find("What was simulated", scope(j.scenario)...)
}

func (j *judgement) find(topic string, sentences ...string) {
	for i, s := range sentences {
		sentences[i] = capitalized(s) + "."
	}
	if len(sentences) > 0 {
		j.Findings = append(j.Findings, Finding{topic, strings.Join(sentences, " ")})
	}
}

func capitalized(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	return string(unicode.ToUpper(first)) + s[size:]
}

// name describes a design by the values that set it apart.
func (j *judgement) name(d *design) string {
	var kind, values []string
	if d.Grid != "" {
		kind = []string{d.Grid}
	}
	for i, cell := range d.Cells {
		column := j.Columns[i]
		switch isSet := slices.ContainsFunc(d.Sets, func(set string) bool { return strings.HasPrefix(set, column.Path+"=") }); {
		case !isSet || len(j.values[i]) < 2:
		case !column.namesItself():
			values = append(values, column.label(cell))
		case !strings.EqualFold(cell.Text, d.Grid):
			kind = append(kind, column.label(cell))
		}
	}
	if len(kind) > 0 && len(values) > 0 {
		return strings.Join(kind, ", ") + " with " + text.List(values)
	}
	return cmp.Or(strings.Join(kind, ", ")+text.List(values), "the scenario as it is")
}

// aim names an objective.
func (j *judgement) aim(name string) string {
	if column := j.column(name); column >= 0 {
		return j.Columns[column].words()
	}
	return Phrase(j.metric(name))
}

// aimAt adds a design's value of it, if that is measured.
func (j *judgement) aimAt(name string, d *design) string {
	if j.column(name) >= 0 {
		return j.aim(name)
	}
	return fmt.Sprintf("%s (%s)", j.aim(name), j.measured(name, d))
}

// measuredAims gives a design's values of the objectives that its name does not tell.
func (j *judgement) measuredAims(d *design) (phrase string) {
	for _, name := range j.Goal.Objectives {
		if j.column(name) < 0 {
			phrase += "; its " + j.aim(name) + " is " + j.measured(name, d)
		}
	}
	return phrase
}

func (j *judgement) measured(name string, d *design) string {
	return Bound{}.assess(j.metric(name), d.sample).Measured()
}

func (j *judgement) whyChosen() string {
	var aims []string
	for _, name := range j.Goal.Objectives {
		aims = append(aims, j.Goal.choose("the least ", "the greatest ")+j.aimAt(name, j.answer))
	}
	has, tried := "has "+strings.Join(aims, ", and then ")+"."+j.tie(), "Of "+text.Plural(len(j.choice.ranked), "design")+" tried, "
	var why string
	switch meeting := len(j.where((*design).meets)); {
	case len(j.choice.ranked) == 1:
		why = "There is no other design to compare it with" + j.measuredAims(j.answer) + "."
	case len(j.Goal.Bounds) == 0:
		why = tried + "it " + has
	case meeting == 1:
		why = tried + "only this one met the requirements" + j.measuredAims(j.answer) + "."
	default:
		why = tried + text.Count(meeting) + " met the requirements, and of those this one " + has
	}
	if len(j.Goal.Bounds) == 0 {
		why += " The scenario has no expect section, so nothing else was required. Its figures are from "
	} else {
		why += " It met the requirements again in "
	}
	return why + text.Plural(len(j.answer.sample), "fresh run") + " that took no part in the choice."
}

// contenders returns the answer and the designs after it that meet the bounds, as they were ranked.
func (j *judgement) contenders() []*design {
	at := slices.IndexFunc(j.choice.ranked, func(d *design) bool { return d.index == j.answer.index })
	return slices.DeleteFunc(slices.Clone(j.choice.ranked[at:]), func(d *design) bool { return !d.meets() })
}

// tie says how the answer was picked from its equals, if it has any.
func (j *judgement) tie() string {
	all := j.contenders()
	equals := slices.DeleteFunc(slices.Clone(all), func(d *design) bool { return byCost(d, all[0]) != 0 })
	switch {
	case len(equals) < 2:
		return ""
	case len(j.Goal.Bounds) == 0:
		return fmt.Sprintf(" Of the %s that tie on that, it is the first.", text.Count(len(equals)))
	case bySlack(equals[0], equals[1]) == 0:
		return fmt.Sprintf(" Of the %s that tie on that, it is the first with the widest margins.", text.Count(len(equals)))
	}
	return fmt.Sprintf(" Of the %s that tie on that, it has the widest margins.", text.Count(len(equals)))
}
