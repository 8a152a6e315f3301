package study

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/outfile"
	"github.com/ehnet/ehnet/internal/text"
)

// A row is the result of a point. It is undefined if one of its runs failed,
// since the others alone would be a biased sample.
type row struct {
	*Point
	sample Sample
}

func (f *Folder) rows() []row {
	rows := make([]row, len(f.Points))
	for i := range rows {
		rows[i] = row{&f.Points[i], f.sample(&f.Points[i], f.replicationsOf(&f.Points[i]))}
	}
	return rows
}

// Published is what [Folder.Publish] wrote and found.
type Published struct {
	Files    []string
	Warnings []string
	Verdict  *Verdict // nil unless the study has a goal
}

// results is all that is published.
type results struct {
	rows    []row
	figures []figure
	// warnings are for every reader. With a goal they are those of the answer, and doubts has those of all points.
	warnings, doubts []string

	verdict  *Verdict
	outcomes []string // of each point
	best     []byte   // the file, or nil
}

func (f *Folder) results() *results {
	r := &results{rows: f.rows()}
	var answer *Assessment
	if r.warnings = f.doubts(r.rows); f.Goal != nil {
		choice := f.choose()
		r.verdict, r.outcomes, r.doubts, r.warnings = f.judge(choice), f.outcomes(choice), r.warnings, nil
		if a := r.verdict.Design; a != nil {
			answer = a
			r.warnings = slices.DeleteFunc(a.sample.Warnings(f.wantedOf(a.Point, f.metrics())...), func(warning string) bool {
				return warning == a.storeWarning || strings.HasPrefix(warning, "first_dark_s is undefined") // the verdict tells these
			})
		}
		if r.verdict.Met {
			var err error
			r.best, err = r.verdict.bestScenario()
			if isOurs, _ := f.whoseBest(); err != nil && !isOurs { // or else a shard has written it
				r.warnings = append(r.warnings, fmt.Sprintf("%s was not written, since this program cannot load the study here: %v", bestFile, err))
			}
		}
	}
	var undrawn []string
	r.figures, undrawn = f.figures(r.rows, answer)
	r.warnings = append(r.warnings, undrawn...)
	return r
}

// Publish writes the tables, figures and report of a study whose runs have all
// been tried. Figures are SVG, which the report holds too, and in further formats.
func (f *Folder) Publish(further ...string) (*Published, error) {
	if now, err := readManifest(f.Path); err != nil || !f.sameStudy(now) {
		return nil, errors.Join(err, fmt.Errorf("another command has changed the study in %s; the runs are kept, and no table was written", f.Path))
	}
	r := f.results()
	out := &Published{Warnings: r.warnings, Verdict: r.verdict}
	files := outfile.NewSet(f.Source)
	defer files.Discard()
	formats := append([]string{"svg"}, further...)
	err := render(r.figures, formats)
	write := func(name string, content func(io.Writer) error) {
		var w io.Writer
		if err == nil {
			w, err = files.Create(filepath.Join(f.Path, name))
		}
		if err == nil {
			out.Files, err = append(out.Files, name), content(w)
		}
	}
	write(resultsFile, func(w io.Writer) error { return writeCSV(w, f.resultsTable(r)) })
	write(runsFile, func(w io.Writer) error { return writeCSV(w, f.runsTable()) })
	for _, figure := range r.figures {
		for _, format := range formats {
			write(figure.name+"."+format, func(w io.Writer) error { _, err := w.Write(figure.images[format].Bytes()); return err })
		}
	}
	write(reportFile, func(w io.Writer) error { return f.writeReport(w, r) })
	if err == nil && f.Goal != nil {
		var notices []string
		notices, err = f.clearBest(r.verdict.Met)
		out.Warnings = append(out.Warnings, notices...)
	}
	if r.best != nil {
		write(bestFile, func(w io.Writer) error { _, err := w.Write(r.best); return err })
	}
	if err != nil {
		return nil, err
	}
	return out, files.Commit()
}

// render draws each figure in each format, on all cores: a PNG takes as long as a short run.
func render(figures []figure, formats []string) error {
	var work errgroup.Group
	work.SetLimit(runtime.GOMAXPROCS(0))
	for _, figure := range figures {
		for _, format := range formats {
			image := &bytes.Buffer{}
			figure.images[format] = image
			work.Go(func() error { return figure.Write(image, format) })
		}
	}
	return work.Wait()
}

