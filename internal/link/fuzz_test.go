package link_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/link"
	"github.com/ehnet/ehnet/scenarios"
)

// Whatever a program says, the run ends with a result or a plain message, and never with a panic.
func FuzzProgram(f *testing.F) {
	const sensors, center = "link 1\nhandles query batch feedback wake\nready\n", "link 1\nhandles frame slot packet\nready\n"
	f.Add(sensors + "sample\nstay\ndone 1 0\nsample\ndone 2 0\ntransmit 1 ff\nnote hi\ncount a 1\ndone 1 1\ntry 2 0\nsend 1 0 -1 3 4\nage 0\nwaiting\ndone 2 0\ngive_up\ndone 1 0\n")
	f.Add(sensors + "load 3 4\nsave 2 abcd\nschedule 0 9\nsetup capacity\nparameter a\nkey rho\nsleep 2 1\naverage b 2.5\ndebug\ndone 1 0\nfail no\n")
	f.Add(center + "estimate adaptive 1 10\nattach 00ff\nbeacon 0.5\nleft\nplan 2 0 1.5 a 1 0 1\ndone 0 0\nreply 1 0 1\ndone 0 2\ndone 0 0\ndone 0 0\ngiven_up why\ndone 0 0\n")
	f.Add("link 1\nhandles query told frame\nprotocol fuzzed\nkey a float 1.5 (0,2] Help.\nkey b bool true -\nready\nestimate estimated 1 3\nplan 1 1 0 0 0 0 0\ndone 0 0\n")
	base, err := scenarios.Load("", "sensors={count: 2, activity: 1, store: unlimited}", "rounds=2", "warmup=0", "protocol.backlog=known", "firmware_parameters.a=1")
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, said string) {
		s := *base
		var err error
		if s.Attached, err = link.Replay([]byte(said)); err != nil {
			return
		}
		_, err = emulator.Run(t.Context(), &s, emulator.Options{Engine: clock.Inline})
		if fault, ok := errors.AsType[*emulator.Fault](err); ok {
			require.Nil(t, fault.Stack, "%s\n%s", fault, fault.Stack)
		}
	})
}
