package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/harvestfile"
	"github.com/ehnet/ehnet/internal/infile"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/random"
)

// Measured is the harvester "trace": light or power from a file. It is here and
// not in package energy because the model reads no files.
type Measured struct {
	File       string  `yaml:"file" file:"yes" doc:"A table of measured light or power. 'ehnet harvest FILE' shows how it is read."`
	AreaM2     float64 `yaml:"area" range:"[1e-8,10]" unit:"m2" words:"auto=0" doc:"Area of the cell, for a file of light. auto: 10cm2."`
	Efficiency float64 `yaml:"efficiency" range:"(0,1]" unit:"%" words:"auto=0" doc:"The share that becomes power. auto: 15% of light, and all of a measured power."`
	energy.Exposure
	Start        Position      `yaml:"start" doc:"Where in the file round 1 lies: a date, or a time from its beginning."`
	Offset       time.Duration `yaml:"offset" range:"[-8760h,8760h]" doc:"Shifts these sensors' place in the file, and not the calendar."`
	OffsetSpread time.Duration `yaml:"offset_spread" range:"[0,8760h]" doc:"Each sensor draws its own further offset, evenly within this much either way."`
	Loop         bool          `yaml:"loop" doc:"Starts the file again at its end. If false, a run that outlasts the file is refused."`
	FileFormat
}

// FileFormat settles what a file leaves open. Each is an option of 'ehnet harvest' too.
type FileFormat struct {
	Column        string        `yaml:"column" doc:"The column of values: a name, or a number from 1. A+B adds two up."`
	Unit          string        `yaml:"unit" doc:"Its unit, such as W/m2, lux, Wh/m2, mW, dBm, uA or V."`
	Dates         string        `yaml:"dates" doc:"The order within a date: dmy, mdy or ymd."`
	Decimal       string        `yaml:"decimal" doc:"The decimal mark: point or comma."`
	Step          time.Duration `yaml:"step" range:"[1ns,8760h]" words:"auto=0" doc:"The time between rows, in place of any time in the file."`
	VoltageV      float64       `yaml:"voltage" range:"(0,1000]" unit:"V" words:"none=0" doc:"The voltage at which a measured current flows."`
	VoltageColumn string        `yaml:"voltage_column" doc:"A column of voltages, in place of one."`
	LuxPerWm2     float64       `yaml:"lux_per_wm2" range:"[1,683]" words:"auto=0" doc:"Lux for 1 W/m2. auto: 120, as in daylight."`
	Time          string        `yaml:"time" doc:"The columns with the time, as in 2 or Date,Clock or year=1,doy=2,time=3."`
	TimeUnit      string        `yaml:"time_unit" doc:"The unit of a time that is a plain number."`
	Stamps        string        `yaml:"stamps" doc:"Whether a row's time is the start, the middle or the end of its interval."`
	Gaps          string        `yaml:"gaps" doc:"Fills gaps with the last value (hold) or with zero."`
	Missing       string        `yaml:"missing" doc:"One more value that stands for no reading."`
	Where         string        `yaml:"where,omitempty" doc:"Reads only the rows with this COLUMN=VALUE. Separate several by commas."`
	LoadOhms      float64       `yaml:"load,omitempty" range:"[1e-6,1e12]" unit:"Ohm" words:"none=0" doc:"The resistor at which a voltage or a current was measured."`
}

func init() {
	energy.RegisterHarvester("trace", "Light or power measured in a file. It needs a radio section.",
		Measured{Exposure: energy.Exposure{Scale: 1}, Start: "0s", Loop: true})
}

// A Position is a place in a file: a date, or a time from its beginning.
type Position string

// Example returns well-formed positions.
func (Position) Example() string { return "30d, " + energy.Date("").Example() }

// Check says whether the position is well-formed.
func (p Position) Check() error {
	if elapsed, err := keys.ParseDuration(string(p)); err == nil && elapsed >= 0 || energy.Date(p).Check() == nil {
		return nil
	}
	return errors.New("is neither a duration nor a date in the order year, month, day")
}

func (p Position) in(series *harvestfile.Series) (time.Duration, error) {
	elapsed, err := keys.ParseDuration(string(p))
	if err != nil {
		if !series.HasDate {
			return 0, errors.New("the file has no dates; give a time from its beginning, as in 6h")
		}
		date, _ := energy.Date(p).From(series.Start.Truncate(24 * time.Hour))
		if series.TypicalYear { // its year means nothing
			date, _ = energy.Date(date.Format("1-2 15:04:05")).From(series.Start.Truncate(24 * time.Hour))
		}
		if elapsed = date.Sub(series.Start); elapsed > -24*time.Hour && date.Day() == series.Start.Day() {
			elapsed = max(0, elapsed) // the file's first day begins with its first row
		}
	}
	if elapsed < 0 || elapsed >= series.Duration {
		from := "its beginning"
		if series.HasDate {
			from = series.Start.Format("2006-01-02 15:04")
		}
		return 0, fmt.Errorf("%s is not in the file, which covers %s from %s", p, harvestfile.Span(series.Duration), from)
	}
	return elapsed, nil
}

