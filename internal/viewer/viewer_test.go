package viewer

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/testprotocol"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

func loader(sets string) Loader {
	return func(more ...string) (*scenarios.Scenario, error) {
		return scenarios.Load("", append(strings.Fields(sets), more...)...)
	}
}

// traced runs a scenario without the viewer, and returns its result and JSON Lines.
func traced(t testing.TB, load Loader, more ...string) (*emulator.Result, string) {
	s, err := load(more...)
	require.NoError(t, err)
	var file bytes.Buffer
	result, err := emulator.Run(t.Context(), s, emulator.Options{Trace: trace.NewJSONLWriter(&file)})
	require.NoError(t, err)
	return result, file.String()
}

func reader(t testing.TB, file string) *trace.Reader {
	r, err := trace.NewReader(strings.NewReader(file), "trace")
	require.NoError(t, err)
	return r
}

func read(t testing.TB, file string) *Recording {
	recording, err := Read(t.Context(), reader(t, file))
	require.NoError(t, err)
	t.Cleanup(recording.Close)
	return recording
}

func serve(t testing.TB, load Loader) *Server {
	s, err := load()
	require.NoError(t, err)
	recording, err := Run(t.Context(), s, nil)
	require.NoError(t, err)
	server := NewServer(recording, load)
	t.Cleanup(recording.Close)
	t.Cleanup(server.Close)
	return server
}

func TestTheOverviewAgreesWithTheResult(t *testing.T) {
	for _, sets := range []string{"", "protocol.name=gen2", "protocol.name=tree", "timing.round=24ms", "sensors.store.model=unlimited",
		"sensors.count=2 rounds=5000", "sensors.count=1100 rounds=3"} {
		if testing.Short() && sets != "" {
			continue
		}
		result, file := traced(t, loader("sensors.count=20 warmup=7 rounds=40 "+sets))
		recording := read(t, file)
		o := recording.overview
		slots := result.Slots
		want := counts{result.Readings.Generated, result.Readings.Delivered, slots.Total, slots.Successful, slots.Captured, slots.Collided, slots.Duplicates, o.Total.Delivery, o.Total.Efficiency}
		assert.Equal(t, want, o.Total, sets)
		for i, cause := range trace.Causes() {
			assert.Equal(t, result.Readings.Lost.By(cause), o.Fates[1+i].Count, sets)
		}
		for i, node := range slices.Collect(result.Nodes()) {
			require.Equal(t, []int64{node.Readings.Delivered, node.Transmissions}, []int64{o.Table[i].Fates[delivered], o.Table[i].Tries}, sets)
		}
		if assert.Equal(t, result.DeliveryProbability.Analytic.Defined(), o.Analysis != nil, sets) && o.Analysis != nil {
			assert.Equal(t, result.DeliveryProbability.Analytic, o.Analysis.Steady.Delivery)
		}
		var readings int64
		for _, point := range o.Series {
			readings += point.Readings
		}
		assert.EqualValues(t, strings.Count(file, `"event":"reading"`), readings, sets)
		assert.LessOrEqual(t, len(o.Series), maxPoints)
		checkHeat(t, recording)
	}
}

