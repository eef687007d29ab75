// Package generated lets a test keep a checked-in file in step with the code
// that it describes. Only tests import it.
package generated

import (
	"bytes"
	"flag"
	"os"
	"testing"
)

// Command rewrites every generated file.
const Command = "go generate ./..."

var update = flag.Bool("update", false, "rewrite generated files instead of checking them")

// Check fails unless the file holds want. With -update it writes the file.
func Check(t testing.TB, path string, want []byte) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, want, 0o644); err != nil { //nolint:gosec // a public source file
			t.Fatal(err)
		}
		return
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatalf("%v: run %q", err, Command)
	}
	// Git may check text out with CRLF on Windows.
	if !bytes.Equal(bytes.ReplaceAll(got, []byte("\r\n"), []byte("\n")), want) {
		t.Errorf("%s is out of step with the code: run %q", path, Command)
	}
}
