package emulator

import (
	"encoding/json"
	"iter"
	"time"

	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

const (
	// Format is the version of the JSON of a [Result] and an [Analysis].
	Format = 1
	// ModelVersion rises whenever a scenario and seed give another result than before.
	ModelVersion = 2
)

// A Result is the outcome of a run. Its counts cover the measured rounds.
type Result struct {
	Format       int                 `json:"format"`
	ModelVersion int                 `json:"model_version"`
	RunID        string              `json:"run_id"`
	Seed         uint64              `json:"seed"`
	Scenario     *scenarios.Scenario `json:"scenario"`
	Fingerprint  string              `json:"fingerprint"`
	// Attached are the programs that played, as --attach named them.
	Attached []string `json:"attached,omitempty"`
	// Partial says that the run was cancelled, after Rounds measured rounds.
	Partial bool  `json:"partial"`
	Rounds  int64 `json:"rounds"`
	// Start is the date of round 1, if a harvester follows a calendar.
	Start time.Time `json:"start,omitzero"`

	DeliveryProbability Metric `json:"delivery_probability"`
	TimeEfficiency      Metric `json:"time_efficiency"`
	// AnalysisNotes says why there is no analytic value, or what it assumes.
	AnalysisNotes []string `json:"analysis_notes"`

	Readings      Readings `json:"readings"`
	Slots         Slots    `json:"slots"`
	Transmissions int64    `json:"transmissions"`
	// ControlTransmissions are those that carried no reading.
	ControlTransmissions int64  `json:"control_transmissions"`
	Energy               Energy `json:"energy"`
	Service
	LatencyS          Latency    `json:"latency_s"`
	CompletionS       Completion `json:"completion_s"`
	AirtimeEfficiency Number     `json:"airtime_efficiency"`
	WorstDelivery     Number     `json:"worst_delivery"`
	FirstDarkS        Number     `json:"first_dark_s"`
	ThroughputBps     Number     `json:"throughput_bps"`
	DutyCycle         Number     `json:"duty_cycle"`
	// Custom has the protocol's own totals and means.
	Custom map[string]Number `json:"custom"`
	// Metrics has every metric by name, with its interval and unit.
	Metrics map[scenarios.Metric]Measure `json:"metrics"`

	Groups       []Group       `json:"groups,omitempty"`
	Months       []Month       `json:"months,omitempty"`
	WorstServed  []Node        `json:"worst_served"`
	Expectations []Expectation `json:"expectations"`
	Warnings     []string      `json:"warnings"`

	nodes iter.Seq[Node]
}

// Nodes yields every sensor, by rising id. A result that was read from JSON has none.
func (r *Result) Nodes() iter.Seq[Node] {
	if r == nil || r.nodes == nil {
		return func(func(Node) bool) {}
	}
	return r.nodes
}

// Service says how evenly and how promptly a set of sensors is served.
type Service struct {
	// Fairness is Jain's index of their delivery probabilities: 1 if all are equal.
	Fairness Number `json:"fairness"`
	// AgeOfInformationS is the age of the newest reading that the fusion center
	// has of a sensor, averaged over time and sensors.
	AgeOfInformationS  Number `json:"age_of_information_s"`
	LongestOutage      Outage `json:"longest_outage"`
	EnergyPerDelivered Number `json:"energy_per_delivered"` // units spent, on anything
	Dark               Dark   `json:"dark"`
}

// Latency is the time from the taking of a delivered reading to its arrival, in seconds.
type Latency struct {
	Mean Number `json:"mean"`
	P50  Number `json:"p50"`
	P95  Number `json:"p95"`
	P99  Number `json:"p99"`
	Max  Number `json:"max"`
}

// Completion is the time until a share of an inventory's or an alarm's readings
// has arrived, in seconds. It is undefined if that never happens.
type Completion struct {
	P50 Number `json:"p50"`
	P90 Number `json:"p90"`
	P99 Number `json:"p99"`
	All Number `json:"all"`
}

// An Outage lasts from a sensor's lost reading to its next delivered one, or
// to the end of the run. It is all zero if nothing was lost.
type Outage struct {
	Node      int     `json:"node"`
	StartS    float64 `json:"start_s"`
	DurationS float64 `json:"duration_s"`
}

// Dark lists the sensors that began some round browned out, or too low for a
// try. It is kept only in physical units.
type Dark struct {
	Sensors int    `json:"sensors"`
	IDs     string `json:"ids"`   // as in "1-10,15"
	Share   Number `json:"share"` // of those sensors' rounds
}

// A Group is the result of a group, or of the sensors that are in none.
type Group struct {
	Name                string        `json:"name"`
	Sensors             int           `json:"sensors"`
	IDs                 string        `json:"ids"`
	DeliveryProbability Metric        `json:"delivery_probability"`
	Readings            Readings      `json:"readings"`
	Transmissions       int64         `json:"transmissions"`
	Energy              energy.Ledger `json:"energy"`
	Service
}

// A Month is the result of the measured rounds that start in one month.
type Month struct {
	Month               string   `json:"month"` // as in "2018-12"
	DeliveryProbability Number   `json:"delivery_probability"`
	Readings            Readings `json:"readings"`
	Harvested           int64    `json:"harvested"` // units
	Dark                Dark     `json:"dark"`
}

// A Metric is a ratio of totals, beside the analysis' steady state.
type Metric struct {
	Value    Number   `json:"value"`
	CI95     Interval `json:"ci95"`
	Analytic Number   `json:"analytic"`
}

// Readings counts readings by fate: Generated = Delivered + all of Lost + Pending.
type Readings struct {
	Generated int64  `json:"generated"`
	Delivered int64  `json:"delivered"`
	Lost      Losses `json:"lost"`
	Pending   int64  `json:"pending"` // still in a buffer at the end
}

// DeliveryProbability returns delivered over generated.
func (r Readings) DeliveryProbability() Number { return ratio(r.Delivered, r.Generated) }

// Losses counts lost readings by cause. JSON shows it as an object with a key for each.
type Losses struct{ byCause [event.CauseCount]int64 }

// By returns the readings lost to a cause.
func (l Losses) By(cause trace.Cause) int64 { return l.byCause[cause] }

// MarshalJSON implements json.Marshaler.
func (l Losses) MarshalJSON() ([]byte, error) {
	named := map[string]int64{}
	for _, cause := range trace.Causes() {
		named[cause.String()] = l.By(cause)
	}
	return json.Marshal(named)
}

// UnmarshalJSON implements json.Unmarshaler.
func (l *Losses) UnmarshalJSON(data []byte) error {
	var named map[string]int64
	err := json.Unmarshal(data, &named)
	for _, cause := range trace.Causes() {
		l.byCause[cause] = named[cause.String()]
	}
	return err
}

// Slots counts slots by outcome: Total = Empty + Successful + Collided.
type Slots struct {
	Total      int64 `json:"total"`
	Empty      int64 `json:"empty"`
	Successful int64 `json:"successful"`
	Collided   int64 `json:"collided"`
	Captured   int64 `json:"captured"` // the successful ones that had interferers
	// Duplicates are the successful ones that repeated a reading whose ACK was lost.
	Duplicates int64 `json:"duplicates"`
	Drowned    int64 `json:"drowned"` // the collided ones that only noise spoiled
	// Surplus is the readings that arrived, less one for each successful slot and plus
	// the duplicates. Cancellation and further gateways raise it, and control packets lower it.
	Surplus int64 `json:"surplus,omitempty"`
}

// Arrivals returns the readings that arrived in these slots, even if they were taken in the warm-up.
func (s Slots) Arrivals() int64 { return s.Successful - s.Duplicates + s.Surplus }

// TimeEfficiency returns the new readings for each slot.
func (s Slots) TimeEfficiency() Number {
	var c tally.Counts
	c.N[tally.Slots], c.N[tally.Arrivals] = s.Total, s.Arrivals()
	return Number(metric.Efficiency.Over(nil, &c).Value())
}

// Energy is the ledger of all stores together.
type Energy struct {
	Unit            string  `json:"unit"`
	JoulesPerUnit   float64 `json:"joules_per_unit,omitempty"` // 0 in the paper's units
	PerTransmission int64   `json:"per_transmission"`          // units
	energy.Ledger
	SpentOn Spending `json:"spent_on"`
}

// Spending splits the energy spent by its purpose, in units.
type Spending struct {
	Transmissions int64 `json:"transmissions"`
	Listening     int64 `json:"listening"`
	Sensing       int64 `json:"sensing"`
	Sleep         int64 `json:"sleep"`
}

// A Node is the result of one sensor.
type Node struct {
	ID                int           `json:"node"`
	Group             string        `json:"group,omitempty"`
	Readings          Readings      `json:"readings"`
	Transmissions     int64         `json:"transmissions"`
	Energy            energy.Ledger `json:"energy"`
	AgeOfInformationS Number        `json:"age_of_information_s"`
	LongestOutage     Outage        `json:"longest_outage"`
	DarkRounds        int64         `json:"dark_rounds"`
	GainDB            float64       `json:"gain_db,omitempty"`    // the mean gain of its best link
	PositionM         *[3]float64   `json:"position_m,omitempty"` // x, y and z
}

// A Round is the result of one round, for the whole network.
type Round struct {
	Number        int64         // from 1, warm-up included
	Start         time.Duration // virtual
	Measured      bool          // false during the warm-up
	Readings      Readings      // those taken in it, and the fates met in it
	Frames        int64
	Slots         Slots
	Transmissions int64
	Energy        energy.Ledger
	DarkSensors   int64
}
