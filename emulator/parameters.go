package emulator

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/text"
)

// parameters are a scenario's firmware_parameters, as firmware and attached programs ask for them.
type parameters struct {
	values map[string]int64
	asked  map[string]bool
}

func (p parameters) get(name string) int64 {
	value, isSet := p.values[name]
	if !isSet {
		hint := "set it in the scenario's firmware_parameters"
		if nearest := text.Nearest(name, slices.Sorted(maps.Keys(p.values))); nearest != "" {
			hint += ", which has " + nearest
		}
		panic(air.Violationf("the firmware asked for the parameter %.60q; %s", name, hint))
	}
	p.asked[name] = true
	return value
}

// unread warns of each that nobody asked for in the run.
func (p parameters) unread() (warnings []string) {
	for _, name := range slices.Sorted(maps.Keys(p.values)) {
		if !p.asked[name] {
			warnings = append(warnings, fmt.Sprintf("firmware_parameters.%s had no effect: no firmware asked for it", name))
		}
	}
	return warnings
}
