package plots

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/ehnet/ehnet/internal/text"
)

// An extent is the range of some coordinates, with their intervals.
type extent struct{ low, high float64 }

func (e *extent) include(m Coordinate) {
	for _, n := range []float64{m.Value, m.Low, m.High} {
		if !math.IsNaN(n) {
			e.low, e.high = min(e.low, n), max(e.high, n)
		}
	}
}

func (e *extent) holds(x float64) bool { return x >= e.low && x <= e.high }

func (f *Figure) extents() (x, y extent) {
	x = extent{math.Inf(1), math.Inf(-1)}
	y = x
	include := func(pointsOf func(trace) []Point) {
		for _, t := range f.allTraces() {
			for _, p := range pointsOf(t) {
				if y.include(p.Y); !t.level {
					x.include(p.X)
				}
			}
		}
	}
	include(func(t trace) []Point { return slices.Concat(t.measured, t.analytic) })
	if x.low > x.high {
		x = extent{1, 1}
	}
	x, y = f.X.Target.frame(x), f.Y.Target.frame(y)
	include(func(t trace) []Point { return t.chosen })
	return x, y
}

// An axis is a range, its ticks and its label.
type axis struct {
	extent
	label string
	ticks []plot.Tick
}

func (f *Figure) axes() (x, y axis) {
	xs, ys := f.extents()
	switch {
	case f.TradeOff:
		return f.X.axis(xs), f.Y.axis(ys)
	case f.Categories != nil:
		x.extent = extent{-0.5, float64(len(f.Categories)) - 0.5}
		for i, name := range f.Categories {
			x.ticks = append(x.ticks, plot.Tick{Value: float64(i), Label: text.Printable(name)})
		}
	case f.LogX:
		x = logAxis(xs)
	default:
		x = linearAxis(xs)
	}
	x.label = f.X.Label
	return x, f.Y.axis(ys)
}

// axis is for what is measured. It starts at 0 unless the values are all near
// the top, where the differences that matter are small.
func (q Quantity) axis(e extent) axis {
	a, size := axis{label: q.Label}, 1.0
	if q.Multiple != nil {
		var unit string
		if unit, size = q.Multiple(e.high); unit != "" {
			a.label += " (" + unit + ")"
		}
	}
	e = extent{e.low / size, e.high / size}
	top, lastTick := cmp.Or(max(e.high, -e.low), 1), math.Inf(1)
	if q.Share && top >= 0.01 {
		top, lastTick = 1, 1
	}
	if e.low < 0.7*top {
		e.low = min(0, e.low)
	}
	least := 0.01 * top // of the range
	if q.Target != nil && q.Target.Reach > 0 {
		least = min(least, q.Target.Reach/size/2)
	}
	e = extent{min(e.low, top-least), max(e.high, least)}
	step := roundStep(max(e.high-e.low, least) / 8)
	e.low = math.Floor(e.low/step) * step
	if ends := q.Target.ends(); len(ends) > 0 && ends[0]/size-e.low < step/2 { // a target must not hide in the axis
		e.low -= step / 2
	}
	e.high = max(e.high+(e.high-e.low)*0.05, e.low+2*step)
	a.extent, a.ticks = extent{e.low * size, e.high * size}, ticksEvery(step, extent{e.low, min(lastTick, e.high)})
	for i := range a.ticks {
		if a.ticks[i].Value *= size; q.Share && q.Target != nil { // as a target is stated
			a.ticks[i].Label = tickAt(100*a.ticks[i].Value).Label + "%"
		}
	}
	return a
}

func linearAxis(e extent) axis {
	margin := (e.high - e.low) * 0.04
	if margin == 0 {
		margin = max(math.Abs(e.low)/10, 1e-12)
	}
	e = extent{e.low - margin, e.high + margin}
	return axis{extent: e, ticks: ticksEvery(roundStep((e.high-e.low)/8), e)}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}

func ticksEvery(step float64, e extent) (ticks []plot.Tick) {
	first := math.Ceil(e.low/step - 1e-9) // -0 turns to 0 in the sum below
	for i := 0.0; i < 20 && (first+i)*step <= e.high+step*1e-9; i++ {
		ticks = append(ticks, tickAt((first+i)*step))
	}
	return ticks
}

func tickAt(x float64) plot.Tick {
	label := strconv.FormatFloat(x, 'g', 12, 64)
	if size := math.Abs(x); size >= 1e6 {
		rounded, _ := strconv.ParseFloat(label, 64)
		label = strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	return plot.Tick{Value: x, Label: label}
}

func logAxis(e extent) axis {
	decades := math.Log10(e.high / e.low)
	margin := math.Pow(10, max(decades*0.04, 0.02))
	a := axis{extent: extent{e.low / margin, e.high * margin}}
	if decades < 1 {
		a.ticks = ticksEvery(roundStep((a.high-a.low)/6), a.extent)
		return a
	}
	every := int(decades/7) + 1
	for power := int(math.Floor(math.Log10(a.low))); math.Pow10(power) <= a.high; power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := tickAt(float64(digit) * math.Pow10(power))
			if labelled := digit == 1 && power%every == 0 || decades <= 2.5 && (digit == 2 || digit == 5); !labelled {
				tick.Label = ""
			}
			if tick.Value >= a.low && tick.Value <= a.high && (digit == 1 || decades <= 6) {
				a.ticks = append(a.ticks, tick)
			}
		}
	}
	return a
}
