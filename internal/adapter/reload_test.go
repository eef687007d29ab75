package adapter_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

// reload edits the file, replacing each old text by the new one that follows it.
func (r *rig) reload(oldNew ...string) (api.Reloaded, error) {
	r.t.Helper()
	text, err := os.ReadFile(r.config.File)
	r.must(err)
	r.must(os.WriteFile(r.config.File, []byte(strings.NewReplacer(oldNew...).Replace(string(text))), 0o600))
	return r.adapter.Reload()
}

func (r *rig) mustReload(oldNew ...string) api.Reloaded {
	r.t.Helper()
	outcome, err := r.reload(oldNew...)
	r.must(err)
	return outcome
}

func TestReloadKeepsTheCallbackAndTheWindow(t *testing.T) {
	r := start(t, redAndDesk)
	red := r.attach("red", false)
	r.rehearse("")
	red.lift()
	call := r.callFrom("119")
	r.converse(call, red)

	// A new login replaces the account under the call, and a port comes and goes.
	outcome := r.mustReload("register: false", "register: false\n    password: new", "name: desk", "name: hall")
	if len(outcome.Waiting)+len(outcome.RestartNeeded) > 0 {
		t.Errorf("got %+v, want all in force", outcome)
	}
	if _, ok := r.adapter.Exchange().Port("desk"); ok {
		t.Error("the idle port that was removed is still there")
	}
	r.converse(call, red)
	hall := r.attach("hall", true)
	hall.Lift() // before CAR or on it, as it falls
	r.converse(call, hall)
	call.HangUp()
	r.await(exchange.CallEnded, "")
	r.converse(r.callFrom("119"), red)
}

func TestRemovedPortStaysUntilItsCallEnds(t *testing.T) {
	r := start(t, redAndDesk)
	desk := r.attach("desk", false)
	desk.lift()
	desk.dial("2001#")
	call := r.answerNext("2001")
	if outcome := r.mustReload("      - {name: desk, caller_id: true}\n", ""); len(outcome.Waiting) != 1 {
		t.Errorf("waiting: %q", outcome.Waiting)
	}
	r.converse(call, desk)
	desk.HangUp()
	r.until("the port has gone", func() bool { return len(r.line().Status().Ports) == 1 })
	<-desk.Done()
}

func TestRenamedLineKeepsItsWindow(t *testing.T) {
	r := start(t, redAndDesk)
	red := r.attach("red", false)
	r.rehearse("")
	red.lift()
	if outcome := r.mustReload("name: lobby", "name: foyer"); len(outcome.Waiting) != 0 {
		t.Errorf("waiting: %q", outcome.Waiting)
	}
	call := r.callFrom("119")
	r.converse(call, red)
	call.HangUp()
	r.await(exchange.CallEnded, "")
	foyer, ok := r.adapter.Exchange().Line("foyer")
	if !ok {
		t.Fatal("the line is not renamed")
	}
	r.must(foyer.CloseWindow())

	desk := r.attach("desk", false)
	r.callFrom("0355550123")
	desk.await(phoneport.BellOn)
}

func TestBadFileLeavesTheOldSettingsRunning(t *testing.T) {
	r := start(t, redAndDesk)
	_, err := r.reload("name: desk", "name: hall", "role: dedicated", "role: dedicatd")
	if err == nil || !strings.Contains(err.Error(), "role") {
		t.Errorf("got %v, want the mistake named", err)
	}
	desk := r.attach("desk", false)
	r.callFrom("0355550123")
	desk.await(phoneport.BellOn)
}

func TestReloadChangesSecretsAndNamesWhatNeedsARestart(t *testing.T) {
	r := start(t, sipPorts)
	desk := r.register("desk")
	outcome := r.mustReload(
		`http: {listen: "127.0.0.1:0"}`, `http: {listen: "127.0.0.1:1", token: a-new-token-of-good-length}`,
		phonePassword, "battery staple")
	if !slices.Equal(outcome.RestartNeeded, []string{"http.listen"}) {
		t.Errorf("restart needed for %q", outcome.RestartNeeded)
	}
	if token := r.adapter.Token(); token != "a-new-token-of-good-length" {
		t.Errorf("the token is %q", token)
	}
	r.attach("hall", false)
	if err := desk.dial("2001").await(sip.Ended).Err; err == nil || !strings.Contains(err.Error(), "403") {
		t.Errorf("a call with the old password: %v", err)
	}
	r.converse(r.callFrom("0355550123"), desk.rings().answer())
}
