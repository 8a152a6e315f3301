//go:build unix

package link

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the child a session of its own. Then Ctrl-C is ehnet's alone, all that the child
// starts can be ended at once, and its debugger can still read the terminal.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.ExtraFiles, cmd.Env = []*os.File{os.Stdin}, append(cmd.Env, "EHNET_STDIN=3")
}

func killAll(child *os.Process) { _ = syscall.Kill(-child.Pid, syscall.SIGKILL) } // there may be nobody left
