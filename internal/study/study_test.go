package study

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/stats"
	"github.com/ehnet/ehnet/internal/testenv"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/scenarios"
)

const small = "rounds: 100\nwarmup: 20\nsensors: {count: 20, store: {capacity: 2, units: 5}}\n"

func plan(t testing.TB, source string, overrides ...string) *Plan {
	t.Helper()
	s, err := scenarios.Parse("my.yaml", []byte(source), overrides...)
	require.NoError(t, err)
	p, err := NewPlan(t.Context(), s)
	require.NoError(t, err)
	return p
}

func run(t testing.TB, p *Plan, path string, shard Shard) (*Folder, int) {
	t.Helper()
	f, err := Open(path, &p.Manifest)
	require.NoError(t, err)
	require.NoError(t, f.Claim())
	ran, err := p.Run(t.Context(), f, shard, Workers{})
	require.NoError(t, err)
	return f, ran
}

func published(t *testing.T, f *Folder, name string) string {
	t.Helper()
	_, err := f.Publish()
	require.NoError(t, err)
	data, err := os.ReadFile(filepath.Join(f.Path, name))
	require.NoError(t, err)
	return string(data)
}

func TestReplicationsArePairedAndPooledAsTotals(t *testing.T) {
	f, ran := run(t, plan(t, small+"sweep: {replications: 3, vary: {protocol.name: [tdma, fa], protocol.rho: [1, 2]}}"), t.TempDir(), Whole)
	assert.Equal(t, 9, ran)
	rows := f.rows()
	for _, r := range rows {
		var delivered, generated int64
		for i, run := range r.sample {
			assert.Equal(t, rows[0].sample[i].Readings.Generated, run.Readings.Generated)
			delivered, generated = delivered+run.Readings.Delivered, generated+run.Readings.Generated
		}
		assert.NotEqual(t, r.sample[0].Fingerprint, r.sample[1].Fingerprint)
		assert.InDelta(t, float64(delivered)/float64(generated), float64(r.sample.Estimate(metric.Delivery).Value), 0)
	}
}

func TestATargetWidthIsMetTheSameWayWhateverTheFolderHolds(t *testing.T) {
	const source = small + "sweep: {replications: 2, interval_width: 0.03, vary: {sensors.count: [10, 400], protocol.name: [tdma, fa]}}"
	f, _ := run(t, plan(t, source), t.TempDir(), Whole)
	rows := f.rows()
	for _, r := range rows {
		assert.LessOrEqual(t, r.sample.width(), 0.03)
	}
	assert.Greater(t, len(rows[0].sample), len(rows[2].sample), "ten sensors are noisier than 400")

	other := t.TempDir()
	run(t, plan(t, source, "sweep.interval_width=0.02"), other, Shard{0, 2})
	run(t, plan(t, source), other, Shard{0, 3})
	run(t, plan(t, source), other, Shard{2, 3})
	again, _ := run(t, plan(t, source), other, Shard{1, 3})
	assert.Equal(t, published(t, f, resultsFile), published(t, again, resultsFile))

	capped, _ := run(t, plan(t, source, "sweep.max_replications=3"), other, Whole)
	assert.Contains(t, published(t, capped, reportFile), "did not reach an interval width of 0.03 in 3 replications")
}

func TestAJournalCutOrDamagedAnywhereLosesOnlyThatRun(t *testing.T) {
	p := plan(t, small+"protocol: tdma\nsweep: {replications: 3}")
	f, _ := run(t, p, t.TempDir(), Whole)
	journals, err := filepath.Glob(filepath.Join(f.Path, journalFolder, "*"))
	require.NoError(t, err)
	whole, err := os.ReadFile(journals[0])
	require.NoError(t, err)
	for length := 0; length < len(whole); length += 7 {
		require.NoError(t, os.WriteFile(journals[0], whole[:length], 0o666))
		require.NoError(t, f.Reload())
		require.Equal(t, bytes.Count(whole[:length+1], []byte("\n")), f.Status(Whole).Done)
		require.Empty(t, f.Warnings())
	}
	require.NoError(t, os.WriteFile(journals[0], bytes.Replace(whole, []byte(`"delivered":`), []byte(`"delivered":1`), 1), 0o666))
	f, ran := run(t, p, f.Path, Whole)
	assert.Equal(t, 1, ran)
	assert.Contains(t, f.Warnings()[0], "skipped 1 damaged line")
}

