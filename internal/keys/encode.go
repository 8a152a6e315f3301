package keys

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"go.yaml.in/yaml/v4"

	"github.com/ehnet/ehnet/internal/catalog"
)

// Encode returns the node that [Decode] would turn back into the struct. A
// choice that is in no table appears under the name of its Go type.
func Encode(value any) *Node {
	root := reflect.Indirect(reflect.ValueOf(value))
	encoded := field{}.encode(root)
	dropInherited(root, encoded)
	return encoded
}

func (f field) encode(v reflect.Value) *Node {
	switch v.Kind() {
	case reflect.Interface:
		return encodeChoice(v)
	case reflect.Pointer:
		return f.encode(v.Elem())
	case reflect.Struct:
		fields := fieldsOf(v.Type())
		node := &Node{Kind: Map, Items: make([]*Node, 0, len(fields))}
		for _, f := range fields {
			if value := v.FieldByIndex(f.index); !f.isAbsent(value) && !f.unresolved {
				node.add(f.key, f.encode(value))
			}
		}
		return node
	case reflect.Map:
		node, names := &Node{Kind: Map}, v.MapKeys()
		slices.SortFunc(names, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		for _, name := range names {
			node.add(name.String(), f.encode(v.MapIndex(name)))
		}
		return node
	case reflect.Slice:
		node := &Node{Kind: List}
		for i := range v.Len() {
			node.add("", f.encode(v.Index(i)))
		}
		return node
	case reflect.String:
		if v.Len() == 0 && len(f.words) > 0 { // the name of its zero value
			return stringNode(f.words[0].name)
		}
		return stringNode(v.String())
	case reflect.Bool:
		return &Node{Kind: Scalar, Text: strconv.FormatBool(v.Bool())}
	default:
		return f.encodeNumber(v)
	}
}

// Files returns the paths of the input files that a struct names, in the order of its keys.
func Files(value any) []string { return appendFiles(nil, reflect.ValueOf(value), false) }

func appendFiles(paths []string, v reflect.Value, isFile bool) []string {
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		return appendFiles(paths, v.Elem(), isFile)
	case reflect.Struct:
		for _, f := range fieldsOf(v.Type()) {
			if !f.unresolved {
				paths = appendFiles(paths, v.FieldByIndex(f.index), f.isFile)
			}
		}
	case reflect.Slice:
		for i := range v.Len() {
			paths = appendFiles(paths, v.Index(i), isFile)
		}
	case reflect.String:
		if isFile && v.Len() > 0 {
			return append(paths, v.String())
		}
	}
	return paths
}

func (f field) isAbsent(v reflect.Value) bool {
	return f.omitEmpty && (v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0) ||
		v.Kind() == reflect.Pointer && v.IsNil() || v.Kind() == reflect.Map && v.Len() == 0
}

func stringNode(s string) *Node { return &Node{Kind: Scalar, Text: s, IsString: true} }

func (n *Node) add(key string, item *Node) {
	item.Key = key
	n.Items = append(n.Items, item)
}

func encodeChoice(v reflect.Value) *Node {
	table, node := catalog.For(v.Type()), &Node{Kind: Map, isChoice: true}
	entry, ok := table.Of(v.Interface())
	if !ok {
		node.add(table.Selector, stringNode(fmt.Sprintf("%T", v.Interface())))
		return node
	}
	node.add(table.Selector, stringNode(entry.Name))
	node.Items = append(node.Items, field{}.encode(v.Elem()).Items...)
	return node
}

func (f field) encodeNumber(v reflect.Value) *Node {
	var x float64
	switch { // Convert would allocate
	case v.CanInt():
		x = float64(v.Int())
	case v.CanUint():
		x = float64(v.Uint())
	default:
		x = v.Float()
	}
	for _, w := range f.words {
		if w.value == x {
			return stringNode(w.name)
		}
	}
	switch {
	case v.Type() == durationType:
		return stringNode(FormatDuration(time.Duration(v.Int())))
	case v.CanInt():
		return &Node{Kind: Scalar, Text: strconv.FormatInt(v.Int(), 10)}
	case v.CanUint():
		return &Node{Kind: Scalar, Text: strconv.FormatUint(v.Uint(), 10)}
	}
	written := f.format(v.Type(), x)
	return &Node{Kind: Scalar, Text: written, IsString: strings.Trim(written, "0123456789.e+-") != ""}
}

// MarshalJSON writes a node that [Encode] made, with its keys in order.
func (n *Node) MarshalJSON() ([]byte, error) { return n.appendJSON(make([]byte, 0, 1024)), nil }

func (n *Node) appendJSON(out []byte) []byte {
	switch {
	case n.Kind == Null:
		return append(out, "null"...)
	case n.Kind == Scalar && n.IsString:
		return appendQuoted(out, n.Text)
	case n.Kind == Scalar:
		return append(out, n.Text...)
	}
	brackets := [...]string{List: "[]", Map: "{}"}[n.Kind]
	out = append(out, brackets[0])
	for i, item := range n.Items {
		if i > 0 {
			out = append(out, ',')
		}
		if n.Kind == Map {
			out = append(appendQuoted(out, item.Key), ':')
		}
		out = item.appendJSON(out)
	}
	return append(out, brackets[1])
}

// appendQuoted spares plain words the encoder, which would take most of the time of a run id.
func appendQuoted(out []byte, s string) []byte {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < '-' || r > 'z' || r == '<' || r == '>' || r == '\\' }) {
		return append(append(append(out, '"'), s...), '"')
	}
	quoted, _ := json.Marshal(s) // a string cannot fail
	return append(out, quoted...)
}

// YAML writes a node as a document.
func (n *Node) YAML() ([]byte, error) {
	return yaml.Dump(n.yamlNode(), yaml.WithIndent(2), yaml.WithLineWidth(-1))
}

func (n *Node) yamlNode() *yaml.Node {
	out := &yaml.Node{Kind: [...]yaml.Kind{Null: yaml.ScalarNode, Scalar: yaml.ScalarNode, List: yaml.SequenceNode, Map: yaml.MappingNode}[n.Kind], Value: n.Text}
	if n.IsString {
		out.Tag = "!!str"
	}
	if n.Kind == List && !slices.ContainsFunc(n.Items, func(item *Node) bool { return item.Kind != Scalar }) {
		out.Style = yaml.FlowStyle
	}
	for _, item := range n.Items {
		if n.Kind == Map {
			out.Content = append(out.Content, stringNode(item.Key).yamlNode())
		}
		out.Content = append(out.Content, item.yamlNode())
	}
	return out
}

var plainScalar = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^-?[\pL\pN_./+][\pL\pN_./+% -]*$`) })

// Flow writes a node on one line, as [ParseValue] reads it.
func (n *Node) Flow() string {
	items := make([]string, len(n.Items))
	for i, item := range n.Items {
		if items[i] = item.Flow(); n.Kind == Map {
			items[i] = stringNode(item.Key).Flow() + ": " + items[i]
		}
	}
	switch {
	case n.Kind == Null:
		return "null"
	case n.Kind == List:
		return "[" + strings.Join(items, ", ") + "]"
	case n.Kind == Map:
		return "{" + strings.Join(items, ", ") + "}"
	case plainScalar().MatchString(n.Text) && !strings.HasSuffix(n.Text, " ") && !strings.EqualFold(n.Text, "null"):
		return n.Text
	}
	return strconv.Quote(n.Text)
}

// Assign returns the setting of a key to one value, which errors place at source.
func Assign(source, path, value string) Setting {
	return Setting{path, &Node{Kind: Scalar, Text: value, Place: Place{Source: source}}}
}
