package viewer

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/testprotocol"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

const (
	irsaOnChannels = "protocol=irsa channel.count=3 sensors.count=40 sensors.activity=0.9 sensors.store=unlimited timing.query=2ms warmup=0 rounds=6"
	smallCapacitor = "radio=cc2420 sensors.store={model:\tcapacitor,capacitance:\t5mF,leakage:\t1uA} sensors.harvester={model:\tmarkov,power:\t300uW,burst:\t2,gap:\t6}"
)

func setsOf(sets string) Loader { return withSets(loader(""), sets) }

func withSets(load Loader, sets string) Loader {
	return func(more ...string) (*scenarios.Scenario, error) {
		return load(append(strings.Split(sets, " "), more...)...)
	}
}

func timelineOf(t testing.TB, r *Recording, nodes string, first, last int64) *lanesDocument {
	d, err := r.timeline(t.Context(), url.Values{"nodes": {nodes}, "first": {fmt.Sprint(first)}, "last": {fmt.Sprint(last)}})
	require.NoError(t, err)
	return d
}

func eventsOf(t testing.TB, file string) (events []trace.Event) {
	for e, err := range reader(t, file).Events(trace.Filter{}) {
		require.NoError(t, err)
		events = append(events, *e)
	}
	return events
}

func TestColumnsAddUpToTheResult(t *testing.T) {
	for name, load := range map[string]Loader{
		"several rounds to a column": setsOf("sensors.count=3 warmup=0 rounds=1600 sensors.buffer=3 channel.ack_loss=0.2"),
		"cancellation":               setsOf(irsaOnChannels + " channel.noise=-9dB"),
		"dark and offline":           setsOf("sensors.count=9 warmup=0 rounds=40 faults=[{kind:\toffline,ids:\t3-9,from:\t5,to:\t19}] " + smallCapacitor),
		"everything":                 withSets(testprotocol.Load, "warmup=0"),
	} {
		result, file := traced(t, load)
		recording := read(t, file)
		d := timelineOf(t, recording, "1-3", 1, recording.Rounds().Last)
		require.LessOrEqual(t, len(d.Center), maxColumns)
		var slots centerColumn
		for _, c := range d.Center {
			slots = centerColumn{slots.Slots + c.Slots, slots.Successful + c.Successful, slots.Collided + c.Collided, slots.Drowned + c.Drowned}
		}
		assert.Equal(t, centerColumn{result.Slots.Total, result.Slots.Successful, result.Slots.Collided, result.Slots.Drowned}, slots, name)
		for i, node := range slices.Collect(result.Nodes())[:3] {
			var got [4]int64
			for _, c := range d.Sensors[i+1].Columns {
				got = [4]int64{got[0] + int64(c.Tries), got[1] + int64(c.Delivered), got[2] + int64(c.Lost), got[3] + c.Dark}
				require.LessOrEqual(t, c.Received+c.Collided+c.Drowned, c.Tries, name)
			}
			var lost int64
			for _, cause := range trace.Causes() {
				lost += node.Readings.Lost.By(cause)
			}
			assert.Equal(t, [4]int64{node.Transmissions, node.Readings.Delivered, lost, recording.overview.Table[i].DarkRounds}, got, name)
		}
	}
}

func TestAColumnCountsTheTriesThatItsSlotsShow(t *testing.T) {
	_, file := traced(t, setsOf(irsaOnChannels+" channel.noise=-6dB"))
	d := timelineOf(t, read(t, file), "1-40", 1, 6)
	for i, round := range d.Rounds {
		var want, got [3]int
		for _, slot := range round.Frames[0].Busy {
			for _, try := range slot.Tries {
				if kind := slices.Index([]bool{*try.Received, try.Drowned, !try.Cancelled}, true); kind >= 0 {
					want[kind]++
				}
			}
		}
		for _, lane := range d.Sensors {
			got = [3]int{got[0] + lane.Columns[i].Received, got[1] + lane.Columns[i].Drowned, got[2] + lane.Columns[i].Collided}
		}
		assert.Equal(t, want, got)
		assert.NotContains(t, got, 0)
	}
}

