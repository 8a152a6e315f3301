package viewer

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/trace"
)

// A gauge is something that each sensor has a value of. The map takes its colours from one, and the sensor view lists all.
type gauge struct {
	Name    string           `json:"name"`
	Metric  string           `json:"metric"` // by which explain knows it, or ""
	Label   string           `json:"label"`
	Meaning string           `json:"meaning"`
	Unit    string           `json:"unit"`   // "" for a probability
	Colour  string           `json:"colour"` // a variable of style.css
	Better  metric.Direction `json:"better"`
	Plays   bool             `json:"plays"` // a period has values too
	Top     float64          `json:"top"`   // the most that it can be, or 0
	// Margin is how much worse than the network's a value must be to stand out.
	Margin emulator.Number `json:"margin"`
	readout

	of      func(id int, a *account) (part, whole float64)
	size    float64 // of the Unit, if not 1
	isWorst bool    // the network's value is its worst sensor's
}

// A readout is a gauge in some rounds.
type readout struct {
	span
	Values  numbers         `json:"values"` // by id, from 1
	Network emulator.Number `json:"network"`
}

func (r *Recording) gauges() []*gauge {
	o, store := r.overview, r.setup.Energy
	all := []*gauge{}
	add := func(applies bool, g gauge) {
		if applies {
			all = append(all, &g)
		}
	}
	perReading := func(count func(*account) int64) func(int, *account) (_, _ float64) {
		return func(_ int, a *account) (_, _ float64) { return float64(count(a)), float64(a.Generated) }
	}
	hasFates := r.setup.HasKinds(trace.Reading, trace.Ack, trace.Lost)
	add(hasFates, gauge{Name: "delivery", Metric: metric.Delivery.Name, Label: metric.Delivery.Label, Meaning: metric.Delivery.Meaning, Colour: story.Delivered, Better: metric.Higher, Plays: true, Top: 1,
		of: perReading(func(a *account) int64 { return a.Delivered })})
	for i, cause := range trace.Causes() {
		add(hasFates && o.Fates[1+i].Count > 0, gauge{Name: cause.String(), Metric: "readings.lost." + cause.String(), Label: "Lost: " + cause.String(), Meaning: "The share of its readings lost because it " + cause.Meaning() + ".",
			Unit: "%", size: 0.01, Colour: cause.String(), Better: metric.Lower, Plays: true, Top: 100, of: perReading(func(a *account) int64 { return a.Lost[cause] })})
	}
	add(hasFates && r.setup.HasKinds(trace.Tx), gauge{Name: "tries", Label: "Tries per reading", Meaning: "Transmissions over readings.", Unit: "tries", Colour: "soft", Better: metric.Lower, Plays: true,
		of: perReading(func(a *account) int64 { return a.tries })})

	timed := r.setup.HasAllEvents()
	add(timed, inSeconds("latency", "latency_s.mean", gauge{Colour: "soft", Plays: true, of: func(_ int, a *account) (_, _ float64) { return a.latencyS.sum, float64(a.latencyS.count) }}))
	add(timed, inSeconds("age", "age_of_information_s", gauge{Colour: "soft", of: func(_ int, a *account) (_, _ float64) { return a.ageS, 1 }}))
	add(timed, inSeconds("outage", "longest_outage.duration_s", gauge{Colour: "soft", isWorst: true, of: func(_ int, a *account) (_, _ float64) { return a.outageS, 1 }}))

	add(len(o.Histogram) > 0, gauge{Name: "stored", Label: "Stored energy", Meaning: "The mean at a round's start.", Unit: o.Scale.Unit, size: o.Scale.PerUnit,
		Colour: "energy", Better: metric.Higher, Plays: true, Top: o.Heat.Top / o.Scale.PerUnit, of: func(id int, a *account) (_, _ float64) {
			if o.Scale.Relative {
				return fullShare * a.stored.sum / float64(max(1, r.setup.EnergyOf(id).Capacity)), float64(a.stored.count)
			}
			return a.stored.sum, float64(a.stored.count)
		}})
	harvestUnit, perUnit := store.Unit, store.PerUnit
	if store.Physical() {
		harvestUnit, perUnit = string(metric.Joules), 1/store.JoulesPerUnit
	}
	add(len(o.Histogram) > 0, gauge{Name: "harvest", Label: "Harvest per round", Meaning: "The mean energy that arrived, before the cap.", Unit: harvestUnit, Colour: "energy", Better: metric.Higher, Plays: true,
		of: func(_ int, a *account) (_, _ float64) { return a.harvested.sum / perUnit, float64(a.harvested.count) }})
	add(o.HasPower && store.Physical(), gauge{Name: "dark", Label: "Time dark", Meaning: "The share of rounds that it began browned out, or too low for a try.", Unit: "%", size: 0.01,
		Colour: "no_energy", Better: metric.Lower, Plays: true, Top: 100, of: func(_ int, a *account) (_, _ float64) { return float64(a.darkRounds), float64(a.rounds) }})

	link := gauge{Name: "link", Label: "Best link", Meaning: "The mean gain to its best gateway, with shadowing and without fading.", Unit: "dB", Colour: "soft", Better: metric.Higher}
	var sentDBm float64
	if r.setup.TxPowerDBm != nil {
		sentDBm, link.Unit, link.Meaning = *r.setup.TxPowerDBm, "dBm", "The mean power at its best gateway, with shadowing and without fading."
	}
	link.of = func(id int, _ *account) (_, _ float64) { return sentDBm + r.gainsDB[id-1], 1 }
	add(slices.ContainsFunc(r.gainsDB, func(dB float64) bool { return dB != 0 }), link)
	add(r.placement.distancesM != nil, gauge{Name: "distance", Label: "Distance", Meaning: "To the nearest gateway.", Unit: "m", Colour: "soft", Better: metric.Lower,
		of: func(id int, _ *account) (_, _ float64) { return r.placement.distancesM[id-1], 1 }})

	for _, g := range all {
		g.size = cmp.Or(g.size, 1)
		g.readout = r.read(g, r.accounts, o.Measured)
		if unit := metric.Unit(g.Unit); g.size == 1 && (unit == metric.Seconds || unit == metric.Joules) {
			g.Unit, g.size = unit.Multiple(float64(g.Network))
			g.readout = r.read(g, r.accounts, o.Measured)
		}
		switch g.Margin = g.Network / 5; g.Name {
		case "delivery": // a fifth more is lost
			g.Margin = (1 - g.Network) / 5
		case "link":
			g.Margin = 3
		}
	}
	return all
}

