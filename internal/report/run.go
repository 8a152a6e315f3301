package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

// Describe says in a few words what network a scenario is.
func Describe(s *scenarios.Scenario) string {
	resolved := keys.Encode(s)
	parts := []string{text.Plural(s.Sensors.Count, "sensor"), "protocol " + describeChoice(resolved.Get("protocol"))}
	if len(s.Groups) > 0 {
		parts[0] += " with " + text.Plural(len(s.Groups), "group")
	}
	switch {
	case isUnlimited(s):
		parts = append(parts, "unlimited energy")
	case s.Radio != nil: // these have too many parameters for one line
		parts = append(parts, resolved.Get("sensors.store.model").Text+" store", resolved.Get("sensors.harvester.model").Text+" harvester")
	default:
		parts = append(parts, "harvester "+describeChoice(resolved.Get("sensors.harvester")))
	}
	if len(s.Gateways) > 1 {
		parts = append(parts, text.Plural(len(s.Gateways), "gateway"))
	}
	if s.Channel.Count > 1 {
		parts = append(parts, text.Plural(s.Channel.Count, "channel"))
	}
	if s.Sensors.Firmware != "" {
		parts = append(parts, "firmware "+s.Sensors.Firmware)
	}
	for _, program := range s.Attached.Playing(s.Protocol).Written() {
		parts = append(parts, "attached "+text.Quote(program))
	}
	if len(s.Faults) > 0 {
		parts = append(parts, text.Plural(len(s.Faults), "fault"))
	}
	return strings.Join(parts, ", ")
}

func isUnlimited(s *scenarios.Scenario) bool { return s.Sensors.Store == energy.Unlimited{} }

func describeChoice(choice *keys.Node) string {
	var parameters []string
	for _, item := range choice.Items[1:] {
		if item.Kind == keys.Scalar && item.Text != "auto" {
			parameters = append(parameters, item.Key+" "+item.Text)
		}
	}
	if len(parameters) == 0 {
		return choice.Items[0].Text
	}
	return choice.Items[0].Text + " (" + strings.Join(parameters, ", ") + ")"
}

// Title names a scenario by its file if it has no name of its own, since the
// default name is that of one particular network.
func Title(s *scenarios.Scenario) string {
	if s.File() != "" && s.Name == scenarios.Default().Name {
		return s.File()
	}
	return s.Name
}

// Run writes the report of a run.
func Run(w io.Writer, r *emulator.Result) error {
	var p Page
	s := r.Scenario
	p.Line("Scenario %s, seed %d: %s measured after %s of warm-up", Title(s), r.Seed, text.Plural(r.Rounds, "round"), text.Count(s.Warmup))
	p.Line("%s", Describe(s))
	if r.Partial {
		p.Line("PARTIAL RESULT: interrupted after %s of %s", text.Count(r.Rounds), text.Plural(s.Rounds, "measured round"))
	}
	addCompletion(&p, r)
	p.Gap()
	metrics := p.Table("lrrrl")
	metrics.Row("", "measured", "95% interval", "analysis")
	for _, row := range []struct {
		name, meaning string
		emulator.Metric
	}{
		{"Delivery probability", "readings that arrived", r.DeliveryProbability},
		{"Time efficiency", map[bool]string{false: "slots that carried one", true: "readings for each slot"}[r.Slots.Surplus > 0], r.TimeEfficiency},
	} {
		metrics.Row(row.name, Decimal(row.Value), Range(row.CI95), Decimal(row.Analytic), row.meaning)
	}
	if m := r.Metrics["airtime_efficiency"]; math.Abs(float64(m.Value-r.TimeEfficiency.Value)) > 1e-9 {
		metrics.Row("Airtime efficiency", Decimal(m.Value), Range(m.CI95), "", "time in such slots, of all on the air")
	}
	for _, note := range r.AnalysisNotes {
		p.Paragraph(note)
	}
	p.Gap()
	totals := p.Table("lrrl")
	addReadings(totals, r.Readings)
	addSlots(totals, r)
	addEnergy(totals, r)
	addService(&p, r)
	addCustom(&p, r)
	addLinks(&p, r)
	addGroups(&p, r)
	addMonths(&p, r)
	addWorstServed(&p, r.WorstServed)
	addExpectations(&p, r)
	p.Gap()
	p.Line("Run %s, fingerprint %s", r.RunID, r.Fingerprint)
	return p.Print(w)
}

func addReadings(t *Table, r emulator.Readings) {
	t.Row("Readings", text.Count(r.Generated))
	t.Row("  delivered", text.Count(r.Delivered), share(r.Delivered, r.Generated))
	for _, cause := range trace.Causes() {
		if lost := r.Lost.By(cause); lost > 0 {
			t.Row("  lost: "+cause.String(), text.Count(lost), share(lost, r.Generated), cause.Meaning())
		}
	}
	if r.Pending > 0 {
		t.Row("  pending", text.Count(r.Pending), share(r.Pending, r.Generated), "still in a buffer at the end")
	}
}

