// Package story puts a trace's events together into rounds, and tells what
// became of a reading. The why command and the viewer both speak through it.
package story

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A Setup is what a trace's header says of its run. The scenario is not loaded,
// since it may name a protocol or a file that only its author has. What the
// header does not say is zero.
type Setup struct {
	Name     string        `json:"name"`
	Seed     string        `json:"seed"`
	Protocol string        `json:"protocol"` // with its parameters
	Sensors  int           `json:"sensors"`
	Warmup   int64         `json:"warmup"`
	Energy   Energy        `json:"energy"` // of the largest store
	Groups   []Group       `json:"groups"` // as the Legend counts them
	Legend   *trace.Legend `json:"-"`
	// ThresholdDB is nil if it is not known, or capture is off.
	ThresholdDB *float64      `json:"threshold_db"`
	CaptureOff  bool          `json:"capture_off"`
	Slot        time.Duration `json:"-"`
	Round       time.Duration `json:"-"` // 0 if the scenario leaves it open
	Expected    []string      `json:"-"` // the metrics that the scenario bounds
	TxPowerDBm  *float64      `json:"tx_power_dbm"`
	HasBuffers  bool          `json:"has_buffers"` // some reading may outlast its round

	buffers        map[string]buffer // by group
	packetBytes    int
	cancelsCopies  bool
	usesGains      bool    // of every sender at every gateway
	threshold      float64 // as a power ratio, which holds against noise even without capture; 0 if not known
	filters        []trace.Filter
	faults         []fault
	noise          float64 // without a jammer
	hasScenario    bool
	isFirstRelease bool
}

// NewSetup reads a header.
func NewSetup(header trace.Header) *Setup {
	scenario, _ := keys.Parse("header", header.Scenario) // what cannot be read stays unknown
	if scenario == nil {
		scenario = &keys.Node{}
	}
	s := &Setup{
		Name: textAt(scenario, "name"), Seed: textAt(scenario, "seed"), Protocol: describeProtocol(scenario),
		Sensors: int(countAt(scenario, "sensors.count")), Warmup: countAt(scenario, "warmup"),
		Energy: scenarioEnergy(scenario), CaptureOff: textAt(scenario, "channel.capture") == "false",
		Legend: trace.NewLegend(header), filters: header.Filters, faults: readFaults(scenario), hasScenario: scenario.Get("channel") != nil,
	}
	s.isFirstRelease = header.ModelVersion == 0
	s.readGroups(scenario)
	if expect := scenario.Get("expect"); expect != nil {
		for _, bounds := range expect.Items {
			s.Expected = append(s.Expected, bounds.Key)
		}
	}
	timing, channel := sectionAt[scenarios.Timing](scenario, "timing"), sectionAt[scenarios.Channel](scenario, "channel")
	s.Slot, s.Round = timing.Slot, timing.Round
	if channel.ThresholdDB > 0 && !s.CaptureOff {
		s.ThresholdDB = &channel.ThresholdDB
	}
	if channel.ThresholdDB > 0 {
		s.threshold = fromDB(channel.ThresholdDB)
	}
	s.readBuffers(scenario)
	s.readReceivers(scenario, channel)
	return s
}

// maxSensors is the largest network that a scenario allows.
const maxSensors = 10_000_000

// NewReplay returns the tally for the trace's events.
func (s *Setup) NewReplay() tally.Replay {
	network, groupOf := s.Legend.Network, s.Legend.GroupOf
	if len(network.Groups) == 0 {
		network.Groups, groupOf = []trace.Group{{PerTry: max(1, s.Energy.PerTry)}}, func(int) int { return 0 }
	}
	return tally.Replay{
		Tally: tally.New(network.Counted(min(s.Sensors, maxSensors), groupOf)), Warmup: s.Warmup, SlotLength: s.Slot,
		Period: scenarios.Timing{Round: max(0, s.Round)}.Clock().Round,
	}
}

