package scenarios

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/ehnet/ehnet/internal/keys"
)

// Path returns where a path written in the scenario leads: it starts from the
// scenario's folder. One given in an override may also start from the working
// folder, as the shell completes it.
func (s *Scenario) Path(written string) string { return s.pathFrom(s.Folder(), written) }

func (s *Scenario) pathFrom(folder, written string) string {
	if filepath.IsAbs(written) {
		return written
	}
	path := filepath.Join(folder, written)
	overridden := s.origin.Find(func(n *keys.Node) bool { return n.Text == written && n.Place.Line == 0 })
	if _, err := os.Stat(path); err != nil && len(overridden) > 0 {
		return written
	}
	return path
}

// Inputs lists the files that a run reads, such as firmware and measured light.
func (s *Scenario) Inputs() (paths []string) {
	for _, file := range keys.Files(s) {
		if path := s.Path(file); !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	return append(paths, s.Attached.Playing(s.Protocol).Files()...)
}
