package dbtest

import (
	"os/exec"
	"syscall"
)

// DieWithParent keeps a helper process from outliving a test binary that crashes.
func DieWithParent(process *exec.Cmd) {
	process.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