// Validate checks that there is a file.
func (m Measured) Validate() error {
	if m.File == "" {
		return errors.New("file: name the file of measured light or power")
	}
	return nil
}

var seriesCache infile.Cache[FileFormat, *harvestfile.Series]

func (m Measured) read(path string) (*harvestfile.Series, error) {
	series, err := seriesCache.Get(path, m.FileFormat, func() (*harvestfile.Series, error) {
		return harvestfile.Read(path, harvestfile.Options(m.FileFormat))
	})
	if question, ok := errors.AsType[*harvestfile.OptionError](err); ok {
		return nil, fmt.Errorf("%s: %s", question.Option, question.Naming("this key"))
	}
	if err != nil {
		return nil, fmt.Errorf("file: %w", err)
	}
	return series, nil
}

// Supply implements [energy.Harvester].
func (m Measured) Supply(site energy.Site) (energy.Supply, error) {
	if !site.Physical() {
		return energy.Supply{}, energy.ErrNeedsRadio
	}
	series, err := m.read(site.Path(m.File))
	if err != nil {
		return energy.Supply{}, err
	}
	start, err := m.Start.in(series)
	if err != nil {
		return energy.Supply{}, fmt.Errorf("start: %w", err)
	}
	first := start + m.Offset
	wraps := first-m.OffsetSpread < 0 || site.Duration > series.Duration-first-m.OffsetSpread
	if wraps && !m.Loop {
		return energy.Supply{}, fmt.Errorf("loop: the run, warm-up and offsets included, needs %s from %s into the file, which covers %s; shorten it, or let the file loop",
			harvestfile.Span(site.Duration), harvestfile.Span(max(0, first)), harvestfile.Span(series.Duration))
	}
	factor := cmp.Or(m.Efficiency, 1)
	if series.PerArea {
		factor = cmp.Or(m.AreaM2, 10e-4) * cmp.Or(m.Efficiency, 0.15)
	} else if m.AreaM2 > 0 {
		return energy.Supply{}, fmt.Errorf("area: the file holds harvested power (%s), not light; use scale for another size of cell", series.Unit)
	}
	supply, err := site.SteppedSupply(series.PeakSI*factor*m.Greatest(), func(draws *random.Stream) (energy.Joules, energy.NextChange) {
		scale := factor * m.Draw(draws)
		shift := first + time.Duration((2*draws.Float64()-1)*float64(m.OffsetSpread))
		place := func(t time.Duration) time.Duration { // in the file, which repeats without end
			return ((t%series.Duration+shift)%series.Duration + series.Duration) % series.Duration
		}
		joules := func(from, to time.Duration) float64 { return scale * looped(series, place(from), to-from) }
		return joules, func(after time.Duration) time.Duration {
			at := place(after)
			return after + series.NextEdge(at) - at
		}
	})
	if series.HasDate {
		supply.Start = series.Start.Add(start)
	}
	for _, warning := range series.Warnings {
		supply.Warnings = append(supply.Warnings, m.File+": "+warning)
	}
	if series.HasDate && series.Duration < 360*24*time.Hour && site.Duration > 2*series.Duration {
		supply.Warnings = append(supply.Warnings, fmt.Sprintf("%s covers %s and is played %.0f times over, so the run has no seasons but the file's",
			m.File, harvestfile.Span(series.Duration), float64(site.Duration)/float64(series.Duration)))
	}
	if wraps && series.HasDate && series.Duration%(24*time.Hour) != 0 {
		supply.Warnings = append(supply.Warnings, fmt.Sprintf("%s loops after %s, which is not a whole number of days, so day and night will drift", m.File, harvestfile.Span(series.Duration)))
	}
	return supply, err
}

// looped integrates the series, repeated without end, over a length of time.
func looped(series *harvestfile.Series, from, length time.Duration) float64 {
	period := series.Duration
	loops, to := length/period, from+length%period
	if to > period {
		loops, to = loops+1, to-period
	}
	joules := series.Cumulative(to) - series.Cumulative(from)
	if loops > 0 {
		joules += float64(loops) * series.Cumulative(period)
	}
	return joules
}
