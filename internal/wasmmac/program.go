// Package wasmmac runs C firmware, built for WebAssembly, as the sensors' MAC.
// The firmware sees the radio functions of ehnet_mac.h and nothing else: no
// files, clock or network.
package wasmmac

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"github.com/ehnet/ehnet/internal/infile"
	"github.com/ehnet/ehnet/sensor"
)

const (
	abiVersion = 1

	// maxFileBytes is far above the flash of any sensor.
	maxFileBytes = 4 << 20

	pageBytes       = 64 << 10
	maxSensorBytes  = 1 << 20
	maxNetworkBytes = 4 << 30
)

const (
	onQuery    = "ehnet_on_query"
	onFeedback = "ehnet_on_feedback"
	onWake     = "ehnet_on_wake"
	onBoot     = "ehnet_on_boot"
	getVersion = "ehnet_abi_version"
)

// A Program is firmware compiled for one run.
type Program struct {
	runtime  wazero.Runtime
	compiled wazero.CompiledModule
	wakes    bool // it has the wake hook
	// radio and caller belong to the sensor that is being called. One runs at a time.
	radio  sensor.Radio
	caller *mac
	stack  [5]uint64

	parameter func(name string) int64
}

// Read returns a firmware file, unless it is too large.
func Read(path string) ([]byte, error) { return infile.Read(path, maxFileBytes) }

// Vet says what would keep a module from running in that many sensors.
func Vet(module []byte, sensors int) error {
	program, err := compile(module, sensors)
	if err == nil {
		program.Close()
	}
	return err
}

// Load checks a firmware file and prepares it for that many sensors.
func Load(path string, sensors int) (*Program, error) {
	module, err := Read(path)
	if err != nil {
		return nil, err
	}
	program, err := compile(module, sensors)
	if err != nil {
		return nil, fmt.Errorf("%s cannot run: %w", path, err)
	}
	return program, nil
}

