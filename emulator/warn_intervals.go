package emulator

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/stats"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

// An interval comes from how the rounds differ. This file finds what that cannot show.

const (
	// Below these, an interval rests on too little.
	fewestRounds   = 100
	fewestReadings = 100
	// mostPersistence is reached when the stores remember for about a tenth of the run.
	mostPersistence = 0.75

	// A run that holds this many of a draw's lifetimes has batches that are all but independent.
	fewestLifetimes = 30
	// fewestLosers must share the losses for a draw to be judged by how the sensors differ.
	fewestLosers = 6
	// contestShare is how much of that counts where one sensor's gain is mostly another's loss. It is from measured coverage.
	contestShare = 0.1
	// mostExcess is how far the interval across sensors may pass that across rounds.
	mostExcess = 1.3

	// chanceMargin is the harvest, over the use, below which a run of bad luck can empty a store.
	chanceMargin   = 1.5
	darkWinterDays = 10
	// cloudMargin is the harvest, over the use, that the thickest clouds leave enough of.
	cloudMargin = 3
)

// A slowDraw is something that each sensor draws once, or seldom.
type slowDraw struct {
	what string
	// ranks marks a draw that, without noise, mostly settles who wins a collision.
	ranks bool
	// lasts returns the rounds for which a draw holds, or 0 if it is not made or cannot have mattered.
	lasts func(v *survey) float64
}

func onceIf(drawn bool) float64 {
	if drawn {
		return math.Inf(1)
	}
	return 0
}

var slowDraws = []slowDraw{
	{"the sensors' distances", true, func(v *survey) float64 {
		return onceIf(v.gainsMatter() && v.MaxDistanceM > v.DistanceM)
	}},
	{"the shadowing", true, func(v *survey) float64 { return onceIf(v.gainsMatter() && v.shadowed) }},
	{"the readings' phases", false, func(v *survey) float64 {
		return onceIf(v.collided && v.Traffic.Model == scenarios.Periodic && v.Traffic.Every > 1)
	}},
	{"the slow fading", false, func(v *survey) float64 {
		if !v.gainsMatter() || v.Correlation == 0 || v.Fading == channel.Fading(channel.NoFading{}) {
			return 0
		}
		return 1 / (1 - v.Correlation)
	}},
	{"the harvesters' spread", false, func(v *survey) float64 {
		var spread bool
		switch h := v.Harvester.(type) {
		case energy.Solar:
			spread = h.Spread > 0
		case energy.Office:
			spread = h.Spread > 0
		case scenarios.Measured:
			spread = h.Spread > 0 || h.OffsetSpread > 0
		}
		return onceIf(spread && v.tight())
	}},
	{"the long bursts of harvest", false, func(v *survey) float64 {
		m, ok := v.Harvester.(energy.Markov)
		if !ok || v.network.Store.Unlimited() || m.Rate+m.PowerW == 0 || v.starved == 0 && v.reserveRounds() > 5*float64(m.Gap) {
			return 0
		}
		return 1 / (1/float64(m.Burst) + 1/float64(m.Gap))
	}},
}

func (v *survey) gainsMatter() bool { return v.noisy || v.contested }

// reserveRounds returns how long a full store would last without harvest.
func (v *survey) reserveRounds() float64 {
	size := &v.network.Store
	return float64(size.CapacityUnits-size.BrownOutUnits) * float64(v.Count) * float64(v.rounds) / float64(v.ledger.Spent+v.ledger.Leaked)
}

// tight reports whether energy ran short, or nearly.
func (v *survey) tight() bool { return v.starved > 0 || v.cyclic && v.lowShare() < 0.25 }

// lowShare is the least that a store held, of what it can give.
func (v *survey) lowShare() float64 {
	size := &v.network.Store
	return float64(v.trough(0).units-size.BrownOutUnits) / float64(size.CapacityUnits-size.BrownOutUnits)
}

