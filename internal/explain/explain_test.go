package explain

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/catalog"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/whatif"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/scenarios"
)

const replications = 3

// load changes a short run of ten sensors.
func load(t *testing.T, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("test", []byte("{rounds: 200, warmup: 0, sensors: {count: 10, activity: 1}}"), overrides...)
	require.NoError(t, err)
	return s
}

// skipIfShort is for tests that check numbers with many runs, which the race detector makes slow.
func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("does many runs")
	}
}

func answer(t *testing.T, s *scenarios.Scenario, options Options) *Explanation {
	t.Helper()
	options.Replications = replications
	q, err := NewQuestion(s, options)
	require.NoError(t, err)
	e, err := q.Answer(t.Context(), study.Workers{})
	require.NoError(t, err)
	_, err = json.Marshal(e)
	require.NoError(t, err)
	return e
}

func (e *Explanation) factor(t *testing.T, name string) Factor {
	t.Helper()
	i := slices.IndexFunc(e.Factors, func(f Factor) bool { return f.Name == name })
	require.GreaterOrEqual(t, i, 0, "no %s; warnings: %v", name, e.Warnings)
	return e.Factors[i]
}

func (e *Explanation) names() (names []string) {
	for _, f := range e.Factors {
		names = append(names, f.Name)
	}
	return names
}

// assertSameRuns checks that taking a factor away gave, event for event, the runs of a scenario written without it.
func assertSameRuns(t *testing.T, f Factor, written *scenarios.Scenario) {
	t.Helper()
	samples, err := study.Workers{}.Replicate(t.Context(), replications, written)
	require.NoError(t, err)
	for i, run := range samples[0] {
		assert.Equal(t, run.Fingerprint, f.sample[i].Fingerprint, f.Name)
	}
}

// assertChance allows four standard deviations of that many independent trials in each run.
func assertChance(t *testing.T, want float64, got emulator.Number, trials float64) {
	t.Helper()
	assert.InDelta(t, want, float64(got), 4*math.Sqrt(want*(1-want)/trials/replications))
}

func TestContentionAndNoiseMatchClosedForms(t *testing.T) {
	s := load(t, "sensors.store=unlimited", "protocol={name: fa, backlog: known}", "channel={capture: false, noise: -10dB}")
	alone, aboveNoise := math.Pow(0.9, 9), math.Exp(-0.1*math.Pow(10, 0.3))
	e := answer(t, s, Options{})
	assert.Equal(t, []string{"contention", "noise"}, e.names())
	assert.Equal(t, []LeftOut{{"energy", "every store is unlimited"}}, e.LeftOut)
	assertChance(t, alone*aboveNoise, e.Baseline, 2000)
	assertChance(t, aboveNoise, e.factor(t, "contention").Value, 2000)
	assertChance(t, alone, e.factor(t, "noise").Value, 2000)
	assert.EqualValues(t, 1, e.Together.Value)
}

func TestWithoutContentionAlohaLosesJustWhatTDMADoes(t *testing.T) {
	skipIfShort(t)
	site := []string{"channel.noise=-8dB", "gateways=[{x: 0m, y: 0m}, {x: 5m, y: 0m}]", "faults=[{kind: jammer, power: -3dB, from: 50, to: 90}]"}
	tdma := answer(t, load(t, append(site, "protocol=tdma")...), Options{})
	assert.Equal(t, None, tdma.factor(t, "contention").Effect)
	for _, cancellation := range []string{"none", "slot", "frame"} {
		fa := answer(t, load(t, append(site, "protocol={name: fa, backlog: known}", "channel.cancellation="+cancellation)...), Options{})
		assert.Equal(t, tdma.Baseline, fa.factor(t, "contention").Value, cancellation)
	}
}

func TestEveryProtocolRunsWithoutContentionAndEnergyLimit(t *testing.T) {
	skipIfShort(t)
	for _, name := range slices.DeleteFunc(catalog.For(reflect.TypeFor[protocols.Protocol]()).Names(), func(name string) bool { return name == "needs-store" }) {
		for _, radio := range []string{"seed=1", "radio=100uJ"} {
			s := load(t, "protocol="+name, "rounds=40", "channel.count=2", radio)
			assert.Zero(t, run(t, s, whatif.Change{NoContention: true}).Slots.Collided, name)
			unlimited, err := s.With("sensors.store=unlimited")
			require.NoError(t, err)
			assert.Equal(t, run(t, unlimited, whatif.Change{}).Readings, run(t, s, whatif.Change{NoEnergyLimit: true}).Readings, name)
		}
	}
}

func TestUnlimitedEnergyKeepsTheLedgersUnit(t *testing.T) {
	e := answer(t, load(t, "protocol=tdma"), Options{Metric: "energy.spent"})
	assert.EqualValues(t, 10*200*50, e.factor(t, "energy").Value)
	assert.Equal(t, Worse, e.factor(t, "energy").Effect)
	assert.Equal(t, []string{"contention", "energy"}, e.names())
}

func TestAFaultLeavesTheDrawsOfTheOthers(t *testing.T) {
	skipIfShort(t)
	with := func(firstDuty, light string) *scenarios.Scenario {
		return load(t, "sensors.activity=0.3", fmt.Sprintf(`faults=[{kind: jammer, duty: %s}, {kind: shade, light: %s, from: 9},
			{kind: jammer, duty: 30%%}, {kind: alarm, share: 50%%, from: 20}, {kind: offline, from: 201}]`, firstDuty, light))
	}
	e := answer(t, with("50%", "10%"), Options{})
	assertSameRuns(t, e.factor(t, "faults.0"), with("0%", "10%"))
	assertSameRuns(t, e.factor(t, "faults.1"), with("50%", "100%"))
	assert.Contains(t, e.LeftOut, LeftOut{"faults.4", "it begins after the run"})
}

