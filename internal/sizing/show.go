package sizing

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

func (a *Answer) format(value float64) string {
	quantity := a.question.quantity
	if value *= quantity.PerUnit; quantity.Whole {
		value = math.Round(value)
	}
	return quantity.Format(value)
}

// Print writes the answer for people.
func (a *Answer) Print(w io.Writer) error {
	var page report.Page
	if extreme := a.choose("smallest", "largest"); a.Met {
		if a.atEnd {
			extreme += " tried"
		}
		page.Line("%s = %s is the %s that gives %s", a.Path, a.format(a.Best.Value), extreme, a.Target)
	} else {
		page.Line("No %s from %s to %s gives %s", a.Path, a.format(a.Searched[0]), a.format(a.Searched[1]), a.Target)
		page.Line("The best is at %s:", a.format(a.Best.Value))
	}
	page.Gap()
	table := page.Table("lrrr")
	table.Row("", "measured", "95% interval", "analysis")
	for _, m := range a.Target.shown {
		e := a.Best.Metrics[m.Name]
		table.Row(slices.Concat([]string{m.Label}, study.Cells(e.Value, e.CI95, m.Unit.Format), []string{m.Unit.Format(float64(e.Analytic))})...)
	}
	if !a.Met && len(a.Best.Lost) > 0 {
		page.Gap()
		table = page.Table("lrl")
		table.Row("Readings still lost")
		for _, loss := range a.Best.Lost {
			table.Row("  "+loss.Cause, fmt.Sprintf("%.3g%%", 100*loss.Share), loss.Meaning)
		}
	}
	page.Gap()
	page.Paragraph(a.method())
	return page.Print(w)
}

func (a *Answer) method() string {
	runs := fmt.Sprintf("%s of %s", text.Plural(a.Replications, "replication"), text.Plural(a.Scenario.Rounds, "round"))
	method := "the analysis cannot answer this, so each value was simulated, in " + runs
	switch {
	case !a.UsedAnalysis:
	case a.Analytic == nil && a.Met:
		method = "by the analysis no value would do, but simulation found this one, in " + runs
	case a.Analytic == nil:
		method = "searched on the analysis of the steady state, and again by simulation, in " + runs
	case *a.Analytic == a.Best.Value && a.Met:
		method = "found by the analysis, and confirmed in " + runs
	default:
		method = fmt.Sprintf("the analysis gives %s; simulation, in %s, has the last word", a.format(*a.Analytic), runs)
	}
	other := a.choose("--largest finds the most that will do", "without --largest it finds the least that will do")
	switch {
	case a.atEnd:
		method += fmt.Sprintf(". This is the end of the search, and not where the target is missed: %s moves it, and %s", a.choose("--min", "--max"), other)
	case a.atUndefined:
		method += fmt.Sprintf(". Just %s it, a metric of the target has no value in some run; %s", a.choose("below", "above"), other)
	case a.setAside && !a.Met:
		method += ". Runs that met the target while their stores were unsettled do not count"
	}
	return method
}

func (a *Answer) choose(ifSmallest, ifLargest string) string {
	if a.Largest {
		return ifLargest
	}
	return ifSmallest
}

// Failure says how near the best value comes and what stands in the way, or is nil if the target is met.
func (a *Answer) Failure() error {
	if a.Met {
		return nil
	}
	var best []string
	for _, m := range a.Target.metrics() {
		best = append(best, m.Name+" "+m.Unit.Format(float64(a.Best.Metrics[m.Name].Value)))
	}
	cause := ""
	if len(a.Best.Lost) > 0 {
		cause = "; the chief cause of lost readings there is " + a.Best.Lost[0].Cause
	}
	return fmt.Errorf("the target cannot be met; the best is %s, at %s%s", strings.Join(best, " and "), a.Best.Setting, cause)
}
