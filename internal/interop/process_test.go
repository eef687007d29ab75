//go:build unix

package interop

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

// shownBytes is how much of the end of a log a failed test prints.
const shownBytes = 16 << 10

// forking is held while a program is being started.
var forking sync.Mutex

// process is a program that a test started. It does not outlive the test.
type process struct {
	t      testing.TB
	name   string
	cmd    *exec.Cmd
	log    string
	exited chan struct{}
}

// start runs cmd and keeps its output, which is shown if the test fails.
func start(t testing.TB, name string, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, name: name, cmd: cmd, log: filepath.Join(t.TempDir(), "output"), exited: make(chan struct{})}
	log, err := os.OpenFile(p.log, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	must(t, err)
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	sweep := testenv.Tether(cmd)

	forking.Lock()
	err = cmd.Start()
	forking.Unlock()
	must(t, err)
	go func() {
		_ = cmd.Wait() // the outcome is in cmd.ProcessState
		sweep()
		close(p.exited)
	}()
	showOnFailure(t, name, p.log)
	t.Cleanup(p.end)
	return p
}

func showOnFailure(t testing.TB, title, path string) {
	t.Cleanup(func() {
		if text, _ := os.ReadFile(path); t.Failed() && len(text) > 0 {
			t.Logf("%s:\n%s", title, text[max(0, len(text)-shownBytes):])
		}
	})
}

// output returns what the program has written so far, to either stream.
func (p *process) output() string {
	p.t.Helper()
	text, err := os.ReadFile(p.log)
	must(p.t, err)
	return string(text)
}

func (p *process) running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

func (p *process) signal(s syscall.Signal) {
	_ = p.cmd.Process.Signal(s) // fails only if it has already exited
}

// wantExit waits for the program to end with the given code.
func (p *process) wantExit(code int) {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.t.Fatalf("%s still runs after %v", p.name, patience)
	}
	if p.cmd.ProcessState.ExitCode() != code {
		p.t.Fatalf("%s ended with %v, want exit status %d", p.name, p.cmd.ProcessState, code)
	}
}

// end asks first, so that a program with children can take them with it.
func (p *process) end() {
	p.signal(syscall.SIGTERM)
	select {
	case <-p.exited:
	case <-time.After(5 * time.Second):
		p.kill()
	}
}

// kill ends the program as a crash would.
func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.exited
}

// awaitOutput waits until the program has written text.
func (p *process) awaitOutput(text string) {
	p.t.Helper()
	eventually(p.t, p.name+" to write "+text, func() error {
		if !strings.Contains(p.output(), text) {
			return errors.New("it has not")
		}
		return nil
	})
}
