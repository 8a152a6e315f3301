package study

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/text"
)

//go:embed report.html.tmpl
var reportSource string

// mostRowsShown keeps the page of a huge study light enough for a browser.
const mostRowsShown = 2000

// writeReport writes a page that needs no other file, so that it can be mailed.
func (f *Folder) writeReport(w io.Writer, all *results) error {
	type picture struct {
		Name, Title string
		Source      template.URL
	}
	type tableRow struct {
		*Point
		Runs    int
		Outcome string
		Metrics [][]string // value, interval and analysis
	}
	page := struct {
		*Manifest
		Status
		Shown            []*metric.Metric
		Verdict          *Verdict
		Warnings, Doubts []string
		HasBest          bool
		Pictures         []picture
		Rows             []tableRow
		HasGrids         bool
	}{Manifest: f.Manifest, Status: f.Status(Whole), Shown: f.metrics(), Verdict: all.verdict, Warnings: all.warnings, Doubts: all.doubts, HasBest: all.best != nil}
	for _, figure := range all.figures {
		source := "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(figure.images["svg"].Bytes())
		page.Pictures = append(page.Pictures, picture{figure.name, figure.Title, template.URL(source)})
	}
	for i, r := range all.rows[:min(len(all.rows), mostRowsShown)] {
		shown := tableRow{Point: r.Point, Runs: len(r.sample)}
		if all.verdict != nil {
			shown.Outcome = all.outcomes[i]
		}
		for _, m := range page.Shown {
			e := r.sample.Estimate(m)
			shown.Metrics = append(shown.Metrics, append(Cells(e.Value, e.CI95, m.Unit.Format), m.Unit.Format(float64(e.Analytic))))
		}
		page.Rows, page.HasGrids = append(page.Rows, shown), page.HasGrids || r.Grid != ""
	}
	layout, err := template.New("report").Funcs(template.FuncMap{
		"hasAnalysis": func(i int) bool { return i < len(defaults) }, "plural": text.Plural[int], "split": strings.Split,
	}).Parse(reportSource)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if err := layout.Execute(&out, page); err != nil {
		return err
	}
	_, err = out.WriteTo(w)
	return err
}
