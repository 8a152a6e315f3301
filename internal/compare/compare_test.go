package compare

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/scenarios"
)

func parse(t *testing.T, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("test", []byte("{rounds: 200, warmup: 0, protocol: tdma, sensors: {count: 10, activity: 1, store: unlimited}}"), overrides...)
	require.NoError(t, err)
	return s
}

func TestSettings(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want []Setting
	}{
		{"name=a", "name=b", []Setting{}},
		{"seed=1", "channel.noise=-3dB", []Setting{{"channel.noise", []string{"", "-3dB"}, false}}},
		{"groups=[{name: far, ids: 2, gain: -1dB}]", "groups=[{name: far, ids: 2, gain: -2dB}]", []Setting{{"groups.far.gain", []string{"-1dB", "-2dB"}, false}}},
		{"faults=[{kind: center_down, to: 2}, {kind: offline}]", "faults=[{kind: offline}]", []Setting{{"faults", []string{"[{kind: center_down, from: 1, to: 2}, ...]", "[...]"}, false}}},
		{"sensors={fading: rician, count: 9}", "sensors={fading: none, count: 9, gain: 1dB}", []Setting{
			{"sensors.fading.model", []string{"rician", "none"}, false}, {"sensors.gain", []string{"", "1dB"}, false}, {"sensors.fading.k", []string{"4", ""}, true},
		}},
	} {
		assert.Equal(t, c.want, Settings(parse(t, c.a), parse(t, c.b)), c.a)
	}
}

func TestSettingsTellFilesOfOneNameApart(t *testing.T) {
	var both []*scenarios.Scenario
	for _, folder := range []string{t.TempDir(), t.TempDir()} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, "site.csv"), []byte("id,x,y\n1,2,3\n"), 0o666))
		require.NoError(t, os.WriteFile(filepath.Join(folder, "a.yaml"), []byte("sensors: {positions: site.csv}"), 0o666))
		s, err := scenarios.Load(filepath.Join(folder, "a.yaml"))
		require.NoError(t, err)
		both = append(both, s)
	}
	assert.Equal(t, "sensors.positions.file", Settings(both...)[0].Path)
}

func compared(t *testing.T, a, b *scenarios.Scenario) (*Comparison, string) {
	t.Helper()
	cases := []Case{{Name: "a", Scenario: a}, {Name: "b", Scenario: b}}
	metrics, err := Metrics(cases, nil)
	require.NoError(t, err)
	c, err := Run(t.Context(), cases, metrics, 10, study.Workers{})
	require.NoError(t, err)
	var page strings.Builder
	require.NoError(t, c.Print(&page))
	return c, page.String()
}

func TestCausesAndWorstSensorsMove(t *testing.T) {
	c, page := compared(t, parse(t, "faults=[{kind: offline, ids: 10, to: 100}]"), parse(t, "sensors.count=9", "faults=[{kind: offline, ids: 3, to: 40}]"))
	assert.InDelta(t, 0.05, c.Cases[0].Lost[0].Share, 1e-12)
	assert.InDelta(t, 0.2/9-0.05, float64(c.Differences[0].Lost["offline"].Value), 1e-12)
	assert.InDelta(t, 0.8-0.5, float64(c.Differences[0].Worst.Value), 1e-12)
	require.Len(t, c.WorstSensors, 2)
	assert.True(t, math.IsNaN(float64(c.WorstSensors[0].Delivery[1])), "b has no sensor 10")
	assert.Regexp(t, `sensor 10 +0.5000 +n/a +n/a\n +sensor 3 +1.0000 +0.8000 +-0.2000\n`, page)
}

func TestReadingsThatStillWaitAreAccountedFor(t *testing.T) {
	_, page := compared(t, parse(t, "sensors.traffic=once", "faults=[{kind: offline, ids: 10}]"), parse(t, "sensors.traffic=once"))
	assert.Regexp(t, `Share of readings lost.*\n +pending at the end +0.1000 +0.0000 +-0.1000`, page)
}

func TestTheLastOfEqualsDoesNotStandOut(t *testing.T) {
	c, page := compared(t, parse(t, "channel.noise=-6dB"), parse(t, "channel.noise=-9dB"))
	for _, sensor := range c.WorstSensors {
		assert.False(t, sensor.StandsOut)
	}
	assert.Contains(t, page, "perhaps by chance")
}