func TestATraceGivesEveryMetricThatItsRunGave(t *testing.T) {
	for _, sets := range []string{
		"protocol=gen2 channel.noise=-3dB channel.ack_loss=0.3",
		"timing.slot=20s",
		"sensors.store=unlimited sensors.activity=0.01 faults=[{kind:\tcenter_down,from:\t6,to:\t11},{kind:\tcenter_down,from:\t45}]",
		"radio=cc2420 sensors.store={model:\tcapacitor,capacitance:\t5mF,leakage:\t1uA} sensors.harvester={model:\tmarkov,power:\t300uW,burst:\t2,gap:\t6} faults=[{kind:\toffline,ids:\t3-9,from:\t5,to:\t19}]",
		"radio=nrf52840 groups=[{name:\tmains,count:\t4,store:\tunlimited}] sensors.harvester=none",
	} {
		checkMetrics(t, loader("sensors.count=20 warmup=7 rounds=40"), sets)
	}
	for _, sets := range []string{
		"protocol=irsa channel.count=2 sensors.buffer=3",
		"protocol=dq radio=cc2420 timing.query=auto sensors.traffic={model:\tperiodic,every:\t2.5}",
		"protocol=threshold-aloha sensors.store=unlimited sensors.buffer={size:\t2,deadline:\t3min}",
		"protocol=aloha-q sensors.traffic=once sensors.store=unlimited",
		"protocol=group-poll timing.empty_slot=1ms timing.collided_slot=2ms",
		"protocol=ambient-iot radio=nrf52840 sensors.traffic=once sensors.harvester=rf channel.reference_loss=60dB",
		"timing.slot=20s timing.query=1s sensors.buffer=5 faults=[{kind:\talarm,from:\t6}]",
	} {
		checkMetrics(t, loader("sensors.count=20 warmup=7 rounds=40"), sets)
	}
	for _, sets := range []string{"warmup=0", "warmup=25", "warmup=43 channel.cancellation=slot timing.collided_slot=1ms", "timing.round=20ms warmup=3"} {
		checkMetrics(t, testprotocol.Load, sets)
	}
}

func checkMetrics(t *testing.T, load Loader, sets string) {
	result, file := traced(t, load, strings.Split(sets, " ")...)
	replayed := read(t, file).overview.Metrics
	require.Len(t, replayed, len(result.Metrics))
	for _, m := range replayed {
		if want := result.Value(scenarios.Metric(m.Name)); want.Defined() || m.Value.Defined() {
			assert.InDelta(t, float64(want), float64(m.Value), 1e-12*float64(want), "%s with %s", m.Name, sets)
		}
	}
}

// checkHeat follows cells to the readings that they stand for, as a click does.
func checkHeat(t *testing.T, recording *Recording) {
	o, followed := recording.overview, 0
	h := o.Heat
	require.LessOrEqual(t, h.Rows, maxHeatRows)
	require.LessOrEqual(t, h.Columns, maxHeatColumns)
	for i := 0; i < len(h.Fates); i += 1 + len(h.Fates)/25 {
		if h.Fates[i] > 0 {
			node := 1 + i/h.Columns*h.RowSensors + int(h.Places[i])%h.RowSensors
			told, err := story.Why(recording.reader, node, 1+int64(i%h.Columns)*h.ColumnRounds+h.Places[i]/int64(h.RowSensors))
			require.NoError(t, err)
			require.Equal(t, told.Fate, o.Fates[h.Fates[i]-1].Name)
			followed++
		}
	}
	require.NotZero(t, followed)
}

func TestAnotherProgramsTraceLacksOnlyTheAnalysis(t *testing.T) {
	_, file := traced(t, loader("sensors.count=5 warmup=0 rounds=9"))
	own := read(t, file).overview
	for from, to := range map[string]string{`"name":"dfa"`: `"name":"mine"`, `"sensors":{`: `"sensors":{"firmware":"mac.wasm",`, `"scenario":`: `"lost":`} {
		o := read(t, strings.Replace(file, from, to, 1)).overview
		assert.Equal(t, own.Total, o.Total)
		assert.Equal(t, 5, o.Sensors)
		assert.Nil(t, o.Analysis)
		assert.NotEmpty(t, o.NoAnalysis)
	}
}

func ask(server *Server, method, target, body string, headers ...string) *httptest.ResponseRecorder {
	request, answer := httptest.NewRequest(method, target, strings.NewReader(body)), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	server.ServeHTTP(answer, request)
	return answer
}

const own = "http://127.0.0.1:8000"

