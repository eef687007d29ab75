//go:build unix

package interop

import (
	"fmt"
	"strings"
	"testing"
)

// registerWithSIPp starts a line against a registrar that expects 1001 and "open-sesame".
func registerWithSIPp(t *testing.T, password string) (*ata, *process) {
	t.Helper()
	server := newSIPp(t)
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    username: 1001
    password: %s
    ports:
      - name: red`, lobby, lobbyNumber, server.addr, password))
	registrar := server.play("registrar")
	a.serve()
	return a, registrar
}

func TestSIPpVerifiesRegistrationRefreshAndRemoval(t *testing.T) {
	t.Parallel()
	a, registrar := registerWithSIPp(t, "open-sesame")
	a.await(lobby, "the registration", func(l lineStatus) bool { return l.Up })
	registrar.awaitOutput("refreshed")
	if line := a.status(lobby); !line.Up {
		t.Errorf("the line is down after its refresh: %s", line.Reason)
	}
	a.stop()
	registrar.wantExit(0)
}

// This also shows that the registrar's check can fail.
func TestSIPpRefusesAWrongPassword(t *testing.T) {
	t.Parallel()
	const password = "open-barley"
	a, _ := registerWithSIPp(t, password)
	line := a.await(lobby, "the refusal", func(l lineStatus) bool { return strings.Contains(l.Reason, "403") })
	if line.Up || !strings.Contains(line.Reason, "password") {
		t.Errorf("up is %v because %q, want a line that is down and points to the password", line.Up, line.Reason)
	}
	if strings.Contains(a.output(), password) {
		t.Error("the password is in the log")
	}
}