// The sensor itself says in its kept events how many readings wait.
func TestAQueueIsRightWhereverTheReadingBegins(t *testing.T) {
	_, file := traced(t, setsOf("sensors.count=60 warmup=0 rounds=40 sensors.buffer=6 sensors.activity=0.6"))
	recording, checked := read(t, file), 0
	require.NotEmpty(t, recording.index.checkpoints)
	edge := recording.index.checkpoints[0].round
	for _, e := range eventsOf(t, file) {
		if e.Kind == trace.Kept && e.Backlog > 1 && e.Round == edge-1+int64(checked) && checked < 4 {
			d := timelineOf(t, recording, fmt.Sprint(e.Node), e.Round, e.Round)
			assert.Equal(t, e.Backlog, d.Sensors[e.Node].Columns[0].Queue)
			queue := append([]story.Step{{0, float64(d.Sensors[e.Node].Waiting)}}, d.Rounds[0].Lanes[e.Node].Queue...)
			assert.EqualValues(t, e.Backlog, queue[len(queue)-1][1])
			checked++
		}
	}
	assert.Equal(t, 4, checked)
}

func TestSlotsFillTheirFrameAtTheirOwnLengths(t *testing.T) {
	for _, sets := range []string{"channel.count=1", "channel.count=2", "protocol=gen2"} {
		_, file := traced(t, setsOf("sensors.count=30 warmup=0 rounds=3 sensors.store=unlimited timing={slot:\t5ms,query:\t3ms,empty_slot:\t1ms,collided_slot:\t2ms} "+sets))
		for _, round := range timelineOf(t, read(t, file), "", 1, 3).Rounds {
			now := 60 * float64(round.Number-1)
			require.NotEmpty(t, round.Frames)
			for _, frame := range round.Frames {
				passes := func(got story.Interval, ms int) {
					require.InDeltaSlice(t, []float64{now, now + float64(ms)/1000}, got[:], 1e-9, "%s: round %d, frame %d", sets, round.Number, frame.Number)
					now = got[1]
				}
				passes(frame.QueryTime, 3)
				channels := max(1, frame.Channels)
				for first := 1; first <= frame.Slots; first += channels {
					if i := slices.IndexFunc(frame.Lulls, func(l story.Lull) bool { return l.First == first }); i >= 0 {
						passes(frame.Lulls[i].Time, (frame.Lulls[i].Last-first+1)/channels)
						first = frame.Lulls[i].Last + 1 - channels
						continue
					}
					turn := slices.DeleteFunc(slices.Clone(frame.Busy), func(s *story.Slot) bool { return s.Number < first || s.Number >= first+channels })
					if slices.ContainsFunc(turn, func(s *story.Slot) bool { return s.Outcome != "collided" }) {
						passes(turn[0].Time, 5)
					} else {
						passes(turn[0].Time, 2)
					}
				}
				require.InDelta(t, now, frame.Time[1], 1e-9)
			}
		}
	}
}

func TestTheClockFollowsRoundsThatDelayTheNext(t *testing.T) {
	const sets = "sensors.count=4 warmup=0 rounds=60 timing.slot=25s protocol.backlog=known"
	_, whole := traced(t, setsOf(sets))
	// Without harvests and readings, a round may have no event at all.
	for _, file := range []string{whole, filtered(t, setsOf(sets), trace.Filter{Kinds: []trace.Kind{trace.Query}})} {
		starts, checked := read(t, file).clock().Starts, 0
		require.Greater(t, len(starts), 5)
		for _, e := range eventsOf(t, whole) {
			if i := slices.IndexFunc(starts, func(s [2]float64) bool { return s[0] > float64(e.Round) }); i > 0 && e.Kind == trace.Query && e.Frame == 1 {
				a, b := starts[i-1], starts[i]
				require.InDelta(t, e.Time.Seconds(), a[1]+(float64(e.Round)-a[0])*(b[1]-a[1])/(b[0]-a[0]), 1e-9, "round %d", e.Round)
				checked++
			}
		}
		assert.Greater(t, checked, 20)
	}
	_, regular := traced(t, setsOf("sensors.count=2 warmup=0 rounds=50 timing.round=2s"))
	assert.Equal(t, [][2]float64{{1, 0}, {51, 100}}, read(t, regular).clock().Starts)
}

func filtered(t testing.TB, load Loader, filter trace.Filter) string {
	s, err := load()
	require.NoError(t, err)
	var file bytes.Buffer
	_, err = emulator.Run(t.Context(), s, emulator.Options{Trace: filter.Writer(trace.NewJSONLWriter(&file))})
	require.NoError(t, err)
	return file.String()
}

