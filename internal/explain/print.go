package explain

import (
	"io"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

// mostTold keeps the sentences to a screen. The table has every factor.
const mostTold = 8

// Print writes the summary, a table of the factors, a sentence for each that is shown to have an effect, and the notes.
func (e *Explanation) Print(w io.Writer) error {
	q := e.question
	var page report.Page
	page.Line("Scenario %s, seed %d: %s of %s, paired by their random draws",
		report.Title(q.scenario), e.Seed, text.Plural(e.Replications, "replication"), text.Plural(q.scenario.Rounds, "round"))
	page.Gap()
	page.Paragraph(e.Summary)
	if len(e.Factors) > 0 {
		page.Gap()
		table := page.Table("lrrrl")
		table.Row("Without", e.Metric, "change", "95% interval")
		for _, f := range e.Factors {
			cells := study.Cells(f.Change, f.ChangeCI95, q.metric.Unit.Signed)
			if f.Effect == None || !f.Change.Defined() {
				cells = []string{"", ""}
			}
			switch f.Effect {
			case None:
				cells = append(cells, "no effect")
			case Unclear:
				cells = append(cells, "not shown")
			default:
				cells = append(cells, string(f.Effect))
			}
			label := f.Name
			if kind := keys.At(q.scenario, f.Name+".kind"); kind != nil {
				label += " (" + kind.Text + ")"
			}
			table.Row(append([]string{label, q.value(f.sample)}, cells...)...)
		}
	}
	told := 0
	for _, f := range e.Factors {
		if (f.Effect != None && f.Effect != Unclear) && told < mostTold {
			told++
			page.Gap()
			page.Paragraph(f.Sentence)
		}
	}
	page.Gap()
	for _, note := range e.Notes {
		page.Paragraph(note)
	}
	return page.Print(w)
}
