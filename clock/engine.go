package clock

import (
	"fmt"
	"iter"
	"strings"
)

// An Engine is the way a message reaches an actor. It never changes a result.
type Engine uint8

const (
	// Goroutines gives each sensor, and the fusion center, a goroutine of its own for the whole run.
	Goroutines Engine = iota
	// Inline calls every actor from the caller's goroutine.
	Inline
)

func (e Engine) String() string {
	if e == Inline {
		return "inline"
	}
	return "goroutines"
}

// ParseEngine returns the engine of that name.
func ParseEngine(name string) (Engine, error) {
	for _, engine := range []Engine{Goroutines, Inline} {
		if strings.EqualFold(name, engine.String()) {
			return engine, nil
		}
	}
	return 0, fmt.Errorf("unknown engine %q; use goroutines or inline", name)
}

// Start takes over the actors and hosts them on the engine until [Clock.Stop].
// The first and the last actor run on the goroutine that calls [Clock.RunRound]. They
// are the fusion center and its channel, which are the busiest, so that spares many hand-offs.
func (c *Clock[M]) Start(engine Engine, actors []Actor[M]) {
	c.actors = actors
	words := (len(actors) + 63) / 64
	c.listening, c.overhearing, c.dozers.bits = make([]uint64, words), make([]uint64, words), make([]uint64, words)
	if engine == Goroutines && len(actors) > 1 {
		c.resumes, c.stops = make([]resume, len(actors)-1), make([]func(), len(actors)-2)
		c.resumes[0] = func() (_ struct{}, _ bool) { actors[0].Receive(c.inbox); return }
		for id := 1; id < len(c.resumes); id++ {
			c.resumes[id], c.stops[id-1] = startGoroutine(actors[id], &c.inbox)
		}
	}
}

// Stop ends the actors' goroutines.
func (c *Clock[M]) Stop() {
	for _, stop := range c.stops {
		stop()
	}
}

// A resume gives the turn to an actor's goroutine. iter.Pull passes it straight
// from one goroutine to another, where a channel would go through the scheduler.
type resume = func() (struct{}, bool)

func startGoroutine[M any](actor Actor[M], inbox *M) (_ resume, stop func()) {
	return iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			// iter.Pull forwards the panic, but not its stack.
			if cause := recover(); cause != nil {
				panic(asFault(cause))
			}
		}()
		for {
			actor.Receive(*inbox)
			if !yield(struct{}{}) {
				return
			}
		}
	})
}
