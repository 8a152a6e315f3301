package keys

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/catalog"
	"github.com/ehnet/ehnet/internal/text"
)

// A Target is the key that a dotted path names.
type Target struct {
	// Unused says that the key belongs to a protocol, model or optional section that the struct does not have.
	Unused bool

	field field
	kind  reflect.Type
	value reflect.Value
	// other is the sibling that takes the same thing in another unit, if there is one.
	other *Target
	// namesakes yields the keys of that name in every entry of a choice, if it is a parameter of one.
	namesakes iter.Seq[Target]
}

// Lookup finds the key at a dotted path of a struct. A parameter of a choice
// is sought in the chosen entry first, and then in the others.
func Lookup(root any, path string) (Target, error) {
	if target, ok := (field{}).lookup(reflect.Indirect(reflect.ValueOf(root)), path); ok && !strings.Contains("."+path+".", "..") {
		return target, nil
	}
	var known []string
	for _, key := range Describe(root) {
		if _, ok := (field{}).lookup(reflect.Indirect(reflect.ValueOf(root)), key.Path); !ok {
			continue
		}
		if strings.HasSuffix(key.Path, "."+path) {
			return Target{}, fmt.Errorf("unknown key; did you mean %s?", key.Path)
		}
		if strings.Count(key.Path, ".") >= strings.Count(path, ".") {
			known = append(known, key.Path)
		}
	}
	if nearest := text.Nearest(path, known); nearest != "" {
		return Target{}, fmt.Errorf("unknown key; did you mean %s?", nearest)
	}
	return Target{}, errors.New("unknown key; write its whole path, as in sensors.harvester.rate")
}

// At returns what a struct holds at a dotted path, or nil, without encoding the rest.
func At(root any, path string) *Node {
	target, ok := field{}.lookup(reflect.Indirect(reflect.ValueOf(root)), path)
	if !ok || !target.value.IsValid() || target.field.isAbsent(target.value) {
		return nil
	}
	return target.Value()
}

func (f field) lookup(v reflect.Value, path string) (Target, bool) {
	t := v.Type()
	key, rest, _ := strings.Cut(path, ".")
	switch {
	case t.Kind() == reflect.Pointer && v.IsNil():
		target, ok := f.lookup(withDefaults(t.Elem()), path)
		target.Unused, target.value = path != "", reflect.Value{}
		return target, ok
	case t.Kind() == reflect.Pointer:
		return f.lookup(v.Elem(), path)
	case path == "":
		return Target{field: f, kind: t, value: v}, true
	case t.Kind() == reflect.Interface:
		return lookupChoice(v, path)
	case t.Kind() == reflect.Slice:
		list := f.encode(v)
		if i := slices.Index(list.Items, list.child(key)); i >= 0 {
			return f.lookup(v.Index(i), rest)
		}
	case f.list != "" && strings.Trim(key, "0123456789") == "": // an item of the lone list that stands for the section
		return field{}.lookup(v, join(f.list, path))
	case hasOwnNames(t):
		return f.lookupOwnName(v, path)
	case t.Kind() == reflect.Map:
		for _, name := range catalog.For(t.Key()).Names() {
			if rest, ok := strings.CutPrefix(path+".", name+"."); ok {
				return f.lookup(reflect.Zero(t.Elem()), strings.TrimSuffix(rest, "."))
			}
		}
	}
	fields := fieldsOf(t)
	if i := slices.IndexFunc(fields, func(f field) bool { return f.key == key && !f.unresolved }); i >= 0 {
		target, ok := fields[i].lookup(v.FieldByIndex(fields[i].index), rest)
		if sibling, found := findField(fields, fields[i].or); found && rest == "" {
			target.other = &Target{field: sibling, kind: target.kind, value: v.FieldByIndex(sibling.index)}
		}
		return target, ok
	}
	return Target{}, false
}

func lookupChoice(v reflect.Value, path string) (Target, bool) {
	table := catalog.For(v.Type())
	if path == table.Selector {
		chosen, _ := table.Of(v.Interface())
		return Target{kind: v.Type(), value: reflect.ValueOf(chosen.Name)}, true
	}
	namesakes := func(yield func(Target) bool) {
		for _, entry := range table.Entries() {
			target, ok := (field{}).lookup(reflect.ValueOf(entry.Value), path)
			if target.Unused, target.value = true, (reflect.Value{}); ok && !yield(target) {
				return
			}
		}
	}
	if !v.IsNil() {
		if target, ok := (field{}).lookup(v.Elem(), path); ok {
			target.namesakes = namesakes
			return target, true
		}
	}
	for target := range namesakes {
		target.namesakes = namesakes
		return target, true
	}
	return Target{}, false
}

