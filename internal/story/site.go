package story

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// A Group is a set of like sensors. Its name is "" if the scenario has no groups.
type Group struct {
	Name   string `json:"name"`
	IDs    string `json:"ids"`
	Energy Energy `json:"energy"`
}

// profiles returns the section of all sensors, and then that of each group.
func profiles(scenario *keys.Node) []*keys.Node {
	all := []*keys.Node{scenario.Get("sensors")}
	if groups := scenario.Get("groups"); groups != nil {
		all = append(all, groups.Items...)
	}
	return all
}

func nameOf(profile *keys.Node) string { return text.Printable(text.Shorten(textAt(profile, "name"))) }

// capacitances are by the names of groups, and under "" for the rest. Another kind of store has 0.
func capacitances(scenario *keys.Node) map[string]float64 {
	farads := map[string]float64{}
	for _, profile := range profiles(scenario) {
		own := sectionAt[energy.Capacitor](profile, "store").CapacitanceF
		if model := textAt(profile, "store.model"); model == "" || model == "capacitor" {
			own = cmp.Or(own, farads[""])
		}
		farads[nameOf(profile)] = own
	}
	return farads
}

func (s *Setup) readGroups(scenario *keys.Node) {
	farads := capacitances(scenario)
	s.Groups = []Group{}
	for i, g := range s.Legend.Groups {
		store := groupEnergy(g, s.Legend.JoulesPerUnit)
		var isNamed bool
		if store.farads, isNamed = farads[g.Name]; !isNamed {
			store.farads = farads[""]
		}
		s.Groups = append(s.Groups, Group{g.Name, g.IDs.String(), store})
		if i == 0 || store.Capacity > s.Energy.Capacity {
			s.Energy = store
		}
	}
}

// EnergyOf returns a sensor's store and costs.
func (s *Setup) EnergyOf(node int) *Energy {
	if i := s.Legend.GroupOf(node); i >= 0 {
		return &s.Groups[i].Energy
	}
	return &s.Energy
}

// A buffer is how a group keeps its readings.
type buffer struct {
	keeps, isInventory bool
	deadline           string // as written, or ""
}

func (s *Setup) readBuffers(scenario *keys.Node) {
	s.buffers = map[string]buffer{}
	for _, profile := range profiles(scenario) {
		at := func(path string) string {
			return strings.TrimPrefix(cmp.Or(textAt(profile, path), textAt(scenario, "sensors."+path)), "none")
		}
		b := buffer{isInventory: at("traffic.model") == string(scenarios.Once), deadline: text.Printable(text.Shorten(at("buffer.deadline")))}
		b.keeps = b.isInventory || at("buffer.size") != ""
		s.buffers[nameOf(profile)], s.HasBuffers = b, s.HasBuffers || b.keeps
	}
}

func (s *Setup) bufferOf(node int) buffer {
	if b, ok := s.buffers[s.Legend.GroupName(node)]; ok {
		return b
	}
	return s.buffers[""]
}

func (s *Setup) readReceivers(scenario *keys.Node, c scenarios.Channel) {
	radio := sectionAt[energy.Radio](scenario, "radio")
	s.TxPowerDBm, s.packetBytes = radio.TxPowerDBm, cmp.Or(s.Legend.PacketBits/8, energy.NoPreset.Radio().PacketBytes)
	s.cancelsCopies = c.Cancellation == channel.InFrame
	s.usesGains = s.cancelsCopies || c.Cancellation == channel.InSlot || scenario.Get("gateways") != nil
	switch {
	case c.NoiseDBm != nil && s.TxPowerDBm != nil:
		s.noise = fromDB(*c.NoiseDBm - *s.TxPowerDBm)
	case c.NoiseDB != nil:
		s.noise = fromDB(*c.NoiseDB)
	}
}

// Power writes a gain or a noise in dBm if the scenario allows, and else in dB.
func (s *Setup) Power(gain float64) string {
	if s.TxPowerDBm != nil {
		return fmt.Sprintf("%.1f dBm", *s.TxPowerDBm+toDB(gain))
	}
	return fmt.Sprintf("%.1f dB", toDB(gain))
}

// Jammed reports whether a slot's noise is more than the channel's own.
func (s *Setup) Jammed(noise float64) bool { return s.hasScenario && noise > s.noise*(1+1e-9) }

// RatioName says what a try's sir_db is in a slot with that much noise.
func RatioName(noise float64) string {
	if noise > 0 {
		return "SINR"
	}
	return "SIR"
}

func toDB(ratio float64) float64 { return 10 * math.Log10(ratio) }

func fromDB(dB float64) float64 { return math.Pow(10, dB/10) }

// Files lists the paths that a header's scenario names, as they are written. It opens none.
func Files(header trace.Header) (paths []string) {
	scenario, _ := keys.Parse("header", header.Scenario) // what cannot be read names none
	for _, file := range scenario.Find(func(n *keys.Node) bool {
		return (n.Key == "file" || n.Key == "positions" || n.Key == "firmware") && n.Text != ""
	}) {
		paths = append(paths, file.Text)
	}
	return paths
}
