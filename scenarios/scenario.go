// Package scenarios loads and checks scenario files, and holds the shipped ones.
package scenarios

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"time"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/sweep"
	"github.com/ehnet/ehnet/protocols"
)

// formatVersion is the newest scenario format that this program reads.
const formatVersion = 1

// A Scenario describes a network and a run of it. Start from [Default] or
// [Load], and change any field; the emulator checks it by the rules of a file.
type Scenario struct {
	Version     int    `yaml:"version" range:"[1,1]" doc:"Version of the scenario format."`
	Name        string `yaml:"name" doc:"A label for reports. It changes no result."`
	Seed        uint64 `yaml:"seed" range:"[0,]" doc:"Fixes every random draw."`
	Replication int64  `yaml:"replication" range:"[0,]" doc:"Picks one of the independent repeats of a seed."`
	Rounds      int64  `yaml:"rounds" range:"[1,1e12]" rounds:"length" doc:"Rounds that are measured."`
	Warmup      int64  `yaml:"warmup" range:"[0,1e12]" rounds:"length" doc:"Rounds that run first and are not measured."`

	Timing   Timing             `yaml:"timing" doc:"The virtual clock."`
	Radio    *energy.Radio      `yaml:"radio" bare:"preset,try" doc:"What the sensors' work costs. With it, energy is counted in joules."`
	Gateways []Point            `yaml:"gateways,omitempty" doc:"The receivers of the one fusion center. A packet arrives if any decodes it. One at the origin unless set."`
	Sensors  Sensors            `yaml:"sensors" doc:"The sensors."`
	Groups   []Group            `yaml:"groups,omitempty" doc:"Named sets of sensors. Each takes any key of sensors, and inherits the rest."`
	Channel  Channel            `yaml:"channel" doc:"The radio channel."`
	Protocol protocols.Protocol `yaml:"protocol" doc:"The MAC protocol."`
	Faults   []Fault            `yaml:"faults,omitempty" doc:"What goes wrong, and when."`
	Expect   map[Metric]Bounds  `yaml:"expect" doc:"Bounds on results, each as {min: X, max: Y}. A missed one makes the exit status 1."`
	// FirmwareParameters are the same for all sensors.
	FirmwareParameters map[string]int64 `yaml:"firmware_parameters" range:"[-2147483648,2147483647]" doc:"Numbers that firmware reads by name, with ehnet_parameter."`
	// Sweep is for the command of that name. It is no part of a run, its resolved scenario or its id.
	Sweep *sweep.Section `yaml:"sweep" resolved:"no" doc:"A study: the runs and figures that 'ehnet sweep' makes of this scenario."`
	// Attached are the programs of the command line's --attach. No file has them.
	Attached link.Programs

	origin *keys.Node // the file that it came from, to place problems
	file   string
	notes  []string
}

// Sensors describes the sensors.
type Sensors struct {
	Count     int        `yaml:"count" range:"[1,10000000]" doc:"Number of sensors (the paper's M). Ids run from 1."`
	Positions *Positions `yaml:"positions" bare:"file" list:"list" doc:"Where the sensors stand."`
	Profile
}

// A Profile is what sensors of one kind have in common.
type Profile struct {
	Activity  float64          `yaml:"activity" range:"[0,1]" unit:"%" doc:"Chance that a sensor has a reading in a round (the paper's alpha)."`
	Store     energy.Storage   `yaml:"store" doc:"The energy store."`
	Harvester energy.Harvester `yaml:"harvester" doc:"The energy that arrives between rounds."`
	Fading    channel.Fading   `yaml:"fading" doc:"The channel gain, of mean 1. Each link fades on its own."`
	Firmware  string           `yaml:"firmware,omitempty" file:"yes" doc:"A .wasm file that runs in place of the protocol's sensor side."`

	GainDB       float64    `yaml:"gain,omitempty" range:"[-200,200]" unit:"dB" doc:"Mean gain, which multiplies the fading. 0dB unless set."`
	DistanceM    float64    `yaml:"distance,omitempty" range:"[0.01,1e6]" unit:"m" words:"none=0" resets:"max_distance" doc:"Distance to the fusion center, whose path loss multiplies the gain."`
	MaxDistanceM float64    `yaml:"max_distance,omitempty" range:"[0.01,1e6]" unit:"m" words:"none=0" doc:"Scatters the sensors evenly over the ring from distance to this."`
	Traffic      Traffic    `yaml:"traffic,omitempty" bare:"model" doc:"When readings are taken."`
	Buffer       Buffer     `yaml:"buffer,omitempty" bare:"size" doc:"Where they wait."`
	FadingPer    FadingSpan `yaml:"fading_per,omitempty" words:"round" doc:"How long a draw of the fading holds."`
	Correlation  float64    `yaml:"correlation,omitempty" range:"[0,1]" unit:"%" doc:"The chance that the fading of a round is still that of the round before. 0 unless set."`
}

