package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/slurm"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

// A studySummary is what sweep and merge print.
type studySummary struct {
	Format int    `json:"format"`
	Out    string `json:"out"`
	Points int    `json:"points"`
	Ran    int    `json:"ran"` // by this command
	study.Status
	Files    []string       `json:"files"`
	Warnings []string       `json:"warnings"`
	Slurm    *slurm.Jobs    `json:"slurm,omitempty"`
	Verdict  *study.Verdict `json:"verdict,omitempty"`

	hasGoal bool
}

func newStudySummary(folder *study.Folder, shard study.Shard) *studySummary {
	return &studySummary{Format: study.Format, Out: folder.Path, Points: len(folder.Points), Status: folder.Status(shard), Files: []string{}, Warnings: []string{}, hasGoal: folder.Goal != nil}
}

func (s *studySummary) headline(folder *study.Folder, shard study.Shard) string {
	line := fmt.Sprintf("Study %s: %s, %s", folder.Title, text.Plural(s.Points, "point"), text.Plural(s.Runs, "run"))
	if shard != study.Whole {
		line += fmt.Sprintf(" in shard %d/%d", shard.Index, shard.Count)
	}
	return line
}

// finishStudy ends a shard that did ran runs, or a merge if ran is nil. It writes
// the tables and figures if no run of the whole study is missing.
func (a *app) finishStudy(folder *study.Folder, shard study.Shard, ran *int, flags *outputFlags) error {
	summary := newStudySummary(folder, shard)
	if len(folder.Status(study.Whole).Missing) == 0 {
		published, err := folder.Publish(flags.formats()...)
		if err != nil {
			a.log.Info("the runs are saved; the same command writes the tables and figures")
			return err
		}
		summary.Files, summary.Warnings, summary.Verdict = published.Files, append(summary.Warnings, published.Warnings...), published.Verdict
	}
	headline := summary.headline(folder, shard)
	if ran != nil {
		summary.Ran = *ran
		headline += fmt.Sprintf(", %s of them new", text.Count(*ran))
	}
	return a.printSummary(summary, headline, flags.json)
}

func (a *app) printSummary(s *studySummary, headline string, asJSON bool) (err error) {
	var page report.Page
	if page.Line("%s", headline); s.Verdict != nil {
		addVerdict(&page, s.Verdict)
	}
	switch {
	case len(s.Files) > 0:
		page.Gap()
		listFiles(page.Table("ll"), s)
	case len(s.Missing) == 0:
		page.Line("When the other shards have ended, join them: ehnet merge DIR... --out DIR")
	}
	if asJSON {
		err = a.printJSON(s)
	} else {
		err = page.Print(a.stdout)
	}
	for _, warning := range s.Warnings {
		a.log.Warn(text.Printable(warning))
	}
	troubles := s.troubles()
	switch {
	case s.Verdict == nil:
	case !s.Verdict.Met:
		troubles = errors.Join(troubles, errors.New("no point meets expect, so there is no best.yaml"))
	case troubles != nil: // other points failed, and there is an answer all the same
		for line := range strings.Lines(troubles.Error()) {
			a.log.Warn(text.Printable(strings.TrimSpace(line)))
		}
		troubles = nil
	}
	return cmp.Or(troubles, err)
}

func addVerdict(page *report.Page, v *study.Verdict) {
	page.Gap()
	page.Paragraph(v.Headline)
	page.Paragraph(v.Basis)
	if v.Design != nil && len(v.Design.Margins) > 0 {
		page.Gap()
		table := page.Table("llrll")
		table.Row("", "required", "measured", "95% interval")
		for _, m := range v.Design.Margins {
			table.Row(m.Label(), m.Required(), m.Measured(), m.Interval(), m.Outcome())
		}
	}
	for _, finding := range v.Chief() {
		page.Gap()
		page.Paragraph(finding.Topic + ": " + finding.Text)
	}
}

func listFiles(table *report.Table, s *studySummary) {
	meanings := map[string]string{"results.csv": "a row for each point", "runs.csv": "a row for each run, with the command that repeats it", "report.html": "the figures and results on one page"}
	if s.Verdict != nil {
		meanings["report.html"], meanings["best.yaml"] = "the answer, with its figures and results, on one page", "the chosen design, for 'ehnet run'"
	}
	for _, name := range s.Files {
		if meaning, ok := meanings[name]; ok {
			table.Row(filepath.Join(s.Out, name), meaning)
		} else if stem, ok := strings.CutSuffix(name, ".svg"); ok {
			meaning := "a figure, also as .png"
			if slices.Contains(s.Files, stem+".pdf") {
				meaning += " and .pdf"
			}
			table.Row(filepath.Join(s.Out, name), meaning)
		}
	}
}

const mostTroublesShown = 20

func (s *studySummary) troubles() error {
	var lines []string
	list := func(troubles []study.Trouble, what string) {
		for _, t := range troubles[:min(len(troubles), mostTroublesShown)] {
			lines = append(lines, strings.TrimSuffix(fmt.Sprintf("%s: %s, replication %d: %s", what, t.Point, t.Replication, t.Cause), ": "))
		}
		if more := len(troubles) - mostTroublesShown; more > 0 {
			lines = append(lines, fmt.Sprintf("and %s more; --json lists all", text.Count(more)))
		}
	}
	if !s.hasGoal { // with one, points are meant to miss
		list(s.Missed, "expectation missed")
	}
	if list(s.Failed, "failed"); len(s.Failed) > 0 {
		lines = append(lines, fmt.Sprintf("%s failed; to repeat the first, run this in %s: %s", text.Plural(len(s.Failed), "point"), s.Out, s.Failed[0].Command))
	}
	if list(s.Missing, "missing"); len(s.Missing) > 0 {
		lines = append(lines, fmt.Sprintf("no results were written, for lack of %s of %s; merge the other shards too, or do the rest with: %s",
			text.Count(len(s.Missing)), text.Plural(s.Runs, "run"), text.ShellLine("ehnet", "sweep", study.ResolvedPath(s.Out), "--out", s.Out)))
	}
	if lines == nil {
		return nil
	}
	return errors.New(strings.Join(lines, "\n"))
}