// For returns the target as it reads a value: in its own unit, or in its other
// one. A value that only another protocol's or model's key of that name takes is
// read as that key's, since a sweep may vary the choice too.
func (t Target) For(value *Node) Target {
	if t = t.inUnitOf(value); t.namesakes == nil || value == nil || t.check(value) == nil {
		return t
	}
	for namesake := range t.namesakes {
		if namesake = namesake.inUnitOf(value); namesake.check(value) == nil {
			return namesake
		}
	}
	return t
}

func (t Target) inUnitOf(value *Node) Target {
	if t.other != nil && value != nil && t.field.passesOn(value.Text, t.other.field) {
		t.field, t.other = t.other.field, nil
	}
	return t
}

// Value returns what the struct holds at the key, or nil if it holds nothing.
func (t Target) Value() *Node {
	if !t.value.IsValid() {
		return nil
	}
	if t.other != nil && t.value.IsZero() && !t.other.value.IsZero() {
		return t.other.Value()
	}
	return t.field.encode(t.value)
}

// Check says what is wrong with a single value for this key. Lists and
// sections pass, since they can be judged only in their place.
func (t Target) Check(value *Node) error { return t.For(value).check(value) }

func (t Target) check(value *Node) error {
	switch kind := t.kind.Kind(); {
	case value.Kind == Null:
		return fmt.Errorf("has no value; allowed: %s", t.field.allowed(t.kind))
	case value.Kind != Scalar, kind == reflect.Struct, kind == reflect.Map, kind == reflect.Slice:
		return nil
	case kind == reflect.Interface:
		_, err := choose(catalog.For(t.kind), value.Text)
		return err
	}
	return t.field.setScalar(reflect.New(t.kind).Elem(), value.Text)
}

// Spell returns the one spelling of a value that has passed [Target.Check]:
// 3 dB and 3.0 are both 3. A number keeps its unit only if it needs it.
func (t Target) Spell(value *Node) string {
	if t = t.For(value); value.Kind != Scalar {
		return value.Flow()
	}
	if t.kind.Kind() == reflect.Interface {
		return strings.ToLower(strings.TrimSpace(value.Text))
	}
	v := reflect.New(t.kind).Elem()
	if t.field.rounds != "" && value.Text != "0" {
		if _, err := parseDuration(value.Text); err == nil {
			return strings.ReplaceAll(value.Text, " ", "") // its rounds depend on the point's timing
		}
	}
	if !v.Comparable() || v.Kind() == reflect.Struct || t.field.setScalar(v, value.Text) != nil {
		return value.Text
	}
	spelled := t.field.encode(v).Text
	bare, again := strings.TrimSpace(strings.TrimSuffix(spelled, t.field.unit)), reflect.New(t.kind).Elem()
	if bare != spelled && t.field.setScalar(again, bare) == nil && again.Equal(v) {
		return bare
	}
	return spelled
}

// A Quantity is a key that takes a number. Its numbers are those of the Go
// field, which for a duration are nanoseconds.
type Quantity struct {
	Whole bool
	// Low and High bound it, and may be infinite. An open end is not allowed itself.
	Low, High         float64
	OpenLow, OpenHigh bool
	// Unit is what a number divided by PerUnit is in, or "".
	Unit    string
	PerUnit float64

	target Target
}

// Quantity returns the key as a quantity, if it is one.
func (t Target) Quantity() (Quantity, bool) {
	zero, b := reflect.Zero(t.kind), t.field.bounds
	q := Quantity{
		Whole: !zero.CanFloat(), Low: b.low, High: b.high, OpenLow: b.openLow, OpenHigh: b.openHigh,
		Unit: strings.TrimSuffix(t.field.unit, "%"), PerUnit: 1, target: t,
	}
	if t.kind == durationType {
		q.Unit, q.PerUnit = "s", 1e9
	}
	return q, zero.CanFloat() || zero.CanInt() || zero.CanUint()
}

// Parse reads a number as the key would, but takes no word and allows any size, as a step needs.
func (q Quantity) Parse(written string) (float64, error) {
	f, v := q.target.field, reflect.New(q.target.kind).Elem()
	if v.CanUint() {
		v = reflect.New(reflect.TypeFor[int64]()).Elem()
	}
	f.words, f.rounds, f.bounds = nil, "", bounds{low: math.Inf(-1), high: math.Inf(1)}
	if err := f.setNumber(v, written); err != nil {
		return 0, fmt.Errorf("%s %w", text.Quote(written), err)
	}
	return v.Convert(reflect.TypeFor[float64]()).Float(), nil
}

// Format writes a number as a user would, with its unit.
func (q Quantity) Format(x float64) string { return q.target.field.format(q.target.kind, x) }

// Allows reports whether a number is in the key's range.
func (q Quantity) Allows(x float64) bool { return q.target.field.bounds.contain(x) }

// Doc returns what the key means.
func (t Target) Doc() string { return t.field.doc }
