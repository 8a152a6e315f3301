package viewer

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/testenv"
)

// redrawMS is the mean time of a drawing while the window moves, with the canvas's own work.
const redrawMS = `import("./state.js").then(async ({go, state}) => {
	const [from, to, began] = [Number(state.from), Number(state.to), performance.now()];
	for (let i = 1; i <= 30; i++) {
		await go({from: String(from + i * (to - from) / 1e5), to: String(to)});
		await createImageBitmap(document.getElementById("lanes"));
	}
	return (performance.now() - began) / 30;
})`

// BenchmarkTimeline shows five of 10,000 sensors, in a trace of ten million events.
func BenchmarkTimeline(b *testing.B) {
	ehnet, file := filepath.Join(b.TempDir(), "ehnet"), filepath.Join(b.TempDir(), "run.parquet")
	require.NoError(b, exec.Command(testenv.Tool(b, "go"), "build", "-o", ehnet, filepath.Join(testenv.Root(), "cmd", "ehnet")).Run())
	require.NoError(b, exec.Command(ehnet, "run", "--engine", "inline", "--set", "sensors.count=10000", "--set", "warmup=0", "--set", "rounds=440", "--trace", file).Run())
	page, view := newBrowser(b), exec.CommandContext(b.Context(), ehnet, "view", file)
	stdout, err := view.StdoutPipe()
	require.NoError(b, err)
	require.NoError(b, view.Start())
	address, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(b, err)
	page.do(chromedp.EmulateViewport(1366, 768))

	sums := map[string]float64{}
	press := func(keys, name string) {
		began := time.Now()
		page.do(chromedp.KeyEvent(keys))
		page.await(`!document.getElementById("timeline").hidden`)
		page.settled()
		sums[name+"-s"] += time.Since(began).Seconds()
	}
	for b.Loop() {
		page.open(strings.TrimSpace(address) + "#round=400&lanes=3,17,5000-5002")
		press("4", "round")
		page.click(`#lanes-zoom [value="round"]`)
		sums["round-ms/drawing"] += evaluate[float64](page, redrawMS)
		press("0", "run")
		sums["run-ms/drawing"] += evaluate[float64](page, redrawMS)
	}
	for unit, sum := range sums {
		b.ReportMetric(sum/float64(b.N), unit)
	}
	require.GreaterOrEqual(b, evaluate[float64](page, `fetch("api/overview").then((answer) => answer.json()).then((run) => run.events)`), 1e7)
	require.NoError(b, view.Process.Signal(os.Interrupt))
	require.Error(b, view.Wait())
	reportProcess(b, view)
}
