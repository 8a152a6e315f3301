package link

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/ehnet/ehnet/internal/air"
)

// Version is that of the link's lines.
const Version = 1

// A greeting is what a program says of itself.
type greeting struct {
	handlers []string
	protocol string // "" unless it plays both sides
	keys     []key
	sources  []string
}

// handlerWords are what may follow "handles".
var handlerWords = []string{"query", "feedback", "told", "wake", "batch", "board", "frame", "slot", "packet"}

func (g *greeting) handles(call string) bool { return slices.Contains(g.handlers, call) }
func (g *greeting) playsSensors() bool       { return g.handles("query") }
func (g *greeting) playsCenter() bool        { return g.handles("frame") }

func (g *greeting) sameAs(other greeting) bool {
	return g.protocol == other.protocol && slices.Equal(g.handlers, other.handlers) && slices.Equal(g.keys, other.keys)
}

// greet ends the program if it fails.
func (c *conn) greet(ctx context.Context) (err error) {
	defer c.watch(ctx)()
	defer func() {
		if cause := recover(); cause != nil {
			violation, ok := cause.(air.Violation)
			if c.cut(""); !ok {
				panic(cause)
			}
			err = cmp.Or[error](context.Cause(ctx), violation)
		}
	}()
	repeated := c.agreeOnVersion()
	g := &c.greeting
	for c.hearGreeting() {
		c.line.finish()
	}
	if !g.playsSensors() && !g.playsCenter() {
		c.failf("plays nothing: its greeting handles neither query nor frame")
	} else if !g.playsSensors() || !g.playsCenter() {
		g.protocol = ""
	}
	if repeated { // it may have heard more than one call, and answer each
		time.Sleep(settleTime)
		_ = c.wire.(*openPort).ResetInputBuffer() // a broken port shows in the first call
		c.in.Reset((*exchange)(c))
	}
	c.endCall()
	return nil
}

// agreeOnVersion reports whether it had to ask more than once.
func (c *conn) agreeOnVersion() (repeated bool) {
	c.word("ehnet").int(Version).end()
	if _, isSerial := c.wire.(*openPort); isSerial {
		repeated = c.rouseBoard()
	} else if verb := c.hearPastPrints(); verb != "link" && (verb != "reset" || string(c.hear()) != "link") { // a board says that as it starts
		c.line.refuse(`where "link 1" is due. Its standard output is the link, so it must print to standard error`)
	}
	if version := c.line.int(); version != Version {
		c.failf("speaks version %d of the link, and this ehnet speaks version %d", version, Version)
	}
	return repeated
}

// hearPastPrints passes on what a script prints above its import of ehnet.py, which only then can take its output.
func (c *conn) hearPastPrints() (verb string) {
	const mostPrints = 1000
	script, _ := c.program.peer.(command)
	usesKit := sync.OnceValue(script.usesKit) // which reads the script
	for verb = string(c.hear()); verb != "link" && c.lines <= mostPrints && usesKit(); verb = string(c.hear()) {
		fmt.Fprintf(os.Stderr, "%s\n", c.line.whole)
	}
	return verb
}

const settleTime = 200 * time.Millisecond

// rouseBoard calls until it is answered: a board may be in its boot loader, or in the middle of an old line.
func (c *conn) rouseBoard() (repeated bool) {
	call, answered, stopped := append([]byte("\n"), c.out...), make(chan struct{}), make(chan struct{})
	c.out = c.out[:0]
	go func() {
		defer close(stopped)
		for {
			_, _ = c.wire.Write(call) // a broken port shows in the reading
			select {
			case <-answered:
				return
			case <-time.After(time.Second):
				repeated = true
			}
		}
	}()
	func() {
		defer close(answered)
		for !bytes.HasSuffix(c.hear(), []byte("link")) { // noise may precede it on its line
			continue
		}
	}()
	<-stopped
	return repeated
}

// hearGreeting reports whether more is to come.
func (c *conn) hearGreeting() bool {
	g, l := &c.greeting, &c.line
	switch string(c.hear()) {
	case "handles":
		for word := l.next(); len(word) > 0; word = l.next() {
			l.need(slices.Contains(handlerWords, string(word)), word, "a call that ehnet makes")
			g.handlers = append(g.handlers, string(word))
		}
	case "protocol":
		g.protocol = l.word()
	case "key":
		g.keys = append(g.keys, key{l.word(), l.word(), l.word(), l.word(), l.text()})
	case "source":
		g.sources = append(g.sources, l.text())
	case "ready":
		return false
	default:
		l.refuse("which is no part of a greeting")
	}
	return true
}
