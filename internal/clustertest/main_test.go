//go:build cluster && linux

package clustertest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

const (
	// binaryVariable names the built ata, and is set only inside the namespaces.
	binaryVariable = "CLUSTERTEST_BINARY"
	// patience bounds every wait. Only a failing test uses it up.
	patience = 25 * time.Second
)

func TestMain(m *testing.M) {
	if os.Getenv(binaryVariable) != "" {
		testenv.AllowParallel(4)
		os.Exit(m.Run())
	}
	if err := runIsolated(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// runIsolated builds ata and runs the tests again in namespaces of their own.
// There they can reach no real host, and whatever they start ends with them.
func runIsolated() error {
	dir, err := os.MkdirTemp("", "ata-cluster-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	binary := filepath.Join(dir, "ata")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "../../cmd/ata")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building ata: %w\n%s", err, output)
	}

	args := []string{"--net", "--pid", "--mount-proc", "--kill-child"}
	if os.Geteuid() != 0 {
		args = append(args, "--map-root-user")
	}
	tests := exec.Command("unshare", append(args, os.Args...)...)
	tests.Env = append(os.Environ(), binaryVariable+"="+binary)
	tests.Stdout, tests.Stderr = os.Stdout, os.Stderr
	tests.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return tests.Run()
}

// eventually polls check until it returns nil, and else fails with its last error.
func eventually(t *testing.T, what string, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("waited %v for %s: %v", patience, what, err)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func must(t *testing.T, what string, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%s: %v", what, err)
	}
}
