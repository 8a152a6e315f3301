package story

import (
	"fmt"
	"math"
	"strconv"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

// Energy is a kind of store and its costs, in ledger units, and says how those
// are shown. Every sentence, axis and exported counter goes through it.
type Energy struct {
	Unlimited bool  `json:"unlimited"`
	PerTry    int64 `json:"per_try"`  // 0 if not known
	Capacity  int64 `json:"capacity"` // 0 if not known
	// These are 0 in the paper's units.
	JoulesPerUnit float64 `json:"joules_per_unit"`
	BrownOut      int64   `json:"brown_out"`
	TurnOn        int64   `json:"turn_on"`
	perQuery      int64
	perReading    int64
	farads        float64 // of a capacitor
	// Unit is what an axis counts, and one of it is PerUnit ledger units.
	Unit    string  `json:"unit"`
	PerUnit float64 `json:"per_unit"`
}

func scenarioEnergy(scenario *keys.Node) Energy {
	e := Energy{Unlimited: textAt(scenario, "sensors.store.model") == "unlimited", Unit: "units", PerUnit: 1}
	if units := countAt(scenario, "sensors.store.units"); units > 0 {
		e.PerTry, e.Capacity = units, max(0, units*countAt(scenario, "sensors.store.capacity"))
		e.Unit, e.PerUnit = "transmissions", float64(units)
	}
	return e
}

func groupEnergy(g trace.Group, joulesPerUnit float64) Energy {
	e := Energy{
		Unlimited: g.Capacity == 0, PerTry: g.PerTry, Capacity: g.Capacity, perQuery: g.PerQuery, perReading: g.PerReading,
		Unit: "transmissions", PerUnit: float64(max(1, g.PerTry)),
	}
	if joulesPerUnit == 0 {
		return e
	}
	e.JoulesPerUnit, e.BrownOut, e.TurnOn = joulesPerUnit, g.BrownOut, g.TurnOn
	e.Unit, e.PerUnit = "J", 1/joulesPerUnit
	if e.PerUnit > 1 {
		e.PerUnit = math.Round(e.PerUnit) // 1/1e-9 falls short of 1e9
	}
	for _, smaller := range []string{"mJ", "µJ"} {
		if !e.Unlimited && e.Shown(e.Capacity) < 1 {
			e.Unit, e.PerUnit = smaller, e.PerUnit/1000
		}
	}
	return e
}

// Physical reports whether the ledger is in joules.
func (e Energy) Physical() bool { return e.JoulesPerUnit > 0 }

// ToBegin returns the level from which a sensor takes a reading.
func (e Energy) ToBegin() int64 { return e.toGoOn() + e.perReading }

// toGoOn returns the level from which it hears a query and tries.
func (e Energy) toGoOn() int64 { return e.BrownOut + e.perQuery + e.PerTry }

// Shown returns ledger units in the Unit.
func (e Energy) Shown(units int64) float64 { return float64(units) / e.PerUnit }

// Gauge returns what a meter on the store would read: a capacitor's volts, and else the energy in the Unit.
func (e Energy) Gauge(units int64) float64 {
	if e.farads > 0 {
		return math.Sqrt(2 * float64(max(0, units)) * e.JoulesPerUnit / e.farads)
	}
	return e.Shown(units)
}

// GaugeUnit is the unit of Gauge.
func (e Energy) GaugeUnit() string {
	if e.farads > 0 {
		return "V"
	}
	return e.Unit
}

// amount returns ledger units as they stand in a sentence.
func (e Energy) amount(units int64) string {
	if e.Physical() {
		return keys.FormatQuantity(float64(units)*e.JoulesPerUnit, "J")
	}
	return text.Plural(units, "unit")
}

// level also says how far that much goes. It rounds down, so that too little
// for a try never reads as enough.
func (e Energy) level(units int64) string {
	switch {
	case e.BrownOut > 0 && units >= e.BrownOut:
		return fmt.Sprintf("%s (%s above brown-out)", e.amount(units), e.amount(units-e.BrownOut))
	case e.BrownOut > 0:
		return fmt.Sprintf("%s (%s below brown-out)", e.amount(units), e.amount(e.BrownOut-units))
	case e.Physical() || e.PerTry <= 1 || units == 0:
		return e.amount(units)
	}
	tries, noun := math.Floor(float64(units)*100/float64(e.PerTry))/100, "tries"
	if tries == 1 {
		noun = "try"
	}
	return fmt.Sprintf("%s (%s %s)", e.amount(units), strconv.FormatFloat(tries, 'f', -1, 64), noun)
}
