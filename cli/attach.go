package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/internal/text"
)

// attached is what --attach has started. Nothing else in ehnet names a program to run.
type attached struct {
	programs link.Programs
	timeout  time.Duration
	failure  error // of a greeting, which is left for the run to put in its trace
}

func addAttach(command *cobra.Command) {
	command.Flags().StringArray("attach", nil, "let `[IDS=|center=]COMMAND` or serial:DEVICE play sensors or the center; may repeat")
	command.Flags().Duration("attach-timeout", link.DefaultTimeout, "give an attached program this `TIME` for a call; 0 for no limit")
}

// attach comes before any scenario is read, since a program may declare its protocol.
func (a *app) attach(command *cobra.Command) (err error) {
	flag := command.Flags().Lookup("attach")
	if flag == nil {
		return nil
	}
	if a.attached.timeout, err = command.Flags().GetDuration("attach-timeout"); err != nil || a.attached.timeout < 0 {
		return badInputf("--attach-timeout cannot be negative")
	}
	a.attached.programs, err = link.Attach(command.Context(), flag.Value.(pflag.SliceValue).GetSlice(), a.attached.timeout)
	switch {
	case !errors.As(err, new(link.Failure)):
		return badInput(err)
	case command.Flags().Changed("trace"):
		a.attached.failure = err
		return nil
	}
	return err
}

// explain adds to a scenario's error what an attached program, or the lack of one, has to do with it.
func (a attached) explain(err error) error {
	if len(a.programs) == 0 && strings.Contains(err.Error(), "protocol.name: ") {
		return fmt.Errorf("%w\nif a script or another program has that protocol, add --attach and its name", err)
	}
	return cmp.Or(a.failure, err)
}

// detach ends what is left of the programs.
func (a *app) detach(succeeded bool) {
	a.attached.programs.Close()
	if idle := a.attached.programs.Idle(); succeeded && len(idle) > 0 {
		a.log.Warn(fmt.Sprintf("%s played in no run: none has its protocol, %s", idle[0], text.Printable(idle.Protocol())))
	}
}

// asFlags repeats the flags, for a command that runs elsewhere.
func (a attached) asFlags() (flags []string) {
	for _, written := range a.programs.Anywhere() {
		flags = append(flags, "--attach="+written, "--attach-timeout="+a.timeout.String())
	}
	return flags
}
