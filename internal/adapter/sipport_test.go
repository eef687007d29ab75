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
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const sipPorts = `
    ports:
      - {name: red, type: sip, role: dedicated, auto_answer: true, password: ` + rig.Password + `}
      - {name: desk, type: sip, password: ` + rig.Password + `}
      - {name: gateway, type: sip, line_sequence: true, password: ` + rig.Password + `}
      - {name: hall}
`

func TestSIPPhoneGetsTheCallbackOnItsEmergencyCall(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		leg := r.Register("red").Dial("119")
		call := r.AnswerNext("119")
		r.Converse(call, leg)
		call.HangUp()
		r.Await(exchange.CallEnded, "")

		callback := r.CallFrom("119")
		r.Converse(callback, leg)
		callback.HangUp()
		r.Await(exchange.CallEnded, "")
		r.Must(r.Line().CloseWindow())
		leg.Await(sip.Ended)
	})
}

func TestStarTenIsALiftedHandset(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		leg := r.Register("desk").Dial("*10")
		r.Hears(leg.Heard(), 400) // dial tone
		leg.Keys("110")
		call := r.AnswerNext("110")
		r.Converse(call, leg)
		call.HangUp()
		r.Await(exchange.CallEnded, "")
		callback := r.Centre.Dial(rig.LineNumber, sip.Identity{Absent: "private"}, false)
		r.Converse(callback, leg)
		leg.HangUp()
		r.AwaitEnd(callback)
	})
}

func TestIdleSIPPhonesAreRungAsForACallback(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		red, desk := r.Register("red"), r.Register("desk")
		r.Rehearse("")
		call := r.CallFrom("119")
		redLeg, deskLeg := red.Rings(), desk.Rings()
		if !deskLeg.ClaimsCallback() || deskLeg.Caller().Number != "119" {
			t.Errorf("rung by %+v, as a callback: %v", deskLeg.Caller(), deskLeg.ClaimsCallback())
		}
		if invite := desk.Message(deskLeg, "INVITE sip:"); strings.Contains(invite, "answer-after") {
			t.Errorf("a port without auto_answer was asked to:\n%s", invite)
		}
		red.Message(redLeg, "INVITE sip:", "answer-after=0")

		// A phone that answers by itself may be alone in its room, so desk rings on.
		r.Converse(call, redLeg.Accept())
		r.Converse(call, deskLeg.Accept())
		call.HangUp()
		redLeg.Await(sip.Ended)
		deskLeg.Await(sip.Ended)
	})
}

func TestNoAutoAnswerOutsideTheWindow(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		red := r.Register("red")
		r.CallFrom("119")
		if invite := red.Message(red.Rings(), "INVITE sip:"); strings.Contains(invite, "answer-after") {
			t.Errorf("asked to answer by itself:\n%s", invite)
		}
	})
}

func TestSIPPhoneLearnsWhyItsCallFailed(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		failed := func(leg *rig.SoftCall, want int) {
			t.Helper()
			err := leg.Await(sip.Ended).Err
			if status, ok := errors.AsType[*sip.StatusError](err); !ok || status.Code != want {
				t.Errorf("the call ended with %v, want %d", err, want)
			}
		}
		failed(r.Register("red").Dial("2001"), 403)
		leg := r.Register("desk").Dial("2001")
		call := r.Next("2001")
		call.Ring()
		leg.Await(sip.Ringing)
		call.Reject(404)
		failed(leg, 404)
	})
}

func TestBusySIPPhoneTakesTheCallbackAsASecondCall(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		r.Attach("hall", false)
		desk := r.Register("desk")
		first := desk.Dial("2001")
		ordinary := r.AnswerNext("2001")
		r.Converse(ordinary, first)
		r.Rehearse("")

		callback := r.CallFrom("119")
		second := desk.Rings().Accept()
		r.Converse(callback, second)
		callback.HangUp()
		second.Await(sip.Ended)
		r.Converse(ordinary, first)
	})
}

func TestCallbackTakesOverTheOnlyPhonesLeg(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		leg := r.Register("desk").Dial("2001")
		ordinary := r.AnswerNext("2001")
		r.Converse(ordinary, leg)
		r.Rehearse("")
		callback := r.CallFrom("119")
		r.AwaitEnd(ordinary)
		r.Converse(callback, leg)
	})
}

