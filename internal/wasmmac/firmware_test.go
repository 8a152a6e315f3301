package wasmmac_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/testenv"
	"github.com/ehnet/ehnet/internal/wasmmac"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

func kit(t testing.TB, name string) string {
	source, err := wasmmac.KitFile(name)
	require.NoError(t, err)
	return string(source)
}

func build(t testing.TB, source string, flags ...string) string {
	return buildWith(t, false, source, flags)
}

func buildWith(t testing.TB, traps bool, source string, flags []string) string {
	testenv.Tool(t, "wasm-ld")
	path := filepath.Join(t.TempDir(), "mac")
	require.NoError(t, os.WriteFile(path+".c", []byte(source), 0o666))
	var messages bytes.Buffer
	module, err := wasmmac.BuildWith(t.Context(), testenv.Tool(t, "clang"), []string{path + ".c"}, flags, &messages, traps)
	require.NoError(t, err, messages.String())
	require.NoError(t, os.WriteFile(path+".wasm", module, 0o666))
	return path + ".wasm"
}

func run(t testing.TB, options emulator.Options, overrides ...string) (*emulator.Result, error) {
	s, err := scenarios.Load("", append([]string{"sensors.count=30", "rounds=60", "warmup=0", "protocol.backlog=adaptive"}, overrides...)...)
	require.NoError(t, err)
	return emulator.Run(t.Context(), s, options)
}

func TestShippedFirmwareHasTheFingerprintOfItsGoTwin(t *testing.T) {
	for source, protocols := range map[string][]string{"dfa.c": {"dfa", "fa", "gen2"}, "tree.c": {"tree"}} {
		firmware := "sensors.firmware=" + build(t, kit(t, source), "-Werror", "-pedantic")
		for _, protocol := range protocols {
			want, err := run(t, emulator.Options{}, "protocol.name="+protocol)
			require.NoError(t, err)
			for _, engine := range []clock.Engine{clock.Goroutines, clock.Inline} {
				got, err := run(t, emulator.Options{Engine: engine}, "protocol.name="+protocol, firmware)
				require.NoError(t, err)
				assert.Equal(t, want.Fingerprint, got.Fingerprint, protocol)
				assert.NotEqual(t, want.RunID, got.RunID)
			}
		}
	}
}

// onQuery is firmware with the given code before it, and in its query handler.
func onQuery(before, body string) string {
	return `#include "ehnet_mac.h"` + "\n" + before + `
void ehnet_on_feedback(uint32_t slot, bool acked, uint64_t payload) {}
void ehnet_on_query(uint64_t round, uint32_t frame, uint32_t slots, bool is_final, uint64_t payload) {` + body + "}"
}

func TestEachSensorHasItsOwnMemoryAndARadio(t *testing.T) {
	firmware := build(t, onQuery(`static char text[] = "id 0 call 0 tries 0"; static struct { char pad[300]; } a, b;`, `
		text[3] = '0' + ehnet_id(); text[10]++; text[18] = '0' + (int)ehnet_stored();
		a.pad[frame] = 1; b = a;
		switch (b.pad[1] + round) { case 2: case 5: case 9: ehnet_note(text); break; case 3: ehnet_note(text); ehnet_give_up(); break; default: break; }`))
	var notes []string
	_, err := run(t, emulator.Options{Trace: trace.Func(func(e trace.Event) {
		if e.Kind == trace.Note {
			notes = append(notes, e.Text)
		}
	})}, "sensors.firmware="+firmware, "sensors={count: 2, activity: 1, store: {initial: 7}, harvester: {rate: 0}, firmware: '"+firmware+"'}", "rounds=2", "protocol=tdma")
	require.NoError(t, err)
	assert.Equal(t, []string{"id 1 call 1 tries 7", "id 2 call 1 tries 7", "id 1 call 2 tries 7", "id 2 call 2 tries 7"}, notes)
}

func TestBadFirmwareGivesAClearError(t *testing.T) {
	const fault, refusal = true, false
	for _, c := range []struct {
		source  string
		isFault bool
		want    string
		flags   []string
	}{
		{onQuery("", "__builtin_trap();"), fault, "the firmware trapped: unreachable in ehnet_on_query", nil},
		{onQuery("", "*(volatile int *)0x7fffff00 = 1;"), fault, "out of bounds memory access", nil},
		{onQuery("volatile int zero;", "ehnet_transmit(slots / zero, 0);"), fault, "divide by zero", nil},
		{onQuery("volatile int spin = 1;", "while (spin) {}"), fault, "never returns from ehnet_on_query", nil},
		{onQuery("static int fib(int n) { return n < 2 ? n : fib(n-1) + fib(n-2); }", "ehnet_transmit(fib(90), 0);"), fault, "never returns", []string{"-O0"}},
		{onQuery("static int deep(int n) { volatile char pad[99]; pad[0] = n; return deep(n+1) + pad[0]; }", "deep(0);"), fault, "out of bounds memory access in deep", []string{"-O0"}},
		{onQuery("volatile int v; __attribute__((noinline)) static void down(int n) { if (n) down(n-1); v = n; }", "down(500000);"), fault, "more than 500 deep", nil},
		{onQuery("", `for (;;) ehnet_note("again");`), fault, "notes while nothing else happened", nil},
		{onQuery("", "__builtin_wasm_memory_grow(0, 16);"), fault, "asked for memory past the limit of 1024 KiB", nil},
		{onQuery("", "ehnet_transmit(slots + 1, 0);"), fault, "outside frame 1", nil},
		{onQuery("", "ehnet_random_below(0);"), fault, "with a bound of 0", nil},
		{onQuery("", "ehnet_note((char *)0x7fffff00);"), fault, "outside its memory", nil},
		{onQuery("volatile char big[2 << 20];", "big[slots] = 1;"), refusal, "KiB of memory; the limit is 1024 KiB", nil},
		{onQuery("volatile int v;", "v = 1;"), refusal, "-C link-arg=-zstack-size=16384", []string{"-Wl,-z,stack-size=1048576"}},
		{onQuery(`__attribute__((import_module("wasi_snapshot_preview1"), import_name("clock_time_get"))) int now(void);`, "now();"), refusal, `imports "clock_time_get"`, nil},
		{onQuery("", ""), refusal, "must bring its own memory", []string{"-Wl,--import-memory", "-Wl,--export=ehnet_on_query"}},
		{`#include "ehnet_mac.h"`, refusal, "does not export ehnet_on_query", nil},
		{"int x;", refusal, "does not export ehnet_abi_version", nil},
		{strings.Replace(kit(t, "ehnet_mac.h"), "ABI_VERSION 1", "ABI_VERSION 2", 1), refusal, "built for ABI version 2", nil},
		{strings.Replace(kit(t, "ehnet_mac.h"), "uint64_t round", "uint32_t round", 1) + "void ehnet_on_query(uint32_t r, uint32_t f, uint32_t s, bool l, uint64_t p) {}",
			refusal, "does not have the signature", nil},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			_, err := run(t, emulator.Options{}, "sensors.firmware="+build(t, c.source, c.flags...))
			require.ErrorContains(t, err, c.want)
			if c.isFault {
				assert.Regexp(t, `^sensor \d+ failed in round 1 \(seed 1\): [^\n]*$`, err.Error())
			} else {
				assert.ErrorAs(t, err, new(*scenarios.Error))
			}
		})
	}
}

