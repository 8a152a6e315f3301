package study

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/sweep"
	"github.com/ehnet/ehnet/scenarios"
)

// A Plan is a study that is ready to run.
type Plan struct {
	Manifest
	// Notes lists what the loader ignored at every point.
	Notes []string

	base    *scenarios.Scenario
	targets []keys.Target // of each column
	recipes []recipe      // of each point
}

// A recipe gives a point's scenario again, which would take kilobytes to keep.
type recipe struct {
	grid        *sweep.Grid
	combination int

	sensorRounds         float64
	readsFiles, hasRadio bool
	shape                uint64 // equal for scenarios that differ only in the numbers of varied keys
}

// NewPlan checks every point of a scenario's sweep section.
func NewPlan(ctx context.Context, s *scenarios.Scenario) (*Plan, error) {
	if s.Sweep == nil {
		return nil, fmt.Errorf("%s has no sweep section; add one, as in\n  sweep: {vary: {protocol.rho: [0.5, 1, 2]}}\nor try the shipped study: ehnet sweep paper --out DIR",
			cmp.Or(s.File(), s.Name))
	}
	if err := checkOverrides(s.Sweep); err != nil {
		return nil, err
	}
	p, err := outline(s)
	if err == nil {
		err = p.fill(ctx)
	}
	if err != nil {
		return nil, err
	}
	p.Format, p.Title, p.Name = Format, report.Title(s), s.Name
	if p.Title == s.File() {
		p.Title = filepath.Base(s.File())
	}
	if err := p.chooseOutputs(); err != nil {
		return nil, s.Blame("sweep", err)
	}
	if s.File() != "" {
		if p.Source, err = filepath.Abs(s.File()); err != nil {
			return nil, err
		}
	}
	if p.YAML, err = p.snapshot(ctx); err != nil {
		return nil, err
	}
	p.Build, err = thisBuild()
	return p, err
}

// chooseOutputs gives a metric that is drawn its columns too.
func (p *Plan) chooseOutputs() error {
	p.Plots, p.HasRadio = p.base.Sweep.Plots, p.recipes[0].hasRadio
	if p.Goal = goalOf(p.base); p.Goal != nil {
		if err := p.checkObjectives(); err != nil {
			return err
		}
	}
	names := p.goalMetrics()
	for _, name := range p.base.Sweep.Metrics {
		names = append(names, string(name))
	}
	for _, plot := range p.Plots {
		if names = append(names, plot.Y); p.column(plot.X) < 0 {
			names = append(names, plot.X)
		}
	}
	all, err := Metrics(names, p.HasRadio)
	if err != nil {
		return err
	}
	for _, m := range all[len(defaults):] {
		p.Metrics = append(p.Metrics, m.Name)
	}
	if len(p.Plots) == 0 {
		p.Plots = p.defaultPlots()
	}
	if slices.ContainsFunc(p.recipes, func(r recipe) bool { return r.hasRadio != p.HasRadio }) {
		return CheckUnits(p.Metrics)
	}
	return nil
}

// checkOverrides refuses a --set that the sweep would undo.
func checkOverrides(section *sweep.Section) error {
	for _, path := range section.Paths() {
		if set := section.File.Get(path); set != nil && set.Place.Line == 0 && set.Kind != keys.Map {
			return keys.Problems{{Place: set.Place, Path: path, Message: fmt.Sprintf(
				"the sweep varies this key, so the value would not be used; change its values instead, as in --set 'sweep.vary.%s=[%s]'", path, set.Flow())}}
		}
	}
	return nil
}

// A key's meaning is the first phrase of its documentation.
var afterFirstPhrase = regexp.MustCompile(`(\.$|[.,:;] | \().*`)

// outline returns a plan with its columns and recipes, and no point yet.
func outline(s *scenarios.Scenario) (*Plan, error) {
	p := &Plan{base: s}
	p.Replications, p.MaxReplications = s.Sweep.Replications, s.Sweep.Replications
	if width := s.Sweep.IntervalWidth; width != nil {
		p.IntervalWidth, p.MaxReplications = *width, s.Sweep.MaxReplications
	}
	for _, path := range s.Sweep.Paths() {
		target, err := keys.Lookup(s, path)
		if err != nil {
			return nil, err
		}
		quantity, _ := target.For(s.Sweep.FirstValue(path)).Quantity()
		p.targets = append(p.targets, target)
		p.Columns = append(p.Columns, Column{path, afterFirstPhrase.ReplaceAllString(target.Doc(), ""), quantity.Unit})
	}
	for i, grid := range s.Sweep.Grids {
		for combination := range int(grid.Size()) {
			p.recipes = append(p.recipes, recipe{grid: &s.Sweep.Grids[i], combination: combination})
		}
	}
	return p, nil
}

