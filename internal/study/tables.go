package study

import (
	"encoding/csv"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// A record is a row of a table that carries its columns' names, so that a header cannot drift from its rows.
type record struct{ columns, values []string }

// add replaces a column of the same name: seed and replication may be varied paths too.
func (r *record) add(column, value string) {
	if i := slices.Index(r.columns, column); i >= 0 {
		r.values[i] = value
		return
	}
	r.columns, r.values = append(r.columns, column), append(r.values, value)
}

func (r *record) addCount(column string, n int64) { r.add(column, strconv.FormatInt(n, 10)) }

// addCell writes a physical quantity as a plain number, which a spreadsheet can plot.
func (r *record) addCell(column Column, cell Cell) {
	if keys.IsPhysical(column.Unit) && cell.Number != nil {
		cell.Text = decimal(emulator.Number(*cell.Number))
	}
	r.add(column.Path, cell.Text)
}

func (r *record) addMetrics(metrics []*metric.Metric, sample Sample) {
	for _, m := range metrics {
		e := sample.Estimate(m)
		r.add(m.Name, decimal(e.Value))
		r.add(m.Name+"_low", decimal(e.CI95.Low))
		if r.add(m.Name+"_high", decimal(e.CI95.High)); slices.Contains(defaults, m) {
			r.add(m.Name+"_analytic", decimal(e.Analytic))
		}
	}
}

func (f *Folder) resultsTable(all *results) iter.Seq[record] {
	named := slices.ContainsFunc(f.Points, func(p Point) bool { return p.Grid != "" })
	addDeployment, further := deploymentColumns(all.rows), f.metrics()[len(defaults):]
	return func(yield func(record) bool) {
		for point, row := range all.rows {
			var r record
			for i, cell := range row.Cells {
				r.addCell(f.Columns[i], cell)
			}
			r.addMetrics(defaults, row.sample)
			if f.IntervalWidth > 0 {
				r.addCount("replications", int64(len(row.sample)))
			}
			if named {
				r.add("grid", row.Grid)
			}
			addDeployment(&r, row.sample)
			if r.addMetrics(further, row.sample); f.Goal != nil {
				r.add("verdict", all.outcomes[point])
			}
			if !yield(r) {
				return
			}
		}
	}
}

func (f *Folder) runsTable() iter.Seq[record] {
	further := f.metrics()[len(defaults):]
	return func(yield func(record) bool) {
		for _, task := range f.Tasks(Whole) {
			if !yield(f.runRecord(task, further)) {
				return
			}
		}
	}
}

func (f *Folder) runRecord(task Task, further []*metric.Metric) (r record) {
	run := task.Run
	for i, cell := range task.Point.Cells {
		if cell.Unused {
			cell = Cell{}
		}
		r.addCell(f.Columns[i], cell)
	}
	r.add("seed", strconv.FormatUint(run.Seed, 10))
	r.addCount("replication", run.Replication)
	r.add("run_id", run.RunID)
	measured := len(r.values)
	r.add("fingerprint", run.Fingerprint)
	r.addMetrics(defaults, Sample{run})
	r.addCount("generated", run.Readings.Generated)
	r.addCount("delivered", run.Readings.Delivered)
	for _, cause := range trace.Causes() {
		r.addCount("lost_"+cause.String(), run.Readings.Lost.By(cause))
	}
	r.addCount("slots", run.Slots.Total)
	r.addCount("successful", run.Slots.Successful)
	r.addCount("collided", run.Slots.Collided)
	r.addCount("captured", run.Slots.Captured)
	r.addCount("duplicates", run.Slots.Duplicates)
	r.addCount("transmissions", run.Transmissions)
	if r.addMetrics(further, Sample{run}); run.Error != "" {
		clear(r.values[measured:])
	}
	if f.Goal != nil {
		r.add("confirms", strconv.FormatBool(task.confirms))
	}
	r.add("warnings", strings.Join(run.Warnings, " | "))
	r.add("missed_expectations", run.Missed)
	r.add("error", run.Error)
	r.add("command", task.command())
	return r
}

func writeCSV(w io.Writer, records iter.Seq[record]) error {
	out, first := csv.NewWriter(w), true
	for r := range records {
		if first {
			first, _ = false, out.Write(r.columns) // buffered: an error comes with the flush
		}
		for i, value := range r.values {
			r.values[i] = inert(value)
		}
		if err := out.Write(r.values); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// inert leaves a negative number alone, which a spreadsheet takes for what it is.
func inert(value string) string {
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		return value
	}
	return text.Cell(value)
}