func TestAJammerIsChargedWithTheStoresThatItEmpties(t *testing.T) {
	skipIfShort(t)
	s := load(t, "sensors.activity=0.2", "faults=[{kind: jammer, power: 20dB, from: 50, to: 80}]")
	jammer := answer(t, s, Options{}).factor(t, "faults.0")
	assert.Equal(t, Better, jammer.Effect)
	assert.Greater(t, jammer.Saved["depleted"]+jammer.Saved["no_energy"], 5*jammer.Saved["noise"])
	assert.Contains(t, jammer.Sentence, "Without the jammer in rounds 50 to 80")
}

func TestCausesThatHideEachOtherAreReported(t *testing.T) {
	e := answer(t, load(t, "protocol=tdma", "sensors.store=unlimited", "faults=[{kind: center_down}, {kind: offline}]"), Options{})
	assert.Equal(t, None, e.factor(t, "faults.0").Effect)
	assert.Contains(t, e.Summary, "one cause may hide another")
}

func TestWhatNoFactorExplainsIsNamed(t *testing.T) {
	e := answer(t, load(t, "protocol=tdma", "timing.round=32ms"), Options{})
	assert.Contains(t, strings.Join(e.Notes, " "), "400 readings: out_of_time (400)")
}

func TestAnAlarmThatIsNeverHeardRanksLast(t *testing.T) {
	s := load(t, "protocol=tdma", "sensors.store=unlimited", "faults=[{kind: alarm, from: 5}, {kind: offline, ids: 3, to: 9}]")
	e := answer(t, s, Options{Metric: "completion_s.all"})
	assert.Equal(t, []string{"faults.1", "contention"}, e.names())
	assert.False(t, e.Baseline.Defined())
	assert.InDelta(t, 10*0.004, float64(e.Factors[0].Value), 1e-9)
	assert.Equal(t, Better, e.Factors[0].Effect)
	assert.Contains(t, e.Summary, "not reached")
}

func TestOneRunThatNeverCompletesDoesNotHideAGain(t *testing.T) {
	sample := func(seconds ...string) (runs study.Sample) {
		for _, measure := range seconds {
			runs = append(runs, &study.Run{})
			require.NoError(t, json.Unmarshal([]byte(`{"metrics": {"completion_s.all": [`+measure+`]}}`), runs[len(runs)-1]))
		}
		return runs
	}
	q, slow := Question{metric: metric.Named("completion_s.all")}, sample("90,1", "0,0", "100,1", "95,1", "92,1")
	assert.Equal(t, Better, q.judge(sample("1,1", "2,1", "1,1", "2,1", "1,1"), slow))
	assert.Equal(t, Unclear, q.judge(sample("91,1", "99,1", "98,1", "96,1", "92,1"), slow))
}

func TestDrainsMatchTheBatterysBudget(t *testing.T) {
	skipIfShort(t)
	s := load(t, "protocol=tdma", "sensors.count=2", "sensors.harvester=none", "radio={try: 100uJ, listen: 20uJ, sensing: 50uJ, sleep: 2uA}",
		"sensors.store={model: battery, energy: 71mJ, voltage: 3V, leakage: 1uA}")
	e := answer(t, s, Options{Metric: "first_dark_s"})
	const roundUJ = 100 + 20 + 50 + 360 + 180
	assert.InDelta(t, 60*71000/roundUJ, float64(e.Baseline), 60)
	for name, savedUJ := range map[string]float64{"listen": 20, "sensing": 50, "leakage": 180} {
		assert.InDelta(t, 60*71000/(roundUJ-savedUJ), float64(e.factor(t, name).Value), 60, name)
	}
	assert.Equal(t, []string{"energy", "sleep", "leakage", "sensing", "listen", "contention"}, e.names())
	assert.Contains(t, e.Summary, "of sleep does the most")
}

// needsStore is a user's protocol that cannot do with unlimited energy.
type needsStore struct{ protocols.TDMA }

func (p needsStore) NewCenter(network fusioncenter.Network) (fusioncenter.MAC, error) {
	if network.Store.Unlimited() {
		panic("no store")
	}
	return p.TDMA.NewCenter(network)
}

func init() { protocols.Register("needs-store", "A test.", needsStore{}) }

func TestAFactorThatFailsLeavesTheOthers(t *testing.T) {
	e := answer(t, load(t, "protocol=needs-store"), Options{})
	assert.Equal(t, []string{"contention"}, e.names())
	assert.Contains(t, strings.Join(e.Warnings, "\n"), "the run without the energy limit failed")
}

func TestRefusals(t *testing.T) {
	for want, options := range map[string]Options{
		"did you mean fairness":       {Metric: "fairnes"},
		"there is no sensor 11":       {Node: 11},
		"only for the whole network":  {Node: 1, Metric: "time_efficiency"},
		"needs a radio section":       {Metric: "first_dark_s"},
		"once traffic or an alarm":    {Metric: "completion_s.p99"},
		"of sensor 2 needs once traf": {Node: 2, Metric: "completion_s.p99"},
	} {
		_, err := NewQuestion(load(t), options)
		assert.ErrorContains(t, err, want)
	}
}

func TestCancellingEndsTheRuns(t *testing.T) {
	q, err := NewQuestion(load(t, "rounds=1e8"), Options{})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	_, err = q.Answer(ctx, study.Workers{Watch: func(int) (func(int), func()) {
		go cancel()
		return func(int) {}, func() {}
	}})
	assert.ErrorIs(t, err, context.Canceled)
}
