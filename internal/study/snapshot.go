package study

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/scenarios"
)

// snapshot returns a file that gives the same study from any folder. It has
// every default filled in, unless that would change a point: the default of
// one protocol or model must not become the setting of another, nor a duration
// a number of rounds. Then it is the file as written, with its overrides.
func (p *Plan) snapshot(ctx context.Context) (string, error) {
	s := p.base
	folders, failure := []string{""}, "the study cannot be written out as a file that gives the same runs"
	if slices.ContainsFunc(p.recipes, func(r recipe) bool { return r.readsFiles }) {
		// A path in an override may start from the working folder.
		folders, failure = []string{s.Folder(), "."}, failure+"; give the files that it reads by paths that all start from the scenario's folder"
	}
	for _, folder := range folders {
		for _, withDefaults := range []bool{true, false} {
			document, err := resolvedFile(s, folder, withDefaults)
			if err != nil {
				return "", err
			}
			if again, err := scenarios.Parse(studyFile, document); err == nil {
				if again.Attached = s.Attached; p.isGivenBy(ctx, again) {
					return string(document), nil
				}
			}
		}
	}
	return "", cmp.Or(context.Cause(ctx), errors.New(failure))
}

// isGivenBy reports whether another file has the same points. It tries one of
// each shape: the others differ only in numbers that the sweep sets in both.
func (p *Plan) isGivenBy(ctx context.Context, s *scenarios.Scenario) bool {
	other, err := outline(s)
	if err != nil || len(other.recipes) != len(p.recipes) {
		return false
	}
	ours, seen := p.Design, map[uint64]bool{}
	ours.Points = nil
	recipes := other.recipes
	other.recipes = nil
	for i, r := range p.recipes {
		if !seen[r.shape] {
			seen[r.shape], ours.Points, other.recipes = true, append(ours.Points, p.Points[i]), append(other.recipes, recipes[i])
		}
	}
	return other.fill(ctx) == nil && ours.sameRuns(&other.Design)
}

func resolvedFile(s *scenarios.Scenario, folder string, withDefaults bool) ([]byte, error) {
	root := s.Sweep.File.Clone()
	if root.SpellOut(s); withDefaults {
		root = overlay(root, keys.Encode(s))
	}
	root = quoted(root)
	root.Items = slices.DeleteFunc(root.Items, func(item *keys.Node) bool { return strings.HasPrefix(item.Key, "x-") })
	if folder != "" {
		absolute, err := filepath.Abs(folder)
		if err != nil {
			return nil, err
		}
		root.Set("sweep.folder", &keys.Node{Kind: keys.Scalar, Text: absolute, IsString: true})
	}
	return root.YAML()
}

// overlay adds to the resolved keys those that only the file has: its sweep,
// and the parameters that wait for another protocol or model.
func overlay(written, resolved *keys.Node) *keys.Node {
	if written.Kind != keys.Map || resolved.Kind != keys.Map || resolved.Key == "expect" {
		return resolved
	}
	for _, item := range written.Items {
		if same := resolved.Get(item.Key); same == nil {
			resolved.Items = append(resolved.Items, item)
		} else {
			overlay(item, same)
		}
	}
	return resolved
}

// quoted marks the texts that YAML would read back as no value.
func quoted(n *keys.Node) *keys.Node {
	n.IsString = n.IsString || n.Kind == keys.Scalar && (n.Text == "" || n.Text == "~" || strings.EqualFold(n.Text, "null"))
	for _, item := range n.Items {
		quoted(item)
	}
	return n
}