func TestACapacitorIsShownInVolts(t *testing.T) {
	_, file := traced(t, setsOf("sensors.count=3 warmup=0 rounds=1 radio=nrf52840 sensors.harvester=none sensors.store={model:\tcapacitor,capacitance:\t1F,initial:\t3V} "+
		"groups=[{name:\tsmall,count:\t1,store:\t{capacitance:\t2mF,initial:\t2.5V,brown_out:\t2V}},{name:\tcell,count:\t1,store:\tbattery}]"))
	d := timelineOf(t, read(t, file), "1-3", 1, 1)
	for node, want := range map[int][]float64{1: {2.5, 2}, 2: {0.04 * 3600 * 3.7, 0}, 3: {3, 1.8}} {
		assert.InDeltaSlice(t, want, []float64{d.Rounds[0].Lanes[node].Levels[0][1], d.Sensors[node].BrownOut}, 1e-6)
	}
	assert.Equal(t, []string{"V", "J", "V"}, []string{d.Sensors[1].Unit, d.Sensors[2].Unit, d.Sensors[3].Unit})
}

func TestAFreedPacketNamesTheSlotsThatFreedIt(t *testing.T) {
	_, file := traced(t, setsOf(irsaOnChannels+" channel.capture=false"))
	late := 0
	for _, round := range timelineOf(t, read(t, file), "", 1, 6).Rounds {
		for _, frame := range round.Frames {
			var freed []*story.Try
			for _, slot := range frame.Busy {
				for _, try := range slot.Tries {
					if try.Late { // without capture, all the others must have gone
						assert.Len(t, try.FreedBy, len(slot.Tries)-1)
						assert.NotContains(t, try.FreedBy, slot.Number)
						freed = append(freed, try)
					}
				}
			}
			slices.SortFunc(freed, func(a, b *story.Try) int { return cmp.Compare(a.FreedNth, b.FreedNth) })
			for i, try := range freed {
				assert.Equal(t, i+1, try.FreedNth)
				assert.GreaterOrEqual(t, try.AnsweredS, freed[max(0, i-1)].AnsweredS)
			}
			late += len(freed)
		}
	}
	assert.Greater(t, late, 10)
}

func TestTheTimelineRefusesWhatItCannotShow(t *testing.T) {
	server := serve(t, loader("sensors.count=50 warmup=0 rounds=4"))
	for query, want := range map[string]string{
		"first=0&last=2": "no round 0", "first=3&last=2": "no round 2", "first=1&last=5": "no round 5",
		"first=1&last=1&nodes=51": "no sensor 51", "first=1&last=1&nodes=1-": "room for 40", "first=1&last=1&nodes=x": "neither a number",
	} {
		assert.Contains(t, ask(server, "GET", own+"/api/timeline?"+query, "").Body.String(), want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := server.first.lanes(ctx, nil, span{1, 4}, 4)
	assert.ErrorIs(t, err, context.Canceled, "a page that has moved on stops the reading")
}

func TestAFileHoldsTheRoundsOfNote(t *testing.T) {
	_, file := traced(t, setsOf("sensors.count=9 warmup=10 rounds=190 faults=[{kind:\tjammer,power:\t9dB,from:\t90,to:\t99},{kind:\talarm,from:\t150}] "+smallCapacitor))
	recording := read(t, file)
	losses, worst, dark := map[int64]int{}, int64(0), int64(0)
	for _, e := range eventsOf(t, file) {
		if e.Kind == trace.Lost && e.Round > 10 {
			if losses[e.Round]++; losses[e.Round] > losses[worst] {
				worst = e.Round
			}
		}
		if e.Kind == trace.Harvest && e.Stored < recording.setup.Energy.ToBegin() || e.Kind == trace.Power && e.State == trace.BrownedOut {
			dark = cmp.Or(dark, e.Round)
		}
	}
	var rounds []int64
	for _, h := range recording.overview.Highlights {
		rounds = append(rounds, h.Round)
	}
	require.Equal(t, []int64{11, worst, dark, 90, 150}, rounds)

	for _, count := range []int64{1, 5, 40} {
		recording.overview.Events = 200 * (detailItems/count - 9) // as if the rounds were that full
		windows, err := recording.Windows(nil)
		require.NoError(t, err)
		var held int64
		for _, window := range windows {
			held += span(window).count()
		}
		assert.LessOrEqual(t, held, max(5, count))
		for _, round := range rounds {
			assert.True(t, windows.Allow(round), "round %d in %v", round, windows)
		}
	}
	windows, err := recording.Windows(trace.Ranges{{First: 190, Last: 900}, {First: 3, Last: 5}, {First: 5, Last: 8}})
	require.NoError(t, err)
	assert.Equal(t, "3-8,190-200", windows.String())
	recording.overview.Events *= 2
	_, err = recording.Windows(trace.Ranges{{First: 1, Last: 90}, {First: 100, Last: 190}})
	assert.ErrorContains(t, err, "up to 120 rounds")
}