func TestBlindTransferToAnAnalogPhone(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		hall, desk := r.Attach("hall", false), r.Register("desk")
		leg := desk.Dial("2001")
		call := r.AnswerNext("2001")
		desk.Refer(leg, "sip:hall@127.0.0.1")
		desk.Message(leg, "NOTIFY sip:", "SIP/2.0 200")
		leg.Await(sip.Ended)
		hall.Await(phoneport.BellOn)
		r.HearsRingback(call.Heard())
		hall.PickUp()
		r.Converse(call, hall)
	})
}

func TestAttendedTransferBetweenOutsideCalls(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		first := desk.Dial("2001")
		one := r.AnswerNext("2001")
		r.Converse(one, first)
		second := desk.Dial("2002")
		two := r.AnswerNext("2002")

		tags := regexp.MustCompile(`(?s)From:.*?tag=(\w+).*To:.*?tag=(\w+)`).FindStringSubmatch(desk.ACK(second))
		replaces := url.QueryEscape(fmt.Sprintf("%s;to-tag=%s;from-tag=%s", second.ID(), tags[2], tags[1]))
		desk.Refer(first, "sip:2002@127.0.0.1?Replaces="+replaces)
		first.Await(sip.Ended)
		second.Await(sip.Ended)
		r.Converse(one, two)
		one.HangUp()
		r.AwaitEnd(two)
	})
}

func TestCentreRefersItsCallbackOn(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts+"    trust: [127.0.0.1]\n", func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		r.Rehearse("")
		hall.PickUp()
		dispatcher := r.Softphone(sip.AccountConfig{Number: "119"})
		callback := dispatcher.Dial(rig.LineNumber)
		dispatcher.Refer(callback, "sip:2001@127.0.0.1")
		r.Converse(r.AnswerNext("2001"), hall)
		callback.Await(sip.Ended)
	})
}

func decodes(r *rig.Rig, ear *audiocheck.Recorder, want string) {
	r.T.Helper()
	var read []fsk.Decoded
	r.Until("caller ID is in the audio", func() bool {
		read = fsk.NewDecoder().Decode(ear.Samples())
		return len(read) > 0
	})
	if read[0].Number != want {
		r.T.Errorf("the audio holds %q, want %s", read[0].Number, want)
	}
}

func TestLineTestPlaysTheSequenceThenEchoes(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		leg := r.Register("red").Dial("*11")
		decodes(r, leg.Heard(), rig.LineNumber)
		leg.Say(audiocheck.Tone(rig.PhoneHz))
		r.Hears(leg.Heard(), rig.PhoneHz)
	})
}

func TestLineSequenceComesBeforeAnOrdinaryCall(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		gateway := r.Register("gateway")
		call := r.CallFrom("0355550123")
		call.Say(audiocheck.Tone(rig.CentreHz))
		leg := gateway.Rings().Accept()
		decodes(r, leg.Heard(), "0355550123")
		if leg.Heard().Heard(rig.CentreHz) {
			t.Error("the caller talks over the sequence")
		}
		r.Converse(call, leg)
	})
}

func TestDigitsCrossTheAdapterOnceEach(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts+"    trust: [127.0.0.1]\n", func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		call := r.Softphone(sip.AccountConfig{Number: "2001"}).Dial(rig.LineNumber)
		hall.Await(phoneport.BellOn)
		hall.PickUp()
		r.Converse(call, hall)

		hall.Say(nil)
		hall.Keys("1155#")
		r.Until("the last key arrives", func() bool { return strings.HasSuffix(call.Pressed(), "#") })
		if got := call.Pressed(); got != "1155#" {
			t.Errorf("the network got %q", got)
		}

		call.Say(nil)
		hall.Heard().Reset()
		call.SendKey('7') // by INFO
		r.Until("the INFO key is a tone", func() bool { return rig.KeysIn(hall.Heard()) == "7" })
		call.Keys("99*") // by RFC 4733
		r.Until("the last key is a tone", func() bool { return strings.HasSuffix(rig.KeysIn(hall.Heard()), "*") })
		if got := rig.KeysIn(hall.Heard()); got != "799*" {
			t.Errorf("the phone got %q", got)
		}
	})
}

func TestRegistrationSurvivesARestart(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		r.Restart()
		r.Converse(r.CallFrom("0355550123"), desk.Rings().Accept())
	})
}
