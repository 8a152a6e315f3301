package sweep

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/metric"
	"github.com/ehnet/ehnet/internal/text"
)

// Objectives are varied paths or metrics, by falling priority. The decoder joins a list of them with commas.
type Objectives string

// Check is called by the decoder. The names are checked once the varied paths are known.
func (o Objectives) Check() error {
	if strings.EqualFold(string(o), "true") || strings.EqualFold(string(o), "false") {
		return errors.New("names no varied path or metric")
	}
	return nil
}

// Example is called by the decoder.
func (Objectives) Example() string { return "sensors.store.capacitance" }

// Objectives returns what the sweep is to find the best of, if anything, and the key that says so.
func (s *Section) Objectives() (key string, names []string) {
	key = "minimize"
	if s.Maximize != "" {
		key = "maximize"
	}
	return key, strings.FieldsFunc(string(s.Minimize+s.Maximize), func(r rune) bool { return r == ',' || r == ' ' })
}

func (r *resolver) objectives(s *Section, section *keys.Node) {
	key, names := s.Objectives()
	report := func(format string, args ...any) {
		r.report(section.Get(key), "sweep."+key, fmt.Errorf(format, args...))
	}
	varied := s.Paths()
	for i, name := range names {
		switch _, unknown := keys.Lookup(r.scenario, name); {
		case slices.Contains(names[:i], name):
			report("%s comes twice", text.Quote(name))
		case slices.Contains(varied, name), metric.Named(name) != nil:
		case unknown == nil:
			report("the sweep does not vary %s; give it values under sweep.vary", text.Quote(name))
		default:
			report("%s is not varied, nor a metric; %s", text.Quote(name), text.Suggest(name, slices.Concat(varied, metric.Names())))
		}
	}
	for _, path := range varied {
		if len(names) > 0 && strings.HasPrefix(path+".", "expect.") {
			report("all points must answer to the same bounds, so %s cannot vary", text.Quote(path))
		}
	}
}
