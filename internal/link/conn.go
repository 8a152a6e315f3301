package link

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ehnet/ehnet/internal/air"
)

const (
	maxLineBytes = 256 << 10 // all of the lasting memory, in hexadecimal, with room to spare
	maxCallLines = 200_000
)

// A wire carries bytes to a program and back.
type wire interface {
	io.ReadWriter
	// whyEnded says what the end of its output means.
	whyEnded() string
	// close gives the program that long to end by itself. A read that waits then returns.
	close(patience time.Duration)
}

// A conn is the talk with one program in one run. Like an actor, it panics with an [air.Violation].
type conn struct {
	program  *Program
	wire     wire
	greeting greeting
	in       *bufio.Reader
	out      []byte // not yet sent
	line     line   // the last one heard
	lines    int    // in this call
	traffic  int    // bytes both ways, for whoever resets it

	// For the goroutine that watches.
	calls   atomic.Int64
	serving atomic.Bool            // a call
	waiting atomic.Bool            // for the wire
	cutOff  atomic.Pointer[string] // why
	closing sync.Once
}

func newConn(program *Program, w wire) *conn {
	c := &conn{program: program, wire: w}
	c.in = bufio.NewReaderSize((*exchange)(c), maxLineBytes)
	return c
}

// An exchange sends what is pending whenever it must wait for more to read.
type exchange conn

func (e *exchange) Read(to []byte) (int, error) {
	e.waiting.Store(true)
	defer e.waiting.Store(false)
	if len(e.out) > 0 {
		_, _ = e.wire.Write(e.out) // if the program has gone, its last words say more than this error
		e.out, e.traffic = e.out[:0], e.traffic+len(e.out)
	}
	n, err := e.wire.Read(to)
	e.traffic += n
	return n, err
}

// word, number and the like add to the line that is being said.
func (c *conn) word(word string) *conn { c.out = append(append(c.out, word...), ' '); return c }
func (c *conn) number(n int64) *conn   { c.out = append(strconv.AppendInt(c.out, n, 10), ' '); return c }
func (c *conn) int(n int) *conn        { return c.number(int64(n)) }
func (c *conn) hex(n uint64) *conn     { c.out = append(strconv.AppendUint(c.out, n, 16), ' '); return c }
func (c *conn) end()                   { c.out[len(c.out)-1] = '\n' }

func (c *conn) float(x float64) *conn {
	c.out = append(strconv.AppendFloat(c.out, x, 'g', -1, 64), ' ')
	return c
}

func (c *conn) flag(set bool) *conn {
	if set {
		return c.word("1")
	}
	return c.word("0")
}

func (c *conn) bytes(data []byte) *conn {
	if len(data) == 0 {
		return c.word("-")
	}
	c.out = fmt.Appendf(c.out, "%x ", data)
	return c
}

// hear reads a line into c.line, and returns its first word.
func (c *conn) hear() []byte {
	for {
		if c.lines++; c.lines > maxCallLines {
			c.failf("floods the link: it sent over %d lines in one call", maxCallLines)
		}
		whole, err := c.in.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			c.failf("floods the link: it sent a line of over %d KiB", maxLineBytes>>10)
		} else if why := c.cutOff.Load(); why != nil {
			c.failf("%s", *why)
		} else if err != nil {
			c.failf("%s before the run did", c.wire.whyEnded())
		}
		whole = bytes.TrimRight(whole, "\r\n")
		c.line = line{c, whole, whole}
		switch verb := c.line.next(); string(verb) {
		case "fail":
			c.failf("says: %.1000s", c.line.text())
		case "debug":
			c.program.debugged.Store(true)
		default:
			return verb
		}
	}
}

func (c *conn) endCall() {
	c.lines = 0
	c.serving.Store(false)
	c.calls.Add(1)
}

func (c *conn) failf(format string, args ...any) {
	panic(air.Violationf("%s "+format, append([]any{c.program}, args...)...))
}

// watch cuts off a program that keeps ehnet waiting, until stop is called. Time counts
// in looks, so a process that was suspended is not taken for stuck.
func (c *conn) watch(ctx context.Context) (stop func()) {
	const lookEvery, interruptedPatience = 50 * time.Millisecond, time.Second
	done := make(chan struct{})
	go func() {
		looks := time.NewTicker(lookEvery)
		defer looks.Stop()
		var waited time.Duration
		for last := int64(0); ; {
			select {
			case <-done:
				return
			case <-looks.C:
			}
			if calls := c.calls.Load(); calls != last {
				waited, last = 0, calls
			} else if c.waiting.Load() {
				waited += lookEvery
			}
			switch timeout := c.program.timeout; {
			case ctx.Err() != nil && waited >= interruptedPatience:
				c.cut("was interrupted")
			case timeout > 0 && waited >= timeout && !c.program.debugged.Load():
				c.cut(fmt.Sprintf("gave no answer in %v; if it is only slow, raise --attach-timeout", timeout))
			}
		}
	}()
	return func() { close(done) }
}

func (c *conn) cut(why string) {
	c.cutOff.CompareAndSwap(nil, &why)
	c.closing.Do(func() { c.wire.close(0) })
}

// close lets the program finish what it does at its end, such as printing.
func (c *conn) close() {
	patience := time.Second
	if c.greeting.handles("board") { // which never sees the end of its input
		patience = 0
	}
	c.closing.Do(func() { c.wire.close(patience) })
}