// mostWarningsShown keeps a study of many designs from flooding the screen.
const mostWarningsShown = 6

// doubts sums up the points whose numbers deserve a second look.
func (f *Folder) doubts(rows []row) (doubts []string) {
	var wide []row
	warnings, metrics := make([][]string, len(rows)), f.metrics()
	for _, i := range f.distinct() {
		if warnings[i] = rows[i].sample.Warnings(f.wantedOf(rows[i].Point, metrics)...); f.IntervalWidth > 0 && rows[i].sample.width() > f.IntervalWidth {
			wide = append(wide, rows[i])
		}
	}
	kinds := Gather(warnings)
	slices.SortStableFunc(kinds, func(a, b Warning) int { return len(b.Of) - len(a.Of) })
	for _, kind := range kinds[:min(len(kinds), mostWarningsShown)] {
		where := rows[kind.Of[0]].Describe()
		if more := len(kind.Of) - 1; more > 0 {
			where += ", and likewise at " + text.Plural(more, "other point")
		}
		doubts = append(doubts, fmt.Sprintf("at %s: %s", where, kind.Text))
	}
	if more := len(kinds) - mostWarningsShown; more > 0 {
		doubts = append(doubts, fmt.Sprintf("and %s of warning; %s has those of each run", text.Plural(more, "more kind"), runsFile))
	}
	if len(wide) > 0 {
		doubts = append(doubts, fmt.Sprintf("%s did not reach an interval width of %v in %s; at %s it is %.2g; raise rounds or sweep.max_replications",
			text.Plural(len(wide), "point"), f.IntervalWidth, text.Plural(f.MaxReplications, "replication"), wide[0].Describe(), wide[0].sample.width()))
	}
	return doubts
}

// wantedOf leaves out the metrics that are drawn only for other points, as an alarm's time is where there is no alarm.
func (f *Folder) wantedOf(point *Point, metrics []*metric.Metric) []*metric.Metric {
	return slices.DeleteFunc(slices.Clone(metrics), func(m *metric.Metric) (elsewhere bool) {
		for _, plot := range f.Plots {
			if plot.X != m.Name && plot.Y != m.Name {
				continue
			}
			if elsewhere = !f.selects(plot, point); !elsewhere {
				break
			}
		}
		return elsewhere
	})
}

// A Trouble is a run that is missing, failed or missed an expectation.
type Trouble struct {
	Point       string `json:"point"`
	Replication int64  `json:"replication"`
	Cause       string `json:"cause,omitempty"`
	// Command repeats the run, from inside the results folder.
	Command string `json:"command"`
}

// A Status counts the runs of a shard.
type Status struct {
	Runs    int       `json:"runs"`
	Done    int       `json:"done"`
	Missing []Trouble `json:"missing"`
	Failed  []Trouble `json:"failed"`              // the first of each point
	Missed  []Trouble `json:"missed_expectations"` // the same
}

// Status says how far a shard has come.
func (f *Folder) Status(shard Shard) Status {
	status := Status{Missing: []Trouble{}, Failed: []Trouble{}, Missed: []Trouble{}}
	for _, task := range f.Tasks(shard) {
		add := func(list *[]Trouble, cause string) {
			if n := len(*list); cause == "" || n == 0 || (*list)[n-1].Point != task.Point.Describe() {
				*list = append(*list, Trouble{task.Point.Describe(), task.Replication(), cause, task.command()})
			}
		}
		switch status.Runs++; {
		case task.Run == nil:
			add(&status.Missing, "")
		case task.Run.Error != "":
			add(&status.Failed, task.Run.Error)
		default:
			if status.Done++; task.Run.Missed != "" {
				add(&status.Missed, task.Run.Missed)
			}
		}
	}
	return status
}

func (t Task) command() string {
	words := []string{"ehnet", "run", studyFile, "--engine", "inline"}
	for _, set := range append(slices.Clone(t.Point.Sets), fmt.Sprint("replication=", t.Replication())) {
		words = append(words, "--set", set)
	}
	return text.ShellLine(append(words, t.Point.Attach...)...)
}
