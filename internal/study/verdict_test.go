package study

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/scenarios"
)

// staged returns the verdict of a study whose runs deliver what a table says, in
// thousandths: by point, first in the runs that choose and then in fresh ones.
func staged(t *testing.T, section string, delivery [][2]float64) (*Verdict, []Task) {
	t.Helper()
	p := plan(t, "expect: {delivery_probability: {min: 90%}}\nsweep: {replications: 2, "+section+"}")
	require.Len(t, delivery, len(p.Points))
	f := &Folder{Manifest: &p.Manifest, runs: map[runKey]*Run{}}
	for {
		tasks := slices.DeleteFunc(f.Tasks(Whole), Task.Done)
		if len(tasks) == 0 {
			return f.judge(f.choose()), f.Tasks(Whole)
		}
		for _, task := range tasks {
			delivered := delivery[task.point][0]
			if task.confirms {
				delivered = delivery[task.point][1]
			}
			f.keep(&Run{Point: task.Point.ID, Replication: task.Replication(), Metrics: map[string]measure{metric.Delivery.Name: {delivered, 1000}, "first_dark_s": {60, 0}}})
		}
	}
}

const twoKeys = "vary: {sensors.count: [1, 2], protocol.rho: [1, 2]}, "

func TestObjectivesDecideInOrderAndThenTheMargin(t *testing.T) {
	delivery := [][2]float64{{800, 800}, {910, 910}, {900, 900}, {990, 990}}
	for objective, want := range map[string]string{
		"minimize: [sensors.count, protocol.rho]": "sensors.count=1 protocol.rho=2",
		"minimize: [protocol.rho, sensors.count]": "sensors.count=2 protocol.rho=1", // a bound includes its end
		"maximize: sensors.count":                 "sensors.count=2 protocol.rho=2",
		"minimize: delivery_probability":          "sensors.count=2 protocol.rho=1",
	} {
		v, _ := staged(t, twoKeys+objective, delivery)
		assert.Equal(t, want, strings.Join(v.Design.Sets, " "), objective)
		assert.Equal(t, objective == "maximize: sensors.count", strings.Contains(v.Basis, "Of the 2 that tie"), v.Basis)
	}
}

func TestALuckyPointGivesWayToTheNextOnReplicationsOfItsOwn(t *testing.T) {
	v, tasks := staged(t, "vary: {sensors.count: [1, 2, 3, 4]}, minimize: sensors.count", [][2]float64{{500, 500}, {901, 899}, {950, 940}, {990, 990}})
	assert.True(t, v.Met)
	assert.Equal(t, []string{"sensors.count=3"}, v.Design.Sets)
	assert.InDelta(t, 0.04, float64(v.Design.Margins[0].Margin), 1e-12, "the margin is that of the fresh runs")
	assert.Equal(t, []int64{2, 7}, []int64{v.Unconfirmed[0].FirstReplication, v.Design.FirstReplication})
	assert.Len(t, tasks, 4*2+5+5)
	assert.Equal(t, v.Unconfirmed[0].Sets, v.NextBetter[0].Sets)
	assert.Contains(t, v.Findings[0].Text, "in 5 fresh runs it fails on delivery probability (89.9%)")
	assert.Empty(t, v.Edges)

	v, _ = staged(t, "vary: {replication: [0, 40]}, maximize: delivery_probability", [][2]float64{{990, 990}, {950, 950}})
	assert.EqualValues(t, 42, v.Design.FirstReplication, "no point has used it")
}

func TestAVerdictClaimsNoRankingThatWasNotMade(t *testing.T) {
	v, _ := staged(t, "vary: {sensors.count: [1, 2]}, maximize: custom.misspelt", [][2]float64{{990, 990}, {950, 950}})
	assert.Equal(t, "The designs cannot be ranked: none that will do has a value for custom.misspelt.", v.Headline)

	v, _ = staged(t, "vary: {sensors.count: [1, 2]}, maximize: first_dark_s", [][2]float64{{990, 990}, {950, 950}})
	assert.Contains(t, v.Findings[0].Text, "of 2 sensors, which may be better: raise rounds.")

	v, _ = staged(t, "vary: {sensors.count: [1, 2]}, minimize: sensors.count", [][2]float64{{500, 500}, {950, 950}})
	assert.Contains(t, v.Basis, "Of 2 designs tried, only this one met the requirements. It met")

	v, _ = staged(t, "vary: {sensors.count: 2}, maximize: delivery_probability", [][2]float64{{990, 950}})
	assert.Contains(t, v.Basis, "There is no other design to compare it with; its delivery probability is 95%.")
	assert.NotContains(t, v.Findings, Finding{"Edge of the range", "None of its values is at an end of those that were tried."})
}

