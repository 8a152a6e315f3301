// Package boardtest runs a test on each emulated target.
package boardtest

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/board"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/twin"
	"github.com/ehnet/ehnet/trace"
)

// OnEach builds a source, which like the stub must give no warning, to play all sensors.
func OnEach(t *testing.T, source string, test func(t *testing.T, b twin.Board)) {
	if testing.Short() {
		t.Skip("runs compilers and emulators")
	}
	for _, target := range board.Targets {
		t.Run(target.Name, func(t *testing.T) {
			t.Parallel()
			b := twin.Board{IDs: trace.Ranges{{First: 1, Last: math.MaxInt64}}, Work: twin.DefaultWork, Timeout: 6 * link.DefaultTimeout}
			var messages bytes.Buffer
			var err error
			if b.Image, err = target.Build(t.Context(), []string{source}, nil, t.TempDir(), &messages); err == nil {
				b.Emulator, err = target.Emulator(t.Context(), b.Path, filepath.Join(t.TempDir(), "helper"))
			}
			if err != nil && strings.Contains(err.Error(), "apt install") && os.Getenv("EHNET_REQUIRE_TOOLS") == "" {
				t.Skip(err)
			}
			require.Empty(t, messages.String())
			require.NoError(t, err)
			test(t, b)
		})
	}
}
