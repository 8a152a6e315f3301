// Package whatif names the changes to a run that no scenario can express. None shifts a draw.
package whatif

import "github.com/ehnet/ehnet/scenarios"

// A Change is what is otherwise than the scenario says. Its zero value changes nothing.
type Change struct {
	// NoEnergyLimit makes every store unlimited. Unlike the key, it keeps the ledger's unit.
	NoEnergyLimit bool
	// NoContention judges each packet as if it were alone in its slot, against noise and jammers.
	NoContention bool

	// Sensor, if set, makes the result's Metrics those of that sensor.
	Sensor int
	// Profile and Place, if set, are that sensor's in place of its own.
	Profile     *scenarios.Profile
	Place       *scenarios.Place
	NoShadowing bool // of its links

	// Site, if set, is the replication that gives what is drawn once: distances,
	// shadowing, phases and the harvesters' spread. They make a sensor what it is.
	Site *int64
}
