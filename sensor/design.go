package sensor

import (
	"time"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/record"
	"github.com/ehnet/ehnet/random"
)

// A Design is what the sensors of a group have in common.
//
// Deprecated: wiring, for package emulator alone.
type Design struct {
	Activity  float64 // the chance of a reading in a round
	QueryLoss float64 // the chance of missing a round's queries
	AckLoss   float64
	Size      energy.Size
	// InitialCharge gives the initial units if Size.StartsSteady.
	InitialCharge *energy.Distribution
	Supply        energy.Supply
	NewMAC        func() MAC
	// Attached, if set, returns the MAC of a sensor that another program plays, and nil for the rest.
	Attached func(id int) MAC

	ListenUnits, SensingUnits int64
	SleepW                    float64

	Fading      channel.Fading
	Correlation float64
	Spec        air.SensorSpec
	// Shades holds, by id, the light since the last round where it changed in between. It is nil if it never does.
	Shades map[int][]energy.Shade
	// These two have no effect.
	MeanGain func(draws *random.Stream) float64
	Faulty   bool

	Clock     *air.Clock
	ChannelID int
	Recorder  *record.Recorder

	metered      bool  // there is energy to account for between rounds
	lossless     bool  // and none of it is lost
	toBeginUnits int64 // what it takes to afford a reading
	usualTry     air.Try
	drawn        draws
	packetTime   time.Duration
	frame        *air.Frame // on the air

	// Scratch space for the sensor that has the turn, which spares an allocation.
	draws    random.Stream
	schedule []byte
}

func (d *Design) prepare() {
	size := &d.Size
	d.metered, d.lossless = !size.Unlimited() || size.Physical(), !size.Unlimited() && size.Lossless() && d.SleepW == 0 && d.Shades == nil
	d.usualTry = air.Try{Units: size.UnitsPerTransmission, Power: 1}
	d.frame, d.packetTime = &d.Spec.Medium.Frame, d.Spec.Airtime(d.Spec.PacketBytes)
	if d.toBeginUnits = d.SensingUnits; d.Spec.Buffer == 0 { // a sensor does not begin what it cannot finish
		d.toBeginUnits += d.ListenUnits + size.UnitsPerTransmission
	}
}

// queryUnits returns what it costs to hear the query that is on the air.
func (d *Design) queryUnits() int64 {
	if bytes := len(d.frame.Schedule); bytes > 0 {
		return d.ListenUnits + int64(float64(float64(bytes)*d.Spec.ListenByteUnits)+0.5)
	}
	return d.ListenUnits
}
