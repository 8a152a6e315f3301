package twin

import (
	"cmp"
	"context"
	"iter"

	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/scenarios"
	"github.com/ehnet/ehnet/trace"
)

type stream = iter.Seq2[*trace.Event, error]

const batchEvents = 512

// events streams a run, and leaves its result in keep unless that is nil. The run has a goroutine of its
// own, from which an iterator may not yield, so they come through a channel. On that goroutine
// admit, unless it is nil, sees each event first, and by refusing one ends the stream without an error.
func events(ctx context.Context, s *scenarios.Scenario, keep **emulator.Result, admit func(*trace.Event) bool) stream {
	return func(yield func(*trace.Event, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		batches := make(chan []trace.Event)
		var result *emulator.Result
		var err error
		go func() {
			defer close(batches)
			result, err = runInBatches(ctx, s, batches, admit)
		}()
		wanted := true
		for batch := range batches { // to its end, so that the run can stop
			for i := 0; wanted && i < len(batch); i++ {
				if wanted = yield(&batch[i], nil); !wanted {
					cancel()
				}
			}
		}
		if keep != nil {
			*keep = result
		}
		if wanted && err != nil {
			yield(nil, err)
		}
	}
}

// runInBatches leaves out remarks, which never leave a node. Two buffers take turns, so
// the channel must have no room: taking one batch then shows that the other is done with.
func runInBatches(ctx context.Context, s *scenarios.Scenario, batches chan<- []trace.Event, admit func(*trace.Event) bool) (*emulator.Result, error) {
	var batch, spare []trace.Event
	defer func() { batches <- batch }()
	const stop = air.Violation("no more events are wanted") // a cancelled run would finish its round, which can take long
	refused := false
	result, err := emulator.Run(ctx, s, emulator.Options{Engine: clock.Inline, Trace: trace.Func(func(e trace.Event) {
		if refused || e.Kind == trace.Note || e.Kind == trace.Count || e.Kind == trace.Average {
			return
		}
		batch = append(batch, e)
		if refused = admit != nil && !admit(&batch[len(batch)-1]); refused {
			batch = batch[:len(batch)-1]
			panic(stop)
		}
		if len(batch) == batchEvents {
			batches <- batch
			if batch, spare = spare[:0], batch; ctx.Err() != nil {
				panic(stop)
			}
		}
	})})
	if refused {
		err = nil
	}
	return result, cmp.Or(context.Cause(ctx), err)
}

func first(count int64, all stream) stream {
	return func(yield func(*trace.Event, error) bool) {
		left := count
		for event, err := range all {
			if left--; !yield(event, err) || left == 0 {
				return
			}
		}
	}
}