func TestDurationsAndShortSectionsAreRankedBySize(t *testing.T) {
	for _, section := range []string{"vary: {rounds: [2h, 30min]}, minimize: rounds", "vary: {sensors.buffer: [10, 9]}, minimize: sensors.buffer"} {
		v, tasks := staged(t, section, [][2]float64{{990, 990}, {950, 950}})
		assert.Equal(t, 1, tasks[len(tasks)-1].point, section)
		assert.Len(t, v.Edges, 1)
	}
}

func TestWithNoWinnerTheNearestIsNamedByItsLatestRuns(t *testing.T) {
	v, _ := staged(t, twoKeys+"minimize: sensors.count", [][2]float64{{500, 500}, {905, 870}, {600, 600}, {880, 880}})
	assert.False(t, v.Met)
	assert.Equal(t, "No design meets the requirements. The nearest is 2 sensors and rho 2.", v.Headline)
	assert.Equal(t, []string{"sensors.count", "protocol.rho"}, v.Edges)
	assert.InDelta(t, -0.02, float64(v.Design.Margins[0].Margin), 1e-12)
}

func sampleOf(name string, runs ...measure) (sample Sample) {
	for _, run := range runs {
		sample = append(sample, &Run{Metrics: map[string]measure{name: run}})
	}
	return sample
}

func TestMarginsInWords(t *testing.T) {
	for want, c := range map[string]struct {
		Bound
		runs []measure
	}{
		// The interval is the mean, give or take 4.303 standard deviations over the root of 3.
		"99.2%, 98.45% to 99.95%, met by 0.2 percentage points, inside the noise": {Bound{"delivery_probability", new(0.99), nil}, []measure{{989, 1000}, {992, 1000}, {995, 1000}}},
		"98.9999%, n/a, missed by 0.0001 percentage points":                       {Bound{"delivery_probability", new(0.99), nil}, []measure{{989999, 1e6}}},
		"12 s, 9.52 s to 14.5 s, met by 8 s, beyond the noise":                    {Bound{"latency_s.max", new(1.0), new(20.0)}, []measure{{11, 1}, {12, 1}, {13, 1}}},
		"100%, n/a, met by 1 percentage point in every run":                       {Bound{"worst_delivery", new(0.99), nil}, []measure{{1, 1}, {1, 1}}},
		"0, same in each run, met by 2 in every run":                              {Bound{"dark.sensors", nil, new(2.0)}, []measure{{0, 1}, {0, 1}}},
		"0, same in each run, met in every run":                                   {Bound{"dark.sensors", nil, new(0.0)}, []measure{{0, 1}, {0, 1}}},
		"more than 60 s, n/a, met in every run":                                   {Bound{"first_dark_s", new(30.0), nil}, []measure{{60, 0}, {60, 0}}},
		"more than 60 s, n/a, not shown: the runs are too short":                  {Bound{"first_dark_s", new(90.0), nil}, []measure{{60, 0}, {60, 0}}},
		"more than 60 s, n/a, missed":                                             {Bound{"first_dark_s", nil, new(50.0)}, []measure{{60, 0}, {60, 0}}},
		"undefined, n/a, missed":                                                  {Bound{"completion_s.all", nil, new(9.0)}, []measure{{1, 1}, {0, 0}}},
	} {
		m := c.assess(metric.Named(c.Metric), sampleOf(c.Metric, c.runs...))
		assert.Equal(t, want, m.Measured()+", "+m.Interval()+", "+m.Outcome())
	}
}

// The verdict reads the emulator's warnings, so this holds it to their wording.
func TestWhetherStoresLastComesFromRealRuns(t *testing.T) {
	const site = "timing: {round: 10min}\nwarmup: 0\nradio: {preset: nrf52840}\nprotocol: tdma\nrounds: 7d\nsensors: {count: 2, store: {model: capacitor, capacitance: 1F}, harvester: {model: office, area: 50cm2}}"
	for sets, want := range map[string]string{
		"warmup=7d": storesLast, "rounds=3d": storesUnknown, "warmup=7d sensors.store.capacitance=100mF": storesRunOut,
		"sensors.harvester=none": storesRunDown, "sensors.harvester=none sensors.store.capacitance=10F": storesRunDown,
	} {
		s, err := scenarios.Parse("my.yaml", []byte(site), strings.Fields(sets)...)
		require.NoError(t, err)
		samples, err := Workers{}.Replicate(t.Context(), 1, s)
		require.NoError(t, err)
		got, warning := samples[0].stores()
		assert.Equal(t, want, got, "%s: %s", sets, warning)
	}
}