func TestTheServerAnswersOnlyItsOwnPage(t *testing.T) {
	server := serve(t, loader("sensors.count=3 warmup=0 rounds=4"))
	for target, want := range map[string]int{
		own + "/": 200, "http://localhost:9/main.js": 200, "http://[::1]/api/overview": 200,
		"http://other.example/": 403, "http://127.0.0.1.example:8000/api/overview": 403,
		own + "/server.go": 404, own + "/%2e%2e/server.go": 404, own + "/api/overview?run=tsconfig.json": 404,
		own + "/api/round?round=5": 400, own + "/api/round?round=x": 400, own + "/api/sensor?node=4&round=1": 400,
		own + "/api/period?gauge=delivery&round=4": 200, own + "/api/period?gauge=delivery&round=5": 400, own + "/api/period?gauge=age&round=1": 400,
	} {
		assert.Equal(t, want, ask(server, "GET", target, "").Code, target)
	}
	for _, origin := range []string{"http://other.example", "http://127.0.0.1:8001", "null"} {
		assert.Equal(t, http.StatusForbidden, ask(server, "POST", own+"/api/run", "{}", "Origin", origin).Code)
	}
	assert.Equal(t, http.StatusForbidden, ask(server, "GET", own+"/api/overview", "", "Sec-Fetch-Site", "cross-site").Code)
	assert.Equal(t, http.StatusOK, ask(server, "POST", own+"/api/run", "{}", "Origin", own).Code)
	for _, route := range []string{"/api/run", "/api/explain"} {
		assert.Equal(t, http.StatusMethodNotAllowed, ask(NewServer(server.first, nil), "POST", own+route, "{}").Code, "a trace cannot be run")
	}
}

func TestThePagesRunsAreBounded(t *testing.T) {
	server := serve(t, loader("sensors.count=3 warmup=0 rounds=4"))
	for body, want := range map[string]string{
		`{"rounds":"1e7"}`:          "passes the viewer's limit",
		`{"sensors.count":"1e6"}`:   "up to 100,000 sensors",
		`{"protocol.rh":"2"}`:       "did you mean protocol.rho",
		`{"protocol":"{name: fa}"}`: "neither a number",
		`{"activity":"2"}`:          "sensors.activity: ",
		`{"rho":"` + strings.Repeat("1", maxRequestBytes) + `"}`: "too large",
	} {
		answer := ask(server, "POST", own+"/api/run", body)
		assert.Equal(t, http.StatusBadRequest, answer.Code)
		assert.Contains(t, answer.Body.String(), want)
		assert.NotContains(t, answer.Body.String(), "--set")
	}

	var runs []string
	for rho := range keptRuns + 1 {
		var o overview
		require.NoError(t, json.Unmarshal(ask(server, "POST", own+"/api/run", fmt.Sprintf(`{"rho":"%d"}`, 2+rho)).Body.Bytes(), &o))
		runs = append(runs, o.RunID)
	}
	assert.Equal(t, http.StatusNotFound, ask(server, "GET", own+"/api/round?round=1&run="+runs[0], "").Code)
	assert.Equal(t, http.StatusOK, ask(server, "GET", own+"/api/round?round=1&run="+runs[1], "").Code)

	server.running <- struct{}{}
	defer func() { <-server.running }()
	assert.Equal(t, http.StatusTooManyRequests, ask(server, "POST", own+"/api/explain", "{}").Code)
}

// Any trace that reads must give its documents, or an error.
func FuzzRecording(f *testing.F) {
	_, file := traced(f, loader("sensors.count=3 sensors.activity=0.9 warmup=1 rounds=2 protocol.name=gen2"))
	f.Add(file)
	_, file = traced(f, testprotocol.Load, "rounds=3", "faults=[]")
	f.Add(file)
	f.Fuzz(func(t *testing.T, file string) {
		r, err := trace.NewReader(strings.NewReader(file), "trace")
		if err != nil {
			return
		}
		defer r.Close()
		recording, err := Read(t.Context(), r)
		if err != nil {
			return
		}
		defer recording.Close()
		first := recording.overview.Rounds.First
		require.NoError(t, recording.WriteHTML(t.Context(), io.Discard, trace.Ranges{{First: first, Last: first}}))
	})
}
