package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/goapi"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/testenv"
	"github.com/ehnet/ehnet/scenarios"
)

// eachRelease runs a test on the frozen files of every release.
func eachRelease(t *testing.T, test func(t *testing.T, file func(name string) string)) {
	folders, err := filepath.Glob("../testdata/release-*")
	require.NoError(t, err)
	require.NotEmpty(t, folders)
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, func(name string) string { return filepath.Join(folder, name) }) })
	}
}

// named lists the files that have an ending, without it.
func named(t *testing.T, file func(string) string, ending string) (names []string) {
	paths, err := filepath.Glob(file("*" + ending))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		names = append(names, strings.TrimSuffix(filepath.Base(path), ending))
	}
	return names
}

func mustRun(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	require.Zero(t, execute(t.Context(), args, &stdout, &stderr), "%v: %s", args, &stderr)
	return stdout.Bytes()
}

// fields lists the path of every field of a JSON document.
func fields(t *testing.T, document []byte) (paths []string) {
	var value any
	require.NoError(t, json.Unmarshal(document, &value))
	var walk func(string, any)
	walk = func(path string, value any) {
		paths = append(paths, path)
		object, _ := value.(map[string]any)
		for key, item := range object {
			walk(path+"."+key, item)
		}
		list, _ := value.([]any)
		for _, item := range list {
			walk(path+"[]", item)
		}
	}
	walk("", value)
	return paths
}

func TestStoredScenariosAndResultsStillOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T, file func(string) string) {
		for _, name := range named(t, file, ".result.json") {
			document, err := os.ReadFile(file(name + ".result.json"))
			require.NoError(t, err)
			var stored, now emulator.Result
			require.NoError(t, json.Unmarshal(document, &stored))
			reread, err := json.Marshal(&stored)
			require.NoError(t, err)
			assert.Subset(t, fields(t, reread), fields(t, document), "the library reads a result whole")

			rerun := mustRun(t, "run", file(name+".yaml"), "--json")
			assert.Subset(t, fields(t, rerun), fields(t, document))
			require.NoError(t, json.Unmarshal(rerun, &now))
			assert.Equal(t, stored.RunID, now.RunID, "a new key must be left out while it has its default")
			if stored.ModelVersion == emulator.ModelVersion {
				assert.Equal(t, stored.Fingerprint, now.Fingerprint)
			}
		}
	})
}

func TestStoredTracesStillOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T, file func(string) string) {
		name := named(t, file, ".events.csv")[0]
		want := testenv.Rows(t, file(name+".events.csv"))
		for _, format := range []string{"jsonl", "jsonl.gz", "parquet"} {
			trace, out := file(name+"."+format), filepath.Join(t.TempDir(), "out")
			mustRun(t, "trace", "export", trace, "--out", out+".csv")
			assertKeepsColumns(t, want, testenv.Rows(t, out+".csv"))
			mustRun(t, "view", trace, "--out", out+".html")
			assert.Contains(t, string(mustRun(t, "trace", "why", trace, "--node", "1", "--round", "3", "--json")), `"fate": "offline"`)
		}
	})
}

func TestStoredCutOffTracesStillOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T, file func(string) string) {
		name := named(t, file, ".events.csv")[0]
		assert.Equal(t, eventLines(t, file(name+".jsonl")), eventLines(t, file(name+".cut.parquet")))
	})
	acks := eventLines(t, "../testdata/release-1/steady.cut.parquet") // one a round, cut off in the third row group
	require.Equal(t, 2*65536, len(acks))
	assert.Contains(t, acks[len(acks)-1], `"round":131072,`)
}

func eventLines(t *testing.T, path string) []string {
	lines := strings.Split(strings.TrimSpace(string(mustRun(t, "trace", "show", path, "--jsonl"))), "\n")
	return lines[1 : len(lines)-1]
}

