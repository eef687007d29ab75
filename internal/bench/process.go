package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// process is a child that is measured from outside, through /proc.
type process struct{ cmd *exec.Cmd }

// cpu returns the user and system time used so far. The scheduler's own count
// is exact, whereas the one in stat comes in steps of 10 ms.
func (p process) cpu() (total time.Duration, err error) {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.cmd.Process.Pid)) // the pattern is valid
	if len(threads) == 0 {
		return 0, fmt.Errorf("/proc has no scheduler statistics for %s", p.cmd.Path)
	}
	for _, thread := range threads {
		nanoseconds, err := numberInFile(thread, "")
		if err != nil {
			return 0, err
		}
		total += time.Duration(nanoseconds)
	}
	return total, nil
}

// memory returns the resident set in bytes.
func (p process) memory() (int64, error) {
	kib, err := numberInFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid), "VmRSS:")
	return int64(kib) << 10, err
}

// stop kills the process: how it shuts down is not what is measured.
func (p process) stop() {
	_ = p.cmd.Process.Kill() // fails only if it has ended
	_ = p.cmd.Wait()
}

func numberInFile(name, label string) (float64, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return 0, err
	}
	return numberAfter(string(text), label)
}

// numberAfter reads the number on the first line that starts with label.
func numberAfter(text, label string) (number float64, err error) {
	for line := range strings.Lines(text) {
		if rest, found := strings.CutPrefix(line, label); found {
			_, err = fmt.Sscan(rest, &number)
			return number, err
		}
	}
	return 0, fmt.Errorf("no line starts with %q", label)
}
