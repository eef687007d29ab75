//go:build unix

package interop

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestBadFileNamesItsLineAndKeyAndStartsNothing(t *testing.T) {
	t.Parallel()
	a := install(t, fmt.Sprintf(`lines:
  - name: lobby
    number: 0355550100
    server: %s
    ports:
      - name: red
        role: dedicatd`, freeAddr(t)))
	// With its addresses taken, an adapter that opened a socket would complain of that.
	for _, addr := range []netip.AddrPort{a.sip, a.http} {
		release, err := occupy(addr)
		must(t, err)
		t.Cleanup(release)
	}

	a.launch()
	a.wantExit(1)

	if want := regexp.MustCompile(`ata\.yaml:7\b.*\brole\b`); !want.MatchString(a.output()) {
		t.Errorf("the error does not match %v", want)
	}
	if strings.Contains(a.output(), "listen") {
		t.Error("it tried to listen")
	}
	if _, err := os.Stat(filepath.Join(a.dir, "state")); !os.IsNotExist(err) {
		t.Errorf("looking for the state folder gave %v, want it absent", err)
	}
}