func compile(module []byte, sensors int) (*Program, error) {
	if !bytes.HasPrefix(module, []byte("\x00asm")) {
		return nil, errors.New("it is not WebAssembly; make a .wasm file with: ehnet firmware build")
	}
	// Growth beyond a sensor's share of the network's memory fails as well.
	limitPages := uint32(min(maxSensorBytes, maxNetworkBytes/int64(sensors)) / pageBytes)
	module, err := screen(module)
	if err != nil {
		return nil, err
	}
	if err := validate(module, sensors, limitPages); err != nil {
		return nil, err
	}
	p := &Program{runtime: newRuntime(wazero.NewRuntimeConfig().WithMemoryLimitPages(max(1, limitPages)))}
	if err := p.load(meter(module)); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// newRuntime leaves out SIMD, which no sensor has and meter does not read.
func newRuntime(config wazero.RuntimeConfig) wazero.Runtime {
	return wazero.NewRuntimeWithConfig(context.Background(),
		config.WithCoreFeatures(api.CoreFeaturesV2.SetEnabled(api.CoreFeatureSIMD, false)).WithDebugInfoEnabled(false))
}

// validate comes before meter, so that the code is known to use no global of ours.
func validate(module []byte, sensors int, limitPages uint32) error {
	runtime := newRuntime(wazero.NewRuntimeConfigInterpreter())
	defer runtime.Close(context.Background())
	compiled, err := runtime.CompileModule(context.Background(), module)
	if err != nil {
		return fmt.Errorf("it is not valid WebAssembly: %w", err)
	}
	memory := compiled.ExportedMemories()["memory"]
	switch {
	case memory == nil:
		return errors.New(`it does not export its memory as "memory"; build it with: ehnet firmware build`)
	case memory.Min() > maxSensorBytes/pageBytes:
		return fmt.Errorf("it needs %d KiB of memory; the limit is %d KiB for each sensor%s", memory.Min()*(pageBytes>>10), maxSensorBytes>>10, stackHint(memory))
	case max(1, memory.Min()) > limitPages:
		return fmt.Errorf("%d KiB of memory for each of %d sensors passes the limit of %d GiB%s",
			max(1, memory.Min())*(pageBytes>>10), sensors, maxNetworkBytes>>30, stackHint(memory))
	}
	return nil
}

func stackHint(memory api.MemoryDefinition) string {
	const rustStackBytes = 1 << 20
	if memory.Min() < rustStackBytes/pageBytes {
		return ""
	}
	return ". If that is its stack, which Rust makes 1 MiB, link with -z stack-size=16384: for rustc, -C link-arg=-zstack-size=16384"
}

func (p *Program) load(metered []byte) error {
	ctx := context.Background()
	host, err := p.defineFunctions(p.runtime.NewHostModuleBuilder("ehnet")).Instantiate(ctx)
	if err != nil {
		return err
	}
	if p.compiled, err = p.runtime.CompileModule(ctx, metered); err != nil {
		return fmt.Errorf("it cannot be compiled: %w", err)
	}
	// The version goes first if it can, since it explains every other mismatch.
	trial, startErr := p.start()
	if startErr == nil {
		defer trial.close()
		if err := p.checkVersion(trial); err != nil {
			return err
		}
	}
	for _, imported := range p.compiled.ImportedFunctions() {
		if module, name, _ := imported.Import(); module != "ehnet" || host.ExportedFunctionDefinitions()[name] == nil {
			return fmt.Errorf("it imports %q from %q; firmware has only the radio functions of ehnet_mac.h, ABI version %d", name, module, abiVersion)
		}
	}
	if startErr != nil {
		return startErr
	}
	p.wakes = trial.onWake != nil
	return cmp.Or(
		p.checkExport(onQuery, types{i64, i32, i32, i32, i64}, nil), p.checkExport(onFeedback, types{i32, i32, i64}, nil),
		p.checkHook(onWake, types{i64, i32}, types{i32}), p.checkHook(onBoot, nil, nil))
}

// checkHook is for a handler that firmware may leave out.
func (p *Program) checkHook(name string, params, results types) error {
	if p.compiled.ExportedFunctions()[name] == nil {
		return nil
	}
	return p.checkExport(name, params, results)
}

func (p *Program) checkVersion(trial *instance) error {
	if err := p.checkExport(getVersion, nil, types{i32}); err != nil {
		return err
	}
	if err := trial.call(trial.module.ExportedFunction(getVersion), p.stack[:]); err != nil {
		return err
	}
	if version := api.DecodeU32(p.stack[0]); version != abiVersion {
		return fmt.Errorf("it was built for ABI version %d, and this ehnet runs version %d; rebuild it with the ehnet_mac.h from: ehnet firmware new", version, abiVersion)
	}
	return nil
}

func (p *Program) checkExport(name string, params, results []api.ValueType) error {
	switch function := p.compiled.ExportedFunctions()[name]; {
	case function == nil:
		return fmt.Errorf("it does not export %s; include ehnet_mac.h and define both handlers", name)
	case !slices.Equal(function.ParamTypes(), params) || !slices.Equal(function.ResultTypes(), results):
		return fmt.Errorf("its %s does not have the signature that ehnet_mac.h declares", name)
	}
	return nil
}

// Close frees the code and the memory of every sensor.
func (p *Program) Close() { _ = p.runtime.Close(context.Background()) } // it holds nothing that can fail to close

// summarize puts wazero's message and stack trace on one line.
func summarize(err error) string {
	message, stack, _ := strings.Cut(err.Error(), "\nwasm stack trace:\n\t")
	message = strings.TrimSuffix(strings.TrimPrefix(message, "wasm error: "), " (recovered by wazero)")
	if function, _, ok := strings.Cut(stack, "("); ok {
		message += " in " + function[strings.LastIndex(function, ".")+1:]
	}
	return message
}
