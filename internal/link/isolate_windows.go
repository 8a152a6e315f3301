package link

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate keeps Ctrl-C from the child.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	cmd.Env = append(cmd.Env, "EHNET_STDIN=CONIN$")
}

// killAll reaches only the child itself here.
func killAll(child *os.Process) { _ = child.Kill() } // it may have ended
