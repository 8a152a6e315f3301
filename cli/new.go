package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/catalog"
	"github.com/ehnet/ehnet/internal/scaffold"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/protocols"
)

var languages = []string{"go", "python"}

var protocolName = regexp.MustCompile(`^[a-z]([a-z0-9_-]{0,62}[a-z0-9])?$`)

func (a *app) newCommand() *cobra.Command {
	var source, language string
	command := &cobra.Command{
		Use:   "new NAME",
		Short: "Start a protocol of your own, in Go or Python",
		Long: `Write a Go module into the folder NAME: a working variant of DFA under that name,
a scenario and a test. Built, it is ehnet with every command and your protocol.

With --lang python it is a script, which any command plays with --attach.`,
		Example: `  ehnet new thrifty --source ~/src/ehnet
  cd thrifty && go run . compare --protocols dfa,thrifty

  ehnet new thrifty --lang python
  cd thrifty && ehnet compare --attach protocol.py`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return a.newProtocol(args[0], language, source) },
	}
	command.Flags().StringVar(&source, "source", "", "build against the checkout of ehnet in `DIR` (default $EHNET_SOURCE, or one that is found)")
	command.Flags().StringVar(&language, "lang", languages[0], "write it in go or python")
	completeFlag(command, "lang", cobra.FixedCompletions(languages, cobra.ShellCompDirectiveNoFileComp))
	return command
}

func (a *app) newProtocol(folder, language, source string) error {
	name := filepath.Base(folder)
	if !protocolName.MatchString(name) {
		return badInputf("%s cannot name a protocol; use lower-case letters, digits, - and _, and start with a letter", text.Quote(name))
	}
	if slices.Contains(catalog.For(reflect.TypeFor[protocols.Protocol]()).Names(), name) {
		return badInputf("there is a protocol called %s already; try my-%s", name, name)
	}
	switch strings.ToLower(language) {
	case "go":
		return a.newModule(folder, name, source)
	case "python", "py":
		return a.newScript(folder, name)
	}
	return badInputf("--lang %s: %s", text.Quote(language), text.Suggest(language, languages))
}

func (a *app) newScript(folder, name string) error {
	files, err := scaffold.Python(name)
	if err != nil {
		return err
	}
	if err := writeFiles(files, folder); err != nil {
		return err
	}
	_, err = fmt.Fprintf(a.stdout, `Wrote %s: the protocol is in protocol.py. In that folder:

  ehnet run %s.yaml --attach protocol.py
  ehnet compare --attach protocol.py
`, text.Printable(folder), name)
	return err
}

func (a *app) newModule(folder, name, source string) (err error) {
	if source == "" {
		if source, err = scaffold.FindSource(); err != nil {
			return badInput(err)
		}
	}
	files, err := scaffold.Module(name, source)
	if err != nil {
		return badInput(err)
	}
	if err := writeFiles(files, folder); err != nil {
		return err
	}
	_, err = fmt.Fprintf(a.stdout, `Wrote %[1]s: the protocol is in protocol.go. In that folder:

  go test
  go run . run %[2]s.yaml
  go run . compare --protocols dfa,%[2]s
`, text.Printable(folder), name)
	return err
}

// writeFiles blames the user for a wrong place, and not for a failing disk.
func writeFiles(files scaffold.Files, folder string) error {
	err := files.Write(folder)
	if errors.Is(err, scaffold.ErrExists) || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.EROFS) {
		return badInput(err)
	}
	return err
}