func TestResultsOfAnotherBuildAreNeverMixedIn(t *testing.T) {
	const source = small + "protocol: tdma\nsweep: {replications: 2}"
	for _, build := range []Build{{ModelVersion: emulator.ModelVersion - 1}, {ModelVersion: emulator.ModelVersion}, {emulator.ModelVersion, "0123abcd"}} {
		old := plan(t, source)
		old.Build = build
		stale, _ := run(t, old, t.TempDir(), Whole)
		current, _ := run(t, plan(t, source), t.TempDir(), Whole)
		_, err := OpenMerge([]string{stale.Path, current.Path}, t.TempDir())
		require.ErrorContains(t, err, "the first was run by "+build.String())

		_, ran := run(t, plan(t, source), stale.Path, Whole)
		assert.Equal(t, 2, ran)
		_, err = stale.Publish()
		require.ErrorContains(t, err, "another command has changed the study")
	}
}

func TestOnlyAnUneditedReleaseIsKnownByItsVersion(t *testing.T) {
	const module = "github.com/ehnet/ehnet"
	assert.True(t, isRelease(debug.Module{Path: module, Version: "v1.2.0"}))
	assert.False(t, isRelease(debug.Module{Path: "example.org/mine", Version: "v1.2.0"}))
	for _, version := range []string{"", "(devel)", "v1.2.0+dirty", "v1.2.1-0.20260102030405-0123456789ab"} {
		assert.False(t, isRelease(debug.Module{Path: module, Version: version}), version)
	}
}

// The fixture is never regenerated: every later release must merge and report it.
func TestAFolderOfFormat1Opens(t *testing.T) {
	merge, err := OpenMerge([]string{"testdata/format-1"}, t.TempDir())
	require.NoError(t, err)
	require.NoError(t, merge.Out.Claim())
	require.NoError(t, merge.Copy())
	assert.Contains(t, published(t, merge.Out, reportFile), "<img")
	got := testenv.Rows(t, filepath.Join(merge.Out.Path, resultsFile))
	for i, row := range testenv.Rows(t, "testdata/format-1/results.csv") {
		for column := range row {
			assert.InDelta(t, row.Number(column), got[i].Number(column), 1e-12, column)
		}
	}
}

func TestBadManifestsAreRefused(t *testing.T) {
	for content, want := range map[string]string{`{"format": 2, "points": 7}`: "upgrade ehnet", `{"format": 1}`: "is damaged", `{"form`: "is damaged"} {
		path := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(path, manifestFile), []byte(content), 0o666))
		_, err := OpenMerge([]string{path}, path)
		assert.ErrorContains(t, err, want)
	}
}

// wide has a default of its own for a key that FA has too, and panics if asked to.
type wide struct {
	Rho float64 `yaml:"rho"`
	protocols.TDMA
}

func (w wide) NewCenter(network fusioncenter.Network) (fusioncenter.MAC, error) {
	if w.Rho == 13 {
		panic("unlucky")
	}
	return w.TDMA.NewCenter(network)
}

func init() { protocols.Register("wide", "", wide{Rho: 4}) }

func TestEachProtocolKeepsItsOwnDefaults(t *testing.T) {
	p := plan(t, small+"protocol: fa\nsweep: {vary: {protocol.name: [fa, wide]}}", "protocol.backlog=known")
	for _, again := range []*Plan{p, plan(t, p.YAML)} {
		for i, want := range []protocols.Protocol{protocols.FA{Rho: 1, Backlog: fusioncenter.Known}, wide{Rho: 4}} {
			s, err := again.scenario(i)
			require.NoError(t, err)
			assert.Equal(t, want, s.Protocol)
		}
	}
	assert.Contains(t, plan(t, "sweep: {vary: {seed: [1, 2]}}").YAML, "activity: 0.3")
}

func TestTheResolvedStudyGivesEveryPointAgain(t *testing.T) {
	for _, source := range []string{
		"sweep: {vary: {protocol.rho: {from: 1, to: 300, step: 1}, channel.ack_loss: [0, 0.1]}}", // the backlog's default follows the loss
		"sweep: {vary: {sensors.store.capacity: [10, 20, 100000, 30]}}",                          // and the size of the store
		"rounds: 1h\nsweep: {vary: {timing.round: [1min, 2min, 3min]}}",
		"groups: [{name: a, count: 1, activity: 0.3}]\nsweep: {vary: {sensors.activity: [0.3, 0.4, 0.5]}}",
	} {
		p := plan(t, source)
		assert.Equal(t, p.Points, plan(t, p.YAML).Points, source)
	}
}

func TestAValueThatTheResolvedScenarioLeavesOutIsStillUsed(t *testing.T) {
	p := plan(t, "sweep: {vary: {sensors.firmware: [''], protocol.name: [tdma], protocol.rho: 2}}")
	assert.Equal(t, []string{`sensors.firmware=""`, "protocol.name=tdma"}, p.Points[0].Sets)
}

func TestAProtocolThatPanicsFailsOnlyItsPoint(t *testing.T) {
	p := plan(t, small+"protocol: wide\nsweep: {replications: 2, vary: {protocol.rho: [13, 1]}}")
	f, _ := run(t, p, t.TempDir(), Whole)
	status := f.Status(Whole)
	assert.Equal(t, 2, status.Done)
	require.Len(t, status.Failed, 1)
	assert.Contains(t, status.Failed[0].Cause, "unlucky")
	_, ran := run(t, p, f.Path, Whole)
	assert.Equal(t, 2, ran, "failed runs are tried again")
}

func TestAStudyFindsItsFilesFromItsFolderAndNoticesEdits(t *testing.T) {
	home := t.TempDir()
	file, firmware := filepath.Join(home, "my.yaml"), filepath.Join(home, "mac.wasm")
	require.NoError(t, os.WriteFile(file, []byte("sensors: {firmware: mac.wasm}\nsweep: {replications: 1}"), 0o666))
	require.NoError(t, os.WriteFile(firmware, []byte("one"), 0o666))
	s, err := scenarios.Load(file)
	require.NoError(t, err)
	p, err := NewPlan(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, p.Points, plan(t, p.YAML).Points)

	require.NoError(t, os.WriteFile(firmware, []byte("another"), 0o666))
	assert.NotEqual(t, p.Points, plan(t, p.YAML).Points)
	_, err = p.do(t.Context(), Task{Point: &p.Points[0]})
	require.ErrorContains(t, err, "mac.wasm changed during the sweep")
}

func TestWarningsAreKeptByKindIfHalfOfTheRunsHaveThem(t *testing.T) {
	sample := Sample{
		{Warnings: []string{"a chance one", "the stores last 12 days"}},
		{Warnings: []string{"the stores last 1.5 weeks", "3 of 1,000 rounds were cut"}},
		{Warnings: []string{"1 of 1,000 rounds were cut"}},
	}
	assert.Equal(t, []string{"the stores last 12 days", "3 of 1,000 rounds were cut"}, sample.Warnings())
}

func TestReplicationsAreNotAdvisedToThoseWhoHaveThem(t *testing.T) {
	warned := &Run{Warnings: []string{"too narrow" + stats.AdviseReplications}}
	assert.Len(t, Sample{warned}.Warnings(), 1)
	assert.Empty(t, Sample{warned, warned}.Warnings())
}

func TestAKeyThatProtocolsShareIsJudgedByThatOfItsGrid(t *testing.T) {
	// The slots of irsa reach further than those of aloha-q.
	const source = small + "protocol: aloha-q\nsweep: {vary: {protocol.name: irsa, protocol.slots: [100, 20000]}}"
	assert.Len(t, plan(t, source).Points, 2)

	s, err := scenarios.Parse("my.yaml", []byte(strings.Replace(source, "irsa", "aloha-q", 1)))
	require.NoError(t, err)
	_, err = NewPlan(t.Context(), s)
	assert.ErrorContains(t, err, "from 1 to 16384")
}

