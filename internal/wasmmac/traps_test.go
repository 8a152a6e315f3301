package wasmmac_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/testenv"
	"github.com/ehnet/ehnet/internal/wasmmac"
)

func TestUndefinedBehaviourStopsAtItsLine(t *testing.T) {
	t.Parallel()
	cases := []struct{ code, want string }{
		{"*nowhere = 1;", "used a null pointer"},
		{"sink = *(int *)((char *)table + one);", "used a misaligned pointer"},
		{"int *p = table + 4; sink = *p;", "reached past the end of an object"},
		{"table[4 * one] = 1;", "used an index out of bounds"},
		{"sink = INT32_MAX + one;", "overflowed a signed integer in an addition"},
		{"sink = INT32_MIN - one;", "overflowed a signed integer in a subtraction"},
		{"sink = INT64_MAX * (one + 1);", "overflowed a signed integer in a multiplication"},
		{"sink = -(INT32_MIN * one);", "overflowed a signed integer in a negation"},
		{"sink = slots % (one - 1);", "divided by zero"},
		{"sink = slots << 32 * one;", "shifted by a count out of range"},
		{"nowhere += one;", "did arithmetic on a null pointer"},
		{"sink = one * 1e10;", "converted a floating-point number"},
		{"union { char c; bool b; } u = {one + 1}; sink = u.b;", "read a bool that is neither"},
		{"volatile char a[one - 1]; (void)a;", "made an array whose length"},
		{"memcpy(nowhere, table, one);", "passed a null pointer to a function"},
		{"__builtin_unreachable();", "reached code that is marked unreachable"},
		{"assert(one == 2);", `failed assert\(one == 2\)`},
	}
	// The number of slots picks the case, and each has a line of its own.
	const linesBefore = 5
	var body strings.Builder
	for i, c := range cases {
		fmt.Fprintf(&body, "\nif (slots == %d) { ehnet_note(\"a\"); ehnet_note(\"b\"); ehnet_note(\"c\"); ehnet_note(\"d\"); %s }", i+1, c.code)
	}
	plain := buildWith(t, true, onQuery("#include <assert.h>\n#include <string.h>\nvolatile int one = 1, sink; int *nowhere, table[4];", body.String()), nil)
	module, err := os.ReadFile(plain)
	require.NoError(t, err)
	trapping := filepath.Join(t.TempDir(), "traps.wasm")
	require.NoError(t, os.WriteFile(trapping, wasmmac.WithTraps(module), 0o666))
	runCase := func(firmware string, i int) error {
		_, err := run(t, emulator.Options{}, "protocol=tdma", fmt.Sprint("sensors.count=", i+1), "sensors.firmware="+firmware)
		return err
	}
	for i, c := range cases {
		assert.Regexp(t, fmt.Sprintf(`the firmware %s.* at .*mac\.c:%d; its last notes: "b" \(round \d+\), "c" \(round \d+\), "d" \(round \d+\)$`,
			c.want, linesBefore+i+2), fmt.Sprint(runCase(trapping, i)))
	}
	require.NoError(t, runCase(plain, 0), "a run has no traps")
	require.ErrorContains(t, runCase(plain, len(cases)-1), "failed assert(one == 2) at ")
}

func TestTwoBuildsAreTheSameModule(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "wasm-ld")
	var modules [2][]byte
	for i := range modules {
		var err error
		modules[i], err = wasmmac.Build(t.Context(), testenv.Tool(t, "clang"), []string{"testdata/every_call.c"}, nil, t.Output())
		require.NoError(t, err)
	}
	require.True(t, bytes.Equal(modules[0], modules[1]))
}
