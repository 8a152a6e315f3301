package metric

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/internal/text"
)

// A Unit is what a metric counts in, as a scenario's keys spell it.
type Unit string

// The units.
const (
	Count   Unit = ""
	Share   Unit = "%" // from 0 to 1
	Seconds Unit = "s"
	BitRate Unit = "bit/s"
	// Joules is energy with a radio section, since the ledger's unit then depends on the size of the run.
	Joules Unit = "J"
	// LedgerUnits is what [Unit.In] makes of energy without one.
	LedgerUnits Unit = "units"
)

// In returns the unit in a scenario with or without a radio section.
func (u Unit) In(hasRadio bool) Unit {
	if u == Joules && !hasRadio {
		return LedgerUnits
	}
	return u
}

func (u Unit) scale(n *tally.Network) float64 {
	if u == Joules && n.JoulesPerUnit > 0 {
		return n.JoulesPerUnit
	}
	return 1
}

// Format writes a value for people.
func (u Unit) Format(x float64) string {
	switch {
	case math.IsNaN(x):
		return "n/a"
	case x < 0:
		return "-" + u.Format(-x)
	case u == Share && x > 0 && x < 1e-4: // as a duty cycle often is
		return strconv.FormatFloat(x, 'e', 2, 64)
	case u == Share && 1-x > 1e-9 && 1-x < 1e-4: // 1.0000 would say that nothing is lost
		return strconv.FormatFloat(x, 'f', int(math.Ceil(-math.Log10(1-x))), 64)
	case u == Share:
		return fmt.Sprintf("%.4f", x)
	case u == Seconds:
		return formatSeconds(x)
	case u == Joules, u == BitRate:
		return keys.FormatQuantity(x, string(u))
	case u == LedgerUnits:
		return Count.Format(x) + " units"
	case x >= 1000 && x < 1<<63:
		return text.Count(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// Signed writes a change, with its sign.
func (u Unit) Signed(x float64) string {
	if x >= 0 {
		return "+" + u.Format(x)
	}
	return u.Format(x)
}

// FormatRange writes an interval, or nothing if it is undefined.
func (u Unit) FormatRange(low, high float64) string {
	if math.IsNaN(low) {
		return ""
	}
	return u.Format(low) + " to " + u.Format(high)
}

// Exact writes a value as a scenario would, without rounding.
func (u Unit) Exact(x float64) string {
	switch d := time.Duration(math.Round(x * 1e9)); {
	case u == Seconds && d.Seconds() == x:
		return keys.FormatDuration(d)
	case u == Seconds:
		return Count.Exact(x) + "s"
	case u == Joules, u == BitRate:
		return keys.FormatExactly(x, string(u))
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Multiple returns the unit that suits a value, and its size: ms and 0.001. A count or a share has none.
func (u Unit) Multiple(x float64) (unit string, size float64) {
	unit, size = string(u), 1
	switch {
	case u == Share:
		unit = ""
	case u != Seconds:
		return keys.Prefixed(x, unit)
	case x >= 2*86400:
		unit, size = "d", 86400
	case x >= 2*3600:
		unit, size = "h", 3600
	case x >= 2*60:
		unit, size = "min", 60
	case x > 0 && x < 1e-3:
		unit, size = "us", 1e-6
	case x > 0 && x < 1:
		unit, size = "ms", 1e-3
	}
	return unit, size
}

// formatSeconds gives three digits.
func formatSeconds(x float64) string {
	unit, size := Seconds.Multiple(x)
	if x /= size; x >= 100 {
		return fmt.Sprintf("%.0f %s", x, unit)
	}
	return fmt.Sprintf("%.3g %s", x, unit)
}
