//go:build unix

package interop

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestSIGHUPReloadsAndSurvivesABadFile(t *testing.T) {
	t.Parallel()
	a := install(t, fmt.Sprintf(`lines:
  - {name: %s, number: %s, server: %q, register: false, ports: [{name: red}]}
`, lobby, lobbyNumber, freeAddr(t)))
	a.serve()
	good, err := os.ReadFile(filepath.Join(a.dir, "ata.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	edit := func(ports string) {
		a.write("ata.yaml", []byte(strings.Replace(string(good), "{name: red}", ports, 1)))
		a.signal(syscall.SIGHUP)
	}

	edit("{name: red, rol: dedicated}")
	a.awaitOutput("the reload failed")
	edit("{name: red}, {name: desk}")
	a.await(lobby, "the new port", func(l lineStatus) bool { return len(l.Ports) == 2 })
}
