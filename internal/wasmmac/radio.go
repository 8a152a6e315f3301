package wasmmac

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/record"
)

const i32, i64, f64 = api.ValueTypeI32, api.ValueTypeI64, api.ValueTypeF64

type types = []api.ValueType

// A definer adds a function of ehnet_mac.h.
type definer func(name string, params, results types, body func(caller api.Module, stack []uint64))

// atBoot is what ehnet_on_boot may call. A board boots when its power comes, and
// ehnet only before the first handler, so nothing here may depend on the moment.
var atBoot = []string{"id", "setup", "parameter", "load", "save", "note", "count", "average", "fail"}

func (p *Program) defineFunctions(host wazero.HostModuleBuilder) wazero.HostModuleBuilder {
	define := func(name string, params, results types, body func(caller api.Module, stack []uint64)) {
		timeless := slices.Contains(atBoot, name)
		host.NewFunctionBuilder().WithGoModuleFunction(api.GoModuleFunc(func(_ context.Context, caller api.Module, stack []uint64) {
			switch {
			case p.radio == nil:
				panic(air.Violationf("the firmware called ehnet_%s outside a handler", name))
			case p.caller.booting && !timeless:
				panic(air.Violationf("the firmware called ehnet_%s in %s, which is outside any round; call it from another handler", name, onBoot))
			}
			body(caller, stack)
		}), params, results).Export(name)
	}
	p.defineRadio(define)
	p.defineDevice(define)
	p.defineMemory(define)
	p.defineParameter(define)
	return host
}

// defineRadio adds the functions of sensor.Radio.
func (p *Program) defineRadio(define definer) {
	define("transmit", types{i32, i64}, types{i32}, func(_ api.Module, stack []uint64) {
		stack[0] = flag(p.radio.Transmit(int(api.DecodeI32(stack[0])), stack[1]))
	})
	define("give_up", nil, nil, func(api.Module, []uint64) { p.radio.GiveUp() })
	define("id", nil, types{i32}, func(_ api.Module, stack []uint64) { stack[0] = uint64(p.radio.ID()) })
	define("stored", nil, types{f64}, func(_ api.Module, stack []uint64) { stack[0] = api.EncodeF64(p.radio.Stored()) })
	define("random_bits", nil, types{i64}, func(_ api.Module, stack []uint64) { stack[0] = p.radio.Random().Uint64() })
	define("random_below", types{i32}, types{i32}, func(_ api.Module, stack []uint64) {
		bound := api.DecodeU32(stack[0])
		if bound == 0 {
			panic(air.Violation("the firmware called ehnet_random_below with a bound of 0"))
		}
		stack[0] = uint64(p.radio.Random().IntN(int(bound)))
	})
	define("note", types{i32}, nil, func(caller api.Module, stack []uint64) {
		text := readText(caller, "ehnet_note", stack[0])
		p.caller.notes.Keep(p.caller.round, text)
		p.radio.Note(text)
	})
	// The library and the traps end a run with this.
	define("fail", types{i32, i32, i32}, nil, func(caller api.Module, stack []uint64) {
		message := "the firmware " + readText(caller, "fail", stack[0])
		if line := api.DecodeU32(stack[2]); line > 0 {
			message += fmt.Sprintf(" at %s:%d", readText(caller, "fail", stack[1]), line)
		}
		panic(air.Violation(message))
	})
}

// readText returns the C string that a function was passed, cut to the length of a note.
func readText(caller api.Module, function string, pointer uint64) string {
	address, size := api.DecodeU32(pointer), caller.Memory().Size()
	text, ok := caller.Memory().Read(address, min(size-address, record.MaxNoteBytes))
	if !ok {
		panic(air.Violationf("the firmware passed %s the address %#x, outside its memory", function, address))
	}
	text, _, _ = bytes.Cut(text, []byte{0})
	return string(text)
}
