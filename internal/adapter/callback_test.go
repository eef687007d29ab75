package adapter_test

import (
	"slices"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const redAndDesk = `
    ports:
      - {name: red, role: dedicated}
      - {name: desk, caller_id: true}
`

func TestCallbackMixesEveryLiftedPhone(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		red, desk := r.Attach("red", false), r.Attach("desk", true)
		r.Rehearse("")
		red.PickUp()
		desk.PickUp()

		call := r.CallFrom("119")
		r.AwaitAnswer(call)
		red.Say(audiocheck.Tone(500))
		desk.Say(audiocheck.Tone(1050))
		call.Say(audiocheck.Tone(1900))
		r.Hears(call.Heard(), 500, 1050)
		r.Hears(red.Heard(), 1050, 1900)
		r.Hears(desk.Heard(), 500, 1900)
		if red.Heard().Heard(500) || desk.Heard().Heard(1050) || call.Heard().Heard(1900) {
			t.Error("somebody hears their own voice")
		}
		if len(red.Events()) > 1 {
			t.Errorf("a lifted phone got line signals: %v", red.Events())
		}

		red.HangUp()
		r.Await(exchange.PortHungUp, "red")
		if calls := r.Line().Status().Calls; len(calls) != 1 {
			t.Fatalf("the call did not outlast its first phone: %+v", calls)
		}
		desk.HangUp()
		r.AwaitEnd(call)
	})
}

func TestOnlyCallerIDPortsGetCARAndTheNumber(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		red, desk := r.Attach("red", true), r.Attach("desk", true)
		r.Rehearse("")
		call := r.CallFrom("+81355550199")

		if shown := desk.Await(phoneport.ShowedCaller).Caller.Number; shown != "0355550199" {
			t.Errorf("the display shows %q", shown)
		}
		desk.Await(phoneport.BellOn)
		red.Await(phoneport.BellOn)
		if got := red.Events(); slices.Contains(got, phoneport.HeardCAR) || slices.Contains(got, phoneport.HeardModem) {
			t.Errorf("the port without caller_id got %v", got)
		}
		if answered := r.Line().Status().Calls[0].Answered; answered != nil {
			t.Error("answering CAR answered the call")
		}
		desk.PickUp()
		r.Converse(call, desk)
	})
}

func TestSpandspReadsTheNumberOffAPort(t *testing.T) {
	for name, c := range map[string]struct {
		caller sip.Identity
		want   spandsp.Message
	}{
		"number":   {sip.Identity{Number: "0312345678"}, spandsp.Message{Number: "0312345678"}},
		"payphone": {sip.Identity{Absent: string(fsk.Payphone)}, spandsp.Message{Absent: "C"}},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", false)
				r.Centre.Dial(rig.LineNumber, c.caller, false)
				desk.Await(phoneport.BellOn)
				desk.Lift() // on CAR, so that the burst reaches the earpiece
				desk.Await(phoneport.HeardModem)
				r.Until("the burst has ended", func() bool {
					const tail = 60 // samples of the closing marks, which spandsp needs
					heard := desk.Heard().Samples()
					read := fsk.NewDecoder().Decode(heard)
					return len(read) > 0 && read[0].End+tail <= int64(len(heard))
				})
				got := spandsp.ReadCallerID(t, "ntt", append(desk.Heard().Samples(), make([]int16, 800)...))
				if len(got) != 1 || got[0].Number != c.want.Number || got[0].Absent != c.want.Absent {
					t.Errorf("spandsp read %+v, want %+v", got, c.want)
				}
			})
		})
	}
}

func TestPersonWhoLiftsOnCARIsConnected(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", false)
		r.Rehearse("")
		call := r.CallFrom("119")
		desk.Await(phoneport.BellOn)
		desk.Lift()
		r.Converse(call, desk)
	})
}

func TestSlowTerminalKeepsTheCallback(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", false)
		r.Rehearse("")
		call := r.CallFrom("119")
		desk.Await(phoneport.BellOn)
		desk.Lift()
		r.AwaitAnswer(call)
		desk.HangUp()
		desk.Await(phoneport.HeardIR)
		r.HearsRingback(call.Heard())
		desk.PickUp()
		r.Converse(call, desk)
	})
}

func TestPhoneThatAttachesIsRung(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		r.Rehearse("")
		call := r.CallFrom("119")
		r.Await(exchange.Alarm, "")
		red := r.Attach("red", false)
		red.Await(phoneport.BellOn)
		red.PickUp()
		r.Converse(call, red)
	})
}

func TestCallbackOutlivesADroppedSocket(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Rehearse("")
		red.PickUp()
		call := r.CallFrom("119")
		r.Converse(call, red)
		red.Close()
		r.Await(exchange.PortDetached, "red")

		red = r.Attach("red", false)
		red.Lift()
		r.Converse(call, red)
	})
}

func TestOrdinaryCallNeverReachesALiftedPhone(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		r.Attach("red", false).PickUp()
		r.Attach("desk", true).PickUp()
		r.Refused(r.Centre.Dial(rig.LineNumber, sip.Identity{Number: "0355550123"}, true), 486)
	})
}
