// Package board builds C firmware for a microcontroller, with the stub that
// speaks the link, and says how an emulator runs the image.
package board

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/ehnet/ehnet"
	"github.com/ehnet/ehnet/internal/text"
)

// A Target is a microcontroller, with its toolchain and its emulator.
type Target struct {
	Name, Part           string
	Unit                 string // of a call's cost in the emulator
	Unlike               string // how its C differs from WebAssembly's
	FlashBytes, RAMBytes int

	tools, toolsPackage     string // the prefix of gcc and binutils
	library, libraryPackage string
	flags                   []string
	port                    string   // its file in firmware/board
	linkFlags               []string // for an image; KIT stands for that folder
	emulator                func(ctx context.Context, image, helper string) ([]string, error)
}

// Targets are all that there are.
var Targets = []*Target{{
	Name: "cortex-m0", Part: "nRF51822", Unit: "instructions", Unlike: "char is unsigned, and an enum may have 8 bits",
	FlashBytes: 256 << 10, RAMBytes: 16 << 10,
	tools: "arm-none-eabi-", toolsPackage: "gcc-arm-none-eabi", library: "libc_nano.a", libraryPackage: "libnewlib-arm-none-eabi",
	flags: []string{"-mcpu=cortex-m0", "-mthumb", "--specs=nano.specs"},
	port:  "microbit.c", linkFlags: []string{"-nostartfiles", "-TKIT/microbit.ld"}, emulator: qemu,
}, {
	Name: "avr", Part: "ATmega328P", Unit: "cycles", Unlike: "int has 16 bits, and double 32",
	FlashBytes: 32 << 10, RAMBytes: 2 << 10,
	tools: "avr-", toolsPackage: "gcc-avr avr-libc", library: "libatmega328p.a", libraryPackage: "avr-libc",
	flags: []string{"-mmcu=atmega328p"},
	port:  "atmega328p.c", emulator: simavr,
}}

// MarshalText returns its name.
func (t *Target) MarshalText() ([]byte, error) { return []byte(t.Name), nil }

// Names returns those of the targets.
func Names() (names []string) {
	for _, t := range Targets {
		names = append(names, t.Name)
	}
	return names
}

// Find returns the target of that name.
func Find(name string) (*Target, error) {
	for _, t := range Targets {
		if strings.EqualFold(t.Name, name) {
			return t, nil
		}
	}
	return nil, fmt.Errorf("--target %s: %s", text.Quote(name), text.Suggest(name, Names()))
}

func missing(what, packages string) error {
	return fmt.Errorf("%s was not found; on Debian or Ubuntu: sudo apt install %s", what, packages)
}

func (t *Target) findToolchain(ctx context.Context) error {
	gcc := t.tools + "gcc"
	if _, err := exec.LookPath(gcc); err != nil {
		return missing(gcc, t.toolsPackage)
	}
	path, _ := exec.CommandContext(ctx, gcc, t.flags[0], "-print-file-name="+t.library).Output()
	if !filepath.IsAbs(string(path)) { // it repeats a name that it cannot find
		return missing("the C library of "+gcc, t.libraryPackage)
	}
	return nil
}

// Emulator returns the command that runs an image, with the link on its standard streams.
// An emulator that is a library needs a small program, which is written to the path helper.
func (t *Target) Emulator(ctx context.Context, image, helper string) ([]string, error) {
	return t.emulator(ctx, image, helper)
}

func qemu(_ context.Context, image, _ string) ([]string, error) {
	const program = "qemu-system-arm"
	if _, err := exec.LookPath(program); err != nil {
		return nil, missing(program, program)
	}
	// With -icount the timer counts instructions; microbit.c says why the shift is 10.
	return append(strings.Fields(program+" -M microbit -nodefaults -display none -serial stdio -icount shift=10 -kernel"), image), nil
}

func simavr(ctx context.Context, image, helper string) ([]string, error) {
	const packages = "simavr libsimavr-dev gcc"
	if _, err := exec.LookPath("cc"); err != nil {
		return nil, missing("cc, which links a small program with simavr,", packages)
	}
	source, err := ehnet.Firmware.Open("firmware/board/simavr.c")
	if err != nil {
		return nil, err
	}
	defer source.Close()
	cc := exec.CommandContext(ctx, "cc", "-O2", "-Wall", "-Wextra", "-xc", "-", "-lsimavr", "-o", helper)
	cc.Stdin = source
	said, err := cc.CombinedOutput()
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil && (strings.Contains(string(said), "simavr/") || strings.Contains(string(said), "-lsimavr")):
		return nil, missing("simavr's library", packages)
	case err != nil:
		return nil, fmt.Errorf("cc cannot build %s: %s", helper, strings.TrimSpace(string(said)))
	}
	return []string{helper, image}, nil
}
