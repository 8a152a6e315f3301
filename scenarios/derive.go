package scenarios

import (
	"path/filepath"
	"slices"

	"github.com/ehnet/ehnet/internal/keys"
)

func (s *Scenario) resolveSweep() error {
	if s.Sweep == nil {
		return nil
	}
	if problems := s.Sweep.Resolve(s.origin, s); len(problems) > 0 {
		return &Error{problems}
	}
	s.notes = append(s.notes, keys.Problem{Place: s.origin.Locate("sweep"), Path: "sweep", Message: "ignored here: 'ehnet sweep' runs it"}.String())
	return nil
}

// Folder returns the folder that the scenario's relative paths start from.
func (s *Scenario) Folder() string {
	folder := filepath.Dir(s.file)
	if written := s.origin.Get("sweep.folder"); written != nil {
		if filepath.IsAbs(written.Text) {
			return written.Text
		}
		return filepath.Join(folder, written.Text)
	}
	return folder
}

// With returns a copy of the scenario with overrides applied, and without its
// sweep. Each has the form path=value, as in "protocol.rho=2". They act as they
// would on a file that sets only what was loaded or has been changed by field:
// another protocol or model gets its own defaults.
func (s *Scenario) With(overrides ...string) (*Scenario, error) {
	root := s.withFields(s.asWritten())
	var problems keys.Problems
	for _, override := range overrides {
		problems = append(problems, apply(root, override)...)
	}
	return s.derive(root, problems)
}

// Derive is [Scenario.With] for ehnet's own commands, which have their values
// parsed. It overlooks the fields of a scenario that was loaded.
func (s *Scenario) Derive(settings ...keys.Setting) (*Scenario, error) {
	root := s.asWritten()
	if s.origin == nil {
		root = s.withFields(root)
	}
	for _, setting := range settings {
		root.Set(setting.Path, setting.Value.Clone())
	}
	return s.derive(root, nil)
}

// asWritten returns a copy of the scenario's file without its sweep. That of [Default] is empty.
func (s *Scenario) asWritten() *keys.Node {
	if s.origin == nil {
		return &keys.Node{Kind: keys.Map}
	}
	root := *s.origin
	root.Items = slices.DeleteFunc(slices.Clone(root.Items), func(item *keys.Node) bool { return item.Key == "sweep" })
	return root.Clone()
}

// withFields adds to the scenario's file what has been changed by field.
func (s *Scenario) withFields(root *keys.Node) *keys.Node {
	fields := keys.Encode(s)
	loaded, err := decode(root, s.Path, nil)
	if err != nil { // a file that it reads has changed since
		return fields
	}
	root.Patch(keys.Encode(loaded), fields, func(string) bool { return true })
	// A written value must not follow a changed field, as rounds given as a duration would.
	patched, _, _ := decodeKeys(root)
	root.Patch(keys.Encode(patched), fields, func(path string) bool { return root.Get(path) != nil })
	return root
}

func (s *Scenario) derive(root *keys.Node, problems keys.Problems) (*Scenario, error) {
	home := &Scenario{file: s.file, origin: root}
	derived, err := decode(root, func(written string) string { return home.pathFrom(s.Folder(), written) }, problems)
	if err != nil {
		return nil, err
	}
	if folder := s.origin.Get("sweep.folder"); folder != nil {
		root.Set("sweep.folder", folder)
	}
	derived.origin, derived.file, derived.Attached = root, s.file, s.Attached
	return derived, nil
}
