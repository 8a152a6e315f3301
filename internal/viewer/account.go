package viewer

import (
	"context"
	"time"

	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/trace"
)

// An account is what one sensor did in some rounds.
type account struct {
	// Of the measured rounds, these are the tally's. Of a period, a reading counts when it meets its fate.
	tally.Fates
	tries, darkRounds, rounds int64

	ageS, outageS float64 // of the measured rounds only
	means
}

// means are the part of an account that the tally does not keep. Most events add to them, so they lie close together.
type means struct {
	stored, harvested mean // ledger units, at each round's start
	latencyS          mean
}

// accounts are those of the sensors in the table, by id.
type accounts []account

// entry returns nil for the fusion center, and for a sensor past the table.
func entry[List ~[]T, T any](byID *List, node int) *T {
	if node < 1 || node > maxTableRows {
		return nil
	}
	if missing := node + 1 - len(*byID); missing > 0 {
		*byID = append(*byID, make(List, missing)...)
	}
	return &(*byID)[node]
}

func (a *means) observeHarvest(e *trace.Event) {
	if a != nil && e.Stored != trace.StoredUnlimited {
		a.stored.add(mean{float64(e.Stored), 1})
		a.harvested.add(mean{float64(e.Amount), 1})
	}
}

func (a *means) observeArrival(e *trace.Event, roundStart time.Duration) {
	if a != nil {
		a.latencyS.add(mean{(e.Time - roundStart + e.Waited).Seconds(), 1})
	}
}

// accounts returns those of the measured rounds.
func (s *summary) accounts(rounds int64) accounts {
	all := make(accounts, 1+min(s.sensors, maxTableRows))
	for id := 1; id < len(all); id++ {
		node, ageS := s.tally.Node(id)
		all[id] = account{node.Fates, node.Transmissions, node.DarkRounds, rounds, ageS, node.Longest.Length.Seconds(), *entry(&s.means, id)}
	}
	return all
}

// accountsOf reads a period from the trace, so that the map can play without the run being kept in memory.
func (r *Recording) accountsOf(ctx context.Context, period span) (accounts, error) {
	r.reading.Lock()
	defer r.reading.Unlock()
	all := make(accounts, len(r.accounts))
	var round int64
	var start time.Duration
	for e, err := range r.reader.Events(trace.Filter{Rounds: trace.Ranges{trace.Range(period)}}) {
		if err != nil {
			return nil, err
		}
		if e.Round != round {
			round, start = e.Round, e.Time
		}
		switch a := entry(&all, e.Node); {
		case a == nil:
		case e.Kind == trace.Harvest:
			a.observeHarvest(e)
		case e.Kind == trace.Tx:
			a.tries++
		case e.Kind == trace.Ack:
			a.Generated, a.Delivered = a.Generated+1, a.Delivered+1
			a.observeArrival(e, start)
		case e.Kind == trace.Lost:
			a.Generated++
			a.Lost[e.Cause]++
		}
	}
	for id := range all {
		if r.power.fullAt == 0 || period.Last < r.power.fullAt {
			all[id].rounds = period.count()
		}
		for _, spell := range r.power.spells(id, period) {
			if spell.State == conditionNames[tally.Dark] {
				all[id].darkRounds += spell.count()
			}
		}
	}
	return all, context.Cause(ctx)
}