// Channel describes what the fusion center can receive.
type Channel struct {
	ThresholdDB        float64  `yaml:"threshold" range:"(0,100]" unit:"dB" doc:"SIR at which a packet is received despite others (the paper's gamma_th)."`
	Capture            bool     `yaml:"capture" doc:"If false, a packet is received only when alone in its slot."`
	QueryLoss          float64  `yaml:"query_loss" range:"[0,1]" unit:"%" doc:"Chance that a sensor misses a round's queries, and so loses its reading."`
	AckLoss            float64  `yaml:"ack_loss,omitempty" range:"[0,0.99]" unit:"%" doc:"Chance that a sensor misses its ACK, and so may send a duplicate. 0 unless set."`
	NoiseDB            *float64 `yaml:"noise" range:"[-200,200]" unit:"dB" or:"noise_dbm" doc:"Noise power: in dBm, or in dB relative to a packet of gain 0dB. With it, even a lone packet must reach the threshold."`
	NoiseDBm           *float64 `yaml:"noise_dbm" range:"[-200,200]" unit:"dBm" or:"noise" doc:"Noise power in dBm, which needs radio.tx_power."`
	PathLossExponent   float64  `yaml:"path_loss_exponent" range:"[0,10]" doc:"Power falls with this power of the distance."`
	ReferenceDistanceM float64  `yaml:"reference_distance" range:"[0.01,1e6]" unit:"m" doc:"The distance at which the path loss is reference_loss."`

	ReferenceLossDB float64              `yaml:"reference_loss,omitempty" range:"[0,200]" unit:"dB" doc:"The path loss at reference_distance. 0dB unless set."`
	ShadowingDB     float64              `yaml:"shadowing,omitempty" range:"[0,30]" unit:"dB" doc:"Standard deviation of a loss that each link draws once. 0dB unless set."`
	Count           int                  `yaml:"count,omitempty" range:"[1,1024]" doc:"Channels side by side. 1 unless set."`
	Cancellation    channel.Cancellation `yaml:"cancellation,omitempty" words:"none" doc:"Whether decoded packets are taken out of the signal. Unless this is set, a protocol that needs it turns it on."`
	Residual        float64              `yaml:"residual,omitempty" range:"[0,1]" unit:"%" doc:"The share of a cancelled packet's power that stays. 0 unless set."`
}

// Default returns the paper's network under DFA.
func Default() *Scenario {
	return &Scenario{
		Version: formatVersion, Name: "paper-dfa", Seed: 1, Rounds: 2000, Warmup: 500,
		Timing: Timing{Slot: 4 * time.Millisecond},
		Sensors: Sensors{
			Count: 400,
			Profile: Profile{
				Activity:  0.3,
				Store:     energy.Finite{Capacity: 10, Units: 50, Initial: energy.Full},
				Harvester: energy.Geometric{Rate: 0.35},
				Fading:    channel.Rayleigh{},
			},
		},
		Channel:  Channel{ThresholdDB: 3, Capture: true, PathLossExponent: 3, ReferenceDistanceM: 10},
		Protocol: protocols.DFA{Rho: 1, Backlog: fusioncenter.Estimated},
	}
}

// Channels returns how many there are side by side.
func (c Channel) Channels() int { return max(1, c.Count) }

// Receiver returns the channel's decibels as power ratios. It leaves out noise
// in dBm, which [Scenario.Receiver] has.
func (c Channel) Receiver() channel.Receiver {
	// A threshold just above 0 dB must not round to a ratio that two packets can both reach.
	receiver := channel.Receiver{Threshold: max(math.Pow(10, c.ThresholdDB/10), math.Nextafter(1, 2)), Capture: c.Capture, Cancellation: cmp.Or(c.Cancellation, channel.NoCancellation), Residual: c.Residual}
	if c.NoiseDB != nil {
		receiver.Noise = math.Pow(10, *c.NoiseDB/10)
	}
	return receiver
}

// Receiver returns what each gateway can decode.
func (s *Scenario) Receiver() channel.Receiver {
	c := s.Channel
	if c.NoiseDBm != nil {
		c.NoiseDB = new(s.relativeDB(*c.NoiseDBm))
	}
	return c.Receiver()
}

// JammerPower returns a jammer's power, relative to a packet of gain 1.
func (s *Scenario) JammerPower(j Jammer) float64 {
	if j.PowerDBm != nil {
		j.PowerDB = s.relativeDB(*j.PowerDBm)
	}
	return math.Pow(10, j.PowerDB/10)
}

func (s *Scenario) relativeDB(dBm float64) float64 {
	if s.Radio == nil || s.Radio.TxPowerDBm == nil { // which Check refuses
		return dBm
	}
	return dBm - *s.Radio.TxPowerDBm
}

// Threshold returns the capture threshold as a power ratio; +Inf without capture.
func (c Channel) Threshold() float64 {
	if !c.Capture {
		return math.Inf(1)
	}
	return c.Receiver().Threshold
}

// Validate checks the distances against each other.
func (p Profile) Validate() error {
	if p.MaxDistanceM > 0 && (p.DistanceM == 0 || p.DistanceM > p.MaxDistanceM) {
		return errors.New("max_distance: set distance too, to that of the nearest sensor")
	}
	return nil
}

// File returns the path of the file that the scenario was loaded from, or "".
func (s *Scenario) File() string { return s.file }

// Notes lists what the loader ignored, and why.
func (s *Scenario) Notes() []string { return s.notes }

// YAML returns the scenario as a file, with every default filled in.
func (s *Scenario) YAML() ([]byte, error) { return keys.Encode(s).YAML() }

// MarshalJSON returns the scenario with every default filled in. That is a
// valid scenario file too.
func (s *Scenario) MarshalJSON() ([]byte, error) { return keys.Encode(s).MarshalJSON() }

// UnmarshalJSON reads what [Scenario.MarshalJSON] wrote.
func (s *Scenario) UnmarshalJSON(data []byte) error {
	parsed, err := parse("scenario", data, nil, nil) // a stored result opens without its inputs
	if err == nil {
		*s = *parsed
	}
	return err
}

// Schema returns the JSON Schema of scenario files, with every protocol and
// model that is registered.
func Schema() ([]byte, error) {
	return json.MarshalIndent(keys.Schema("ehnet scenario", Default()), "", "  ")
}
