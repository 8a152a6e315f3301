//go:build unix

package link_test

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

const greets = `read l; printf 'link 1\nhandles query\nready\n'; read l; read l; `

// runShell plays sensor 1 by a script, which has first started a child of its own.
func runShell(ctx context.Context, t *testing.T, script string, timeout time.Duration) error {
	folder := t.TempDir()
	pids, path := filepath.Join(folder, "pids"), filepath.Join(folder, "t.jsonl")
	programs, _ := link.Attach(ctx, []string{"1=" + text.ShellLine("sh", "-c", `sleep 1000 >/dev/null & echo $$ $! >"$0"; `+script, pids)}, timeout)
	require.Len(t, programs, 1)
	s, err := scenarios.Load("", "sensors.activity=1", "sensors.count=2", "seed=5")
	require.NoError(t, err)
	s.Attached = programs
	file, err := os.Create(path)
	require.NoError(t, err)
	_, runErr := emulator.Run(ctx, s, emulator.Options{Trace: trace.NewJSONLWriter(file), CallTimeout: 200 * time.Millisecond})
	require.Error(t, runErr)
	require.NoError(t, file.Close())

	r, err := trace.Open(path)
	require.NoError(t, err)
	defer r.Close()
	for _, err := range r.Events(trace.Filter{}) {
		require.NoError(t, err)
	}
	assert.Equal(t, runErr.Error(), r.Footer().Error)
	written, err := os.ReadFile(pids)
	require.NoError(t, err)
	for word := range strings.FieldsSeq(string(written)) {
		assert.Eventually(t, func() bool { return isGone(word) }, 20*time.Second, 10*time.Millisecond, "a process is left")
	}
	return runErr
}

// isGone counts a process that only waits to be reaped.
func isGone(pid string) bool {
	number, _ := strconv.Atoi(pid)
	stat, _ := os.ReadFile("/proc/" + pid + "/stat")
	return syscall.Kill(number, 0) != nil || strings.Contains(string(stat), ") Z ")
}

func TestAProgramThatMisbehavesEndsTheRunAndItself(t *testing.T) {
	const where = "sensor 1 failed in round 1 (seed 5): "
	for script, want := range map[string]string{
		"exit 3":                                "ended (exit status 3) before the run did",
		"echo Hello; cat":                       `sent the line "Hello", where "link 1" is due`,
		"echo link 2; cat":                      "speaks version 2 of the link, and this ehnet speaks version 1",
		"echo link 1; yes handles query":        "over 200000 lines",
		greets + "exit 0":                       "ended (exit status 0) before the run did",
		greets + "kill -SEGV $$":                "ended (signal: segmentation fault",
		greets + "exec >&-; sleep 1000":         "closed its standard output",
		greets + "yes stay":                     "floods the link: it sent over 200000 lines in one call",
		greets + "cat /dev/zero":                "floods the link: it sent a line of over 256 KiB",
		greets + "echo transmit one 0; cat":     `"one" is not a whole number`,
		greets + "echo transmit 1; cat":         "ends where a payload",
		greets + "echo stay 1; cat":             "too many words",
		greets + "echo transmit 99 0; cat":      "picked slot 99, outside frame 1",
		greets + "echo done 2 0; cat":           `where "done 1" is due`,
		greets + "echo plan 1 0 0 0 0 0 0; cat": "not due in this call",
		greets + "echo load 65536 1; cat":       "the limit is 65536",
		greets + "echo fail out of luck; cat":   "says: out of luck",
	} {
		t.Run(strings.TrimPrefix(script, greets), func(t *testing.T) {
			t.Parallel()
			err := runShell(t.Context(), t, script, link.DefaultTimeout)
			assert.ErrorContains(t, err, want)
			assert.Equal(t, strings.HasPrefix(script, greets), strings.HasPrefix(err.Error(), where), err)
		})
	}
}

func TestAProgramThatHangsIsCutOff(t *testing.T) {
	for _, script := range []string{"sleep 1000", greets + "sleep 1000", greets + "while sleep 0.05; do echo stay; done"} {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			assert.ErrorContains(t, runShell(t.Context(), t, script, time.Second), "gave no answer in 1s")
		})
	}
	t.Run("unless it is being debugged", func(t *testing.T) {
		t.Parallel()
		assert.ErrorContains(t, runShell(t.Context(), t, greets+"echo debug; sleep 1.5; echo fail at last", time.Second), "at last")
	})
}

func TestAttachRefuses(t *testing.T) {
	sensors := text.ShellLine("sh", "-c", greets)
	declares := func(key string) string {
		return text.ShellLine("sh", "-c", `printf 'link 1\nhandles query frame\nprotocol refused\n%s\nready\n' "$0"`, key)
	}
	for want, written := range map[string][]string{
		"the command is empty":       {"3="},
		"sensors count from 1":       {"0-3=sh"},
		"neither a number nor":       {"5-3=sh"},
		"not found":                  {"no-such-program"},
		"there is no file":           {"no-such.py"},
		"no shell runs the command":  {"sh | cat"},
		"unterminated single-quoted": {"sh 'a"},
		"plays that part already":    {"1-5=sh", "5-=sh"},
		"is no baud rate":            {"serial:x@fast"},
		"cannot be opened":           {"serial:" + filepath.Join(t.TempDir(), "none")},
		"no side for the fusion":     {"center=" + sensors},
		`has the type "list"`:        {declares("key a list 1 -")},
		`has the range "[a,b]"`:      {declares("key a int 1 [a,b]")},
		`default of its key a: "11"`: {declares("key a int 11 [0,10]")},
	} {
		_, err := link.Attach(t.Context(), written, link.DefaultTimeout)
		assert.ErrorContains(t, err, want)
	}
}