// inSeconds makes a gauge of a metric that is a time.
func inSeconds(name, of string, g gauge) gauge {
	m := metric.Named(of)
	g.Name, g.Metric, g.Label, g.Meaning, g.Unit, g.Better = name, of, m.Label, m.Meaning, string(m.Unit), m.Better
	return g
}

func (r *Recording) read(g *gauge, all accounts, rounds span) readout {
	values, size := numbers{digits: 6}, g.size
	var network metric.Sample
	for id := 1; id < len(all); id++ {
		var own metric.Sample
		if r.setup.HasNode(id) {
			own.Part, own.Whole = g.of(id, &all[id])
		}
		values.all = append(values.all, own.Value()/size)
		if !g.isWorst {
			network = metric.Sample{Part: network.Part + own.Part, Whole: network.Whole + own.Whole}
		} else if own.Part >= network.Part && own.Whole > 0 {
			network = own
		}
	}
	return readout{rounds, values, emulator.Number(network.Value() / size)}
}

// numbers go to the page with no more digits than it shows, and null for what is undefined.
type numbers struct {
	all    []float64
	digits int
}

func (n numbers) MarshalJSON() ([]byte, error) {
	out := []byte{'['}
	for i, x := range n.all {
		if i > 0 {
			out = append(out, ',')
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			out = append(out, "null"...)
		} else {
			out = strconv.AppendFloat(out, x, 'g', n.digits, 64)
		}
	}
	return append(out, ']'), nil
}