func TestACountThatTheFileDoesNotHoldIsRefusedBeforeAllocating(t *testing.T) {
	const billions = "\xff\xff\xff\xff\x0f"
	for section, want := range map[string]string{
		"\x02\x05" + billions:                          "damaged", // imports
		"\x0b\x07\x01\x01" + billions:                  "damaged", // bytes of data
		"\x0a\x0a\x01\x08\x01" + billions + "\x7f\x0b": "local variables",
	} {
		path := filepath.Join(t.TempDir(), "mac.wasm")
		require.NoError(t, os.WriteFile(path, []byte("\x00asm\x01\x00\x00\x00"+section), 0o666))
		_, err := wasmmac.Load(path, 1)
		assert.ErrorContains(t, err, want)
	}
}

func TestANetworkTooLargeForFirmwareIsRefused(t *testing.T) {
	_, err := wasmmac.Load(build(t, kit(t, "dfa.c")), 100_000)
	require.ErrorContains(t, err, "64 KiB of memory for each of 100000 sensors passes the limit of 4 GiB")
}

func TestIntegerFormsAnswerAsTheDoubleOnes(t *testing.T) {
	t.Parallel()
	// The draw is ours to set, so each probability meets the draws on both sides of it.
	header := strings.Replace(kit(t, wasmmac.Header), "EHNET_RADIO(random_bits) uint64_t ehnet_random_bits(void);",
		"static uint64_t draw; static uint64_t ehnet_random_bits(void) { return draw; }", 1)
	firmware := build(t, header+onQuery("#include <assert.h>", `
		uint64_t edge = round % 3 ? (uint64_t)ehnet_random_below(1u << 31) << 33 >> round % 64 : -(round % 2);
		for (int step = -9; step <= 9; step++) {
			double p = ((edge >> 11) + step / 4.0) / 0x1p53;
			for (int near = -4; near <= 4; near++) {
				draw = edge + near * 2048;
				assert(ehnet_chance_fixed(EHNET_PROBABILITY(p)) == ehnet_chance(p));
			}
		}
		uint32_t k = ehnet_stored_256ths();
		assert(k / 256.0 <= ehnet_stored() && (k == UINT32_MAX || ehnet_stored() < (k + 1) / 256.0));
		ehnet_transmit(1, 0);
		ehnet_note(k == UINT32_MAX ? "mains" : k % 256 ? "part" : "whole");`))
	assert.Contains(t, notesOf(t, firmware, 600), "mains")
	assert.Contains(t, notesOf(t, firmware, 600, "sensors.store={capacity: 10, units: 7}"), "part")
}

func FuzzFirmware(f *testing.F) {
	for _, name := range []string{"dfa.c", "tree.c"} {
		module, err := os.ReadFile(build(f, kit(f, name)))
		require.NoError(f, err)
		f.Add(module)
	}
	f.Fuzz(func(t *testing.T, module []byte) {
		path := filepath.Join(t.TempDir(), "mac.wasm")
		require.NoError(t, os.WriteFile(path, module, 0o666))
		_, err := run(t, emulator.Options{Engine: clock.Inline}, "sensors.count=2", "rounds=5", "sensors.firmware="+path)
		if err != nil {
			require.NotContains(t, err.Error(), "panic")
		}
	})
}

func BenchmarkFirmwareAgainstGo(b *testing.B) {
	firmware := build(b, kit(b, "dfa.c"))
	for _, engine := range []clock.Engine{clock.Goroutines, clock.Inline} {
		b.Run(engine.String(), func(b *testing.B) {
			s := scenarios.Default()
			seconds := func(firmware string) float64 {
				s.Sensors.Firmware = firmware
				began := b.Elapsed()
				_, err := emulator.Run(b.Context(), s, emulator.Options{Engine: engine})
				require.NoError(b, err)
				return (b.Elapsed() - began).Seconds()
			}
			var inGo, inC float64
			for b.Loop() {
				inGo += seconds("")
				inC += seconds(firmware)
			}
			b.ReportMetric(inC/inGo, "firmware/go")
		})
	}
}
