package viewer

import (
	"context"
	"errors"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A prediction is the Markov analysis, laid out as the overview's measurements are.
type prediction struct {
	Steady    metrics   `json:"steady"`
	Series    []metrics `json:"series"` // may end early
	Histogram []float64 `json:"histogram"`
}

type metrics struct {
	Delivery   emulator.Number `json:"delivery"`
	Efficiency emulator.Number `json:"efficiency"`
}

// maxChainWork is about a second of stepping the chain, in rounds times levels squared.
const maxChainWork = 4e9

func (s *summary) predict(ctx context.Context, scenario *scenarios.Scenario, totals *tally.Totals) (*prediction, error) {
	switch {
	case scenario == nil:
		return nil, errors.New("there is no analysis: the trace lacks its scenario, or that needs files, a program or a protocol which this ehnet does not have")
	case totals.N[tally.Lost(trace.OutOfTime)] > 0:
		return nil, errors.New("the analysis does not apply: it assumes that no round runs out of time")
	}
	steady, err := emulator.Analyze(ctx, scenario, 0)
	if err != nil {
		return nil, errors.New("there is no analysis: this ehnet cannot run the trace's scenario")
	}
	if !steady.Applies {
		return nil, errors.New(strings.Join(steady.Notes, "; "))
	}
	p := &prediction{Steady: metrics{steady.DeliveryProbability, steady.TimeEfficiency}, Series: []metrics{}, Histogram: []float64{}}
	for level, chance := range steady.EnergyPMF {
		bar := int(int64(level) / s.energy.Width)
		if bar == len(p.Histogram) {
			p.Histogram = append(p.Histogram, 0)
		}
		p.Histogram[bar] += chance
	}

	model, err := emulator.Model(scenario)
	if err != nil {
		return nil, err
	}
	transient, err := model.Transient()
	if err != nil {
		return nil, err
	}
	levels := float64(len(steady.EnergyPMF))
	lastAffordable := int64(maxChainWork / max(1, levels*levels))
	for point := range int64(len(s.series.Items)) {
		middle := s.first + point*s.series.Width + s.series.Width/2
		stored := transient.At(min(middle, lastAffordable))
		if middle > lastAffordable && !transient.Converged() {
			break
		}
		at := model.Metrics(stored)
		p.Series = append(p.Series, metrics{emulator.Number(at.DeliveryProbability), emulator.Number(at.TimeEfficiency)})
	}
	return p, nil
}
