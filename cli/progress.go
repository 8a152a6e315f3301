package cli

import (
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress draws a bar on a terminal, once the work has lasted long enough to
// need one. It draws from a goroutine of its own, so set costs next to nothing.
type progress struct {
	done          atomic.Int64
	stop, stopped chan struct{}
}

const (
	progressDelay   = 500 * time.Millisecond
	progressRefresh = 100 * time.Millisecond
)

func (a *app) newProgress(noun string, total int64, wanted bool) *progress {
	p := &progress{}
	if file, ok := a.stderr.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || a.quiet || !wanted {
		return p
	}
	p.stop, p.stopped = make(chan struct{}), make(chan struct{})
	bar := progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetDescription(noun),
		progressbar.OptionShowCount(), progressbar.OptionSetWidth(24), progressbar.OptionClearOnFinish())
	go func() {
		defer close(p.stopped)
		// A bar that cannot be drawn is no reason to stop the work.
		for wait := progressDelay; ; wait = progressRefresh {
			select {
			case <-p.stop:
				_ = bar.Clear()
				return
			case <-time.After(wait):
				if !a.attached.programs.AreDebugged() { // it would wipe the prompt
					_ = bar.Set64(p.done.Load())
				}
			}
		}
	}()
	return p
}

func (p *progress) set(done int64) { p.done.Store(done) }

func (p *progress) finish() {
	if p.stop != nil {
		close(p.stop)
		<-p.stopped
	}
}