const withGoal = small + "protocol: tdma\nexpect: {delivery_probability: {min: 90%}}\n" +
	"sweep: {replications: 2, interval_width: 0.03, vary: {sensors.harvester.rate: [0.1, 2, 4]}, minimize: sensors.harvester.rate, plots: [{name: a}]}"

func TestBestRepeatsTheChosenPointFromAnyFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("site.csv", []byte("id,x,y\n1,5,0\n2,0,9\n"), 0o666))
	require.NoError(t, os.WriteFile("my.yaml", []byte(strings.Replace(withGoal, "count: 20", "positions: site.csv", 1)), 0o666))
	s, err := scenarios.Load("my.yaml")
	require.NoError(t, err)
	p, err := NewPlan(t.Context(), s)
	require.NoError(t, err)
	f, _ := run(t, p, "out", Whole)
	best := published(t, f, bestFile)

	t.Chdir(t.TempDir())
	s, err = scenarios.Parse("moved.yaml", []byte(best))
	require.NoError(t, err)
	assert.Nil(t, s.Sweep)
	result, err := emulator.Run(t.Context(), s, emulator.Options{})
	require.NoError(t, err)
	assert.Equal(t, f.runs[f.Points[1].key(0)].Fingerprint, result.Fingerprint)
}

func TestAPointThatFailsIsLeftOutOfTheChoice(t *testing.T) {
	f, _ := run(t, plan(t, small+"protocol: wide\nsweep: {replications: 1, vary: {protocol.rho: [13, 1]}, maximize: protocol.rho}"), t.TempDir(), Whole)
	r := f.results()
	assert.Equal(t, []string{"failed", "chosen"}, r.outcomes)
	assert.Contains(t, string(r.best), "name: wide")
	assert.Contains(t, r.verdict.Findings[0].Text, "1 design had a run that failed")
}

func TestADenseGridIsDrawnThroughItsAnswer(t *testing.T) {
	f, _ := run(t, plan(t, "rounds: 2\nwarmup: 0\nsensors: {count: 2}\n"+
		"sweep: {replications: 1, vary: {sensors.activity: [0.5, 1], protocol.rho: {from: 1, to: 31, step: 1}}, maximize: [sensors.activity, protocol.rho]}"), t.TempDir(), Whole)
	figures := f.results().figures
	require.Len(t, figures, 1)
	assert.Equal(t, "Delivery probability against activity, at rho 31", figures[0].Title)
	assert.True(t, figures[0].Panels[0].Series[0].Points[1].Chosen)
}

func TestObjectivesThatCannotBeRankedAreRefused(t *testing.T) {
	for section, want := range map[string]string{
		"minimize: protocol.name":                                              `sweep.minimize: protocol.name takes the value "tdma"`,
		"minimize: sensors.count":                                              `does not vary "sensors.count"`,
		"maximize: [time_eficiency]":                                           "did you mean time_efficiency",
		"maximize: [fairness, fairness]":                                       "comes twice",
		"maximize: fairness, minimize: duty_cycle":                             "has minimize too",
		"minimize: protocol.rho, grids: [{vary: {protocol.rho: 1}}]":           "every point ignores protocol.rho",
		"maximize: fairness, grids: [{vary: {expect.fairness.min: [0.5, 1]}}]": "the same bounds",
	} {
		s, err := scenarios.Parse("my.yaml", []byte("sweep: {vary: {protocol.name: tdma}, "+section+"}"))
		if err == nil {
			_, err = NewPlan(t.Context(), s)
		}
		assert.ErrorContains(t, err, want)
	}
}

// The fixture is never regenerated: every later release must merge it, and come to its verdict.
func TestAFolderWithAGoalOpens(t *testing.T) {
	merge, err := OpenMerge([]string{"testdata/goal-1"}, t.TempDir())
	require.NoError(t, err)
	require.NoError(t, merge.Out.Claim())
	require.NoError(t, merge.Copy())
	require.Empty(t, merge.Out.Status(Whole).Missing)
	for _, best := range []string{published(t, merge.Out, bestFile), readFixture(t, bestFile)} {
		s, err := scenarios.Parse(bestFile, []byte(best))
		require.NoError(t, err)
		assert.Equal(t, 20, s.Sensors.Count)
	}
	isOurs, _ := (&Folder{Path: "testdata/goal-1", Manifest: &Manifest{}}).whoseBest()
	assert.True(t, isOurs)
}

func readFixture(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata/goal-1", name))
	require.NoError(t, err)
	return string(data)
}
