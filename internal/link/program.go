// Package link lets a program outside ehnet play sensors or the fusion center,
// in lock-step with virtual time. docs/link.md has its lines.
package link

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/ehnet/ehnet/internal/infile"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/trace"
)

// DefaultTimeout is how long a program may take over a call or its greeting.
const DefaultTimeout = 10 * time.Second

// A Program is one value of --attach.
type Program struct {
	written  string
	anywhere string       // the same for any folder
	ids      trace.Ranges // the sensors that it was given, if it was given any
	center   bool
	peer     peer
	timeout  time.Duration
	onCall   func(Call) // set by [Emulated]

	greeting greeting
	hashes   map[string][]byte    // of its sources, at its first start
	failure  error                // of that start
	spare    atomic.Pointer[conn] // from that start, for the first run
	used     atomic.Bool
	debugged atomic.Bool
}

// A peer is where a program runs.
type peer interface {
	// open starts it for one run.
	open() (wire, error)
	// identity, with the content of files, changes whenever its behaviour may have.
	identity() []string
	files() []string
}

// Programs are all that a command line attaches.
type Programs []*Program

// A Failure is a program that could be started, and did not greet as it should.
type Failure struct{ error }

func (f Failure) Unwrap() error { return f.error }

// Attach starts each program, to learn what it plays. Close the result. With a
// [Failure] it is returned too, and then fails each run in the same words.
func Attach(ctx context.Context, written []string, timeout time.Duration) (Programs, error) {
	var all Programs
	for _, one := range written {
		p, err := parseProgram(one)
		if err == nil {
			err = all.makeRoomFor(p)
		}
		if err != nil {
			return nil, fmt.Errorf("--attach %s: %w", text.Quote(one), err)
		}
		p.timeout, all = timeout, append(all, p)
	}
	for _, p := range all {
		if err := p.meet(ctx); p.failure != nil {
			return all, p.failure
		} else if err != nil {
			all.Close()
			return nil, fmt.Errorf("--attach %s: %w", text.Quote(p.written), err)
		}
	}
	return all, nil
}

var role = regexp.MustCompile(`^(center|[0-9][-0-9, ]*)=`)

func parseProgram(written string) (p *Program, err error) {
	p = &Program{written: written, anywhere: written}
	if found := role.FindStringSubmatch(written); found != nil {
		if written, p.center = written[len(found[0]):], found[1] == "center"; !p.center {
			err = p.ids.UnmarshalText([]byte(found[1]))
		}
	}
	device, isSerial := strings.CutPrefix(written, "serial:")
	switch {
	case err != nil:
	case p.ids != nil && p.ids.Allow(0):
		err = errors.New("sensors count from 1; for the fusion center write center=COMMAND")
	case isSerial:
		p.peer, err = parsePort(device)
	default:
		p.peer, err = parseCommand(written)
		p.anywhere = strings.TrimSuffix(p.written, written) + withWholePaths(written)
	}
	return p, err
}

func (p *Program) isBare() bool { return !p.center && p.ids == nil }

// Names reports whether the program was attached for that sensor by its id.
func (p *Program) Names(id int) bool { return p.ids != nil && p.ids.Allow(int64(id)) }

func (all Programs) makeRoomFor(p *Program) error {
	for _, other := range all {
		shared := slices.ContainsFunc(p.ids, func(r trace.Range) bool {
			return slices.ContainsFunc(other.ids, func(o trace.Range) bool { return r.First <= o.Last && o.First <= r.Last })
		})
		if shared || p.center && other.center || p.isBare() && other.isBare() {
			return fmt.Errorf("%s plays that part already", text.Quote(other.written))
		}
	}
	return nil
}

