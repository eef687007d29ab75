package adapter_test

import (
	"slices"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const redAndDesk = `
    ports:
      - {name: red, role: dedicated}
      - {name: desk, caller_id: true}
`

func TestCallbackMixesEveryLiftedPhone(t *testing.T) {
	r := start(t, redAndDesk)
	red, desk := r.attach("red", false), r.attach("desk", true)
	r.rehearse("")
	red.lift()
	desk.lift()

	call := r.callFrom("119")
	r.awaitAnswer(call)
	red.Say(audiocheck.Tone(500))
	desk.Say(audiocheck.Tone(1050))
	call.Say(audiocheck.Tone(1900))
	r.hears(call.Heard(), 500, 1050)
	r.hears(red.ear, 1050, 1900)
	r.hears(desk.ear, 500, 1900)
	if red.ear.Heard(500) || desk.ear.Heard(1050) || call.Heard().Heard(1900) {
		t.Error("somebody hears their own voice")
	}
	if len(red.events()) > 1 {
		t.Errorf("a lifted phone got line signals: %v", red.events())
	}

	red.HangUp()
	r.await(exchange.PortHungUp, "red")
	if calls := r.line().Status().Calls; len(calls) != 1 {
		t.Fatalf("the call did not outlast its first phone: %+v", calls)
	}
	desk.HangUp()
	r.awaitEnd(call)
}

func TestOnlyCallerIDPortsGetCARAndTheNumber(t *testing.T) {
	r := start(t, redAndDesk)
	red, desk := r.attach("red", true), r.attach("desk", true)
	r.rehearse("")
	call := r.callFrom("+81355550199")

	if shown := desk.await(phoneport.ShowedCaller).Caller.Number; shown != "0355550199" {
		t.Errorf("the display shows %q", shown)
	}
	desk.await(phoneport.BellOn)
	red.await(phoneport.BellOn)
	if got := red.events(); slices.Contains(got, phoneport.HeardCAR) || slices.Contains(got, phoneport.HeardModem) {
		t.Errorf("the port without caller_id got %v", got)
	}
	if answered := r.line().Status().Calls[0].Answered; answered != nil {
		t.Error("answering CAR answered the call")
	}
	desk.lift()
	r.converse(call, desk)
}

func TestSpandspReadsTheNumberOffAPort(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		caller sip.Identity
		want   spandsp.Message
	}{
		"number":   {sip.Identity{Number: "0312345678"}, spandsp.Message{Number: "0312345678"}},
		"payphone": {sip.Identity{Absent: string(fsk.Payphone)}, spandsp.Message{Absent: "C"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, redAndDesk)
			desk := r.attach("desk", false)
			r.centre.Dial(lineNumber, c.caller, false)
			desk.await(phoneport.BellOn)
			desk.Lift() // on CAR, so that the burst reaches the earpiece
			desk.await(phoneport.HeardModem)
			r.until("the burst has ended", func() bool {
				const tail = 60 // samples of the closing marks, which spandsp needs
				heard := desk.ear.Samples()
				read := fsk.NewDecoder().Decode(heard)
				return len(read) > 0 && read[0].End+tail <= int64(len(heard))
			})
			got := spandsp.ReadCallerID(t, "ntt", append(desk.ear.Samples(), make([]int16, 800)...))
			if len(got) != 1 || got[0].Number != c.want.Number || got[0].Absent != c.want.Absent {
				t.Errorf("spandsp read %+v, want %+v", got, c.want)
			}
		})
	}
}

func TestPersonWhoLiftsOnCARIsConnected(t *testing.T) {
	r := start(t, redAndDesk)
	desk := r.attach("desk", false)
	r.rehearse("")
	call := r.callFrom("119")
	desk.await(phoneport.BellOn)
	desk.Lift()
	r.converse(call, desk)
}

func TestSlowTerminalKeepsTheCallback(t *testing.T) {
	r := start(t, redAndDesk)
	desk := r.attach("desk", false)
	r.rehearse("")
	call := r.callFrom("119")
	desk.await(phoneport.BellOn)
	desk.Lift()
	r.awaitAnswer(call)
	desk.HangUp()
	desk.await(phoneport.HeardIR)
	r.hearsRingback(call.Heard())
	desk.lift()
	r.converse(call, desk)
}

func TestPhoneThatAttachesIsRung(t *testing.T) {
	r := start(t, redAndDesk)
	r.rehearse("")
	call := r.callFrom("119")
	r.await(exchange.Alarm, "")
	red := r.attach("red", false)
	red.await(phoneport.BellOn)
	red.lift()
	r.converse(call, red)
}

func TestCallbackOutlivesADroppedSocket(t *testing.T) {
	r := start(t, redAndDesk)
	red := r.attach("red", false)
	r.rehearse("")
	red.lift()
	call := r.callFrom("119")
	r.converse(call, red)
	red.Close()
	r.await(exchange.PortDetached, "red")

	red = r.attach("red", false)
	red.Lift()
	r.converse(call, red)
}

func TestOrdinaryCallNeverReachesALiftedPhone(t *testing.T) {
	r := start(t, redAndDesk)
	r.attach("red", false).lift()
	r.attach("desk", true).lift()
	r.refused(r.centre.Dial(lineNumber, sip.Identity{Number: "0355550123"}, true), 486)
}
