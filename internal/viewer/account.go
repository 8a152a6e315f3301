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

	stored, harvested mean // ledger units, at each round's start
	latencyS          mean
	ageS, outageS     float64 // of the measured rounds only
}

// accounts are those of the sensors in the table, by id.
type accounts []account

// of returns nil for the fusion center, and for a sensor past the table.
func (a *accounts) of(node int) *account {
	if node < 1 || node > maxTableRows {
		return nil
	}
	if missing := node + 1 - len(*a); missing > 0 {
		*a = append(*a, make(accounts, missing)...)
	}
	return &(*a)[node]
}

func (a *account) observeHarvest(e *trace.Event) {
	if a != nil && e.Stored != trace.StoredUnlimited {
		a.stored.add(mean{float64(e.Stored), 1})
		a.harvested.add(mean{float64(e.Amount), 1})
	}
}

func (a *account) observeArrival(e *trace.Event, roundStart time.Duration) {
	if a != nil {
		a.latencyS.add(mean{(e.Time - roundStart + e.Waited).Seconds(), 1})
	}
}

// settle adds the tally's counts to the accounts of the measured rounds.
func (s *summary) settle(rounds int64) {
	for id := 1; id <= min(s.sensors, maxTableRows); id++ {
		node, ageS := s.tally.Node(id)
		a := s.accounts.of(id)
		a.Fates, a.tries, a.darkRounds, a.rounds, a.ageS, a.outageS = node.Fates, node.Transmissions, node.DarkRounds, rounds, ageS, node.Longest.Length.Seconds()
	}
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
		switch a := all.of(e.Node); {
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
