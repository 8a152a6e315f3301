package link

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"

	"github.com/ehnet/ehnet/internal/text"
)

// A command is a program that runs as a child process: its path, and its arguments.
type command []string

func splitCommand(written string) ([]string, error) {
	if isFile(written) {
		return []string{written}, nil
	}
	if runtime.GOOS == "windows" { // there a backslash parts folders
		written = strings.ReplaceAll(written, `\`, "/")
	}
	return shellquote.Split(written)
}

// withWholePaths returns a command that means the same in any folder.
func withWholePaths(written string) string {
	words, _ := splitCommand(written) // parseCommand has taken it
	for i, word := range words {
		if whole, err := filepath.Abs(word); err == nil && isFile(word) {
			words[i] = whole
		}
	}
	if len(words) == 1 {
		return words[0]
	}
	return text.ShellLine(words...)
}

func parseCommand(written string) (command, error) {
	words, err := splitCommand(written)
	if err != nil {
		return nil, errors.New(strings.ToLower(err.Error()))
	} else if len(words) == 0 {
		return nil, errors.New("the command is empty")
	}
	if i := slices.IndexFunc(words, func(w string) bool { return slices.Contains([]string{"|", "&&", "||", ";", "<", ">", "2>"}, w) }); i >= 0 {
		return nil, fmt.Errorf("no shell runs the command, so %s would be an argument; write sh -c '...'", words[i])
	}
	if filepath.Ext(words[0]) == ".py" {
		if !isFile(words[0]) {
			return nil, fmt.Errorf("there is no file %s", text.Quote(words[0]))
		}
		words = slices.Insert(words, 0, python())
	}
	path, err := exec.LookPath(words[0])
	switch {
	case err == nil:
		words[0] = path
		return words, nil
	case isFile(words[0]) && filepath.Base(words[0]) == words[0]:
		return nil, fmt.Errorf("%s is not on the PATH; for the file in this folder write ./%[1]s", words[0])
	}
	return nil, fmt.Errorf("%s cannot be run: %w", text.Quote(words[0]), errors.Unwrap(err))
}

func python() string {
	if runtime.GOOS == "windows" { // where python3 opens a shop
		return "python"
	}
	return "python3"
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (c command) files() []string {
	return slices.DeleteFunc(slices.Clone(c), func(word string) bool { return !isFile(word) })
}

var importsKit = regexp.MustCompile(`(?m)^\s*(import|from) ehnet\b`)

// usesKit reports whether it is a script on ehnet.py.
func (c command) usesKit() bool {
	return slices.ContainsFunc(c.files(), func(path string) bool {
		if filepath.Ext(path) != ".py" {
			return false
		}
		script, _ := os.ReadFile(path) // Python says so if it cannot
		return importsKit.Match(script)
	})
}

// identity leaves out where the files are, so that a study can move.
func (c command) identity() []string { return slices.DeleteFunc(slices.Clone(c), isFile) }

// A process is a command that runs.
type process struct {
	cmd    *exec.Cmd
	in     *os.File
	out    *os.File
	exited chan struct{}
}

func (c command) open() (wire, error) {
	theirIn, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirIn.Close()
	out, theirOut, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	defer theirOut.Close()
	_, _ = in.Fd(), out.Fd() // this makes them block, which keeps Go's poller out of each call

	p := &process{exec.Command(c[0], c[1:]...), in, out, make(chan struct{})}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = theirIn, theirOut, os.Stderr
	// Or the order of a set would differ between runs, and Python's cache could miss an edit within a second of the last.
	p.cmd.Env = append([]string{"PYTHONHASHSEED=0", "PYTHONDONTWRITEBYTECODE=1"}, os.Environ()...)
	isolate(p.cmd)
	started := make(chan error)
	go p.attend(started)
	if err := <-started; err != nil {
		return nil, errors.Join(err, in.Close(), out.Close())
	}
	return p, nil
}

func (p *process) attend(started chan<- error) {
	runtime.LockOSThread() // Linux ends the child with the thread that started it
	defer close(p.exited)
	err := p.cmd.Start()
	if started <- err; err == nil {
		_ = p.cmd.Wait()       // how it ended is in ProcessState
		killAll(p.cmd.Process) // what it left would keep the pipe open
	}
}

func (p *process) Read(to []byte) (int, error)    { return p.out.Read(to) }
func (p *process) Write(from []byte) (int, error) { return p.in.Write(from) }

func (p *process) exitsWithin(patience time.Duration) bool {
	select {
	case <-p.exited:
		return true
	default:
	}
	select {
	case <-p.exited:
		return true
	case <-time.After(patience):
		return false
	}
}

func (p *process) whyEnded() string {
	if p.exitsWithin(time.Second) {
		return fmt.Sprintf("ended (%v)", p.cmd.ProcessState)
	}
	return "closed its standard output"
}

func (p *process) close(patience time.Duration) {
	if _ = p.in.Close(); !p.exitsWithin(patience) {
		killAll(p.cmd.Process)
		<-p.exited
	}
	_ = p.out.Close() // it was only read
}
