package testenv

import (
	"os/exec"
	"syscall"
)

// Tether, called before a command starts, has the program told to end if the test
// binary dies without cleaning up, as it does on a timeout or a panic. Call sweep
// as soon as Wait has returned: it kills any children that the program has left.
func Tether(cmd *exec.Cmd) (sweep func()) {
	// Not SIGKILL, so that a server can take its workers with it.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGTERM}
	return func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // fails if there are none
	}
}