// sectionAt is for values with units, which the scenario's own decoder knows best.
func sectionAt[Section any](scenario *keys.Node, path string) (section Section) {
	if node := scenario.Get(path); node != nil {
		_, _ = keys.Decode(node, &section, 0) // a key that it does not know leaves the others good
	}
	return section
}

func textAt(scenario *keys.Node, path string) string {
	if node := scenario.Get(path); node != nil {
		return node.Text
	}
	return ""
}

func countAt(scenario *keys.Node, path string) int64 {
	n, err := strconv.ParseUint(textAt(scenario, path), 10, 62)
	if err != nil {
		return 0
	}
	return int64(n)
}

func describeProtocol(scenario *keys.Node) string {
	var parameters []string
	if protocol := scenario.Get("protocol"); protocol != nil {
		for _, item := range protocol.Items {
			if item.Key != "name" && item.Kind == keys.Scalar && item.Text != "auto" {
				parameters = append(parameters, item.Key+" "+item.Text)
			}
		}
	}
	name := textAt(scenario, "protocol.name")
	if len(parameters) == 0 {
		return name
	}
	return name + " (" + strings.Join(parameters, ", ") + ")"
}

// HasNode reports whether the trace's filters let a node's events through.
func (s *Setup) HasNode(node int) bool {
	return !slices.ContainsFunc(s.filters, func(f trace.Filter) bool { return !f.Nodes.Allow(int64(node)) })
}

// HasRound reports whether the trace's filters let a round's events through.
func (s *Setup) HasRound(round int64) bool {
	return !slices.ContainsFunc(s.filters, func(f trace.Filter) bool { return !f.Rounds.Allow(round) })
}

// firstRoundLeftOut returns the first from a round on that the trace's filters drop.
func (s *Setup) firstRoundLeftOut(from int64) int64 {
	first := int64(math.MaxInt64)
	for _, f := range s.filters {
		next := from
		for len(f.Rounds) > 0 && next < first {
			i := slices.IndexFunc(f.Rounds, func(r trace.Range) bool { return r.First <= next && next <= r.Last })
			if i < 0 {
				first = next
			} else {
				next = min(f.Rounds[i].Last, math.MaxInt64-1) + 1
			}
		}
	}
	return first
}

// RoundsWithin returns those from first to last that the trace's filters let through.
func (s *Setup) RoundsWithin(first, last int64) (held trace.Ranges) {
	starts := []int64{first}
	for _, f := range s.filters {
		for _, r := range f.Rounds {
			starts = append(starts, max(first, r.First))
		}
	}
	slices.Sort(starts)
	for _, start := range starts {
		if start <= last && s.HasRound(start) && (held == nil || start > held[len(held)-1].Last) {
			held = append(held, trace.Range{First: start, Last: min(last, s.firstRoundLeftOut(start)-1)})
		}
	}
	return held
}

// HasKinds reports whether the trace's filters let all of these kinds through.
func (s *Setup) HasKinds(kinds ...trace.Kind) bool {
	for _, kind := range kinds {
		if slices.ContainsFunc(s.filters, func(f trace.Filter) bool { return len(f.Kinds) > 0 && !slices.Contains(f.Kinds, kind) }) {
			return false
		}
	}
	return true
}

// HasAllEvents reports whether the trace has passed no filter.
func (s *Setup) HasAllEvents() bool { return len(s.filters) == 0 }

// HasAllRounds reports whether the trace's filters let every round through.
func (s *Setup) HasAllRounds() bool {
	return !slices.ContainsFunc(s.filters, func(f trace.Filter) bool { return len(f.Rounds) > 0 })
}

// HasAllNodes reports whether the trace's filters let every node through.
func (s *Setup) HasAllNodes() bool {
	return !slices.ContainsFunc(s.filters, func(f trace.Filter) bool { return len(f.Nodes) > 0 })
}
