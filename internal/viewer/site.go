package viewer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ehnet/ehnet/internal/text"
)

const (
	mostPeriods = 100
	// periodEvents are read within a beat of the playing map.
	periodEvents = 150_000
	// filePeriodCells, sensors times periods, add about a megabyte to a file.
	filePeriodCells = 100_000
)

// A siteDocument is the map, and each sensor's summary.
type siteDocument struct {
	*placement
	Gauges       []*gauge `json:"gauges"`
	PeriodRounds int64    `json:"period_rounds"`
}

// newSite is not part of the overview, so that the first picture need not wait for it.
func (r *Recording) newSite() *siteDocument {
	length := min(roundUp(ceilDiv(r.overview.Rounds.count(), mostPeriods)), periodEvents/max(1, r.eventsPerRound()))
	return &siteDocument{r.placement, r.gauges(), max(1, length)}
}

// roundUp gives 1, 2 or 5 times a power of ten.
func roundUp(n int64) int64 {
	power := int64(math.Pow10(int(math.Log10(float64(n)))))
	factors := []int64{1, 2, 5, 10}
	return power * factors[slices.IndexFunc(factors, func(f int64) bool { return f >= ceilDiv(n, power) })]
}

// period returns the part of the span, of some length, that holds a round.
func (s span) period(round, length int64) span {
	first := round - (round-s.First)%length
	return span{first, first + min(s.Last-first, length-1)}
}

// periodDigits are more than a colour can show.
const periodDigits = 3

func (r *Recording) readPeriod(g *gauge, all accounts, period span) readout {
	read := r.read(g, all, period)
	read.Values.digits = periodDigits
	return read
}

func (r *Recording) period(ctx context.Context, name string, round int64) (*readout, error) {
	site := r.site()
	i := slices.IndexFunc(site.Gauges, func(g *gauge) bool { return g.Name == name && g.Plays })
	if i < 0 {
		return nil, fmt.Errorf("the map cannot play %s", text.Quote(name))
	}
	if err := r.overview.Rounds.check(round); err != nil {
		return nil, err
	}
	period := r.overview.Rounds.period(round, site.PeriodRounds)
	all, err := r.accountsOf(ctx, period)
	return new(r.readPeriod(site.Gauges[i], all, period)), err
}

// siteDocuments gives a file the map of the whole run, in periods as short as it has room for.
func (r *Recording) siteDocuments(ctx context.Context, put func(name string, document any)) error {
	site, rounds := *r.site(), r.overview.Rounds
	site.PeriodRounds = roundUp(ceilDiv(rounds.count(), int64(min(mostPeriods, filePeriodCells/max(1, len(r.accounts))))))
	put("site", site)
	for i := range ceilDiv(rounds.count(), site.PeriodRounds) {
		period := rounds.period(rounds.First+i*site.PeriodRounds, site.PeriodRounds)
		all, err := r.accountsOf(ctx, period)
		if err != nil {
			return err
		}
		for _, g := range site.Gauges {
			if g.Plays {
				put(fmt.Sprint("period/", g.Name, "/", period.First), r.readPeriod(g, all, period))
			}
		}
	}
	return nil
}
