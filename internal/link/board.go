package link

import (
	"bytes"
	"context"
	"math"
	"time"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/sensor"
	"github.com/ehnet/ehnet/trace"
)

// OnBoot is the handler that follows each reset.
const OnBoot = "ehnet_on_boot"

// A Call is what one run of a handler took on a board.
type Call struct {
	Handler string
	Sensor  int
	Round   int64
	// Cost is in cycles or instructions. StackBytes is the deepest since the last reset.
	Cost                   int64
	StackBytes, RadioCalls int
	LinkBytes              int // both ways, with the swap before it
}

// Emulated attaches the emulator of a board to some sensors, and tells onCall of each call.
func Emulated(ctx context.Context, name string, words []string, ids trace.Ranges, timeout time.Duration, onCall func(Call)) (*Program, error) {
	p := &Program{written: name, ids: ids, peer: command(words), timeout: timeout, onCall: onCall}
	return p, p.meet(ctx)
}

const maxBoardRAMBytes = 1 << 20

// A boardMAC is one life of a sensor on a board, which has room for one at a time.
type boardMAC struct {
	mac
	ram      []byte // its static variables, XOR their first values; 0 beyond its end
	channels int    // of its last query
	notes    air.LastNotes
}

type boardWaker struct{ boardMAC }

func (p *player) newBoardMAC() sensor.MAC {
	if p.program.greeting.handles("wake") {
		return &boardWaker{boardMAC{mac: mac{player: p}}}
	}
	return &boardMAC{mac: mac{player: p}}
}

func (b *boardWaker) OnWake(device sensor.Device, round int64, due bool) bool {
	b.swapIn(device, round)
	b.word("wake").number(round).flag(due)
	return b.call("ehnet_on_wake", device)
}

func (b *boardMAC) OnQuery(radio sensor.Radio, q channel.Query) {
	b.swapIn(radio.(sensor.Device), q.Round)
	b.channels = q.Channels
	b.word("query").query(q)
	b.call("ehnet_on_query", radio.(sensor.Device))
}

func (b *boardMAC) OnFeedback(radio sensor.Radio, f channel.Feedback) {
	b.swapIn(radio.(sensor.Device), b.round)
	b.word("feedback").number(b.round).feedback(f)
	b.call("ehnet_on_feedback", radio.(sensor.Device))
}

// swapIn makes the board this sensor: by a reset in a new life, and else by sending what differs.
func (b *boardMAC) swapIn(device sensor.Device, round int64) {
	if b.round = round; !b.booted {
		b.booted = true
		if b.word("boot").int(device.ID()).end(); !bytes.HasSuffix(b.hear(), []byte("reset")) { // a reset may put noise on the line
			b.line.refuse(`where "reset" is due`)
		}
		b.word("start")
		b.call(OnBoot, device)
	}
	const longestGap = 4 // a new line costs more
	size := max(len(b.ram), len(b.heldRAM))
	want, held := padded(b.ram, size), padded(b.heldRAM, size)
	for at := 0; at < size; at++ {
		if want[at] == held[at] {
			continue
		}
		from := at
		for ahead := at; ahead < size && ahead <= at+longestGap; ahead++ {
			if want[ahead] != held[ahead] {
				at = ahead
			}
		}
		b.word("ram").int(from).bytes(want[from : at+1]).end()
	}
}

func padded(ram []byte, size int) []byte { return append(ram, make([]byte, max(0, size-len(ram)))...) }

// call ends the line that calls a handler, and serves the board until that has returned.
func (b *boardMAC) call(handler string, device sensor.Device) (sample bool) {
	defer func() {
		cause := recover()
		if violation, ok := cause.(air.Violation); ok {
			cause = b.notes.Explain(violation)
		}
		if cause != nil {
			panic(cause)
		}
	}()
	b.int(device.ID()).hex(device.Random().State()).end()
	b.ram = nil
	call := Call{Handler: handler, Sensor: device.ID(), Round: b.round}
	b.serve(noting{device, b}, device.ID(), func(verb []byte) bool {
		switch l := &b.line; string(verb) {
		case "sample":
			sample = true
		case "ram":
			offset, data := l.int(), l.bytes()
			if offset < 0 || offset > maxBoardRAMBytes {
				l.refuse("which lies outside the 1 MiB that a sensor may have")
			}
			b.ram = padded(b.ram, offset+len(data))
			copy(b.ram[offset:], data)
		case "cost":
			call.Cost, call.StackBytes, call.RadioCalls = l.number(), l.int(), l.int()
		case "integer":
			b.answerInteger(device)
		case "reset":
			b.failf("was reset in %s, as by a call through a null pointer, a stack overflow or a watchdog", handler)
		default:
			return b.obey(device, verb)
		}
		return true
	})
	b.heldRAM = b.ram
	if call.LinkBytes, b.traffic = b.traffic, 0; b.program.onCall != nil {
		b.program.onCall(call)
	}
	return sample
}

// answerInteger spares a board the parsing of fractions, and a variable of its own for each sensor.
func (b *boardMAC) answerInteger(d sensor.Device) {
	in256ths := func(tries float64) int64 { return int64(min(max(0, tries*256), math.MaxUint32)) }
	short := float32(d.Stored())
	if float64(short) > d.Stored() { // rounded down, it is below a threshold just when the true value is
		short = math.Nextafter32(short, float32(math.Inf(-1)))
	}
	b.answerSetup(map[string]any{
		"stored": in256ths(d.Stored()), "capacity": in256ths(d.Setup().Capacity), "channels": b.channels,
		"double": math.Float64bits(d.Stored()), "float": math.Float32bits(short),
	})
}

// noting keeps a sensor's last notes on their way to the trace.
type noting struct {
	sensor.Device
	mac *boardMAC
}

func (n noting) Note(text string) {
	n.mac.notes.Keep(n.mac.round, text)
	n.Device.Note(text)
}
