package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/ehnet/ehnet/internal/infile"
	"github.com/ehnet/ehnet/internal/outfile"
	"github.com/ehnet/ehnet/internal/plots"
	"github.com/ehnet/ehnet/internal/sweep"
	"github.com/ehnet/ehnet/internal/text"
)

// What a results folder holds.
const (
	manifestFile  = "ehnet-study.json"
	studyFile     = "study.yaml"
	resultsFile   = "results.csv"
	runsFile      = "runs.csv"
	bestFile      = "best.yaml"
	reportFile    = "report.html"
	journalFolder = "runs"
	journalEnding = ".jsonl"
)

// A Folder is a results folder: a study, and the runs of it that have finished.
type Folder struct {
	Path string
	*Manifest

	stored              *Manifest // the one on disk, if there is one
	isMerge             bool      // the study came from folders, and replaces no file
	runs                map[runKey]*Run
	otherBuild, damaged int
	conflicts           []string
}

// ResolvedPath returns the path of the resolved study in a results folder.
func ResolvedPath(folder string) string { return filepath.Join(folder, studyFile) }

// IsOwnStudy reports whether a file is the resolved study of a results folder.
func IsOwnStudy(folder, file string) bool { return sameFile(ResolvedPath(folder), file) }

// Open looks at the folder for a study, and writes nothing. The folder must be
// new, empty, or that of this study or an earlier edit of it. With an empty
// path it is one that holds no run.
func Open(path string, m *Manifest) (*Folder, error) {
	f := &Folder{Path: path, Manifest: m}
	if path == "" {
		return f, nil
	}
	var err error
	if f.stored, err = inspect(path); err != nil {
		return nil, err
	}
	if old := f.stored; old != nil && old.Name != m.Name && (old.Source != m.Source || m.Source == "") && !IsOwnStudy(path, m.Source) {
		return nil, fmt.Errorf("%s holds the results of another study, %s; choose another folder, or remove it", path, text.Quote(old.Title))
	}
	if m.Goal != nil && sameFile(filepath.Join(path, bestFile), m.Source) {
		return nil, fmt.Errorf("the sweep would write its answer over %s, which is its scenario; copy that elsewhere, or choose another folder", filepath.Join(path, bestFile))
	}
	return f, f.Reload()
}

// inspect returns a folder's manifest, or nil if the folder is free to use.
func inspect(path string) (*Manifest, error) {
	// A shard that starts beside this one writes the manifest before all else, so list first.
	entries, err := os.ReadDir(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be used as a results folder: %w", path, infile.WithoutPath(err))
	}
	m, err := readManifest(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return m, err
	}
	for _, entry := range entries {
		if name := entry.Name(); !isTemporary(name) && name != "lost+found" && name != ".DS_Store" {
			return nil, fmt.Errorf("%s holds other files, such as %s, and is not a results folder; name a new or empty folder", path, text.Quote(name))
		}
	}
	return nil, nil
}

func isTemporary(name string) bool {
	return strings.HasPrefix(name, ".ehnet-") && strings.HasSuffix(name, ".tmp")
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

func readManifest(folder string) (*Manifest, error) {
	path := filepath.Join(folder, manifestFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	m := &Manifest{}
	if err = json.Unmarshal(data, m); m.Format > Format {
		return nil, fmt.Errorf("%s has format %d, and this ehnet reads up to %d; upgrade ehnet", folder, m.Format, Format)
	}
	if _, unknown := Metrics(m.Metrics, m.HasRadio); unknown != nil {
		return nil, fmt.Errorf("%s has metrics that this ehnet does not know; upgrade ehnet", folder)
	}
	if err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w; sweep into a new folder, after which the files of %s can be copied there",
			path, err, filepath.Join(folder, journalFolder))
	}
	return m, nil
}

