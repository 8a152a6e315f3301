package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/ehnet/ehnet/internal/infile"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// A Merge is folders that have been found to be of one study.
type Merge struct {
	Out *Folder
	In  []*Folder
}

// OpenMerge reads the folders, and writes nothing. The output may be one of them.
func OpenMerge(paths []string, out string) (*Merge, error) {
	m := &Merge{}
	for _, path := range paths {
		manifest, err := readManifest(path)
		if _, statErr := os.Stat(path); statErr != nil {
			return nil, fmt.Errorf("%s: %w", path, infile.WithoutPath(statErr))
		} else if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s is not a results folder of 'ehnet sweep': it has no %s", path, manifestFile)
		} else if err != nil {
			return nil, err
		}
		f := &Folder{Path: path, Manifest: manifest}
		m.In = append(m.In, f)
		if err := cmp.Or(m.In[0].differsFrom(path, manifest), f.Reload()); err != nil {
			return nil, err
		}
	}
	stored, err := inspect(out)
	if err == nil && stored != nil {
		err = m.In[0].differsFrom(out, stored)
	}
	if err != nil {
		return nil, err
	}
	m.Out = &Folder{Path: out, Manifest: cmp.Or(stored, m.In[0].Manifest), stored: stored, isMerge: true}
	return m, m.Out.Reload()
}

func (f *Folder) differsFrom(path string, other *Manifest) error {
	how := "they vary other keys or values"
	switch {
	case f.Build != other.Build:
		how = fmt.Sprintf("the first was run by %s and the second by %s", f.Build, other.Build)
	case f.sameRuns(&other.Design):
		return nil
	case f.Name != other.Name:
		how = fmt.Sprintf("their names are %s and %s", text.Quote(f.Title), text.Quote(other.Title))
	case f.Replications != other.Replications || f.MaxReplications != other.MaxReplications || f.IntervalWidth != other.IntervalWidth:
		how = "their replications differ"
	case slices.EqualFunc(f.Points, other.Points, func(a, b Point) bool { return slices.Equal(a.Sets, b.Sets) }):
		how = "they vary the same keys, but of scenarios that differ; compare their " + studyFile + ", the files that it reads, and any attached program"
	}
	return fmt.Errorf("%s and %s are not one study: %s", f.Path, path, how)
}

// Copy adds to the output folder, which has been claimed, the runs that it lacks.
func (m *Merge) Copy() error {
	journal, wanted, mayConfirm := m.Out.newJournal(), map[runKey]bool{}, map[string]bool{}
	for _, point := range m.Out.Points {
		mayConfirm[point.ID] = m.Out.Goal != nil // which replications do shows only when all others are in
		for index := range m.Out.MaxReplications {
			wanted[point.key(index)] = true
		}
	}
	for _, in := range m.In {
		err := in.readJournals(func(run *Run) {
			if old := m.Out.runs[run.key()]; (wanted[run.key()] || mayConfirm[run.Point]) && (old == nil || run.Error == "" && run.Fingerprint != old.Fingerprint) && in.holds(run) {
				_ = journal.add(run) // it keeps its first error
			}
		})
		if err := cmp.Or(err, journal.firstErr); err != nil {
			return errors.Join(err, journal.close())
		}
	}
	return journal.close()
}

// Plan returns that of the folder's own study, if this program and the files that it reads still give the same runs.
func (f *Folder) Plan(ctx context.Context) (*Plan, error) {
	if i := slices.IndexFunc(f.Points, func(p Point) bool { return len(p.Attach) > 0 }); i >= 0 {
		return nil, fmt.Errorf("a merge starts no program, so sweep into this folder with %s", text.ShellLine(f.Points[i].Attach...))
	}
	s, err := scenarios.Parse(ResolvedPath(f.Path), []byte(f.YAML))
	if err != nil {
		return nil, err
	}
	p, err := NewPlan(ctx, s)
	switch {
	case err != nil:
		return nil, err
	case p.Build != f.Build:
		return nil, fmt.Errorf("the study was run by %s, and this is %s", f.Build, p.Build)
	case !p.sameRuns(&f.Design):
		return nil, errors.New("a file that the study reads has changed")
	}
	return p, nil
}

// holds reports whether a run of a journal is the one that the folder went by.
func (f *Folder) holds(run *Run) bool {
	kept := f.runs[run.key()]
	return kept != nil && kept.Fingerprint == run.Fingerprint
}
