package adapter_test

import (
	"errors"
	"net/http"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

func TestListenerIsMutedUntilAKeyCutsTheMessage(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk+`
    emergency:
      report: {to: 119, message: message.wav, repeats: 100}
`, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		red.PickUp()
		red.Say(audiocheck.Tone(rig.PhoneHz))
		r.Press()
		call := r.AnswerNext("119")
		r.Hears(call.Heard(), rig.MessageHz)
		r.Hears(red.Heard(), rig.MessageHz)
		if call.Heard().Heard(rig.PhoneHz) {
			t.Error("the microphone is open during the message")
		}
		red.Keys("5")
		r.Converse(call, red)
	})
}

func TestReportRedialsThenRepeatsAndHangsUp(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk+`
    emergency:
      report: {to: 119, message: message.wav, repeats: 2}
`, func(t *testing.T, r *rig.Rig) {
		r.Press()
		r.Next("119").Reject(486)
		call := r.AnswerNext("119")
		r.AwaitEnd(call)

		loud := 0
		for _, sample := range call.Heard().Samples() {
			if sample > 100 || sample < -100 {
				loud++
			}
		}
		if want := 2 * rig.MessageSamples; loud < want*9/10 || loud > want*11/10 {
			t.Errorf("the centre heard %d samples of message, want %d", loud, want)
		}
		if status := r.Line().Status(); status.Report.Stage != policy.ReportDelivered || status.WindowUntil == nil {
			t.Errorf("report %+v, window until %v", status.Report, status.WindowUntil)
		}
	})
}

func TestAlarmDiallerPulsesOutAndIsCalledBack(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk+`
    emergency: {prefix: 0}
`, func(t *testing.T, r *rig.Rig) {
		alarm := r.Attach("red", false)
		alarm.PickUp()
		r.Hears(alarm.Heard(), 400) // dial tone
		if err := alarm.Pulse("119", 20); err != nil {
			t.Fatal(err)
		}
		call := r.AnswerNext("0119")
		alarm.Await(phoneport.SawReverse)
		r.Converse(call, alarm)
		call.HangUp()
		alarm.Await(phoneport.SawNormal)

		// The callback comes before the line can tell this hang-up from a flash.
		alarm.HangUp()
		r.Until("the loop is open", func() bool { return !r.Line().Status().Ports[0].OffHook })
		callback := r.CallFrom("119")
		alarm.Await(phoneport.BellOn)
		alarm.PickUp()
		r.Converse(callback, alarm)
	})
}

func TestOrdinaryCallHasRingbackAndBusyTone(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", true)
		desk.PickUp()
		desk.Keys("2001#")
		call := r.Next("2001")
		desk.Heard().Reset()
		call.Ring()
		r.HearsRingback(desk.Heard())
		call.Answer()
		r.Converse(call, desk)
		desk.Heard().Reset()
		call.HangUp()
		r.Hears(desk.Heard(), 400)
		if r.Line().Status().WindowUntil != nil {
			t.Error("an ordinary call opened the window")
		}
	})
}

func TestRehearsalNeedsNoReportAndCallsNoEmergencyNumber(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		r.Ask("POST lines/lobby/report", "", http.StatusConflict, exchange.ErrNoReport.Error())
		if err := r.Line().Rehearse("119"); !errors.Is(err, policy.ErrEmergencyNumber) {
			t.Errorf("a rehearsal to 119: %v", err)
		}
		r.Rehearse("2001")
		r.Hears(r.AnswerNext("2001").Heard(), 800)
	})
}
