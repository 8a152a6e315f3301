package air

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ehnet/ehnet/random"
)

// DrawDistanceM places a sensor on a ring, evenly by area.
func DrawDistanceM(sensor random.Key, nearM, farM float64) float64 {
	draws, farM := sensor.Stream(random.Placement, 0), max(nearM, farM)
	return math.Sqrt(nearM*nearM + draws.Float64()*(farM*farM-nearM*nearM))
}

// DrawShadowingDB returns what shadowing adds to the gain of a sensor's link.
func DrawShadowingDB(sensor random.Key, gateway int, sigmaDB float64) float64 {
	draws := sensor.Stream(random.Shadowing, int64(gateway))
	return sigmaDB * distuv.UnitNormal.Quantile(draws.Float64())
}
