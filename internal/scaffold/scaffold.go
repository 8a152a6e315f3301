// Package scaffold writes the files that a new protocol starts from.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"text/template"

	"github.com/ehnet/ehnet/internal/outfile"
)

// ModulePath is the Go module of ehnet.
const ModulePath = "github.com/ehnet/ehnet"

//go:embed module/*.tmpl python/*.py python/*.yaml
var templates embed.FS

// Files maps names to content.
type Files map[string][]byte

// Module returns a Go module that adds a protocol to the checkout of ehnet in source.
func Module(name, source string) (Files, error) {
	files, err := moduleFiles(name, source)
	if err != nil {
		return nil, err
	}
	return files.fill("module/*", name)
}

// Python returns a protocol in Python, and the module that links it to ehnet.
func Python(name string) (Files, error) { return Files{}.fill("python/*", name) }

func (f Files) fill(pattern, name string) (Files, error) {
	all, err := template.ParseFS(templates, pattern)
	if err != nil {
		return nil, err
	}
	for _, one := range all.Templates() {
		var out bytes.Buffer
		if err := one.Execute(&out, struct{ Name string }{name}); err != nil {
			return nil, err
		}
		f[strings.Replace(strings.TrimSuffix(one.Name(), ".tmpl"), "NAME", name, 1)] = out.Bytes()
	}
	return f, nil
}

var moduleLine = regexp.MustCompile(`(?m)^module ` + regexp.QuoteMeta(ModulePath) + `\r?$`)

func readGoMod(source string) ([]byte, bool) {
	goMod, err := os.ReadFile(filepath.Join(source, "go.mod"))
	return goMod, err == nil && moduleLine.Match(goMod)
}

// moduleFiles takes over ehnet's requirements, so the module builds without go mod tidy.
func moduleFiles(name, source string) (Files, error) {
	goMod, ok := readGoMod(source)
	if !ok {
		return nil, fmt.Errorf("%s is not a checkout of ehnet: it has no go.mod for %s", source, ModulePath)
	}
	goSum, err := os.ReadFile(filepath.Join(source, "go.sum"))
	if err != nil {
		return nil, err
	}
	if source, err = filepath.Abs(source); err != nil {
		return nil, err
	}
	// The prefix keeps a name such as sort or time apart from Go's own packages.
	goMod = moduleLine.ReplaceAllLiteral(goMod, []byte("module local/"+name))
	goMod = fmt.Appendf(goMod, "\nrequire %s v0.0.0\n\nreplace %s => %q\n", ModulePath, ModulePath, filepath.ToSlash(source))
	return Files{"go.mod": goMod, "go.sum": goSum}, nil
}

// FindSource looks for a checkout of ehnet: in $EHNET_SOURCE, around the
// working folder, and where this program was built.
func FindSource() (string, error) {
	if source := os.Getenv("EHNET_SOURCE"); source != "" {
		return source, nil
	}
	working, _ := os.Getwd() // without one, the other place may still serve
	_, built, _, _ := runtime.Caller(0)
	for _, folder := range []string{working, built} {
		for ; filepath.IsAbs(folder) && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
			if _, ok := readGoMod(folder); ok {
				return folder, nil
			}
		}
	}
	return "", errors.New("the module builds against a checkout of ehnet, and none was found; name one with --source DIR")
}

// ErrExists says that writing would replace a file.
var ErrExists = errors.New("exists already, and will not be overwritten")

// Write puts all the files into a folder, or none if one of them is there already.
func (f Files) Write(folder string) error {
	names := slices.Sorted(maps.Keys(f))
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(folder, name)); err == nil {
			return fmt.Errorf("%s %w", filepath.Join(folder, name), ErrExists)
		}
	}
	if err := os.MkdirAll(folder, fs.ModePerm); err != nil {
		return err
	}
	set := outfile.NewSet()
	defer set.Discard()
	for _, name := range names {
		out, err := set.Create(filepath.Join(folder, name))
		if err != nil {
			return err
		}
		if _, err := out.Write(f[name]); err != nil {
			return err
		}
	}
	return set.Commit()
}
