package viewer

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

func TestATraceNeverMakesTheViewerOpenAFile(t *testing.T) {
	table := filepath.Join(t.TempDir(), "site.csv")
	require.NoError(t, os.WriteFile(table, []byte("id,x,y\n1,5,5\n"), 0o666))
	_, file := traced(t, loader("sensors.count=1 warmup=0 rounds=9"))
	watch, err := syscall.InotifyInit1(syscall.IN_NONBLOCK)
	require.NoError(t, err)
	defer syscall.Close(watch)
	_, err = syscall.InotifyAddWatch(watch, table, syscall.IN_OPEN)
	require.NoError(t, err)
	wasOpened := func() bool {
		n, _ := syscall.Read(watch, make([]byte, 1024)) // it fails if there is nothing
		return n > 0
	}
	for _, key := range []string{`"positions":{"file":%q},`, `"positions":%q,`, `"firmware":%q,`} {
		o := read(t, strings.Replace(file, `"sensors":{`, `"sensors":{`+fmt.Sprintf(key, table), 1)).overview
		assert.Nil(t, o.Analysis, key)
		assert.False(t, wasOpened(), key)
	}
	_, err = loader("")("sensors.positions=" + table)
	require.NoError(t, err)
	assert.True(t, wasOpened(), "as a scenario of one's own does")
}

func TestThePageNeverStartsAnAttachedProgram(t *testing.T) {
	starts := filepath.Join(t.TempDir(), "starts")
	script := `echo started >>"$0"; read l; printf 'link 1\nhandles query\nready\n'; read l; read l` // and so ends the run early
	programs, err := link.Attach(t.Context(), []string{"1=" + text.ShellLine("sh", "-c", script, starts)}, link.DefaultTimeout)
	require.NoError(t, err)
	server := serve(t, func(sets ...string) (*scenarios.Scenario, error) {
		s, err := loader("sensors.count=2 sensors.activity=1")(sets...)
		require.NoError(t, err)
		s.Attached = programs
		return s, nil
	})
	assert.Equal(t, http.StatusMethodNotAllowed, ask(server, "POST", own+"/api/run", `{"rho":"2"}`).Code)
	assert.Equal(t, http.StatusMethodNotAllowed, ask(server, "POST", own+"/api/explain", "{}").Code)
	written, err := os.ReadFile(starts)
	require.NoError(t, err)
	assert.Equal(t, "started\n", string(written))
}
