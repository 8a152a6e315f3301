package viewer

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/testenv"
)

// BenchmarkTenMillionEvents measures the built program on a long run, and on a wide one.
func BenchmarkTenMillionEvents(b *testing.B) {
	ehnet := filepath.Join(b.TempDir(), "ehnet")
	require.NoError(b, exec.Command(testenv.Tool(b, "go"), "build", "-o", ehnet, filepath.Join(testenv.Root(), "cmd", "ehnet")).Run())
	for _, size := range []struct{ sensors, rounds string }{{"400", "10700"}, {"10000", "430"}} {
		file := filepath.Join(b.TempDir(), "run.parquet")
		require.NoError(b, exec.Command(ehnet, "run", "--engine", "inline", "--set", "warmup=0", "--set", "sensors.count="+size.sensors, "--set", "rounds="+size.rounds, "--trace", file).Run())
		b.Run(size.sensors+" sensors/why", func(b *testing.B) {
			for b.Loop() {
				why := exec.Command(ehnet, "trace", "why", file, "--node", size.sensors, "--round", size.rounds)
				require.NoError(b, why.Run())
				reportProcess(b, why)
			}
		})
		b.Run(size.sensors+" sensors/first picture", func(b *testing.B) { firstPicture(b, ehnet, file) })
	}
}

// firstPicture also plays the map, outside the timer.
func firstPicture(b *testing.B, ehnet, file string) {
	info, err := os.Stat(file)
	require.NoError(b, err)
	page := newBrowser(b)
	for b.Loop() {
		view := exec.CommandContext(b.Context(), ehnet, "view", file)
		stdout, err := view.StdoutPipe()
		require.NoError(b, err)
		require.NoError(b, view.Start())
		address, err := bufio.NewReader(stdout).ReadString('\n')
		require.NoError(b, err)
		page.open(strings.TrimSpace(address))
		page.shows("#heat-legend", "transmissions")

		b.StopTimer()
		events := evaluate[float64](page, `fetch("api/overview").then((answer) => answer.json()).then((run) => run.events)`)
		require.GreaterOrEqual(b, events, 1e7)
		b.ReportMetric(float64(info.Size())/events, "B/event")
		const steps = 10
		page.click(`#views [value="map"]`)
		began := time.Now()
		for range steps {
			evaluate[bool](page, `document.getElementById("forward").onclick()`)
		}
		b.ReportMetric(float64(time.Since(began).Milliseconds())/steps, "ms/map-step")
		require.NoError(b, view.Process.Signal(os.Interrupt))
		require.Error(b, view.Wait())
		reportProcess(b, view)
		b.StartTimer()
	}
}

func reportProcess(b *testing.B, ended *exec.Cmd) {
	peakMB := float64(ended.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	b.ReportMetric(peakMB, "peak-MB")
	b.ReportMetric((ended.ProcessState.UserTime() + ended.ProcessState.SystemTime()).Seconds(), "cpu-s")
}
