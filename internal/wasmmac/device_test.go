package wasmmac_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/board/boardtest"
	"github.com/ehnet/ehnet/internal/testprotocol"
	"github.com/ehnet/ehnet/internal/twin"
	"github.com/ehnet/ehnet/internal/wasmmac"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/sensor"
	"github.com/ehnet/ehnet/trace"
)

// withEveryCall keeps the fusion center of package testprotocol.
type withEveryCall struct{}

func init() { protocols.Register("every-call", "Uses every function of ehnet_mac.h.", withEveryCall{}) }

func (withEveryCall) NewCenter(network fusioncenter.Network) (fusioncenter.MAC, error) {
	s, err := testprotocol.Load()
	if err != nil {
		return nil, err
	}
	return s.Protocol.NewCenter(network)
}

func (withEveryCall) NewSensor() sensor.MAC { return &everyCall{} }

// everyCall is the twin of testdata/every_call.c.
type everyCall struct {
	booted bool
	seen   uint64
}

func (e *everyCall) see(values ...int64) {
	for _, value := range values {
		e.seen = e.seen*1000003 + uint64(value)
	}
}

func bit(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

func (e *everyCall) OnWake(d sensor.Device, round int64, due bool) bool {
	if s := d.Setup(); !e.booted {
		e.booted, e.seen = true, binary.LittleEndian.Uint64(d.Memory(11)[3:])
		d.Count("reboots", float64(bit(e.seen != 0)))
		e.see(int64(s.Sensors), int64(s.Channels), int64(s.Round), int64(s.Slot), int64(s.PacketBytes), int64(s.PacketTime),
			int64(min(s.Capacity*256, math.MaxUint32)), int64(s.Buffer), int64(s.Deadline))
	}
	e.see(0)
	if d.Random().IntN(4) == 0 {
		d.Stay()
	}
	if d.Random().IntN(9) == 0 {
		d.Sleep(round+int64(d.Random().IntN(3)), 2)
	}
	return due != (d.Random().IntN(9) == 0)
}

func (e *everyCall) OnQuery(radio sensor.Radio, q channel.Query) {
	d, part := radio.(sensor.Device), []byte{7, 7}
	if schedule := d.Schedule(); len(schedule) > 0 {
		copy(part, schedule[1:])
	}
	e.see(int64(len(d.Schedule())), int64(binary.BigEndian.Uint16(part)), int64(q.Channels))
	if slot := 1 + d.Random().IntN(q.Slots); q.Frame == 1 {
		e.see(bit(d.Send(sensor.Try{Slot: slot, Payload: e.seen, Control: true, PowerDB: -2.5, Bytes: 4})))
	} else if d.Waiting() > 0 {
		reading := d.Random().IntN(d.Waiting())
		e.see(int64(d.Age(reading)))
		d.Average("lead", float64(-d.Age(reading)))
		e.see(bit(d.Send(sensor.Try{Slot: slot, Payload: e.seen, Reading: reading, PowerDB: 1.1, Bytes: 30 * (q.Frame - 2)})))
	}
}

func (e *everyCall) OnFeedback(radio sensor.Radio, f channel.Feedback) {
	d := radio.(sensor.Device)
	e.see(bit(f.Silent))
	d.Count("silent", float64(bit(f.Silent)))
	binary.LittleEndian.PutUint64(d.Memory(11)[3:], e.seen)
}

func requireTwins(t *testing.T, s *scenarios.Scenario, firmware string) {
	verdict, err := twin.Check(t.Context(), s, twin.Firmware{Module: firmware}, 2, func(int) {})
	require.NoError(t, err)
	require.Nil(t, verdict.Difference)
	require.Positive(t, verdict.Transmissions)

	sent, brownedOut := map[int]bool{}, false
	_, err = emulator.Run(t.Context(), s, emulator.Options{Trace: trace.Func(func(e trace.Event) {
		sent[e.Node] = sent[e.Node] || e.Kind == trace.Tx
		brownedOut = brownedOut || sent[e.Node] && e.Kind == trace.Power && e.State == trace.BrownedOut
	})})
	require.NoError(t, err)
	require.True(t, brownedOut, "a sensor with something to remember must brown out")
}

func TestFirmwareThatUsesEveryCallEqualsItsGoTwin(t *testing.T) {
	t.Parallel()
	source, err := os.ReadFile("testdata/every_call.c")
	require.NoError(t, err)
	firmware := build(t, string(source), "-Werror", "-pedantic")
	s, err := testprotocol.Load("protocol=every-call")
	require.NoError(t, err)
	requireTwins(t, s, firmware)

	// The check leaves measures out.
	measures := func() (all []trace.Event) {
		_, err := emulator.Run(t.Context(), s, emulator.Options{Trace: trace.Func(func(e trace.Event) {
			if e.Kind == trace.Count || e.Kind == trace.Average {
				all = append(all, e)
			}
		})})
		require.NoError(t, err)
		return all
	}
	want := measures()
	for _, name := range []string{"reboots", "silent", "lead"} {
		assert.True(t, slices.ContainsFunc(want, func(e trace.Event) bool { return e.Text == name && e.Value != 0 }), name)
	}
	for i := range s.Groups {
		s.Groups[i].Firmware = firmware
	}
	assert.Equal(t, want, measures())
}

func TestEveryCallWorksOnEachTarget(t *testing.T) {
	t.Parallel()
	boardtest.OnEach(t, "testdata/every_call.c", func(t *testing.T, b twin.Board) {
		s, err := testprotocol.Load("protocol=every-call", "rounds=15", "faults=[{kind: offline, ids: 1, from: 6, to: 7}]")
		require.NoError(t, err)
		b.IDs = trace.Ranges{{First: 1, Last: 1}, {First: 9, Last: 9}} // on a capacitor, and on mains
		verdict, err := twin.CheckBoard(t.Context(), s, b, 1, func(int) {})
		require.NoError(t, err)
		require.Nil(t, verdict.Difference)
		assert.NotEmpty(t, verdict.Runs[0].Fingerprint, "the run must reach its end")
		assert.Greater(t, verdict.Resets, int64(2), "a sensor must begin a second life")
	})
}

func TestAPortOfALOHAQKeepsItsTableThroughBrownOuts(t *testing.T) {
	t.Parallel()
	s, err := testprotocol.Load("protocol={name: aloha-q, learning_rate: 0.125}")
	require.NoError(t, err)
	requireTwins(t, s, build(t, kit(t, "aloha-q.c"), "-Werror", "-pedantic"))
}

func TestOnlyFirmwareWithTheHookIsWoken(t *testing.T) {
	t.Parallel()
	program, err := wasmmac.Load(build(t, kit(t, "dfa.c")), 1)
	require.NoError(t, err)
	defer program.Close()
	assert.NotImplements(t, (*sensor.Waker)(nil), program.NewMAC())
}

func TestABadArgumentGivesAClearError(t *testing.T) {
	t.Parallel()
	cases := []struct{ call, want string }{
		{"ehnet_setup(9)", "item 9"},
		{"ehnet_age_ns(-1)", "reading -1"},
		{"ehnet_send(1, 0, 1, 0, 0)", "reading 1"},
		{"ehnet_send(1, 0, 0, 3001, 0)", "30.01 dB"},
		{"ehnet_send_control(1, 0, 0, 65536)", "65536 bytes"},
		{"ehnet_load(65535, b, 2)", "2 bytes at offset 65535"},
		{"ehnet_save(-1, b, 2)", "at offset 4294967295"},
		{"ehnet_save(0, 0, 2)", "ehnet_save a null pointer"},
		{"ehnet_load(0, (char *)-1, 2)", "outside its memory"},
		{"ehnet_schedule(-1, b, -1)", "outside its memory"},
		{`ehnet_count("No", 1)`, "lower-case"},
		{"ehnet_average((char *)-1, 1)", "outside its memory"},
		{"", "ehnet_stay in ehnet_on_boot"},
	}
	// The number of sensors picks the case, so that one build serves all.
	body := "char b[2]; int n = ehnet_setup(EHNET_SENSORS);"
	for _, c := range cases {
		body += "if (--n == 0) " + c.call + ";"
	}
	firmware := build(t, onQuery(fmt.Sprintf("void ehnet_on_boot(void) { if (ehnet_setup(EHNET_SENSORS) == %d) ehnet_stay(); }", len(cases)), body))
	for i, c := range cases {
		_, err := run(t, emulator.Options{}, "sensors.firmware="+firmware, fmt.Sprint("sensors.count=", i+1))
		require.ErrorContains(t, err, c.want)
		assert.Regexp(t, `^sensor \d+ failed in round \d+ \(seed 1\): [^\n]*$`, err.Error())
	}
	_, err := wasmmac.Load(build(t, onQuery(`__attribute__((export_name("ehnet_on_wake"))) void wake(void) {}`, "")), 1)
	require.ErrorContains(t, err, "its ehnet_on_wake does not have the signature")
}
