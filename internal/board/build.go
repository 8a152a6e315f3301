package board

import (
	"context"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ehnet/ehnet"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/internal/wasmmac"
)

// An Image is firmware and the stub, linked for a target.
type Image struct {
	Target *Target
	Path   string
	// Size is that of the MAC and the library code that it pulls in, without the stub.
	Size Size
}

// A Size is what linked code takes of a part, apart from its stack.
type Size struct{ FlashBytes, RAMBytes int }

// stubRoom is what the stub may need beside the MAC, with its own stack.
var stubRoom = Size{FlashBytes: 8 << 10, RAMBytes: 256}

var commonFlags = []string{
	"-std=gnu99", "-Os", "-gdwarf-2", "-Wall", "-Wextra", "-ffp-contract=off", "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections",
}

// aloneFlags link the MAC with nothing but the libraries, to weigh it. The names
// that are given an address belong to the start-up code or the stub.
var aloneFlags = []string{
	"-nostartfiles", "-Wl,--entry=ehnet_on_query,-u,ehnet_on_feedback,-u,ehnet_on_boot,-u,ehnet_on_wake,--unresolved-symbols=ignore-all",
	"-Wl,--defsym=abort=0,--defsym=__do_copy_data=0,--defsym=__do_clear_bss=0",
}

// Build makes an image in a scratch folder, and copies the compiler's messages to diagnostics.
func (t *Target) Build(ctx context.Context, sources, extraFlags []string, folder string, diagnostics io.Writer) (*Image, error) {
	if err := t.findToolchain(ctx); err != nil {
		return nil, err
	}
	if err := os.CopyFS(folder, ehnet.Firmware); err != nil {
		return nil, err
	}
	kit := filepath.Join(folder, "firmware", "board")
	gcc := func(args ...[]string) error {
		includes := []string{"-I", filepath.Dir(kit), "-I", kit}
		command := exec.CommandContext(ctx, t.tools+"gcc", slices.Concat(t.flags, commonFlags, slices.Concat(args...), includes)...)
		command.Stdout, command.Stderr = diagnostics, diagnostics
		if err := command.Run(); ctx.Err() != nil {
			return context.Cause(ctx)
		} else if err != nil {
			return fmt.Errorf("%w for %s", wasmmac.ErrDoesNotCompile, t.Name)
		}
		return nil
	}
	mac := slices.Concat([]string{"-Wno-unused-parameter"}, extraFlags, wasmmac.Operands(sources), []string{"-lm"})

	image, alone := &Image{Target: t, Path: filepath.Join(folder, "mac.elf")}, filepath.Join(folder, "alone.elf")
	err := gcc(aloneFlags, mac, []string{"-o", alone})
	if err == nil {
		image.Size, err = t.weigh(alone)
	}
	if err != nil {
		return nil, err
	}

	// The stub is compiled apart, where the user's flags cannot reach it.
	link := []string{"-w", "-o", image.Path}
	for _, source := range []string{"stub.c", t.port} {
		object := filepath.Join(folder, source+".o")
		if err := gcc([]string{"-c", filepath.Join(kit, source), "-o", object}); err != nil {
			return nil, err
		}
		link = append(link, object)
	}
	for _, flag := range t.linkFlags {
		link = append(link, strings.Replace(flag, "KIT", kit, 1))
	}
	return image, gcc(link, mac)
}

// weigh refuses a MAC that does not fit.
func (t *Target) weigh(path string) (Size, error) {
	size, err := sizeOf(path)
	tooLarge := func(memory string, needs, has, stub int) error {
		return fmt.Errorf("the firmware is too large for the %s: it needs %s bytes of %s, and the part has %s, of which the stub keeps %s",
			t.Part, text.Count(needs), memory, text.Count(has), text.Count(stub))
	}
	switch {
	case size.RAMBytes > t.RAMBytes-stubRoom.RAMBytes:
		err = tooLarge("RAM", size.RAMBytes, t.RAMBytes, stubRoom.RAMBytes)
	case size.FlashBytes > t.FlashBytes-stubRoom.FlashBytes:
		err = tooLarge("flash", size.FlashBytes, t.FlashBytes, stubRoom.FlashBytes)
	}
	return size, err
}

func sizeOf(path string) (size Size, err error) {
	file, err := elf.Open(path)
	if err != nil {
		return size, err
	}
	defer file.Close()
	for _, section := range file.Sections {
		if section.Flags&elf.SHF_ALLOC == 0 || section.Name == ".eeprom" || section.Name == ".persistent" { // the last is only padding
			continue
		}
		if section.Type != elf.SHT_NOBITS {
			size.FlashBytes += int(section.Size)
		}
		if section.Flags&elf.SHF_WRITE != 0 {
			size.RAMBytes += int(section.Size)
		}
	}
	return size, nil
}

var (
	crashAddress = regexp.MustCompile(`crashed at the address ([0-9a-f]+)`)
	sourcePlace  = regexp.MustCompile(`^([^?\s]+)\s+(?:.*[/\\])?([^/\\?]+:[1-9]\d*)`)
)

// Locate adds the function, file and line to a message that has the address of a crash.
func (i *Image) Locate(ctx context.Context, message string) string {
	return crashAddress.ReplaceAllStringFunc(message, func(crash string) string {
		address := "0x" + crashAddress.FindStringSubmatch(crash)[1]
		said, _ := exec.CommandContext(ctx, i.Target.tools+"addr2line", "-f", "-e", i.Path, address).Output()
		if place := sourcePlace.FindSubmatch(said); place != nil {
			return fmt.Sprintf("crashed in %s at %s", place[1], place[2])
		}
		return "crashed at the address " + address + ", as after a call through a bad pointer"
	})
}
