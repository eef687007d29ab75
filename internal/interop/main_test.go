//go:build unix

// Package interop tests the built binary against programs that others wrote.
// Everything runs on loopback, so "119" is never more than a local process.
package interop

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

const (
	moduleRoot = "../.."

	// patience bounds every wait. Only a failing test uses it up.
	patience = 30 * time.Second
)

var (
	buildDir  string
	buildOnce = sync.OnceValues(build)
)

func TestMain(m *testing.M) {
	testenv.AllowParallel(8)
	m.Run()
	if buildDir != "" {
		_ = os.RemoveAll(buildDir)
	}
}

// binary returns the path of ata, which the first caller builds.
func binary(t testing.TB) string {
	t.Helper()
	path, err := buildOnce()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func build() (path string, err error) {
	if err = dependOnSources(); err != nil {
		return "", err
	}
	if buildDir, err = os.MkdirTemp("", "ata-interop-"); err != nil {
		return "", err
	}
	path = filepath.Join(buildDir, "ata")
	cmd := exec.Command("go", "build", "-buildvcs=false", "-o", path, "./cmd/ata")
	cmd.Dir = moduleRoot
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building ata: %w\n%s", err, output)
	}
	return path, nil
}

// dependOnSources lists the module's folders. The test cache notes what a test
// reads but not what its children do, and would repeat a pass for changed code.
func dependOnSources() error {
	root, err := filepath.Abs(moduleRoot)
	if err != nil {
		return err
	}
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != root && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return nil
	})
}

// eventually polls check until it returns nil, and else fails with its last error.
func eventually(t testing.TB, what string, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("waited %v for %s: %v", patience, what, err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
