// Package cli is the ehnet command. A program that registers protocols or
// models of its own and then calls [Main] has every command, with those added.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/outfile"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// Main runs the command line and exits.
func Main() {
	// A closed pipe then comes as an error, and unfinished files get removed.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	app := &app{args: args, stdout: stdout, stderr: stderr}
	root := app.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	app.detach(err == nil)
	switch {
	case err == nil, outfile.IsClosedPipe(err): // the reader, such as head, has seen enough
		return 0
	case !app.started:
		fmt.Fprintf(stderr, "error: %s\nSee '%s --help'.\n", printableLines(strings.TrimSpace(err.Error())), command.CommandPath())
		return exitBadInput
	case ctx.Err() != nil && (errors.Is(err, context.Cause(ctx)) || errors.Is(err, context.Canceled)):
		fmt.Fprintln(stderr, "interrupted")
		return exitInterrupted
	}
	for line := range strings.SplitSeq(printableLines(err.Error()), "\n") {
		fmt.Fprintln(stderr, "error:", line)
	}
	if fault, ok := errors.AsType[*emulator.Fault](err); ok && fault.Stack != nil {
		fmt.Fprintf(stderr, "\n%s", fault.Stack)
	}
	if errors.As(err, new(*scenarios.Error)) || errors.As(err, new(inputError)) {
		return exitBadInput
	}
	return exitFailed
}

func printableLines(s string) string {
	lines := strings.Split(strings.ReplaceAll(s, "\t", "  "), "\n")
	for i, line := range lines {
		lines[i] = text.Printable(line)
	}
	return strings.Join(lines, "\n")
}

// An inputError is the user's to mend: it gives exit status 2.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

func badInputf(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }
