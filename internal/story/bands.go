package story

import (
	"cmp"
	"strings"

	"github.com/ehnet/ehnet/internal/text"
)

// A Band is a fault of the scenario, as a chart over time shows it.
type Band struct {
	Index int    `json:"index"` // in the scenario's faults
	Name  string `json:"name"`  // short enough for a chart
	What  string `json:"what"`
	First int64  `json:"first"`
	Last  int64  `json:"last"`
	IDs   string `json:"ids"` // of the sensors that it strikes; "" for all
}

// Bands returns the faults that hold in some round from first to last, cut to those rounds.
func (s *Setup) Bands(first, last int64) []Band {
	bands := []Band{}
	for i, f := range s.faults {
		b := Band{i, strings.ReplaceAll(f.kind, "_", " "), f.what + f.exactly, max(first, f.From), min(last, cmp.Or(f.To, last)), f.ids.String()}
		if group := text.Printable(text.Shorten(f.group)); group != "" {
			b.Name, b.What = b.Name+": "+group, b.What+", for group "+group
			for _, g := range s.Groups {
				if g.Name == group {
					b.IDs = g.IDs
				}
			}
		} else if b.IDs != "" {
			b.What += ", for sensors " + text.Shorten(b.IDs)
		}
		if f.what != "" && b.First <= b.Last {
			bands = append(bands, b)
		}
	}
	return bands
}
