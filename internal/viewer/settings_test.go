package viewer

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/testprotocol"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/scenarios"
)

func shipped(name string, sets ...string) Loader {
	return func(more ...string) (*scenarios.Scenario, error) {
		return scenarios.Load(name, slices.Concat(sets, more)...)
	}
}

func TestEveryKeyThatThePageOffersTakesItsOwnValue(t *testing.T) {
	loaders := map[string]Loader{"everything": testprotocol.Load, "site": loadSite, "irsa": loader("protocol=irsa firmware_parameters.gap=3")}
	for _, name := range scenarios.Names() {
		loaders[name] = shipped(name)
	}
	for name, load := range loaders {
		s, err := load()
		require.NoError(t, err)
		settings := map[string]string{}
		for _, knob := range knobs(s) {
			if knob.Value != "" {
				settings[knob.Path] = knob.Value
			}
		}
		again, err := load.with(settings)
		if assert.NoError(t, err, name) {
			assert.Equal(t, strings.Split(keys.Encode(s).Flow(), ","), strings.Split(keys.Encode(again).Flow(), ","), name)
		}
	}
}

func TestThePageSetsNumbersAndNeverAFile(t *testing.T) {
	s, err := shipped("warehouse").with(map[string]string{
		"sensors.positions.16.x": "5m", "gateways.1.z": "4 m", "protocol": "irsa", "protocol.degrees": "[0, 1]", "capacitance": "470mF", "expect.latency_s.max.max": "5min",
	})
	require.NoError(t, err)
	for path, want := range map[string]string{"sensors.positions.list.16.x": "5m", "gateways.1.z": "4m", "protocol.degrees": "[0, 1]", "sensors.store.capacitance": "470mF"} {
		assert.Equal(t, want, keys.At(s, path).Flow())
	}
	assert.InDelta(t, 300, *s.Expect["latency_s.max"].Max, 0)

	for _, path := range []string{"sensors.firmware", "sensors.positions", "sensors.positions.file", "sensors.harvester", "sensors.harvester.file",
		"sensors.harvester.model", "groups", "groups.0.firmware", "sweep.folder", "name", "sensors.firmware=a.wasm #"} {
		for _, value := range []string{"site.csv", "1", "[{name: a, count: 1, firmware: a.wasm}]"} {
			_, err := shipped("outage").with(map[string]string{path: value})
			require.Error(t, err, path)
			assert.Regexp(t, "the page cannot set|unknown key", err.Error())
		}
	}
}

type plugIn struct {
	protocols.FA
	ReachM float64 `yaml:"reach" range:"[1,50]" unit:"m" doc:"How far it calls."`
}

func init() { protocols.Register("plug-in", "Has a key of its own.", plugIn{protocols.FA{Rho: 1}, 20}) }

func TestAPlugInsKeyComesWithItsUnitRangeAndHelp(t *testing.T) {
	s, err := loader("").with(map[string]string{"protocol.name": "plug-in", "protocol.reach": "250cm"})
	require.NoError(t, err)
	want := keys.Editable{Path: "protocol.reach", Value: "2.5m", Allowed: "a length from 1m to 50m", Doc: "How far it calls."}
	assert.Contains(t, knobs(s), knob{Editable: want, Name: want.Path, Label: want.Path})
}

func TestTheFirstReleasesKnobsKeepTheirForm(t *testing.T) {
	for protocol, rho := range map[string]string{"protocol=fa protocol.rho=2": "2", "protocol=tdma": ""} {
		s, err := loader(protocol + " channel.threshold=6dB")()
		require.NoError(t, err)
		named := map[string]knob{}
		for _, k := range knobs(s) {
			assert.NotContains(t, named, k.Name)
			named[k.Name] = k
		}
		assert.Equal(t, "6", named["threshold"].Value)
		assert.Equal(t, "dB", named["threshold"].Unit)
		assert.Equal(t, "Capture threshold (dB)", named["threshold"].Label)
		assert.Equal(t, rhoKey, named["rho"].Path)
		assert.Equal(t, rho, named["rho"].Value)
		assert.Subset(t, named["rho"].For, []string{"fa", "dfa"})
		assert.NotContains(t, named["rho"].For, "tdma")
	}
}
