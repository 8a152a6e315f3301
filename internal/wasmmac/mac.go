package wasmmac

import (
	"context"
	"errors"
	"fmt"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/sensor"
)

// An instance is the firmware of one sensor, with a memory of its own.
type instance struct {
	module              api.Module
	fuel                api.MutableGlobal
	onQuery, onFeedback api.Function
	onWake              api.Function // nil if it has none
}

func (p *Program) start() (*instance, error) {
	module, err := p.runtime.InstantiateModule(context.Background(), p.compiled, wazero.NewModuleConfig().WithName("").WithStartFunctions())
	if err != nil {
		return nil, fmt.Errorf("the firmware does not start: %s", summarize(err))
	}
	fuel, ok := module.ExportedGlobal(fuelExport).(api.MutableGlobal)
	if !ok {
		return nil, errors.New("the firmware exports nothing")
	}
	return &instance{
		module: module, fuel: fuel,
		onQuery: module.ExportedFunction(onQuery), onFeedback: module.ExportedFunction(onFeedback), onWake: module.ExportedFunction(onWake),
	}, nil
}

func (i *instance) close() { _ = i.module.Close(context.Background()) } // it holds only memory

func (i *instance) call(function api.Function, stack []uint64) error {
	i.fuel.Set(maxSteps)
	err := function.CallWithStack(context.Background(), stack)
	if err == nil {
		return nil
	}
	violation, brokeRule := errors.AsType[air.Violation](err)
	switch {
	case brokeRule:
		return violation
	case api.DecodeI32(i.fuel.Get()) < 0:
		return fmt.Errorf("the firmware never returns from %s: it was stopped after %d instructions", function.Definition().ExportNames()[0], maxSteps)
	case api.DecodeI32(i.module.ExportedGlobal(depthExport).Get()) < 0:
		return fmt.Errorf("the firmware nested its calls more than %d deep", maxDepth)
	case api.DecodeI32(i.module.ExportedGlobal(grownExport).Get()) < 0:
		return fmt.Errorf("the firmware asked for memory past the limit of %d KiB for a sensor or %d GiB for all", maxSensorBytes>>10, maxNetworkBytes>>30)
	}
	return fmt.Errorf("the firmware trapped: %s", summarize(err))
}

// NewMAC returns the MAC of one sensor. It takes no memory until its first call.
func (p *Program) NewMAC() sensor.MAC {
	if p.wakes {
		return &waker{mac{program: p}}
	}
	return &mac{program: p}
}

// A waker is a type apart, so that firmware without the hook is not called each round.
type waker struct{ mac }

func (w *waker) OnWake(device sensor.Device, round int64, due bool) bool {
	w.enter(device, round)
	w.program.stack = [...]uint64{uint64(round), flag(due), 0, 0, 0}
	w.call(device, w.instance.onWake)
	return api.DecodeU32(w.program.stack[0]) != 0
}

type mac struct {
	program  *Program
	instance *instance
	round    int64
	channels int // of the last query
	booting  bool
	silent   bool // during the feedback to a try that got no answer
	notes    air.LastNotes
}

// enter boots the firmware if this is its first call since a reset.
func (m *mac) enter(radio sensor.Radio, round int64) {
	if m.round = round; m.instance != nil {
		return
	}
	var err error
	m.program.radio = nil // a start function has no radio
	if m.instance, err = m.program.start(); err != nil {
		panic(air.Violation(err.Error()))
	}
	if boot := m.instance.module.ExportedFunction(onBoot); boot != nil {
		m.booting = true
		m.call(radio, boot)
		m.booting = false
	}
}

func (m *mac) OnQuery(radio sensor.Radio, q channel.Query) {
	m.enter(radio, q.Round)
	m.channels = q.Channels
	m.program.stack = [...]uint64{uint64(q.Round), uint64(q.Frame), uint64(q.Slots), flag(q.Final), q.Payload}
	m.call(radio, m.instance.onQuery)
}

func (m *mac) OnFeedback(radio sensor.Radio, f channel.Feedback) {
	m.program.stack = [...]uint64{uint64(f.Slot), flag(f.Acked), f.Payload, 0, 0}
	m.silent = f.Silent
	m.call(radio, m.instance.onFeedback)
	m.silent = false
}

func (m *mac) call(radio sensor.Radio, handler api.Function) {
	m.program.radio, m.program.caller = radio, m
	if err := m.instance.call(handler, m.program.stack[:]); err != nil {
		panic(m.notes.Explain(err))
	}
}

// Close frees the sensor's memory.
func (m *mac) Close() error {
	if m.instance != nil {
		m.instance.close()
		m.instance = nil
	}
	return nil
}

func flag(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}
