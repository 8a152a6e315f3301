package compare

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/scenarios"
)

// A Setting is a key on which some scenarios differ.
type Setting struct {
	Path string `json:"path"`
	// Values has one for each scenario, as a file would write it, or "" where the key is not set.
	Values []string `json:"values"`
	// Follows marks a parameter that differs only in that some protocols or models lack it.
	Follows bool `json:"follows,omitempty"`
}

// Settings lists where scenarios differ, defaults included. It leaves out the keys that change
// no result, and puts those last that follow from another protocol or model.
func Settings(all ...*scenarios.Scenario) []Setting {
	roots := make([]*keys.Node, len(all))
	for i, s := range all {
		roots[i] = keys.Encode(s)
		files := keys.Files(s)
		for _, file := range roots[i].Find(func(n *keys.Node) bool { return n.Kind == keys.Scalar && slices.Contains(files, n.Text) }) {
			file.Text = fromHere(s.Path(file.Text))
		}
		roots[i].Items = slices.DeleteFunc(roots[i].Items, func(item *keys.Node) bool { return item.Key == "name" || item.Key == "expect" })
	}
	settings := append([]Setting{}, Differing("", roots...)...)
	rank := map[bool]int{true: 1}
	slices.SortStableFunc(settings, func(a, b Setting) int { return rank[a.Follows] - rank[b.Follows] })
	return settings
}

// fromHere gives one file one name, however and from whichever folder a scenario names it.
func fromHere(path string) string {
	here, _ := os.Getwd()
	absolute, _ := filepath.Abs(path)
	if relative, err := filepath.Rel(here, absolute); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return cmp.Or(absolute, path)
}

func alike(values []string) bool {
	return !slices.ContainsFunc(values, func(value string) bool { return value != values[0] })
}

// Differing is [Settings] for the values at one path, of which any may be nil.
func Differing(path string, nodes ...*keys.Node) []Setting {
	values := make([]string, len(nodes))
	for i, node := range nodes {
		if node != nil {
			values[i] = node.Flow()
		}
	}
	switch {
	case alike(values):
		return nil
	case slices.Contains(nodes, nil):
	case nodes[0].Kind == keys.Map:
		return differingKeys(path, nodes)
	case nodes[0].Kind == keys.List && len(nodes[0].Items) > 0 && nodes[0].Items[0].Kind == keys.Map:
		return differingItems(path, nodes)
	}
	return []Setting{{Path: path, Values: values}}
}

func differingKeys(path string, sections []*keys.Node) (settings []Setting) {
	var names []string
	for _, section := range sections {
		for _, item := range section.Items {
			if !slices.Contains(names, item.Key) {
				names = append(names, item.Key)
			}
		}
	}
	otherChoice := false
	for i, name := range names {
		nodes := make([]*keys.Node, len(sections))
		for j, section := range sections {
			nodes[j] = section.Get(name)
		}
		for _, setting := range Differing(strings.TrimPrefix(path+"."+name, "."), nodes...) {
			set := slices.DeleteFunc(slices.Clone(setting.Values), func(value string) bool { return value == "" })
			setting.Follows = setting.Follows || otherChoice && alike(set)
			settings = append(settings, setting)
		}
		otherChoice = otherChoice || i == 0 && settings != nil && (name == "model" || path == "protocol")
	}
	return settings
}

// differingItems pairs the items of equally long lists. Of others it writes "..." for the items that all have.
func differingItems(path string, lists []*keys.Node) (settings []Setting) {
	if slices.ContainsFunc(lists, func(list *keys.Node) bool { return len(list.Items) != len(lists[0].Items) }) {
		return []Setting{{Path: path, Values: unshared(lists)}}
	}
	for i := range lists[0].Items {
		items, names := make([]*keys.Node, len(lists)), make([]string, len(lists))
		for j, list := range lists {
			if items[j] = list.Items[i]; items[j].Get("name") != nil {
				names[j] = items[j].Get("name").Text
			}
		}
		if names[0] == "" || !alike(names) {
			names[0] = strconv.Itoa(i)
		}
		settings = append(settings, Differing(path+"."+names[0], items...)...)
	}
	return settings
}

func unshared(lists []*keys.Node) (values []string) {
	holders := map[string]int{}
	for i, list := range lists {
		for _, item := range list.Items {
			if flow := item.Flow(); holders[flow] == i {
				holders[flow]++
			}
		}
	}
	for _, list := range lists {
		var own []string
		for _, item := range list.Items {
			if flow := item.Flow(); holders[flow] < len(lists) {
				own = append(own, flow)
			}
		}
		if len(own) < len(list.Items) {
			own = append(own, "...")
		}
		values = append(values, "["+strings.Join(own, ", ")+"]")
	}
	return values
}
