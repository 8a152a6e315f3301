package wasmmac

import "github.com/tetratelabs/wazero/api"

// SetParameters gives the firmware the values of ehnet_parameter.
func (p *Program) SetParameters(value func(name string) int64) { p.parameter = value }

func (p *Program) defineParameter(define definer) {
	define("parameter", types{i32}, types{i32}, func(caller api.Module, stack []uint64) {
		stack[0] = api.EncodeI32(int32(p.parameter(readText(caller, "ehnet_parameter", stack[0]))))
	})
}