// Each line of a release's commands.txt is a file, and the command that printed it.
func TestCommandsOfAReleaseKeepTheirFields(t *testing.T) {
	lists, err := filepath.Glob("../testdata/release-*/commands.txt")
	require.NoError(t, err)
	require.NotEmpty(t, lists)
	for _, list := range lists {
		lines, err := os.ReadFile(list)
		require.NoError(t, err)
		for line := range strings.Lines(string(lines)) {
			words := strings.Fields(line)
			t.Run(words[0], func(t *testing.T) {
				if strings.Contains(line, ".py") {
					testenv.Tool(t, "python3")
				}
				command := exec.CommandContext(t.Context(), words[1], words[2:]...)
				command.Dir, command.Env = filepath.Dir(list), append(os.Environ(), "PYTHONDONTWRITEBYTECODE=1")
				now, err := command.Output()
				require.NoError(t, err)
				stored, err := os.ReadFile(filepath.Join(command.Dir, words[0]))
				require.NoError(t, err)
				assert.Subset(t, fields(t, now), fields(t, stored))
				var a, b struct {
					ModelVersion int `json:"model_version"`
					Fingerprint  string
				}
				require.NoError(t, errors.Join(json.Unmarshal(stored, &a), json.Unmarshal(now, &b)))
				assert.True(t, a == b || a.ModelVersion < b.ModelVersion, "was %v, is %v", a, b)
			})
		}
	}
}

func TestStoredSweepsStillOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T, file func(string) string) {
		out := filepath.Join(t.TempDir(), "merged")
		mustRun(t, "merge", file("sweep"), "--out", out)
		for _, table := range []string{"results.csv", "runs.csv"} {
			assertKeepsColumns(t, testenv.Rows(t, file("sweep/"+table)), testenv.Rows(t, filepath.Join(out, table)))
		}
		mustRun(t, "sweep", filepath.Join(out, "study.yaml"), "--out", out)
	})
}

func assertKeepsColumns(t *testing.T, want, got []testenv.Row) {
	require.Len(t, got, len(want))
	for i := range want {
		require.Subset(t, got[i], want[i], "row %d", i+1)
	}
}

// frozen reads a list that a new release makes by running the tests without it.
func frozen(t *testing.T, path, now string) string {
	if _, err := os.Stat(path); err != nil && os.Getenv("EHNET_UPDATE") != "" {
		require.NoError(t, os.WriteFile(path, []byte(now), 0o666))
	}
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

func TestGoProgramsOfAReleaseStillCompile(t *testing.T) {
	module, err := goapi.Load("..")
	require.NoError(t, err)
	eachRelease(t, func(t *testing.T, file func(string) string) {
		breaks, err := module.Breaks(frozen(t, file("api.txt"), module.Describe()))
		require.NoError(t, err)
		for _, change := range breaks {
			var from, to int
			if _, err := fmt.Sscanf(change, "Emulator_ModelVersion: value changed from %d to %d", &from, &to); err != nil || to < from {
				t.Error(change)
			}
		}
	})
}

func TestNoFlagOrKeyOfAReleaseIsGone(t *testing.T) {
	now := slices.Concat(commandNames((&app{}).rootCommand()), keyNames())
	slices.Sort(now)
	now = slices.Compact(now)
	eachRelease(t, func(t *testing.T, file func(string) string) {
		for name := range strings.SplitSeq(strings.TrimSpace(frozen(t, file("names.txt"), strings.Join(now, "\n")+"\n")), "\n") {
			_, kept := slices.BinarySearch(now, name)
			assert.True(t, kept, "gone or changed: %s", name)
		}
	})
}

func keyNames() (names []string) {
	for _, key := range keys.Describe(scenarios.Default()) {
		names = append(names, "key "+key.Path)
		for _, choice := range key.Choices {
			names = append(names, "key "+key.Path+": "+choice.Name)
		}
	}
	return names
}

func commandNames(command *cobra.Command) []string {
	names := []string{command.CommandPath()}
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) { names = append(names, command.CommandPath()+" --"+flag.Name) })
	for _, child := range command.Commands() {
		names = append(names, commandNames(child)...)
	}
	return names
}
