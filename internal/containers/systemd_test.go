//go:build containers && linux

package containers

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ata/ata/internal/testenv"
)

func TestUnitIsValidAndHardened(t *testing.T) {
	analyze := testenv.Program(t, "systemd-analyze")
	text, err := os.ReadFile(filepath.Join(root, "deploy/systemd/ata.service"))
	must(t, err)
	// verify wants the programs to be installed.
	installed := strings.NewReplacer("/usr/local/bin/ata", "/bin/true", "/bin/kill", "/bin/true")
	unit := filepath.Join(t.TempDir(), "ata.service")
	must(t, os.WriteFile(unit, []byte(installed.Replace(string(text))), 0o644))
	run(t, nil, analyze, "verify", "--recursive-errors=no", unit)
	run(t, nil, analyze, "security", "--offline=true", "--threshold=20", unit) // an exposure of 2.0 in 10
}
