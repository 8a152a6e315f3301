package emulator_test

import (
	"bytes"
	"context"
	"errors"
	"runtime/pprof"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/invariant"
	"github.com/ehnet/ehnet/trace"
)

// actorGoroutines counts the goroutines that are inside an actor's loop, or
// the channel's, which also turns the clock.
func actorGoroutines(t *testing.T) int {
	var stacks strings.Builder
	require.NoError(t, pprof.Lookup("goroutine").WriteTo(&stacks, 2))
	count := 0
	for stack := range strings.SplitSeq(stacks.String(), "\n\n") {
		if strings.Contains(stack, "ehnet/clock.startGoroutine") || strings.Contains(stack, "emulator.(*network).run(") {
			count++
		}
	}
	return count
}

func TestEachSensorAndTheCenterHaveAGoroutineAndNoneOutlivesTheRun(t *testing.T) {
	failure := errors.New("disk full")
	for name, c := range map[string]struct {
		atRound3 func(cancel func()) error
		want     error
	}{
		"ends":      {func(func()) error { return nil }, nil},
		"fails":     {func(func()) error { return failure }, failure},
		"cancelled": {func(cancel func()) error { cancel(); return nil }, context.Canceled},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := emulator.Run(ctx, load(t, "", "warmup=0", "rounds=5"), emulator.Options{OnRound: func(r emulator.Round) error {
			assert.Equal(t, 400+1, actorGoroutines(t), name)
			if r.Number == 3 {
				return c.atRound3(cancel)
			}
			return nil
		}})
		cancel()
		require.ErrorIs(t, err, c.want, name)
		assert.Zero(t, actorGoroutines(t), name)
	}
}

func TestInlineUsesOneGoroutine(t *testing.T) {
	_, err := emulator.Run(t.Context(), load(t, "tiny"), emulator.Options{Engine: clock.Inline, OnRound: func(emulator.Round) error {
		assert.Equal(t, 1, actorGoroutines(t))
		return nil
	}})
	require.NoError(t, err)
}

func cancelledAt(t *testing.T, round int64, writer trace.Writer) *emulator.Result {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := emulator.Run(ctx, load(t, "", short...), emulator.Options{Trace: writer, OnRound: func(r emulator.Round) error {
		if r.Number == round {
			cancel()
		}
		return nil
	}})
	require.ErrorIs(t, err, context.Canceled)
	require.True(t, result.Partial)
	return result
}

func TestACancelledRunEqualsAShorterOne(t *testing.T) {
	checker := invariant.New(load(t, "", short...))
	partial, shorter := cancelledAt(t, 12, checker), run(t, with(short, "rounds=7")...)
	require.NoError(t, checker.Finish(partial))
	assert.Equal(t, shorter.Fingerprint, partial.Fingerprint)
	assert.Equal(t, shorter.DeliveryProbability, partial.DeliveryProbability)
	assert.EqualValues(t, 7, partial.Rounds)
}

func TestARunCancelledInItsWarmupMeasuresNothing(t *testing.T) {
	var out bytes.Buffer
	partial := cancelledAt(t, 2, trace.NewJSONLWriter(&out))
	assert.Zero(t, partial.Readings)
	assert.Equal(t, partial.Energy.Initial, partial.Energy.Final)
	assert.False(t, partial.DeliveryProbability.Value.Defined())
	assert.Regexp(t, `\{"event":"end",.*"round":2,.*"partial":true\}\n$`, out.String())
}
