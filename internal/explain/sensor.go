package explain

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/compare"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/random"
	"github.com/ehnet/ehnet/scenarios"
)

// A sensor is what the scenario gives one.
type sensor struct {
	profile *scenarios.Profile
	place   *scenarios.Place // nil without positions
	key     random.Key
}

// A lineup finds the ways in which one sensor differs from the others.
type lineup struct {
	*Question
	own    sensor
	others []sensor
}

func (q *Question) addDifferences() error {
	s, l := q.scenario, lineup{Question: q}
	places, err := s.Positions()
	if err != nil {
		return err
	}
	for i, c := range q.cohorts {
		for _, span := range c.IDs {
			for id := int(span.First); id <= int(span.Last); id++ {
				one := sensor{profile: &q.cohorts[i].Profile, key: random.NewKey(s.Seed, s.Replication, id)}
				if places != nil {
					one.place = &places[id-1]
				}
				if id == q.Node {
					l.own = one
				} else {
					l.others = append(l.others, one)
				}
			}
		}
	}
	if len(l.others) > 0 {
		l.addLink()
		l.addHarvest()
		l.addKeys()
	}
	for i, program := range s.Attached {
		if program.Names(q.Node) {
			q.add(factor{"attach", program.String(), true, func(t *study.Trial) { t.Scenario.Attached = slices.Delete(slices.Clone(s.Attached), i, i+1) }}, "")
		}
	}
	return nil
}

// differs adds a factor that changes copies of the sensor's profile and place.
func (l *lineup) differs(name, what string, change func(*scenarios.Profile, *scenarios.Place)) {
	own := l.own
	l.add(factor{name, what, true, func(t *study.Trial) {
		w := &t.WhatIf
		if w.Profile == nil {
			if w.Profile = new(*own.profile); own.place != nil {
				w.Place = new(*own.place)
			}
		}
		change(w.Profile, w.Place)
	}}, "")
}

// typical returns the other sensor with the median of a number, and whether this one's is another.
func (l *lineup) typical(number func(sensor) float64) (median sensor, differs bool) {
	numbers := make([]float64, len(l.others))
	for i, other := range l.others {
		numbers[i] = number(other)
	}
	middle := slices.Sorted(slices.Values(numbers))[len(numbers)/2]
	return l.others[slices.Index(numbers, middle)], math.Abs(number(l.own)-middle) > 1e-9
}

func gainDB(s sensor) float64 {
	if s.place != nil {
		return s.profile.GainDB + s.place.GainDB
	}
	return s.profile.GainDB
}

// distanceM is that to the nearest gateway.
func (l *lineup) distanceM(s sensor) float64 {
	if s.place != nil {
		nearest := math.Inf(1)
		for _, gateway := range l.scenario.Receivers() {
			nearest = min(nearest, s.place.DistanceM(gateway))
		}
		return nearest
	}
	if s.profile.DistanceM == 0 {
		return l.scenario.Channel.ReferenceDistanceM
	}
	return air.DrawDistanceM(s.key, s.profile.DistanceM, s.profile.MaxDistanceM)
}

func (l *lineup) addLink() {
	if median, differs := l.typical(gainDB); differs {
		l.differs("gain", fmt.Sprintf("its gain (%.4g dB, where a typical sensor has %.4g dB)", gainDB(l.own), gainDB(median)),
			func(p *scenarios.Profile, _ *scenarios.Place) { p.GainDB += gainDB(median) - gainDB(l.own) })
	}
	if median, differs := l.typical(l.distanceM); differs {
		far := fmt.Sprintf("(%.1f m from the nearest gateway, where a typical sensor is %.1f m)", l.distanceM(l.own), l.distanceM(median))
		if median.place != nil {
			l.differs("position", "its position "+far, func(_ *scenarios.Profile, at *scenarios.Place) { at.Point = median.place.Point })
		} else {
			l.differs("distance", "its distance "+far, func(p *scenarios.Profile, _ *scenarios.Place) { p.DistanceM, p.MaxDistanceM = l.distanceM(median), 0 })
		}
	}
	if sigmaDB := l.scenario.Channel.ShadowingDB; sigmaDB > 0 {
		var drawn []string
		for gateway := range l.scenario.Receivers() {
			drawn = append(drawn, fmt.Sprintf("%+.1f dB", air.DrawShadowingDB(l.own.key, gateway, sigmaDB)))
		}
		what := fmt.Sprintf("the shadowing that it drew (%s)", text.Shorten(strings.Join(drawn, ", ")))
		l.add(factor{"shadowing", what, true, func(t *study.Trial) { t.WhatIf.NoShadowing = true }}, "")
	}
}

func (l *lineup) addHarvest() {
	if l.own.place != nil {
		if median, differs := l.typical(func(s sensor) float64 { return s.place.Scale }); differs {
			l.differs("scale", fmt.Sprintf("its harvest scale (%.4g%%, where a typical sensor has %.4g%%)", 100*l.own.place.Scale, 100*median.place.Scale),
				func(_ *scenarios.Profile, at *scenarios.Place) { at.Scale = median.place.Scale })
		}
	}
	if !reflect.DeepEqual(even(l.own.profile.Harvester), l.own.profile.Harvester) {
		l.differs("spread", "its draw from the harvesters' spread", func(p *scenarios.Profile, _ *scenarios.Place) { p.Harvester = even(p.Harvester) })
	}
}

// even returns a harvester that gives every sensor the mean.
func even(harvester energy.Harvester) energy.Harvester {
	switch h := harvester.(type) {
	case energy.Solar:
		h.Spread = 0
		return h
	case energy.Office:
		h.Spread = 0
		return h
	case scenarios.Measured:
		h.Spread, h.OffsetSpread = 0, 0
		return h
	}
	return harvester
}

// addKeys compares the other keys of the profile with the values that most sensors have.
func (l *lineup) addKeys() {
	members := map[*scenarios.Profile]int{}
	for _, other := range l.others {
		members[other.profile]++
	}
	for field := range reflect.TypeFor[scenarios.Profile]().Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if key == "gain" || key == "distance" || key == "max_distance" {
			continue
		}
		usual := l.commonest(key, members)
		var parts []string
		for _, setting := range compare.Differing("", keys.At(l.own.profile, key), keys.At(usual, key)) {
			if setting.Follows {
				continue
			}
			own, most := text.Shorten(cmp.Or(setting.Values[0], "none")), text.Shorten(cmp.Or(setting.Values[1], "none"))
			parts = append(parts, strings.TrimSpace(fmt.Sprintf("%s %s, where most have %s", setting.Path, own, most)))
		}
		if parts != nil {
			l.differs(key, fmt.Sprintf("its %s (%s)", key, strings.Join(parts, "; ")), func(p *scenarios.Profile, _ *scenarios.Place) {
				reflect.ValueOf(p).Elem().FieldByIndex(field.Index).Set(reflect.ValueOf(usual).Elem().FieldByIndex(field.Index))
			})
		}
	}
}

// commonest returns a profile with the value of a key that the most members have.
func (l *lineup) commonest(key string, members map[*scenarios.Profile]int) (usual *scenarios.Profile) {
	holders, most := map[string]int{}, 0
	for i := range l.cohorts {
		profile, value := &l.cohorts[i].Profile, ""
		if node := keys.At(profile, key); node != nil {
			value = node.Flow()
		}
		if holders[value] += members[profile]; holders[value] >= most {
			usual, most = profile, holders[value]
		}
	}
	return usual
}
