package emulator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/ehnet/ehnet/internal/air"
)

const (
	defaultCallTimeout = 5 * time.Second
	// The timeout is counted in looks, not read from a clock, so a process that
	// was suspended is not taken for stuck.
	looksPerTimeout = 20
)

// build makes the network on a goroutine that it can walk away from.
func (p *plan) build(ctx context.Context, options Options) (*network, error) {
	type built struct {
		network *network
		err     error
	}
	var building atomic.Int64
	done := make(chan built, 1)
	go func() {
		result := built{err: errGoexit}
		defer func() { done <- result }()
		result.network, result.err = newNetwork(p, options.Trace, &building)
	}()
	looks := time.NewTicker(options.lookEvery())
	defer looks.Stop()
	for still, last := 0, int64(air.Center); ; still++ {
		select {
		case result := <-done:
			return result.network, result.err
		case <-looks.C:
		}
		patience := looksPerTimeout
		if node := building.Load(); node != last {
			still, last = 0, node
		} else if node == air.Center {
			patience *= 12 // its estimator may have an analysis to solve
		}
		switch {
		case still > patience:
			return nil, &Fault{Node: int(last), Seed: p.scenario.Seed, Cause: "a constructor of the protocol or a model has not returned"}
		case still > 0 && ctx.Err() != nil:
			return nil, context.Cause(ctx)
		}
	}
}

func (o Options) callTimeout() time.Duration {
	return cmp.Or(max(0, o.CallTimeout), defaultCallTimeout)
}

func (o Options) lookEvery() time.Duration { return max(1, o.callTimeout()/looksPerTimeout) }

// runWatched runs the network on a goroutine that it can walk away from.
func (n *network) runWatched(ctx context.Context, options Options) (failure error) {
	stop, err := n.cast.Start(ctx)
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	defer func() { stop(failure != nil) }()
	err, done := errGoexit, make(chan struct{})
	go func() {
		defer close(done)
		err = n.run(ctx, options)
	}()

	looks := time.NewTicker(options.lookEvery())
	defer looks.Stop()
	for still := 0; ; {
		select {
		case <-done:
			if errors.Is(err, errGoexit) && n.state.Load() == inRound {
				return n.fault(err.Error())
			}
			return err
		case <-looks.C:
		}
		if still++; n.clock.Nudge() || n.recorder.Busy() || n.cast.Busy() || n.state.Load() != inRound {
			still = 0
		}
		if still > looksPerTimeout && n.state.CompareAndSwap(inRound, abandoned) {
			n.recorder.Detach()
			// The stuck goroutine has long stopped changing what is read from here on.
			return n.fault(fmt.Sprintf("a call of the protocol or a model has not returned after %v", options.callTimeout()))
		}
	}
}
