package air

import (
	"time"

	"github.com/ehnet/ehnet/random"
)

// A Spec is what the actors are told of a network beyond the paper's model.
type Spec struct {
	Medium            *Medium
	Sensors           int
	Channels          int
	Gateways          int
	Round             time.Duration
	Lengths           Lengths // Empty and Collided are 0 unless they are cut short
	AlwaysAnswerAtEnd bool
	NoContention      bool // each packet is judged as if it were alone

	PacketBytes int
	ByteNs      float64 // a byte's time on the air
}

// Airtime returns how long that many bytes take.
func (s *Spec) Airtime(bytes int) time.Duration { return time.Duration(float64(bytes)*s.ByteNs + 1e-3) }

// A SensorSpec is the same for the sensors of one group.
type SensorSpec struct {
	*Spec
	Members     int     // of the group
	EveryRounds float64 // of periodic readings, or 0
	Once        bool

	Buffer     int // 0 if a reading ends with its round
	Deadline   time.Duration
	DropNewest bool
	Persistent bool

	// SiteKey gives the draws that a sensor makes once for a run.
	SiteKey func(sensor int) random.Key

	FadesPerTry bool
	// MeanGain is that of a link; nil if all are 1.
	MeanGain func(sensor, gateway int) float64

	SendUnits       float64 // the part of a try's cost that grows with its length
	Amplifier       float64 // the share of that which grows with its power
	ListenByteUnits float64 // the cost of hearing a byte more
}