// intervalWarnings leaves the stores alone unless they are settled.
func (n *network) intervalWarnings(r *Result, t *tally.Totals, surveys []survey, settled bool) []string {
	if !slices.ContainsFunc(surveys, func(v survey) bool { return v.Traffic.Model != scenarios.Once }) {
		return []string{"an inventory happens once in a run, which gives no interval for it" + stats.AdviseReplications}
	}
	if r.Rounds < fewestRounds || r.Readings.Generated < fewestReadings && slices.ContainsFunc(surveys, func(v survey) bool { return v.ReadingsPerRound() > 0 }) {
		return []string{fmt.Sprintf("the run is too short to trust its intervals: %s with %s; raise rounds",
			text.Plural(r.Rounds, "measured round"), text.Plural(r.Readings.Generated, "reading"))}
	}
	if r.Readings.Generated == 0 {
		return nil
	}
	draws := unseenDraws(t, surveys)
	if weatherIsUnseen(t, surveys) {
		draws = append(draws, "the weather")
	}
	if len(draws) > 0 {
		return []string{"the intervals may be too narrow, since another draw of " + text.List(draws) + " could give other results" + stats.AdviseReplications}
	}
	scarce := slices.ContainsFunc(surveys, func(v survey) bool { return v.starved > 0 || v.meanHarvest > 0 && v.margin() < chanceMargin })
	if settled && n.hasSteadyState() && scarce && r.Energy.Spent > 0 && storedSeries(t).Persistence() > mostPersistence {
		return []string{"the run is too short for how slowly the stores change, so its intervals may be too narrow; raise rounds"}
	}
	return nil
}

// unseenDraws names the slow draws, if the sensors that make them differ by more than the interval allows.
func unseenDraws(t *tally.Totals, surveys []survey) (named []string) {
	var variance, lost, lostSquares float64
	for i := range surveys {
		v, weight := &surveys[i], 0.0
		for _, draw := range slowDraws {
			if draw.lasts(v)*fewestLifetimes <= float64(v.rounds) {
				continue
			}
			if weight = max(weight, contestShare); !draw.ranks || v.noisy {
				weight = 1
			}
			if !slices.Contains(named, draw.what) {
				named = append(named, draw.what)
			}
		}
		if weight > 0 {
			variance, lost, lostSquares = variance+weight*v.losses.Variance(), lost+v.losses.Sum(), lostSquares+v.losses.Squares()
		}
	}
	acrossSensors := 1.96 * math.Sqrt(variance) / float64(t.N[tally.Generated])
	if lost*lost > fewestLosers*lostSquares && acrossSensors <= mostExcess*metric.Delivery.Series(t).HalfWidth() {
		return nil
	}
	return named
}

// weatherIsUnseen reports whether the result hangs on a few spells of drawn weather, which all sensors share.
func weatherIsUnseen(t *tally.Totals, surveys []survey) (unseen bool) {
	measured := time.Duration(t.N[tally.Nanoseconds])
	for _, v := range surveys {
		sun, ok := v.Harvester.(energy.Solar)
		if !ok || sun.Clouds == 0 || sun.Clouds == 1 || v.ledger.Harvested == 0 || !v.cyclic {
			continue
		}
		// A winter that is dark every year widens the interval by more than its weather could.
		if starvedDays := float64(v.starved) / float64(v.generated) * measured.Hours() / 24; v.missing.length == 0 && starvedDays > darkWinterDays {
			return false
		}
		unseen = unseen || v.tight() || v.lowShare() < 2.0/3 && v.margin()*dullestDay(t) < cloudMargin
	}
	return unseen
}

// margin is the harvest that reached the stores, over what they used.
func (v *survey) margin() float64 {
	efficiency, harvested := v.efficiency(), float64(v.ledger.Harvested)
	return efficiency * harvested / max(1, float64(v.ledger.Spent+v.ledger.Leaked)-(1-efficiency)*harvested)
}

// dullestDay returns the least harvest of a day, over the mean.
func dullestDay(t *tally.Totals) float64 {
	rate := func(c *tally.Counts) float64 { return float64(c.N[tally.Harvested]) / float64(c.N[tally.Nanoseconds]) }
	least, today := rate(&t.Counts), tally.Counts{}
	for i := range t.Blocks {
		if today.Add(&t.Blocks[i]); today.N[tally.Nanoseconds] >= int64(day.length) {
			least, today = min(least, rate(&today)), tally.Counts{}
		}
	}
	return least / rate(&t.Counts)
}

func storedSeries(t *tally.Totals) (stored *stats.Series) {
	stored = &stats.Series{}
	for _, block := range t.Blocks {
		stored.Add(block.Stored / float64(block.N[tally.Rounds]))
	}
	return stored
}
