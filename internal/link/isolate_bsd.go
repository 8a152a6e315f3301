//go:build unix && !linux

package link

import "syscall"

// Here a child learns of ehnet's death only from the end of its input.
func dieWithParent(*syscall.SysProcAttr) {}
