package adapter_test

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/scope"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
)

// scopeOfCall returns a reader of the scope of the call that is up.
func scopeOfCall(r *rig.Rig) func() scope.Timeline {
	id := r.Line().Status().Calls[0].RecordID
	return func() scope.Timeline {
		timeline, ok := r.Adapter.Exchange().Scope().Timeline(id)
		if !ok {
			r.T.Fatalf("call %s has no scope", id)
		}
		return timeline
	}
}

func scopeMessage(timeline scope.Timeline, port string, sent bool, opening string) (scope.SIPMessage, bool) {
	for _, m := range timeline.SIP {
		if m.Port == port && m.Sent == sent && strings.HasPrefix(m.Text, opening) {
			return m, true
		}
	}
	return scope.SIPMessage{}, false
}

// checkNumberDisplay holds a track to the order of a Number Display call.
func checkNumberDisplay(t *testing.T, track scope.Track, number string) {
	t.Helper()
	if len(track.Reversed) == 0 || len(track.Ring) < 2 || len(track.OffHook) == 0 || len(track.Modem) != 1 {
		t.Fatalf("signals are missing: %+v", track)
	}
	car, ir, answer, modem := track.Ring[0], track.Ring[len(track.Ring)-1], track.OffHook[0], track.Modem[0]
	order := []float64{track.Reversed[0].FromMS, car.FromMS, answer.FromMS, modem.FromMS, answer.ToMS, ir.FromMS}
	if car.Label != "CAR" || ir.Label != "IR" || !slices.IsSorted(order) {
		t.Errorf("%s, then %s, with reversal, ring, answer, modem, hang-up and ring at %v", car.Label, ir.Label, order)
	}
	var wire []byte
	for _, field := range modem.Frame.Fields {
		wire, _ = hex.AppendDecode(wire, []byte(field.Bytes))
	}
	if m, err := fsk.Parse(fsk.NTT, wire); err != nil || m.Number != number {
		t.Errorf("the frame % x reads as %+v, %v", wire, m, err)
	}
}

func TestScopeShowsNumberDisplayBesideSIP(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", true)
		call := r.CallFrom("0312345678")
		desk.Await(phoneport.ShowedCaller)
		desk.Await(phoneport.BellOn)
		read := scopeOfCall(r)
		desk.PickUp()
		r.AwaitAnswer(call)
		desk.HangUp()
		r.AwaitEnd(call)
		r.Until("the scope has seen the end", func() bool { return read().Call.Ended != nil })

		timeline := read()
		if len(timeline.Ports) != 1 || len(timeline.Ports[0].Speech) != 1 || !timeline.Call.Incoming || timeline.Call.Answered == nil {
			t.Fatalf("got %+v", timeline)
		}
		track := timeline.Ports[0]
		checkNumberDisplay(t, track, "0312345678")
		invite, invited := scopeMessage(timeline, "", false, "INVITE ")
		ok, answered := scopeMessage(timeline, "", true, "SIP/2.0 200")
		bye, cleared := scopeMessage(timeline, "", true, "BYE ")
		lifted := track.OffHook[len(track.OffHook)-1]
		order := []float64{invite.AtMS, track.Ring[0].FromMS, lifted.FromMS, ok.AtMS, bye.AtMS}
		if !invited || !answered || !cleared || !slices.IsSorted(order) {
			t.Errorf("INVITE, ring, lift, 200 and BYE at %v", order)
		}
	})
}

func TestScopeShowsTheBuiltInLine(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk+"    emergency: {callback: {strategy: fast}}\n", func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Rehearse("")
		red.PickUp()
		r.AwaitAnswer(r.CallFrom("119"))
		tracks := scopeOfCall(r)().Ports
		if len(tracks) != 2 {
			t.Fatalf("got %+v", tracks)
		}
		for _, track := range tracks {
			if track.Type == scope.BuiltIn {
				checkNumberDisplay(t, track, "119")
			} else if len(track.OffHook) != 1 || track.OffHook[0].FromMS > 0 || len(track.Ring)+len(track.Modem) > 0 {
				t.Errorf("the phone that was lifted before the call shows %+v", track)
			}
		}
	})
}

func TestScopeShowsBothDialogsOfASIPPhoneWithoutSecrets(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		r.Register("desk").Dial("0312345678")
		r.AnswerNext("0312345678")
		read := scopeOfCall(r)
		r.Until("both answers are in the scope", func() bool {
			_, network := scopeMessage(read(), "", false, "SIP/2.0 200")
			_, phone := scopeMessage(read(), "desk", true, "SIP/2.0 200")
			return network && phone
		})
		var text string
		for _, m := range read().SIP {
			text += m.Text
		}
		if masked := strings.Count(text, `response="***"`); masked == 0 || masked != strings.Count(text, "response=") || strings.Contains(text, "REGISTER sip") {
			t.Errorf("the scope holds:\n%s", text)
		}
	})
}
