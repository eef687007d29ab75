package adapter_test

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const sipPorts = `
    ports:
      - {name: red, type: sip, role: dedicated, auto_answer: true, password: ` + phonePassword + `}
      - {name: desk, type: sip, password: ` + phonePassword + `}
      - {name: gateway, type: sip, line_sequence: true, password: ` + phonePassword + `}
      - {name: hall}
`

func TestSIPPhoneGetsTheCallbackOnItsEmergencyCall(t *testing.T) {
	r := start(t, sipPorts)
	leg := r.register("red").dial("119")
	call := r.answerNext("119")
	r.converse(call, leg)
	call.HangUp()
	r.await(exchange.CallEnded, "")

	callback := r.callFrom("119")
	r.converse(callback, leg)
	callback.HangUp()
	r.await(exchange.CallEnded, "")
	r.must(r.line().CloseWindow())
	leg.await(sip.Ended)
}

func TestStarTenIsALiftedHandset(t *testing.T) {
	r := start(t, sipPorts)
	leg := r.register("desk").dial("*10")
	r.hears(leg.Heard(), 400) // dial tone
	leg.press("110")
	call := r.answerNext("110")
	r.converse(call, leg)
	call.HangUp()
	r.await(exchange.CallEnded, "")
	callback := r.centre.Dial(lineNumber, sip.Identity{Absent: "private"}, false)
	r.converse(callback, leg)
	leg.HangUp()
	r.awaitEnd(callback)
}

func TestIdleSIPPhonesAreRungAsForACallback(t *testing.T) {
	r := start(t, sipPorts)
	red, desk := r.register("red"), r.register("desk")
	r.rehearse("")
	call := r.callFrom("119")
	redLeg, deskLeg := red.rings(), desk.rings()
	if !deskLeg.ClaimsCallback() || deskLeg.Caller().Number != "119" {
		t.Errorf("rung by %+v, as a callback: %v", deskLeg.Caller(), deskLeg.ClaimsCallback())
	}
	if invite := desk.message(deskLeg, "INVITE sip:"); strings.Contains(invite, "answer-after") {
		t.Errorf("a port without auto_answer was asked to:\n%s", invite)
	}
	red.message(redLeg, "INVITE sip:", "answer-after=0")

	// A phone that answers by itself may be alone in its room, so desk rings on.
	r.converse(call, redLeg.answer())
	r.converse(call, deskLeg.answer())
	call.HangUp()
	redLeg.await(sip.Ended)
	deskLeg.await(sip.Ended)
}

func TestNoAutoAnswerOutsideTheWindow(t *testing.T) {
	r := start(t, sipPorts)
	red := r.register("red")
	r.callFrom("119")
	if invite := red.message(red.rings(), "INVITE sip:"); strings.Contains(invite, "answer-after") {
		t.Errorf("asked to answer by itself:\n%s", invite)
	}
}

func TestSIPPhoneLearnsWhyItsCallFailed(t *testing.T) {
	r := start(t, sipPorts)
	failed := func(leg *softCall, want int) {
		t.Helper()
		err := leg.await(sip.Ended).Err
		if status, ok := errors.AsType[*sip.StatusError](err); !ok || status.Code != want {
			t.Errorf("the call ended with %v, want %d", err, want)
		}
	}
	failed(r.register("red").dial("2001"), 403)
	leg := r.register("desk").dial("2001")
	call := r.next("2001")
	call.Ring()
	leg.await(sip.Ringing)
	call.Reject(404)
	failed(leg, 404)
}

func TestBusySIPPhoneTakesTheCallbackAsASecondCall(t *testing.T) {
	r := start(t, sipPorts)
	r.attach("hall", false)
	desk := r.register("desk")
	first := desk.dial("2001")
	ordinary := r.answerNext("2001")
	r.converse(ordinary, first)
	r.rehearse("")

	callback := r.callFrom("119")
	second := desk.rings().answer()
	r.converse(callback, second)
	callback.HangUp()
	second.await(sip.Ended)
	r.converse(ordinary, first)
}

func TestCallbackTakesOverTheOnlyPhonesLeg(t *testing.T) {
	r := start(t, sipPorts)
	leg := r.register("desk").dial("2001")
	ordinary := r.answerNext("2001")
	r.converse(ordinary, leg)
	r.rehearse("")
	callback := r.callFrom("119")
	r.awaitEnd(ordinary)
	r.converse(callback, leg)
}

