package link

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/protocols"
	"github.com/ehnet/ehnet/random"
	"github.com/ehnet/ehnet/sensor"
)

// A Cast is the programs that play in one run.
type Cast struct {
	players      []*player
	bare, center *player // nil if there is none
}

// A player is a program in one run.
type player struct {
	*conn     // from Start on
	program   *Program
	keys      *keys.Node // of its protocol, if the scenario has that
	parameter func(name string) int64

	batches, hearsFeedback, isTold bool
	round                          int64  // of the last query
	listed                         []byte // the sensors of the next
	heldRAM                        []byte // what a board has in it
}

// NewCast starts no program yet. The function gives the values of firmware_parameters.
func (all Programs) NewCast(protocol protocols.Protocol, parameter func(name string) int64) *Cast {
	cast := &Cast{}
	for _, program := range all.Playing(protocol) {
		g := &program.greeting
		p := &player{program: program, parameter: parameter, batches: g.handles("batch"), hearsFeedback: g.handles("feedback"), isTold: g.handles("told")}
		if g.protocol == nameOf(protocol) {
			p.keys = keys.Encode(protocol)
		}
		if program.isBare() && g.playsSensors() {
			cast.bare = p
		}
		if program.center || program.isBare() && g.playsCenter() && cast.center == nil {
			cast.center = p
		}
		cast.players = append(cast.players, p)
	}
	return cast
}

// Check reports a part that the network lacks, or that nobody plays.
func (c *Cast) Check(protocol protocols.Protocol, sensors int, hasFirmware func(id int) bool) error {
	for _, p := range c.players {
		for _, span := range p.program.ids {
			if span.First > int64(sensors) || span.Last > int64(sensors) && span.Last < math.MaxInt64 {
				return fmt.Errorf("sensors.count: it is %d, and %s is given sensors beyond that", sensors, p.program)
			}
		}
	}
	for id := 1; id <= sensors && c.bare == nil && isDeclared(protocol); id++ {
		if c.playerOf(id) == nil && !hasFirmware(id) {
			return fmt.Errorf("protocol.name: no attached program plays sensor %d; attach one without IDS= or center=", id)
		}
	}
	return nil
}

func (c *Cast) playerOf(id int) *player {
	if i := slices.IndexFunc(c.players, func(p *player) bool { return p.program.Names(id) }); i >= 0 {
		return c.players[i]
	}
	return nil
}

// IsEmpty reports whether no program plays.
func (c *Cast) IsEmpty() bool { return len(c.players) == 0 }

// Batches reports whether a program wants to know of all who hear a query at once.
func (c *Cast) Batches() bool {
	return slices.ContainsFunc(c.players, func(p *player) bool { return p.batches })
}

// NewSensor returns the MAC of a sensor for one life, or nil if no program plays it.
func (c *Cast) NewSensor(id int, hasFirmware bool) sensor.MAC {
	p := c.playerOf(id)
	if !hasFirmware {
		p = cmp.Or(p, c.bare)
	}
	switch {
	case p == nil:
		return nil
	case p.program.greeting.handles("board"):
		return p.newBoardMAC()
	case p.program.greeting.handles("wake"):
		return &waker{mac{player: p}}
	}
	return &mac{player: p}
}

// NewCenter returns nil if no program plays it.
func (c *Cast) NewCenter(network fusioncenter.Network) fusioncenter.MAC {
	if c.center == nil {
		return nil
	}
	return newCenter(c.center, network)
}

// Start starts the programs. Stop ends them, at once if the run has failed.
func (c *Cast) Start(ctx context.Context) (stop func(failed bool), err error) {
	var unwatch []func()
	stop = func(failed bool) {
		for i, unwatch := range unwatch {
			if unwatch(); failed {
				c.players[i].cut("was ended")
			}
			c.players[i].close()
		}
	}
	for _, p := range c.players {
		if p.conn, err = p.program.connect(ctx); err != nil {
			stop(true)
			return nil, err
		}
		unwatch = append(unwatch, p.watch(ctx))
	}
	return stop, nil
}

// Busy reports whether a program has the turn, under a timeout of its own. It is for another goroutine.
func (c *Cast) Busy() bool {
	return slices.ContainsFunc(c.players, func(p *player) bool { return p.serving.Load() && p.cutOff.Load() == nil })
}

// A node is what sensors and the center have in common.
type node interface {
	Random() *random.Stream
	Note(text string)
	channel.Meter
}

// serve does as the program says, until it is done with the call of that id. Own takes the words of one side.
func (p *player) serve(radio node, id int, own func(verb []byte) (known bool)) {
	p.serving.Store(true)
	for l := &p.line; ; l.finish() {
		switch verb := p.hear(); string(verb) {
		case "done":
			if l.int() != id {
				l.refuse(fmt.Sprintf(`where "done %d" is due`, id))
			}
			taken := l.number()
			if l.finish(); taken < 0 {
				l.refuse("and cannot have taken fewer draws than none")
			}
			radio.Random().Skip(taken)
			p.endCall()
			return
		case "note":
			radio.Note(l.text())
		case "count":
			radio.Count(l.word(), l.float())
		case "average":
			radio.Average(l.word(), l.float())
		case "parameter":
			p.number(p.parameter(l.word())).end()
		case "key":
			p.word(p.keyValue(l.word())).end()
		default:
			if !own(verb) {
				l.refuse("which is not due in this call. Its standard output is the link, so it must print to standard error")
			}
		}
	}
}

func (p *player) keyValue(name string) string {
	if value := p.keys.Get(name); value != nil && value.Kind == keys.Scalar {
		return oneLine.Replace(value.Text)
	}
	return "-"
}

var oneLine = strings.NewReplacer("\n", " ", "\r", " ")

// answerSetup gives one of the numbers that describe the design.
func (p *player) answerSetup(items map[string]any) {
	name := p.line.next()
	item, known := items[string(name)]
	p.line.need(known, name, "an item of the setup")
	p.word(fmt.Sprint(item)).end()
}
