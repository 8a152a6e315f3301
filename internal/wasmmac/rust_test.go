package wasmmac_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/testenv"
	"github.com/ehnet/ehnet/internal/wasmmac"
)

// rustc finds one that has the WebAssembly target. That of rustup may lack it, and hide the system's.
func rustc(t *testing.T) string {
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		path := filepath.Join(folder, "rustc")
		library, _ := exec.Command(path, "--print=target-libdir", "--target=wasm32-unknown-unknown").Output()
		if _, err := os.Stat(strings.TrimSpace(string(library))); err == nil {
			return path
		}
	}
	return testenv.Tool(t, "a rustc with the target wasm32-unknown-unknown")
}

func TestTheRecipeForRust(t *testing.T) {
	t.Parallel()
	recipe, compiler := wasmmac.RustCommand("mac.rs", "mac.wasm"), rustc(t)
	runRust := func(source string, args []string) (*emulator.Result, error) {
		build := exec.Command(compiler, args[1:]...)
		build.Dir = t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(build.Dir, "mac.rs"), []byte(source), 0o666))
		said, err := build.CombinedOutput()
		require.NoError(t, err, string(said))
		return run(t, emulator.Options{}, "sensors.firmware="+filepath.Join(build.Dir, "mac.wasm"))
	}
	want, err := run(t, emulator.Options{})
	require.NoError(t, err)
	got, err := runRust(kit(t, "dfa.rs"), recipe)
	require.NoError(t, err)
	assert.Equal(t, want.Fingerprint, got.Fingerprint)

	_, err = runRust(strings.Replace(kit(t, "dfa.rs"), "random_below(slots)", "random_below(slots - u32::MAX)", 1), recipe)
	require.ErrorContains(t, err, "the firmware panicked at mac.rs:24")

	const stackFlag = "link-arg=-zstack-size=16384"
	at := slices.Index(recipe, stackFlag)
	_, err = runRust(kit(t, "dfa.rs"), slices.Delete(recipe, at-1, at+1))
	require.ErrorContains(t, err, "-C "+stackFlag)
}
