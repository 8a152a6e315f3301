package keys

import (
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ehnet/ehnet/internal/catalog"
)

// An Editable is a key of one struct that takes a number, a yes or no, a name from a table, or a list of those alone.
type Editable struct {
	Path    string   `json:"path"`
	Value   string   `json:"value"` // "" if it is not set
	Allowed string   `json:"allowed"`
	Doc     string   `json:"doc"`
	Choices []string `json:"choices"` // nil for a number
}

// Editables lists those of a struct as it stands: with the parameters of the
// models that it has chosen, and with the first items of each list.
func Editables(root any, mostItems int) []Editable {
	return field{}.editables(reflect.Indirect(reflect.ValueOf(root)), "", mostItems)
}

// IsEditable reports whether the key is an [Editable], and so takes no text, file or section.
func (t Target) IsEditable() bool { return isEditable(t.kind) }

func isEditable(t reflect.Type) bool {
	if t.Kind() == reflect.Slice {
		item := t.Elem()
		return isEditable(item) || item.Kind() == reflect.Struct && !slices.ContainsFunc(fieldsOf(item), func(f field) bool { return !isEditable(item.FieldByIndex(f.index).Type) })
	}
	zero := reflect.Zero(t)
	return zero.CanInt() || zero.CanUint() || zero.CanFloat() || t.Kind() == reflect.Bool || t.Kind() == reflect.String && catalog.For(t) != nil
}

// itemName can stand in a path, and is not taken for a position.
var itemName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\pL[\pL\pN_ -]*$`) })

func (f field) editables(v reflect.Value, path string, mostItems int) (all []Editable) {
	switch t := v.Type(); {
	// A model's list is set whole: its file may leave it out, or write it in short.
	case isEditable(t) && (t.Kind() != reflect.Slice || strings.Contains(path, ".")), t.Kind() == reflect.Pointer && isEditable(t.Elem()):
		return []Editable{f.editable(v, path)}
	case t.Kind() == reflect.Pointer, t.Kind() == reflect.Interface:
		if !v.IsNil() {
			return f.editables(v.Elem(), path, mostItems)
		}
	case t.Kind() == reflect.Slice:
		for i := range min(v.Len(), mostItems) {
			key := strconv.Itoa(i)
			if name := f.encode(v.Index(i)).child("name"); name != nil && itemName().MatchString(name.Text) {
				key = name.Text
			}
			all = append(all, f.editables(v.Index(i), join(path, key), mostItems)...)
		}
	case t.Kind() == reflect.Map:
		names := v.MapKeys()
		slices.SortFunc(names, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		for _, name := range names {
			all = append(all, f.editables(v.MapIndex(name), join(path, name.String()), mostItems)...)
		}
	case t.Kind() == reflect.Struct:
		for _, f := range fieldsOf(t) {
			if !f.unresolved && !f.isReplacedIn(v) {
				all = append(all, f.editables(v.FieldByIndex(f.index), join(path, f.key), mostItems)...)
			}
		}
	}
	if f.omitEmpty && v.IsZero() {
		for i := range all {
			all[i].Value = ""
		}
	}
	return all
}

// isReplacedIn reports whether a section uses the alternative to the key.
func (f field) isReplacedIn(section reflect.Value) bool {
	sibling, ok := findField(fieldsOf(section.Type()), f.or)
	if !ok {
		return false
	}
	own, other := section.FieldByIndex(f.index), section.FieldByIndex(sibling.index)
	return !other.IsZero() && (own.IsZero() || other.Kind() == reflect.Pointer && own.Kind() != reflect.Pointer)
}

func (f field) editable(v reflect.Value, path string) Editable {
	e := Editable{Path: path, Allowed: f.allowed(v.Type()), Doc: f.doc}
	if !f.isAbsent(v) && !(f.inherited && v.IsZero() && len(f.words) == 0 && !f.bounds.contain(0)) {
		e.Value = f.encode(v).Flow()
	}
	if table := catalog.For(v.Type()); table != nil {
		e.Choices = table.Names()
	} else if v.Kind() == reflect.Bool {
		e.Choices = []string{"true", "false"}
	}
	return e
}