// pointsPerBatch makes a batch worth a goroutine.
const pointsPerBatch = 256

// fill works out the points on all cores. Of several bad ones it reports the first.
func (p *Plan) fill(ctx context.Context) error {
	p.Points = make([]Point, len(p.recipes))
	batches := (len(p.Points) + pointsPerBatch - 1) / pointsPerBatch
	notes, errs := make([][]string, batches), make([]error, batches)
	err := Workers{}.each(ctx, batches, func(_ context.Context, batch int) error {
		first := batch * pointsPerBatch
		for i := first; i < min(first+pointsPerBatch, len(p.Points)); i++ {
			var s *scenarios.Scenario
			if p.Points[i], s, errs[batch] = p.point(&p.recipes[i]); errs[batch] != nil {
				return errs[batch]
			}
			if i == first {
				notes[batch] = s.Notes()
			}
			notes[batch] = common(notes[batch], s.Notes())
		}
		return nil
	})
	p.Notes = notes[0]
	for _, more := range notes {
		p.Notes = common(p.Notes, more)
	}
	return cmp.Or(cmp.Or(errs...), err)
}

func common(a, b []string) []string {
	return slices.DeleteFunc(slices.Clone(a), func(s string) bool { return !slices.Contains(b, s) })
}

// scenario returns that of a point.
func (p *Plan) scenario(point int) (*scenarios.Scenario, error) {
	return p.base.Derive(p.recipes[point].settings()...)
}

func (r *recipe) settings() []keys.Setting { return r.grid.Combination(r.combination) }

var shapeSeed = maphash.MakeSeed()

// point checks a recipe, and completes it.
func (p *Plan) point(r *recipe) (point Point, s *scenarios.Scenario, err error) {
	point = Point{Grid: r.grid.Name, Cells: make([]Cell, len(p.Columns)), Sets: []string{}}
	settings, values := r.settings(), make([]*keys.Node, len(p.Columns))
	for _, setting := range settings {
		column := p.column(setting.Path)
		written := p.targets[column].Spell(setting.Value)
		if setting.Value.Kind == keys.Scalar && (written == "" || strings.ContainsAny(written, "{[\"'\n") || written != strings.TrimSpace(written)) {
			written = setting.Value.Flow()
		}
		values[column], point.Sets = setting.Value, append(point.Sets, setting.Path+"="+written)
	}
	s, err = p.base.Derive(settings...)
	room := int64(p.MaxReplications)
	if section := p.base.Sweep; section.Minimize+section.Maximize != "" {
		room += mostFreshRuns
	}
	if err == nil && s.Replication > math.MaxInt64-room {
		err = s.Blame("", fmt.Errorf("replication: %d leaves no room to count further", s.Replication))
	}
	if err != nil {
		return point, nil, fmt.Errorf("%w\nthat is at the sweep's point %s", err, point.Describe())
	}
	resolved := keys.Encode(s)
	for i, column := range p.Columns {
		target, err := keys.Lookup(s, column.Path)
		if err != nil {
			return point, nil, err
		}
		if values[i] == nil {
			point.Cells[i] = newCell(column, target, target.Value())
			continue
		}
		if point.Cells[i] = newCell(column, target, values[i]); target.Unused {
			point.Sets = slices.DeleteFunc(point.Sets, func(set string) bool { return strings.HasPrefix(set, column.Path+"=") })
		}
		if number := resolved.Get(column.Path); number != nil && point.Cells[i].Number != nil {
			number.Text = "0"
		}
	}
	shape, _ := resolved.MarshalJSON() // it cannot fail
	r.shape, r.readsFiles, r.hasRadio = maphash.Bytes(shapeSeed, shape), len(s.Inputs()) > 0, s.Radio != nil
	r.sensorRounds, point.First = float64(s.Sensors.Count)*float64(s.Rounds+s.Warmup), s.Replication
	for _, written := range s.Attached.Playing(s.Protocol).Anywhere() {
		point.Attach = append(point.Attach, "--attach="+written)
	}
	point.ID, err = emulator.RunID(withReplication(s, 0))
	return point, s, err
}

func newCell(column Column, target keys.Target, value *keys.Node) Cell {
	if value == nil {
		return Cell{Unused: true}
	}
	cell := Cell{Text: target.Spell(value), Unused: target.Unused}
	if quantity, ok := target.For(value).Quantity(); ok && quantity.Unit == column.Unit {
		if x, err := quantity.Parse(cell.Text); err == nil {
			cell.Number = new(x / quantity.PerUnit)
		}
	}
	return cell
}

func withReplication(s *scenarios.Scenario, replication int64) *scenarios.Scenario {
	other := *s
	other.Replication = replication
	return &other
}