func (p *Program) meet(ctx context.Context) error {
	w, err := p.peer.open()
	if err != nil {
		return err
	}
	c := newConn(p, w)
	if err := c.greet(ctx); err != nil {
		p.failure = Failure{err}
		return p.failure
	}
	p.greeting, p.hashes = c.greeting, map[string][]byte{}
	for _, path := range p.greeting.sources {
		p.hashes[path], _ = infile.Hash(path) // the run id reports a file that cannot be read
	}
	p.spare.Store(c)
	switch g := p.greeting; {
	case p.center && !g.playsCenter():
		return errors.New("it has no side for the fusion center")
	case p.ids != nil && !g.playsSensors():
		return errors.New("it has no side for sensors")
	}
	return p.greeting.declare()
}

// connect returns the program, ready for a run, and as it was for the command's other runs.
func (p *Program) connect(ctx context.Context) (*conn, error) {
	c, err := p.start(ctx)
	if err != nil {
		return nil, err
	}
	for _, path := range p.greeting.sources {
		if hash, _ := infile.Hash(path); !bytes.Equal(hash, p.hashes[path]) {
			c.close()
			return nil, fmt.Errorf("%s has changed since %s was first started; give the command again", text.Quote(path), p)
		}
	}
	if !c.greeting.sameAs(p.greeting) {
		c.close()
		return nil, fmt.Errorf("%s has other handlers or keys than at first; give the command again", p)
	}
	return c, nil
}

func (p *Program) start(ctx context.Context) (*conn, error) {
	if c := p.spare.Swap(nil); c != nil || p.failure != nil {
		return c, p.failure
	}
	w, err := p.peer.open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p, err)
	}
	c := newConn(p, w)
	if err := c.greet(ctx); err != nil {
		return nil, Failure{err}
	}
	return c, nil
}

func (p *Program) String() string {
	if p.onCall != nil {
		return "the emulated " + p.written
	}
	return "the attached program " + text.Quote(p.written)
}

// Close ends the programs that no run has needed.
func (all Programs) Close() {
	for _, p := range all {
		if c := p.spare.Swap(nil); c != nil {
			c.close()
		}
	}
}

// Protocol returns the name of the protocol that the bare program declares, or "".
func (all Programs) Protocol() string {
	if i := slices.IndexFunc(all, (*Program).isBare); i >= 0 {
		return all[i].greeting.protocol
	}
	return ""
}

// Playing returns those that have a part under a protocol.
func (all Programs) Playing(protocol protocols.Protocol) (playing Programs) {
	for _, p := range all {
		if own := p.greeting.protocol; !p.isBare() || own == "" || own == nameOf(protocol) {
			p.used.Store(true)
			playing = append(playing, p)
		}
	}
	return playing
}

// Idle returns those that had no part under any protocol.
func (all Programs) Idle() Programs {
	return slices.DeleteFunc(slices.Clone(all), func(p *Program) bool { return p.used.Load() })
}

// AreDebugged reports whether a debugger has been opened in one.
func (all Programs) AreDebugged() bool {
	return slices.ContainsFunc(all, func(p *Program) bool { return p.debugged.Load() })
}

// HasBoard reports whether one is behind a serial port.
func (all Programs) HasBoard() bool {
	return slices.ContainsFunc(all, func(p *Program) bool { _, ok := p.peer.(*port); return ok })
}

// Written returns them as the command line has them.
func (all Programs) Written() (written []string) {
	for _, p := range all {
		written = append(written, p.written)
	}
	return written
}

// Anywhere returns them with whole paths, for a command that is given in another folder.
func (all Programs) Anywhere() (written []string) {
	for _, p := range all {
		written = append(written, p.anywhere)
	}
	return written
}

// Files returns those on which the programs' behaviour depends.
func (all Programs) Files() (paths []string) {
	for _, p := range all {
		paths = slices.Concat(paths, p.peer.files(), p.greeting.sources)
	}
	return paths
}

// Identity returns what, beside their files, tells the programs from others in a run id.
func (all Programs) Identity() (identity []byte) {
	for _, p := range all {
		identity = fmt.Appendf(identity, "%v %v %q", p.center, p.ids, p.peer.identity())
	}
	return identity
}
