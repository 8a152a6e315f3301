//go:build unix

package board_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/board"
	"github.com/ehnet/ehnet/internal/board/boardtest"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/testenv"
	"github.com/ehnet/ehnet/internal/testprotocol"
	"github.com/ehnet/ehnet/internal/twin"
	"github.com/ehnet/ehnet/internal/wasmmac"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

const cases = "testdata/cases.c"

// These are its enum.
const (
	loop = iota
	wrap
	remember
	spin
	poll
	recurse
	failAssert
	crash
	callNull
	abort
	drawAtBoot
	lateFault
)

func parameters(which, turns int) string {
	return fmt.Sprintf("firmware_parameters={case: %d, turns: %d}", which, turns)
}

func check(t *testing.T, b twin.Board, which, turns int, overrides ...string) (*twin.Verdict, error) {
	s, err := scenarios.Load("", append([]string{"sensors={count: 2, activity: 1, store: {initial: 9}}", "rounds=2", "warmup=0", parameters(which, turns)}, overrides...)...)
	require.NoError(t, err)
	return twin.CheckBoard(t.Context(), s, b, 1, func(int) {})
}

func identical(t *testing.T, b twin.Board, which, turns int, overrides ...string) *twin.Verdict {
	verdict, err := check(t, b, which, turns, overrides...)
	require.NoError(t, err)
	require.True(t, verdict.Identical)
	return verdict
}

func TestTargets(t *testing.T) {
	boardtest.OnEach(t, cases, func(t *testing.T, b twin.Board) {
		assert.Equal(t, map[string]int{"cortex-m0": 48, "avr": 48 + 30}[b.Target.Name], b.Size.RAMBytes, "two numbers and the history, and on an AVR four strings")
		for name, test := range map[string]func(*testing.T, twin.Board){
			"costs": testCosts, "narrow int": testNarrowInt, "faults": testFaults, "work": testWork, "serial": testSerial,
		} {
			t.Run(name, func(t *testing.T) { test(t, b) })
		}
	})
}

func testCosts(t *testing.T, b twin.Board) {
	perTurn := map[string]int64{"instructions": 2, "cycles": 6}[b.Target.Unit]
	short, long := identical(t, b, loop, 1000), identical(t, b, loop, 101_000)
	assert.Equal(t, 100_000*perTurn, long.WorstCall-short.WorstCall)
	assert.InDelta(t, (1000+50)*perTurn, short.WorstCall, float64(50*perTurn), "a line on the link alone would take thousands")
	assert.Equal(t, []any{"ehnet_on_query", 2, int64(2)}, []any{long.Handler, long.Sensor, long.Round})
	assert.InDelta(t, 9*100+150, identical(t, b, recurse, 8).StackBytes, 150)
}

func testNarrowInt(t *testing.T, b twin.Board) {
	verdict, err := check(t, b, wrap, 17)
	require.NoError(t, err)
	assert.Equal(t, b.Target.Name != "avr", verdict.Identical)
}

func testFaults(t *testing.T, b twin.Board) {
	for which, want := range map[int]string{
		spin: "never returns: .* 16,000,000", poll: "never returns: .* radio functions", recurse: "overflowed its stack",
		failAssert: `failed assert\(slots == 0\) at testdata/cases.c:\d+; its last notes: "about to" \(round 1\)`,
		crash:      `crashed in ehnet_on_query at cases.c:\d+`, callNull: "call through a (null|bad) pointer",
		abort: "called abort", drawAtBoot: "in ehnet_on_boot",
	} {
		verdict, err := check(t, b, which, 1000)
		require.Error(t, err, want)
		assert.Regexp(t, `^sensor 1 failed in round 1 \(seed 1\): .*`+want, verdict.Fault)
	}
}

func testWork(t *testing.T, b twin.Board) {
	b.Work = 40
	once := identical(t, b, loop, 1, "rounds=1000000")
	assert.Equal(t, once, identical(t, b, loop, 1, "rounds=1000000"))
	assert.InDelta(t, 30, once.Calls, 10)
	assert.Empty(t, once.Runs[0].Fingerprint, "it is that of no whole run")

	if b.Target.Name != "avr" { // the rest is the same on either
		return
	}
	b.WithTraps = asWasm(t)
	late, err := check(t, b, lateFault, 500, "rounds=1000000")
	require.NoError(t, err)
	require.NotNil(t, late.Difference, "WebAssembly must go on where the target stops")
	assert.True(t, late.Difference.OnlyWithTraps)
}

func asWasm(t *testing.T) string {
	testenv.Tool(t, "wasm-ld")
	module, err := wasmmac.Build(t.Context(), testenv.Tool(t, "clang"), []string{cases}, nil, io.Discard)
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "mac.wasm")
	require.NoError(t, os.WriteFile(path, module, 0o666))
	return path
}

// testSerial has the emulator's UART at one end of a pseudo-terminal. WebAssembly gives the events to expect, notes included.
func testSerial(t *testing.T, b twin.Board) {
	path := asWasm(t)
	boardEnd, port, err := pty.Open()
	require.NoError(t, err)
	defer boardEnd.Close()
	defer port.Close()
	device := exec.Command(b.Emulator[0], b.Emulator[1:]...)
	device.Stdin, device.Stdout = boardEnd, boardEnd
	require.NoError(t, device.Start())
	defer func() { _, _ = device.Process.Kill(), device.Wait() }()

	s, err := testprotocol.Load("protocol={name: dfa, backlog: adaptive}", "rounds=10", "faults=[{kind: offline, ids: 1, from: 6, to: 7}]", parameters(remember, 0))
	require.NoError(t, err)
	for i := range s.Groups {
		s.Groups[i].Firmware = path
	}
	events := func() (all []trace.Event) {
		_, err := emulator.Run(t.Context(), s, emulator.Options{Trace: trace.Func(func(e trace.Event) { all = append(all, e) })})
		require.NoError(t, err)
		return all
	}
	want := events()
	s.Attached, err = link.Attach(t.Context(), []string{"1,9=serial:" + port.Name()}, link.DefaultTimeout)
	require.NoError(t, err)
	defer s.Attached.Close()
	assert.Equal(t, want, events())
}

func TestFirmwareThatDoesNotFitIsRefused(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "avr-gcc")
	avr, err := board.Find("AVR")
	require.NoError(t, err)
	for table, want := range map[string]string{"char t[3000]": "needs 3,000 bytes of RAM", "const __flash char t[30000] = {1}": "needs 30,0.. bytes of flash"} {
		source := filepath.Join(t.TempDir(), "mac.c")
		require.NoError(t, os.WriteFile(source, []byte(table+"; char ehnet_on_query(int i) { return t[i]; }"), 0o666))
		var messages bytes.Buffer
		_, err := avr.Build(t.Context(), []string{source}, nil, t.TempDir(), &messages)
		require.Error(t, err)
		assert.Regexp(t, "too large for the ATmega328P: it "+want, err.Error(), messages.String())
	}
}

func TestAMissingToolIsNamedWithItsPackage(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for i, packages := range [][2]string{{"gcc-arm-none-eabi", "qemu-system-arm"}, {"gcc-avr avr-libc", "simavr libsimavr-dev"}} {
		_, err := board.Targets[i].Build(t.Context(), []string{cases}, nil, t.TempDir(), io.Discard)
		require.ErrorContains(t, err, "apt install "+packages[0])
		_, err = board.Targets[i].Emulator(t.Context(), "image", "helper")
		require.ErrorContains(t, err, "apt install "+packages[1])
	}
}
