package link_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/scaffold"
	"github.com/ehnet/ehnet/internal/testenv"
	"github.com/ehnet/ehnet/internal/testprotocol"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/sensor"
	"github.com/ehnet/ehnet/trace"
)

func attach(t testing.TB, s *scenarios.Scenario, written ...string) *scenarios.Scenario {
	programs, err := link.Attach(t.Context(), written, link.DefaultTimeout)
	require.NoError(t, err)
	t.Cleanup(programs.Close)
	s = new(*s)
	s.Attached = programs
	return s
}

func needPython(t testing.TB) {
	testenv.Tool(t, "python3")
	t.Setenv("PYTHONPATH", filepath.Join(testenv.Root(), "internal", "scaffold", "python"))
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
}

// story returns every event of a run, notes and payloads included.
func story(t *testing.T, s *scenarios.Scenario, engine clock.Engine) (events []string) {
	_, err := emulator.Run(t.Context(), s, emulator.Options{Engine: engine, Trace: trace.Func(func(e trace.Event) { events = append(events, fmt.Sprintf("%+v", e)) })})
	require.NoError(t, err)
	return events
}

func requireSameStory(t *testing.T, want, got []string) {
	for i := range min(len(want), len(got)) {
		require.Equal(t, want[i], got[i], "event %d", i)
	}
	require.Len(t, got, len(want))
}

func TestPythonIsTheTwinOfAProtocolThatUsesEveryAbility(t *testing.T) {
	needPython(t)
	s, err := testprotocol.Load()
	require.NoError(t, err)
	const script = "testdata/everything.py"
	want := story(t, s, clock.Inline)
	requireSameStory(t, want, story(t, attach(t, s, script), clock.Goroutines))
	requireSameStory(t, want, story(t, attach(t, s, "center="+script, "2-4,9="+script, "5="+script), clock.Inline))
}

func TestPythonSeesWhatGoSees(t *testing.T) {
	needPython(t)
	for _, class := range []string{"Told", "Hears"} {
		s, err := testprotocol.Load("protocol={name: curious, hears: "+fmt.Sprint(class == "Hears")+"}", "firmware_parameters.knob=-7", "rounds=45", "channel.cancellation=none")
		require.NoError(t, err)
		want := story(t, s, clock.Inline)
		assert.Contains(t, strings.Join(want, "\n"), "true false", "some store must run out between the copies")
		requireSameStory(t, want, story(t, attach(t, s, "testdata/everything.py "+class), clock.Inline))
	}
}

// scripted writes a script that plays the sensors by that handler, and attaches it to a tiny network.
func scripted(t *testing.T, folder, handler string) *scenarios.Scenario {
	script := filepath.Join(folder, "protocol.py")
	require.NoError(t, os.WriteFile(script, fmt.Appendf(nil, `import dataclasses, ehnet
@dataclasses.dataclass
class Keys:
    mode: str = "plain"
class Sensor(ehnet.Sensor):
    def on_query(self, radio, query): %s
class Center(ehnet.Center):
    def next_frame(self, station, last): return None if last.number else ehnet.Plan(2)
ehnet.serve("scripted", Keys, Sensor, Center)
`, handler), 0o600))
	s, err := attach(t, scenarios.Default(), script).With("protocol={name: scripted, mode: auto}", "sensors={count: 1, activity: 1}", "rounds=1", "warmup=0")
	require.NoError(t, err)
	return s
}