// check guards what the rest of the package takes for granted.
func (m *Manifest) check() error {
	if m.Format < 1 || len(m.Points) == 0 || m.Replications < 1 || m.MaxReplications < m.Replications ||
		m.MaxReplications > sweep.MaxRuns/len(m.Points) || m.MaxReplications > m.Replications && m.IntervalWidth <= 0 ||
		slices.ContainsFunc(m.Points, func(p Point) bool { return len(p.Cells) != len(m.Columns) }) {
		return errors.New("it does not describe a study")
	}
	if m.Goal != nil && (len(m.Goal.Objectives) == 0 || slices.ContainsFunc(m.goalMetrics(), func(name string) bool { return m.metric(name) == nil }) ||
		slices.ContainsFunc(m.Goal.Bounds, func(b Bound) bool { return b.Min == nil && b.Max == nil })) {
		return errors.New("its goal asks for what the study does not hold")
	}
	for _, plot := range m.Plots {
		if err := plot.Validate(); err != nil {
			return err
		}
		if m.metric(plot.Y) == nil || m.metric(plot.X) == nil && m.column(plot.X) < 0 {
			return fmt.Errorf("the plot %s draws what the study does not hold", plot.Name)
		}
	}
	return nil
}

// Claim makes the folder that of its study. If it held an earlier edit, the
// runs stay, and the tables and figures go, since they no longer describe it.
func (f *Folder) Claim() error {
	if err := os.MkdirAll(f.Path, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", f.Path, infile.WithoutPath(err))
	}
	if f.stored != nil && f.sameStudy(f.stored) {
		// Every shard then writes the same report, whatever its file is called.
		f.Title = f.stored.Title
	} else if err := f.replaceManifest(); err != nil {
		return err
	}
	f.removeAbandoned()
	path := ResolvedPath(f.Path)
	if old, err := os.ReadFile(path); err == nil && (string(old) == f.YAML || f.isMerge || IsOwnStudy(f.Path, f.Source)) {
		return nil
	}
	return outfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, f.YAML)
		return err
	})
}

func (f *Folder) replaceManifest() error {
	if f.stored != nil {
		outputs := []string{resultsFile, runsFile, reportFile}
		if isOurs, _ := f.whoseBest(); isOurs {
			outputs = append(outputs, bestFile)
		}
		for _, plot := range f.stored.Plots {
			for _, format := range plots.Formats {
				outputs = append(outputs, plot.Name+"."+format)
			}
		}
		for _, name := range outputs {
			if path := filepath.Join(f.Path, name); !sameFile(path, f.Source) {
				if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
					return fmt.Errorf("cannot replace %s: %w", path, infile.WithoutPath(err))
				}
			}
		}
	}
	f.stored = f.Manifest
	return outfile.Write(filepath.Join(f.Path, manifestFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(f.Manifest) }, f.Source)
}

func (m *Manifest) sameStudy(other *Manifest) bool {
	ours, _ := json.Marshal(m.Plots) // plain strings cannot fail
	theirs, _ := json.Marshal(other.Plots)
	return m.Build == other.Build && m.sameRuns(&other.Design) && slices.Equal(m.Metrics, other.Metrics) && bytes.Equal(ours, theirs) && reflect.DeepEqual(m.Goal, other.Goal)
}

// removeAbandoned clears away the unfinished files of a process that was killed.
func (f *Folder) removeAbandoned() {
	entries, _ := os.ReadDir(f.Path) // they only take up room
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && isTemporary(entry.Name()) && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(f.Path, entry.Name()))
		}
	}
}

// Warnings says what is amiss with the runs that the folder holds.
func (f *Folder) Warnings() (warnings []string) {
	if f.stored != nil && f.stored.Build != f.Build {
		warnings = append(warnings, fmt.Sprintf("%s holds %s of %s, which will not be used: this is %s", f.Path, text.Plural(f.otherBuild, "run"), f.stored.Build, f.Build))
	}
	if f.damaged > 0 {
		warnings = append(warnings, fmt.Sprintf("skipped %s in %s", text.Plural(f.damaged, "damaged line"), filepath.Join(f.Path, journalFolder)))
	}
	if len(f.conflicts) > 0 {
		warnings = append(warnings, fmt.Sprintf("run %s has two different results: the protocol is not deterministic, or the machines compute differently", f.conflicts[0]))
	}
	return warnings
}