func addSlots(t *Table, r *emulator.Result) {
	s := r.Slots
	t.Row()
	t.Row("Slots", text.Count(s.Total))
	t.Row("  successful", text.Count(s.Successful), share(s.Successful, s.Total), text.Count(s.Captured)+" of them captured despite interference")
	if s.Duplicates > 0 {
		t.Row("    duplicates", text.Count(s.Duplicates), share(s.Duplicates, s.Total), "repeated a reading that had arrived")
	}
	t.Row("  collided", text.Count(s.Collided), share(s.Collided, s.Total))
	if s.Drowned > 0 {
		t.Row("    drowned", text.Count(s.Drowned), share(s.Drowned, s.Total), "spoiled by noise or a jammer, and not by another sensor")
	}
	t.Row("  empty", text.Count(s.Empty), share(s.Empty, s.Total))
	perDelivery := ""
	if s.Arrivals() > 0 {
		perDelivery = fmt.Sprintf("%.2f per delivered reading", float64(r.Transmissions)/float64(s.Arrivals()))
	}
	t.Row()
	t.Row("Transmissions", text.Count(r.Transmissions), "", perDelivery)
	if r.ControlTransmissions > 0 {
		t.Row("  control", text.Count(r.ControlTransmissions), share(r.ControlTransmissions, r.Transmissions), "carried no reading")
	}
}

func addEnergy(t *Table, r *emulator.Result) {
	e := r.Energy
	if isUnlimited(r.Scenario) && e.JoulesPerUnit == 0 && len(r.Groups) == 0 {
		return
	}
	available, unit := e.Initial+e.Harvested, "units of "+e.Unit
	amount := text.Count[int64]
	if e.JoulesPerUnit > 0 {
		amount, unit = func(units int64) string { return joules(e, emulator.Number(units)) }, "in all sensors together"
	}
	row := func(label string, units int64, remark string) {
		t.Row(label, amount(units), share(units, available), remark)
	}
	t.Row()
	t.Row("Energy", amount(available), "", unit)
	row("  in: stored at start", e.Initial, "")
	row("  in: harvested", e.Harvested, "")
	row("  out: spent", e.Spent, "")
	if on := e.SpentOn; on.Transmissions < e.Spent {
		row("    on tries", on.Transmissions, amount(e.PerTransmission)+" each")
		row("    on listening", on.Listening, "")
		row("    on sensing", on.Sensing, "")
		row("    on sleep", on.Sleep, "")
	}
	if e.Leaked > 0 {
		row("  out: leaked", e.Leaked, "charging losses included")
	}
	row("  out: overflowed", e.Overflowed, "harvested into a full store")
	row("  out: stored at end", e.Final, "")
}

func addWorstServed(p *Page, nodes []emulator.Node) {
	if len(nodes) == 0 {
		return
	}
	p.Gap()
	t := p.Table("lrrrl")
	t.Row("Worst-served sensors", "readings", "delivered", "share", "main cause of loss")
	for _, node := range nodes {
		r := node.Readings
		name := fmt.Sprint("  sensor ", node.ID)
		if node.Group != "" {
			name += " (" + text.Shorten(node.Group) + ")"
		}
		t.Row(name, text.Count(r.Generated), text.Count(r.Delivered), share(r.Delivered, r.Generated), mainCause(r))
	}
}

func addExpectations(p *Page, r *emulator.Result) {
	if len(r.Expectations) == 0 {
		return
	}
	p.Gap()
	t := p.Table("lrlll")
	t.Row("Expectations", "value", "expected", "", "95% interval")
	for _, e := range r.Expectations {
		unit, ci95, verdict := unitOf(r, e.Metric), r.Metrics[e.Metric].CI95, "MISSED"
		if e.Met {
			verdict = "met"
		}
		t.Row("  "+string(e.Metric), observed(unit, e), expected(unit, e), verdict, unit.FormatRange(float64(ci95.Low), float64(ci95.High)))
	}
}

func unitOf(r *emulator.Result, name scenarios.Metric) metric.Unit {
	return metric.Named(string(name)).Unit.In(r.Scenario.Radio != nil)
}

// Missed lists the expectations that a run missed.
func Missed(r *emulator.Result) string {
	var missed []string
	for _, e := range r.Expectations {
		if unit := unitOf(r, e.Metric); !e.Met {
			missed = append(missed, fmt.Sprintf("%s is %s, expected %s", e.Metric, observed(unit, e), expected(unit, e)))
		}
	}
	return strings.Join(missed, "; ")
}

// observed gives a near miss the digits that show it.
func observed(unit metric.Unit, e emulator.Expectation) string {
	shown := unit.Format(float64(e.Value))
	switch {
	case !e.Value.Defined() && e.Met:
		return "never"
	case !e.Value.Defined():
		return "undefined"
	case unit == metric.Share && e.Value == 1, !e.Met && (e.Min != nil && unit.Format(*e.Min) == shown || e.Max != nil && unit.Format(*e.Max) == shown):
		return unit.Exact(float64(e.Value))
	}
	return shown
}

func expected(unit metric.Unit, e emulator.Expectation) string {
	switch {
	case e.Max == nil:
		return "at least " + unit.Exact(*e.Min)
	case e.Min == nil:
		return "at most " + unit.Exact(*e.Max)
	}
	return unit.Exact(*e.Min) + " to " + unit.Exact(*e.Max)
}

func plain(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
