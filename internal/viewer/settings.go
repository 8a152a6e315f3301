package viewer

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// protocolKey is the one choice of a model that the page can make. Another kind of store or harvester may need a file.
const protocolKey = "protocol.name"

const rhoKey = "protocol.rho"

// mostListedItems keeps the form short. The page takes further groups, faults and gateways, and any position, by their paths.
const mostListedItems = 12

// A knob is a key that the page offers.
type knob struct {
	keys.Editable
	// Unit is what the value lacks of its written form: the first release gave the threshold as a bare number.
	Unit string `json:"unit"`
	// These are for scripts that were written for the first release.
	Name  string   `json:"name"`
	Label string   `json:"label"`
	For   []string `json:"for"` // the protocols that have rho, which is listed under any protocol
}

func knobs(s *scenarios.Scenario) (all []knob) {
	protocol := keys.Editable{Path: protocolKey, Value: keys.At(s, protocolKey).Text}
	rho, haveRho := keys.Editable{Path: rhoKey}, []string{}
	for _, key := range keys.Describe(scenarios.Default()) {
		switch key.Path {
		case protocolKey:
			protocol.Doc = key.Doc
			for _, choice := range key.Choices {
				protocol.Choices = append(protocol.Choices, choice.Name)
			}
		case rhoKey:
			rho.Doc, haveRho = cmp.Or(rho.Doc, key.Doc), append(haveRho, key.For...)
		}
	}
	offered := append([]keys.Editable{protocol}, keys.Editables(s, mostListedItems)...)
	if !slices.Contains(haveRho, protocol.Value) {
		offered = append(offered, rho)
	}
	for _, key := range offered {
		k := knob{Editable: key, Name: key.Path, Label: key.Path}
		for name, first := range firstKnobs {
			if first.path == key.Path {
				k.Name, k.Label = name, first.label
			}
		}
		if key.Path == rhoKey {
			k.For = haveRho
		} else if number, isCut := strings.CutSuffix(key.Value, "dB"); isCut && k.Name == "threshold" {
			k.Value, k.Unit = number, "dB"
		}
		if key.Path != "version" && !strings.HasPrefix(key.Path, "sensors.positions.") {
			all = append(all, k)
		}
	}
	return all
}

// firstKnobs are those of the first release, by the names that stand for their paths in its bookmarks and requests.
var firstKnobs = map[string]struct{ path, label string }{
	"protocol":    {protocolKey, "Protocol"},
	"rho":         {rhoKey, "rho (slots per sensor)"},
	"rate":        {"sensors.harvester.rate", "Harvest rate (tries per round)"},
	"power":       {"sensors.harvester.power", "Harvested power"},
	"area":        {"sensors.harvester.area", "Cell area"},
	"capacitance": {"sensors.store.capacitance", "Capacitance"},
	"activity":    {"sensors.activity", "Activity (chance of a reading)"},
	"threshold":   {"channel.threshold", "Capture threshold (dB)"},
}

// plainValue is a name, a number with its unit, or a list of those.
var plainValue = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([\pL\pN.+-][\pL\pN_.,+%/ -]{0,63}|\[[][{}:\pL\pN_.,+%/ -]*\])$`)
})

// with loads the scenario with the page's settings. None can name a file: a key that takes text is refused.
func (load Loader) with(settings map[string]string) (*scenarios.Scenario, error) {
	var paths, sets, protocol []string
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		path, value := cmp.Or(firstKnobs[name].path, name), settings[name]
		switch _, isRepeated := settings[path]; {
		case isRepeated && path != name: // the page has changed a bookmark's value
		case !plainValue().MatchString(value):
			return nil, fmt.Errorf("%s: %s is neither a number, such as 0.5, nor a name", text.Printable(text.Shorten(name)), text.Quote(value))
		case path == protocolKey:
			protocol = []string{path + "=" + value}
		default:
			paths, sets = append(paths, path), append(sets, path+"="+value)
		}
	}
	s, err := load(protocol...) // the protocol says what its keys are
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		if target, err := keys.Lookup(s, path); err != nil {
			return nil, fmt.Errorf("%s: %w", text.Printable(text.Shorten(path)), err)
		} else if !target.IsEditable() || strings.Contains(path, "=") {
			return nil, fmt.Errorf("%s: the page cannot set this key; change it in the scenario's file", text.Printable(text.Shorten(path)))
		}
	}
	return load(append(protocol, sets...)...)
}
