package study

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/scenarios"
)

func TestTheVariantsStudyBearsOutItsTitles(t *testing.T) {
	if testing.Short() {
		t.Skip("needs many rounds")
	}
	s, err := scenarios.Load("variants", "sweep.replications=1", "rounds=200")
	require.NoError(t, err)
	p, err := NewPlan(t.Context(), s)
	require.NoError(t, err)
	f, _ := run(t, p, t.TempDir(), Whole)
	rows := f.rows()
	_, undrawn := f.figures(rows, nil)
	assert.Empty(t, undrawn)

	for _, c := range []struct{ grid, set, metric, rising string }{
		{"scarce energy", "", "delivery_probability", "tree gen2 dfa irsa aloha-q tdma"},
		{"alarm", "share: 25%", "completion_s.p99", "dfa tree tdma"},
		{"alarm", "share: 75%", "completion_s.p99", "tdma dfa tree"},
		{"fresh data", "", "age_of_information_s", "shared-tdma threshold-aloha dfa"},
		{"inventory", "packet=40", "energy_per_delivered", "dfa irsa dq gen2 tree"},
		{"inventory", "packet=127", "completion_s.p99", "irsa dq dfa"},
	} {
		byProtocol := map[string]float64{}
		for _, r := range rows {
			if r.Grid == c.grid && strings.Contains(r.Describe(), c.set) {
				byProtocol[r.Cells[f.column("protocol.name")].Text] = float64(r.sample.Estimate(metric.Named(c.metric)).Value)
			}
		}
		values := []float64{0}
		for name := range strings.FieldsSeq(c.rising) {
			values = append(values, byProtocol[name])
		}
		assert.IsIncreasing(t, values, "%+v", c)
	}
}
