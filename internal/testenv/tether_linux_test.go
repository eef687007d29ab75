package testenv

import (
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

// holdPipe gives a command a pipe for its output. The result waits until every
// process that inherited the pipe has ended.
func holdPipe(t *testing.T, cmd *exec.Cmd) (awaitAll func()) {
	t.Helper()
	read, write, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd.Stdout = write
	return func() {
		t.Helper()
		defer read.Close()
		_, _ = write.Close(), read.SetReadDeadline(time.Now().Add(10*time.Second))
		if output, err := io.ReadAll(read); err != nil || string(output) != "started\n" {
			t.Errorf("after the output %q: %v", output, err)
		}
	}
}

func TestSweepKillsOrphans(t *testing.T) {
	cmd := exec.Command("sh", "-c", "sleep 20 & echo started; kill -KILL $$")
	awaitAll, sweep := holdPipe(t, cmd), Tether(cmd)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait() // it kills itself
	sweep()
	awaitAll()
}

func TestAProgramEndsWithATestBinaryThatDies(t *testing.T) {
	const doomed = "ATA_TEST_DOOMED"
	if os.Getenv(doomed) != "" {
		program := exec.Command("sleep", "20")
		program.Stdout = os.Stdout
		Tether(program)
		if program.Start() == nil {
			_, _ = os.Stdout.WriteString("started\n")
		}
		os.Exit(1)
	}
	tests := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	tests.Env = append(os.Environ(), doomed+"=1")
	awaitAll := holdPipe(t, tests)
	_ = tests.Run() // it fails on purpose
	awaitAll()
}
