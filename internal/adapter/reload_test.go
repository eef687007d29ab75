package adapter_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

func TestReloadKeepsTheCallbackAndTheWindow(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Rehearse("")
		red.PickUp()
		call := r.CallFrom("119")
		r.Converse(call, red)

		// A new login replaces the account under the call, and a port comes and goes.
		outcome := r.Reload("register: false", "register: false\n    password: new", "name: desk", "name: hall")
		if len(outcome.Waiting)+len(outcome.RestartNeeded) > 0 {
			t.Errorf("got %+v, want all in force", outcome)
		}
		if _, ok := r.Adapter.Exchange().Port("desk"); ok {
			t.Error("the idle port that was removed is still there")
		}
		r.Converse(call, red)
		hall := r.Attach("hall", true)
		hall.Lift() // before CAR or on it, as it falls
		r.Converse(call, hall)
		call.HangUp()
		r.Await(exchange.CallEnded, "")
		r.Converse(r.CallFrom("119"), red)
	})
}

func TestRemovedPortStaysUntilItsCallEnds(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", false)
		desk.PickUp()
		desk.Keys("2001#")
		call := r.AnswerNext("2001")
		if outcome := r.Reload("      - {name: desk, caller_id: true}\n", ""); len(outcome.Waiting) != 1 {
			t.Errorf("waiting: %q", outcome.Waiting)
		}
		r.Converse(call, desk)
		desk.HangUp()
		r.Until("the port has gone", func() bool { return len(r.Line().Status().Ports) == 1 })
		<-desk.Done()
	})
}

func TestRenamedLineKeepsItsWindow(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Rehearse("")
		red.PickUp()
		if outcome := r.Reload("name: lobby", "name: foyer"); len(outcome.Waiting) != 0 {
			t.Errorf("waiting: %q", outcome.Waiting)
		}
		call := r.CallFrom("119")
		r.Converse(call, red)
		call.HangUp()
		r.Await(exchange.CallEnded, "")
		foyer, ok := r.Adapter.Exchange().Line("foyer")
		if !ok {
			t.Fatal("the line is not renamed")
		}
		r.Must(foyer.CloseWindow())

		desk := r.Attach("desk", false)
		r.CallFrom("0355550123")
		desk.Await(phoneport.BellOn)
	})
}

func TestBadFileLeavesTheOldSettingsRunning(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		r.Edit("name: desk", "name: hall", "role: dedicated", "role: dedicatd")
		_, err := r.Adapter.Reload()
		if err == nil || !strings.Contains(err.Error(), "role") {
			t.Errorf("got %v, want the mistake named", err)
		}
		desk := r.Attach("desk", false)
		r.CallFrom("0355550123")
		desk.Await(phoneport.BellOn)
	})
}

func TestReloadChangesSecretsAndNamesWhatNeedsARestart(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		outcome := r.Reload(
			`http: {listen: "127.0.0.1:8080"}`, `http: {listen: "127.0.0.1:1", token: a-new-token-of-good-length}`,
			rig.Password, "battery staple")
		if !slices.Equal(outcome.RestartNeeded, []string{"http.listen"}) {
			t.Errorf("restart needed for %q", outcome.RestartNeeded)
		}
		if token := r.Adapter.Token(); token != "a-new-token-of-good-length" {
			t.Errorf("the token is %q", token)
		}
		r.Attach("hall", false)
		if err := desk.Dial("2001").Await(sip.Ended).Err; err == nil || !strings.Contains(err.Error(), "403") {
			t.Errorf("a call with the old password: %v", err)
		}
		r.Converse(r.CallFrom("0355550123"), desk.Rings().Accept())
	})
}
