// Package testenv finds what tests need from outside the project: other
// people's programs and sample files.
package testenv

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

// Missing skips the test for want of something. In CI it fails instead, so
// that a green run means every check ran.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is missing, and CI must have it", what)
	}
	t.Skipf("%s is missing", what)
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	// Debian keeps daemons outside an ordinary user's PATH.
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Missing(t, name)
	return ""
}

// Sample returns the path of a file in the folder that ATA_SAMPLES names, and
// skips the test where it is absent.
func Sample(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("ATA_SAMPLES")
	if folder == "" {
		t.Skip("ATA_SAMPLES is not set")
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("no sample: %v", err)
	}
	return path
}

// AllowParallel, called from TestMain, lets n parallel tests run at once unless
// -parallel says otherwise. The default is the number of cores, which is too
// few for tests that spend their time waiting on a real-time line.
func AllowParallel(n int) {
	_ = flag.Set("test.parallel", strconv.Itoa(n)) // the command line is parsed later, and wins
}