func TestPythonNamesAMistakeAndItsLine(t *testing.T) {
	needPython(t)
	for handler, want := range map[string]string{
		"radio.transmit(1, -1)":            "from 0 to 2**64 - 1, not -1 (protocol.py:6)",
		"raise SystemExit(self.keys.mode)": "SystemExit: auto (protocol.py:6)",
	} {
		_, err := emulator.Run(t.Context(), scripted(t, t.TempDir(), handler), emulator.Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestAnEditToAModuleThatIsImportedLateIsSeen(t *testing.T) {
	needPython(t)
	folder := t.TempDir()
	module := filepath.Join(folder, "parts", "late.py")
	require.NoError(t, os.Mkdir(filepath.Dir(module), 0o700))
	require.NoError(t, os.WriteFile(module, []byte("SLOT = 1"), 0o600))
	s := scripted(t, folder, "from parts import late; radio.transmit(late.SLOT)")
	first, err := emulator.Run(t.Context(), s, emulator.Options{})
	require.NoError(t, err)

	require.NoError(t, os.WriteFile(module, []byte("SLOT = 2"), 0o600))
	id, err := emulator.RunID(s)
	require.NoError(t, err)
	assert.NotEqual(t, first.RunID, id)
	_, err = emulator.Run(t.Context(), s, emulator.Options{})
	assert.ErrorContains(t, err, "has changed since")
}

// curious notes all that it can learn.
type curious struct {
	Hears bool `yaml:"hears"`
}

func init() { protocols.Register("curious", "", curious{}) }

func (c curious) NewSensor() sensor.MAC { return &curiousSensor{curious: c} }

func (curious) NewCenter(n fusioncenter.Network) (fusioncenter.MAC, error) {
	return curiousCenter{n.Gateways}, nil
}

func say(node interface{ Note(string) }, values ...any) {
	node.Note(strings.TrimSuffix(fmt.Sprintln(values...), "\n"))
}

type curiousSensor struct {
	curious
	answers string
}

func (c *curiousSensor) OnQuery(radio sensor.Radio, q channel.Query) {
	d := radio.(sensor.Device)
	if c.answers == "" {
		d.Memory(6)[5]++
	}
	say(d, q.Round, q.Frame, q.Slots, q.Channels, q.Final, q.Payload, d.Memory(6)[5], c.answers, fmt.Sprintf("%x", d.Schedule()), int64(d.Age(0)), d.Setup().Buffer, -7)
	if c.answers = "-"; d.Random().Chance(0.2) {
		d.Sleep(q.Round, q.Frame+2)
	}
	var booked []any
	for slot := 1 + d.Random().IntN(2); slot < q.Slots; slot += 2 {
		booked = append(booked, d.Transmit(slot, d.Random().Uint64()))
	}
	say(d, booked...)
}

func (c *curiousSensor) OnFeedback(radio sensor.Radio, f channel.Feedback) {
	c.answers += fmt.Sprintf("%d,%v,%v,%d;", f.Slot, f.Acked, f.Silent, f.Payload)
	if c.Hears && !f.Acked && radio.Random().Chance(0.3) {
		radio.GiveUp()
		say(radio, radio.(sensor.Device).Waiting(), radio.Transmit(1, 0))
	}
}

type curiousCenter struct{ gateways int }

func (c curiousCenter) NextFrame(radio fusioncenter.Radio, last fusioncenter.Frame) fusioncenter.Plan {
	station := radio.(fusioncenter.Station)
	say(station, last.Number, last.Slots, last.Empty, last.Successful, last.Collided, last.Packets, int64(station.Left()), c.gateways)
	if station.Attach([]byte{0, 1, 2, 3}[:last.Number]); last.Number == 4 {
		return fusioncenter.Plan{GivenUp: "enough"}
	}
	return fusioncenter.Plan{Slots: 40, Estimate: 1.5, AnswerAtEnd: last.Number == 1}
}

func (curiousCenter) OnSlot(radio fusioncenter.Radio, slot fusioncenter.Slot) fusioncenter.Reply {
	say(radio, slot.Number, slot.Outcome, slot.Packet.Sensor, slot.Packet.Payload)
	return fusioncenter.Reply{Payload: radio.Random().Uint64(), Withhold: radio.Random().Chance(0.3)}
}

// BenchmarkPython gives the time of the default scenario under the protocol of "ehnet new",
// as it is and with each kind of feedback handler, over that of DFA in Go on goroutines.
func BenchmarkPython(b *testing.B) {
	needPython(b)
	for name, handler := range map[string]string{"plain": "other(self)", "remember": "remember(self, feedback)", "on_feedback": "on_feedback(self, radio, feedback)"} {
		b.Run(name, func(b *testing.B) {
			files, err := scaffold.Python("bench-" + name)
			require.NoError(b, err)
			files["protocol.py"] = []byte(strings.Replace(string(files["protocol.py"]), "    def on_query", "    def "+handler+": pass\n    def on_query", 1))
			folder := b.TempDir()
			require.NoError(b, files.Write(folder))
			inPython, err := attach(b, scenarios.Default(), filepath.Join(folder, "protocol.py")).With("protocol.name=bench-" + name)
			require.NoError(b, err)
			var took [2]float64
			for b.Loop() {
				for i, s := range []*scenarios.Scenario{scenarios.Default(), inPython} {
					began := b.Elapsed()
					_, err := emulator.Run(b.Context(), s, emulator.Options{})
					require.NoError(b, err)
					took[i] += (b.Elapsed() - began).Seconds()
				}
			}
			b.ReportMetric(took[1]/took[0], "times-Go")
		})
	}
}