func TestAMetricIsMissedOnlyWhereItIsDrawn(t *testing.T) {
	for grid, warnings := range map[string]int{"inventory": 0, "steady": 1} {
		f, _ := run(t, plan(t, small+`sweep: {replications: 2, plots: [{name: a, y: completion_s.p50, grids: [`+grid+`]}],
  grids: [{name: inventory, vary: {sensors.traffic: once}}, {name: steady, vary: {sensors.traffic: bernoulli}}]}`), t.TempDir(), Whole)
		assert.Equal(t, warnings, strings.Count(strings.Join(f.doubts(f.rows()), " "), "completion_s.p50 is undefined"), grid)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	f, _ := run(t, plan(t, small+`protocol: tdma
name: <script>
sweep: {replications: 1, grids: [{name: "=1+1", vary: {name: ["</pre><script>", "-2", "@x"]}}]}`), t.TempDir(), Whole)
	assert.NotContains(t, published(t, f, reportFile), "<script>")
	var cells []string
	for _, row := range testenv.Rows(t, filepath.Join(f.Path, resultsFile)) {
		cells = append(cells, row["name"], row["grid"])
	}
	assert.Equal(t, "</pre><script> '=1+1 -2 '=1+1 '@x '=1+1", strings.Join(cells, " "))
}

func TestSeriesAndTheirLabels(t *testing.T) {
	for want, section := range map[string]string{
		"TDMA | FA":                       "vary: {protocol.name: [tdma, fa], protocol.rho: [1, 2, 3]}",
		"threshold 3 dB | threshold 6 dB": "vary: {channel.threshold: [3dB, 6], protocol.rho: [1, 2, 3]}",
		"TDMA | DFA":                      "plots: [{name: one, grids: [a], x: seed}], grids: [{name: a, vary: {protocol.name: [tdma, dfa], seed: [1, 2]}}]",
		"shared | ALOHA, backlog known | ALOHA, backlog schoute": `plots: [{name: all}], grids: [
			{name: shared, vary: {protocol.name: shared-tdma, protocol.period: [1, 2], protocol.share: [1, 2]}},
			{name: ALOHA, vary: {protocol.backlog: [known, schoute], protocol.rho: [1, 2]}}]`,
	} {
		f, _ := run(t, plan(t, small+"sweep: {replications: 1, "+strings.ReplaceAll(section, "\t", " ")+"}"), t.TempDir(), Whole)
		figures, undrawn := f.figures(f.rows(), nil)
		require.Empty(t, undrawn)
		var labels []string
		for _, entry := range figures[0].Legend[0] {
			labels = append(labels, entry.Label)
		}
		assert.Equal(t, want, strings.Join(labels, " | "))
		assert.Len(t, figures[0].Panels[0].Series, len(labels))
	}
}

// BenchmarkPlanTheLargestStudy is to take under 5 s on two cores.
func BenchmarkPlanTheLargestStudy(b *testing.B) {
	for b.Loop() {
		plan(b, `sweep: {replications: 1, vary: {sensors.count: {from: 1, to: 100, step: 1},
  protocol.rho: {from: 0.1, to: 10, step: 0.1}, sensors.harvester.rate: {from: 0.1, to: 1, step: 0.1}}}`)
	}
}

func TestRoundsGivenAsDurationsLieOnAnAxisOfTime(t *testing.T) {
	f, _ := run(t, plan(t, small+"sweep: {replications: 1, vary: {rounds: [2min, 1h, 10min]}}"), t.TempDir(), Whole)
	figures, _ := f.figures(f.rows(), nil)
	assert.Nil(t, figures[0].Categories)
	points := figures[0].Panels[0].Series[0].Points
	assert.InDelta(t, 30, points[1].X.Value/points[0].X.Value, 1e-9)
	assert.Contains(t, published(t, f, "results.csv"), "10min")
}
