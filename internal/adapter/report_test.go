package adapter_test

import (
	"errors"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

func TestListenerIsMutedUntilAKeyCutsTheMessage(t *testing.T) {
	r := start(t, redAndDesk+`
    emergency:
      report: {to: 119, message: message.wav, repeats: 100}
`)
	red := r.attach("red", false)
	red.lift()
	red.Say(audiocheck.Tone(phoneHz))
	r.report()
	call := r.answerNext("119")
	r.hears(call.Heard(), messageHz)
	r.hears(red.ear, messageHz)
	if call.Heard().Heard(phoneHz) {
		t.Error("the microphone is open during the message")
	}
	red.dial("5")
	r.converse(call, red)
}

func TestReportRedialsThenRepeatsAndHangsUp(t *testing.T) {
	r := start(t, redAndDesk+`
    emergency:
      report: {to: 119, message: message.wav, repeats: 2}
`)
	r.report()
	r.next("119").Reject(486)
	call := r.answerNext("119")
	r.awaitEnd(call)

	loud := 0
	for _, sample := range call.Heard().Samples() {
		if sample > 100 || sample < -100 {
			loud++
		}
	}
	if want := 2 * messageSamples; loud < want*9/10 || loud > want*11/10 {
		t.Errorf("the centre heard %d samples of message, want %d", loud, want)
	}
	if status := r.line().Status(); status.Report.Stage != policy.ReportDelivered || status.WindowUntil == nil {
		t.Errorf("report %+v, window until %v", status.Report, status.WindowUntil)
	}
}

func TestAlarmDiallerPulsesOutAndIsCalledBack(t *testing.T) {
	r := start(t, redAndDesk+`
    emergency: {prefix: 0}
`)
	alarm := r.attach("red", false)
	alarm.lift()
	r.hears(alarm.ear, 400) // dial tone
	if err := alarm.Pulse("119", 20); err != nil {
		t.Fatal(err)
	}
	call := r.answerNext("0119")
	alarm.await(phoneport.SawReverse)
	r.converse(call, alarm)
	call.HangUp()
	alarm.await(phoneport.SawNormal)

	// The callback comes before the line can tell this hang-up from a flash.
	alarm.HangUp()
	r.until("the loop is open", func() bool { return !r.line().Status().Ports[0].OffHook })
	callback := r.callFrom("119")
	alarm.await(phoneport.BellOn)
	alarm.lift()
	r.converse(callback, alarm)
}

func TestOrdinaryCallHasRingbackAndBusyTone(t *testing.T) {
	r := start(t, redAndDesk)
	desk := r.attach("desk", true)
	desk.lift()
	desk.dial("2001#")
	call := r.next("2001")
	desk.ear.Reset()
	call.Ring()
	r.hearsRingback(desk.ear)
	call.Answer()
	r.converse(call, desk)
	desk.ear.Reset()
	call.HangUp()
	r.hears(desk.ear, 400)
	if r.line().Status().WindowUntil != nil {
		t.Error("an ordinary call opened the window")
	}
}

func TestRehearsalNeedsNoReportAndCallsNoEmergencyNumber(t *testing.T) {
	r := start(t, redAndDesk)
	if err := r.line().Report(); !errors.Is(err, exchange.ErrNoReport) {
		t.Errorf("the button without report.to: %v", err)
	}
	if err := r.line().Rehearse("119"); !errors.Is(err, policy.ErrEmergencyNumber) {
		t.Errorf("a rehearsal to 119: %v", err)
	}
	r.rehearse("2001")
	r.hears(r.answerNext("2001").Heard(), 800)
}
