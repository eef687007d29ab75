package spandsp

import (
	"bytes"
	_ "embed"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/ata/ata/internal/testenv"
)

//go:embed testdata/callerid.c
var source string

// programs holds the path of each running test's copy of the program, which
// goes when that test's temporary folder does.
var programs sync.Map

func program(t testing.TB) string {
	t.Helper()
	if path, ok := programs.Load(t); ok {
		return path.(string)
	}
	path := build(t, source)
	programs.Store(t, path)
	t.Cleanup(func() { programs.Delete(t) })
	return path
}

// build compiles a C program against spandsp and returns its path.
func build(t testing.TB, source string) string {
	t.Helper()
	cc, path := testenv.Program(t, "cc"), filepath.Join(t.TempDir(), "spandsp")
	compile := func(text string, args ...string) ([]byte, error) {
		cmd := exec.CommandContext(t.Context(), cc, append([]string{"-x", "c", "-"}, args...)...)
		cmd.Stdin = strings.NewReader(text)
		return cmd.CombinedOutput()
	}
	if out, err := compile(source, "-O1", "-o", path, "-lspandsp"); err != nil {
		// Only an absent library may skip the test, never a fault of ours.
		if _, err := compile("#include <spandsp.h>\n", "-E", "-o", os.DevNull); err != nil {
			testenv.Missing(t, "spandsp (libspandsp-dev and libtiff-dev)")
		}
		t.Fatalf("compiling against spandsp: %v\n%s", err, out)
	}
	return path
}

func run(t testing.TB, input []byte, args ...string) []byte {
	t.Helper()
	var complaint bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program(t), args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &complaint
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("spandsp %q: %v\n%s", args, err, &complaint)
	}
	return out
}
