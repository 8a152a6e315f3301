package wasmmac

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ehnet/ehnet"
)

// Header is the name of the C header.
const Header = "ehnet_mac.h"

// KitFile returns a file of the firmware kit.
func KitFile(name string) ([]byte, error) { return fs.ReadFile(ehnet.Firmware, "firmware/"+name) }

// RustCommand builds a source such as the kit's dfa.rs.
func RustCommand(source, module string) []string {
	const flags = "--edition=2021 --target=wasm32-unknown-unknown --crate-type=cdylib -O -C overflow-checks -C link-arg=-zstack-size=16384"
	return append(strings.Fields("rustc "+flags), source, "-o", module)
}

const installHint = `install clang and its WebAssembly linker:
  Debian, Ubuntu: sudo apt install clang lld
  Fedora:         sudo dnf install clang lld
  macOS:          brew install llvm lld, and pass that clang as --clang (Apple's has no WebAssembly)
  Windows:        winget install LLVM.LLVM`

// ErrDoesNotCompile says that the compiler rejected the sources, and has said why.
var ErrDoesNotCompile = errors.New("the firmware does not compile")

var compileFlags = []string{
	"--target=wasm32", "-std=c99", "-O2", "-ffreestanding", "-nostdlib", "-Wall", "-Wextra", "-Wno-unused-parameter",
	"-ffp-contract=off", // a fused multiply-add would round differently from the prototype
	"-mbulk-memory",     // so that copying a struct needs no memcpy
}

var buildFlags = slices.Concat(compileFlags, []string{
	"-Wl,--no-entry", "-Wl,--strip-debug",
	// With the stack lowest, an overflow traps instead of overwriting the variables.
	"-Wl,--stack-first", "-Wl,-z,stack-size=16384",
})

// Build compiles C sources to a module, and copies clang's messages to
// diagnostics. The module carries a second build for [WithTraps].
func Build(ctx context.Context, clang string, sources, extraFlags []string, diagnostics io.Writer) ([]byte, error) {
	return build(ctx, clang, sources, extraFlags, diagnostics, true)
}

func build(ctx context.Context, clang string, sources, extraFlags []string, diagnostics io.Writer, withTraps bool) ([]byte, error) {
	if _, err := exec.LookPath(clang); err != nil {
		return nil, fmt.Errorf("%s was not found; %s", clang, installHint)
	}
	scratch, err := os.MkdirTemp("", "ehnet-firmware-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	if err := os.CopyFS(scratch, ehnet.Firmware); err != nil {
		return nil, err
	}
	b := &builder{clang: clang, kit: filepath.Join(scratch, "firmware")}
	args := b.arguments(sources, extraFlags)

	module, messages, buildErr := b.link(ctx, args)
	if _, err := io.WriteString(diagnostics, messages); err != nil {
		return nil, err
	}
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case buildErr == nil && !withTraps:
		return module, nil
	case buildErr == nil:
	case strings.Contains(messages, "unable to execute command"), strings.Contains(messages, "No available targets"):
		return nil, fmt.Errorf("%s cannot build for WebAssembly; %s", clang, installHint)
	default:
		return nil, ErrDoesNotCompile
	}

	// A trap in the kit would hold the name of this folder, and so no two builds would have one run id.
	spared := b.libc("spared.txt")
	if err := os.WriteFile(spared, []byte("src:*"+filepath.Base(scratch)+"*\n"), 0o666); err != nil {
		return nil, err
	}
	trapping, messages, err := b.link(ctx, slices.Concat(args, trapFlags, []string{"-fsanitize-ignorelist=" + spared, b.libc("traps.c")}))
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil: // the module itself is sound, and a check will say what it lacks
		_, err = fmt.Fprintf(diagnostics, "%swarning: the module has no traps for undefined behaviour, since it does not build with them\n", messages)
		return module, err
	}
	return attachTraps(module, trapping), nil
}

type builder struct {
	clang, kit string
	library    []string // its object file, once a link has needed that
}

func (b *builder) libc(name string) string { return filepath.Join(b.kit, "libc", name) }

func (b *builder) arguments(sources, extraFlags []string) []string {
	// A header beside the source comes first, then the user's folders, then the kit's.
	args := slices.Concat(buildFlags, extraFlags, []string{"-I", b.kit})
	if !slices.ContainsFunc(extraFlags, func(flag string) bool { return strings.HasPrefix(flag, "--sysroot") }) {
		args = append(args, "-isystem", b.libc(""))
	}
	return append(args, Operands(sources)...)
}

// Operands returns the names of files so that no compiler takes one for an option.
func Operands(files []string) (operands []string) {
	for _, file := range files {
		if strings.HasPrefix(file, "-") || strings.HasPrefix(file, "@") {
			file = "." + string(filepath.Separator) + file
		}
		operands = append(operands, file)
	}
	return operands
}

// link compiles the library only for firmware that needs it, since that takes longer than all the rest.
func (b *builder) link(ctx context.Context, args []string) (module []byte, messages string, err error) {
	out := filepath.Join(b.kit, "firmware.wasm")
	// The library goes first, where no -x among the flags makes a source of it.
	messages, err = b.run(ctx, slices.Concat(b.library, []string{"-o", out}, args))
	if err != nil && b.library == nil && strings.Contains(messages, "undefined symbol") {
		b.library = []string{b.libc("libc.o")}
		if messages, err = b.run(ctx, slices.Concat(compileFlags, []string{"-Os", "-isystem", b.libc(""), "-c", b.libc("libc.c"), "-o"}, b.library)); err == nil {
			return b.link(ctx, args)
		}
	}
	if err == nil {
		module, err = os.ReadFile(out)
	}
	return module, messages, err
}

func (b *builder) run(ctx context.Context, args []string) (messages string, err error) {
	said, err := exec.CommandContext(ctx, b.clang, args...).CombinedOutput()
	return string(said), err
}