func TestBlindTransferToAnAnalogPhone(t *testing.T) {
	r := start(t, sipPorts)
	hall, desk := r.attach("hall", false), r.register("desk")
	leg := desk.dial("2001")
	call := r.answerNext("2001")
	desk.refer(leg, "sip:hall@127.0.0.1")
	desk.message(leg, "NOTIFY sip:", "SIP/2.0 200")
	leg.await(sip.Ended)
	hall.await(phoneport.BellOn)
	r.hearsRingback(call.Heard())
	hall.lift()
	r.converse(call, hall)
}

func TestAttendedTransferBetweenOutsideCalls(t *testing.T) {
	r := start(t, sipPorts)
	desk := r.register("desk")
	first := desk.dial("2001")
	one := r.answerNext("2001")
	r.converse(one, first)
	second := desk.dial("2002")
	two := r.answerNext("2002")

	tags := regexp.MustCompile(`(?s)From:.*?tag=(\w+).*To:.*?tag=(\w+)`).FindStringSubmatch(desk.ack(second))
	replaces := url.QueryEscape(fmt.Sprintf("%s;to-tag=%s;from-tag=%s", second.ID(), tags[2], tags[1]))
	desk.refer(first, "sip:2002@127.0.0.1?Replaces="+replaces)
	first.await(sip.Ended)
	second.await(sip.Ended)
	r.converse(one, two)
	one.HangUp()
	r.awaitEnd(two)
}

func TestCentreRefersItsCallbackOn(t *testing.T) {
	r := start(t, sipPorts+"    trust: [127.0.0.1]\n")
	hall := r.attach("hall", false)
	r.rehearse("")
	hall.lift()
	dispatcher := r.softphone(sip.AccountConfig{Number: "119"})
	callback := dispatcher.dial(lineNumber)
	dispatcher.refer(callback, "sip:2001@127.0.0.1")
	r.converse(r.answerNext("2001"), hall)
	callback.await(sip.Ended)
}

func (r *rig) decodes(ear *audiocheck.Recorder, want string) {
	r.t.Helper()
	var read []fsk.Decoded
	r.until("caller ID is in the audio", func() bool {
		read = fsk.NewDecoder().Decode(ear.Samples())
		return len(read) > 0
	})
	if read[0].Number != want {
		r.t.Errorf("the audio holds %q, want %s", read[0].Number, want)
	}
}

func TestLineTestPlaysTheSequenceThenEchoes(t *testing.T) {
	r := start(t, sipPorts)
	leg := r.register("red").dial("*11")
	r.decodes(leg.Heard(), lineNumber)
	leg.Say(audiocheck.Tone(phoneHz))
	r.hears(leg.Heard(), phoneHz)
}

func TestLineSequenceComesBeforeAnOrdinaryCall(t *testing.T) {
	r := start(t, sipPorts)
	gateway := r.register("gateway")
	call := r.callFrom("0355550123")
	call.Say(audiocheck.Tone(centreHz))
	leg := gateway.rings().answer()
	r.decodes(leg.Heard(), "0355550123")
	if leg.Heard().Heard(centreHz) {
		t.Error("the caller talks over the sequence")
	}
	r.converse(call, leg)
}

func TestDigitsCrossTheAdapterOnceEach(t *testing.T) {
	r := start(t, sipPorts+"    trust: [127.0.0.1]\n")
	hall := r.attach("hall", false)
	call := r.softphone(sip.AccountConfig{Number: "2001"}).dial(lineNumber)
	hall.await(phoneport.BellOn)
	hall.lift()
	r.converse(call, hall)

	hall.Say(nil)
	hall.dial("1155#")
	r.until("the last key arrives", func() bool { return strings.HasSuffix(call.pressed(), "#") })
	if got := call.pressed(); got != "1155#" {
		t.Errorf("the network got %q", got)
	}

	call.Say(nil)
	hall.ear.Reset()
	call.SendKey('7') // by INFO
	r.until("the INFO key is a tone", func() bool { return keysIn(hall.ear) == "7" })
	call.press("99*") // by RFC 4733
	r.until("the last key is a tone", func() bool { return strings.HasSuffix(keysIn(hall.ear), "*") })
	if got := keysIn(hall.ear); got != "799*" {
		t.Errorf("the phone got %q", got)
	}
}

func keysIn(ear *audiocheck.Recorder) (keys string) {
	new(media.DTMFDetector).Detect(ear.Samples(), func(key byte) { keys += string(key) })
	return keys
}

func TestRegistrationSurvivesARestart(t *testing.T) {
	r := start(t, sipPorts)
	desk := r.register("desk")
	r.restart()
	r.converse(r.callFrom("0355550123"), desk.rings().answer())
}
