package link

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/catalog"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/sensor"
)

// A key is one of a program's protocol, in the words of its greeting.
type key struct{ name, kind, standard, bounds, help string }

const maxKeys = 100

var (
	protocolTable = catalog.For(reflect.TypeFor[protocols.Protocol]())
	protocolName  = pattern(`^[a-z][a-z0-9_-]{0,63}$`)
	keyName       = pattern(`^[a-z][a-z0-9_]{0,63}$`)
	keyBounds     = pattern(`^[[(](-?\d{1,20}(\.\d+)?(e[-+]?\d\d?)?)?,(-?\d{1,20}(\.\d+)?(e[-+]?\d\d?)?)?[])]$`)
	keyKinds      = map[string]any{"int": int64(0), "float": 0.0, "bool": false, "str": ""}
)

// pattern waits with compiling, since most commands attach nothing.
func pattern(written string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(written) })
}

// Declared is embedded in the protocol of a program, which has no side in Go.
type Declared struct{}

// NewSensor is never called: [Cast.Check] refuses a sensor that nobody plays.
func (Declared) NewSensor() sensor.MAC { return nil }

// NewCenter is called only if nobody plays the center.
func (Declared) NewCenter(fusioncenter.Network) (fusioncenter.MAC, error) {
	return nil, errors.New("name: no attached program plays its fusion center; attach one without IDS=, or with center=")
}

func nameOf(protocol protocols.Protocol) string {
	entry, _ := protocolTable.Of(protocol)
	return entry.Name
}

func isDeclared(protocol protocols.Protocol) bool {
	t := reflect.TypeOf(protocol)
	return t.Kind() == reflect.Struct && t.NumField() > 0 && t.Field(0).Type == reflect.TypeFor[Declared]()
}

// declare registers the program's protocol as a struct with tags, just as one in Go is, so that
// every tool knows its keys. A program that has the name of a known protocol stands in for it.
func (g *greeting) declare() error {
	if _, known := protocolTable.Named(g.protocol); known || g.protocol == "" {
		return nil
	}
	if !protocolName().MatchString(g.protocol) {
		return fmt.Errorf("%s cannot name a protocol; use lower-case letters, digits, - and _, and start with a letter", text.Quote(g.protocol))
	} else if len(g.keys) > maxKeys {
		return fmt.Errorf("its %d keys pass the limit of %d", len(g.keys), maxKeys)
	}
	fields := []reflect.StructField{{Name: "Declared", Anonymous: true, Type: reflect.TypeFor[Declared](), Tag: tag("of", g.protocol)}}
	standard := &keys.Node{Kind: keys.Map}
	for i, k := range g.keys {
		if err := k.check(g.keys[:i]); err != nil {
			return fmt.Errorf("its key %s %w", text.Quote(k.name), err)
		}
		fields = append(fields, reflect.StructField{
			Name: fmt.Sprint("Key", i), Type: reflect.TypeOf(keyKinds[k.kind]),
			Tag: tag("yaml", k.name) + tag("range", strings.TrimPrefix(k.bounds, "-")) + tag("doc", k.help),
		})
		standard.Set(k.name, &keys.Node{Kind: keys.Scalar, Text: k.standard})
	}
	defaults := reflect.New(reflect.StructOf(fields))
	if problems, _ := keys.Decode(standard, defaults.Interface(), 0); len(problems) > 0 {
		return fmt.Errorf("the default of its key %s: %s", problems[0].Path, problems[0].Message)
	}
	protocols.Register(g.protocol, "Played by an attached program.", defaults.Elem().Interface().(protocols.Protocol))
	return nil
}

func tag(name, value string) reflect.StructTag {
	return reflect.StructTag(name + ":" + strconv.Quote(value) + " ")
}

func (k key) check(earlier []key) error {
	switch {
	case !keyName().MatchString(k.name) || k.name == "name":
		return errors.New("needs another name: of lower-case letters, digits and _, and not name itself")
	case slices.ContainsFunc(earlier, func(other key) bool { return other.name == k.name }):
		return errors.New("is declared twice")
	case keyKinds[k.kind] == nil:
		return fmt.Errorf("has the type %s; allowed: int, float, bool, str", text.Quote(k.kind))
	case k.bounds != "-" && !keyBounds().MatchString(k.bounds):
		return fmt.Errorf("has the range %s; write as in [0,10], (0,1] or [1,]", text.Quote(k.bounds))
	}
	return nil
}
