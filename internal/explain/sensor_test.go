package explain

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/whatif"
	"github.com/ehnet/ehnet/scenarios"
)

func run(t *testing.T, s *scenarios.Scenario, change whatif.Change) *emulator.Result {
	t.Helper()
	r, err := emulator.Run(t.Context(), s, emulator.Options{WhatIf: change})
	require.NoError(t, err)
	return r
}

// Under TDMA, sensor 1 fares as it would alone.
func TestOneSensorsMetricsAreThoseOfANetworkOfOne(t *testing.T) {
	s := load(t, "protocol=tdma", "warmup=20", "radio=nrf52840", "channel.noise=-6dB", "sensors.buffer={size: 3, persistent: true}", "sensors.activity=0.7",
		"sensors.store={model: capacitor, capacitance: 2mF, leakage: 1uA}", "sensors.harvester={model: constant, power: 4uW}", "faults=[{kind: alarm, from: 3}]",
		"groups=[{name: dying, ids: 10, harvester: none}]")
	lone, err := s.With("sensors.count=1", "groups=[]")
	require.NoError(t, err)
	own, alone := run(t, s, whatif.Change{Sensor: 1}), run(t, lone, whatif.Change{})
	for _, m := range metric.All() {
		if slices.ContainsFunc(ofOneSensor, func(prefix string) bool { return strings.HasPrefix(m.Name, prefix) }) {
			want := alone.Sample(m).Value()
			require.False(t, math.IsNaN(want), m.Name)
			assert.InDelta(t, want, own.Sample(m).Value(), 1e-9*want, m.Name)
		}
	}
}

func TestASensorWithNoReadingsIsSaidToHaveNone(t *testing.T) {
	summary := answer(t, load(t, "groups=[{name: mute, ids: 3, activity: 0}]"), Options{Node: 3}).Summary
	assert.Contains(t, summary, "is undefined: no reading is taken")
	assert.Contains(t, summary, "Without its activity (0, where most have ")
}

func TestEachKeyOfAGroupIsPutBack(t *testing.T) {
	skipIfShort(t)
	own := map[string]string{"gain": "-9dB", "activity": "0.5", "harvester": "{rate: 0.1}", "store": "{capacity: 2}", "distance": "14m", "buffer": "2", "fading": "none"}
	without := func(left string) *scenarios.Scenario {
		overrides := []string{"protocol.backlog=adaptive", "groups=[{name: odd, ids: 3}, {name: twin, ids: 7}]", "faults=[{kind: offline, ids: '3,7', to: 9}]"}
		for key, value := range own {
			if overrides = append(overrides, "groups.twin."+key+"="+value); key != left {
				overrides = append(overrides, "groups.odd."+key+"="+value)
			}
		}
		return load(t, overrides...)
	}
	s, err := without("").With("groups=[{name: odd, ids: '3,7'}]", "faults=[{kind: offline, group: odd, to: 9}]")
	require.NoError(t, err)
	s.Groups[0].Profile = without("").Groups[0].Profile
	e := answer(t, s, Options{Node: 3})
	assert.Len(t, e.Factors, len(own)+3)
	for key := range own {
		assertSameRuns(t, e.factor(t, key), without(key))
		assert.True(t, e.factor(t, key).Own)
	}
	assert.Equal(t, "its harvester (rate 0.1, where most have 0.35)", e.factor(t, "harvester").What)
	assert.Contains(t, answer(t, s, Options{Node: 4}).Summary, "only chance and its id")
}

func TestEachColumnOfThePositionsIsPutBack(t *testing.T) {
	skipIfShort(t)
	placed := func(third string) *scenarios.Scenario {
		return load(t, "sensors.count=4", "channel.noise=-10dB",
			"sensors.positions=[{id: 1, x: 5m, y: 0m}, {id: 2, x: 0m, y: 8m}, {id: 4, x: 9m, y: 0m}, {id: 3, "+third+"}]")
	}
	e := answer(t, placed("x: 20m, y: 0m, gain: -3dB, scale: 50%"), Options{Node: 3})
	assertSameRuns(t, e.factor(t, "position"), placed("x: 0m, y: 8m, gain: -3dB, scale: 50%"))
	assertSameRuns(t, e.factor(t, "gain"), placed("x: 20m, y: 0m, scale: 50%"))
	assertSameRuns(t, e.factor(t, "scale"), placed("x: 20m, y: 0m, gain: -3dB"))
	assert.Contains(t, e.Summary, "What sets it apart most is its position (20.0 m")
}

func TestASensorKeepsTheLinkThatItDrew(t *testing.T) {
	skipIfShort(t)
	s := load(t, "protocol=tdma", "sensors.store=unlimited", "sensors.distance=5m", "sensors.max_distance=20m", "channel={noise: -10dB, shadowing: 6dB}")
	unshadowed, err := s.With("channel.shadowing=0dB")
	require.NoError(t, err)
	passes := func(s *scenarios.Scenario, id int) float64 {
		gainDB := slices.Collect(run(t, s, whatif.Change{}).Nodes())[id-1].GainDB
		return math.Exp(-math.Pow(10, (3-10-gainDB)/10))
	}
	for id := 1; id <= 3; id++ {
		e := answer(t, s, Options{Node: id})
		assertChance(t, passes(s, id), e.Baseline, 200)
		assertChance(t, passes(unshadowed, id), e.factor(t, "shadowing").Value, 200)
	}
}

func TestASensorKeepsItsDrawFromTheSpread(t *testing.T) {
	skipIfShort(t)
	s := load(t, "protocol=tdma", "rounds=20", "radio=100uJ", "sensors.harvester={model: office, from: 0h, to: 24h, days: 7, spread: 90%}")
	even, err := s.With("sensors.harvester.spread=0")
	require.NoError(t, err)
	e := answer(t, s, Options{Node: 2, Metric: "energy.harvested"})
	assert.InEpsilon(t, float64(run(t, s, whatif.Change{Sensor: 2}).Value("energy.harvested")), float64(e.Baseline), 1e-9)
	assert.InEpsilon(t, float64(run(t, even, whatif.Change{Sensor: 2}).Value("energy.harvested")), float64(e.factor(t, "spread").Value), 1e-9)
}
