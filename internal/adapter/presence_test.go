package adapter_test

import (
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const (
	deskAlone = rig.Lobby + "\n    ports: [" + sipDesk + "]"
	pagedDesk = deskAlone + `
    emergency: {report: {to: 119, message: message.wav, repeats: 1}}
paging: {ring_for: 30s}
quake: {area: 東京都２３区}`
	selfAnswer = "answer-after=0"
)

var announcements = map[string]func(*rig.Rig){
	"warning": func(r *rig.Rig) { warnOfQuake(r, "a", 45) },
	"page":    func(r *rig.Rig) { page(r, `{"to":["desk"],"message":"message.wav"}`) },
}

// answerUnattended has a phone obey a request to answer by itself, in a noisy room.
func answerUnattended(r *rig.Rig, phone *rig.Softphone) *rig.SoftCall {
	r.T.Helper()
	leg := phone.Rings()
	phone.Message(leg, "INVITE sip:", selfAnswer)
	leg.Accept().Say(audiocheck.Tone(rig.PhoneHz))
	r.Await(exchange.PortConnected, "desk")
	return leg
}

// ringsForAPerson waits for a call that does not ask the phone to answer by itself.
func ringsForAPerson(r *rig.Rig, phone *rig.Softphone) *rig.SoftCall {
	r.T.Helper()
	leg := phone.Rings()
	if invite := r.Invite(leg); strings.Contains(invite, selfAnswer) {
		r.T.Fatalf("the phone is asked to answer by itself:\n%s", invite)
	}
	return leg
}

func TestACallbackClearsAPhoneThatAnsweredByItselfAndRingsIt(t *testing.T) {
	for caller, dial := range map[string]func(*rig.Rig) *psap.Call{
		"withheld": func(r *rig.Rig) *psap.Call { return r.CallWithheld("") },
		"119":      func(r *rig.Rig) *psap.Call { return r.CallFrom("119") },
	} {
		for name, announce := range announcements {
			t.Run(caller+" in a "+name, func(t *testing.T) {
				rig.Run(t, pagedDesk, func(_ *testing.T, r *rig.Rig) {
					desk := r.Register("desk")
					r.Press()
					hearOut(r, "119")
					announce(r)
					room := answerUnattended(r, desk)

					call := dial(r)
					room.Await(sip.Ended)
					leg := ringsForAPerson(r, desk)
					r.StillRings(call, 10*time.Second)
					r.NeverHears(call.Heard(), 0, rig.PhoneHz)
					r.Converse(call, leg.Accept())
				})
			})
		}
	}
}

func TestAPhoneThatAnsweredByItselfIsClearedWhenThePageEnds(t *testing.T) {
	rig.Run(t, pagedDesk, func(_ *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		r.Rehearse("")
		announcements["page"](r)
		room := answerUnattended(r, desk)
		r.Hears(room.Heard(), rig.MessageHz)
		room.Await(sip.Ended)
		r.StillRings(r.CallWithheld(""), 5*time.Second)
	})
}

func TestACallbackRingsBesideAHeldLeg(t *testing.T) {
	for _, direction := range []string{"sendonly", "inactive"} {
		t.Run(direction, func(t *testing.T) {
			rig.Run(t, pagedDesk, func(_ *testing.T, r *rig.Rig) {
				desk := r.Register("desk")
				r.Press()
				hearOut(r, "119")
				held := desk.Dial(customer)
				ordinary := r.AnswerNext(customer)
				r.Converse(ordinary, held)
				r.Hold(held, direction)

				call := r.CallFrom("119")
				second := ringsForAPerson(r, desk)
				r.StillRings(call, 10*time.Second)
				r.Converse(call, second.Accept())
				ordinary.Heard().Reset()
				r.NeverHears(ordinary.Heard(), time.Second, rig.CentreHz)

				second.HangUp()
				r.AwaitEnd(call)
				r.Resume(held)
				r.Converse(ordinary, held)
			})
		})
	}
}

func TestACallbackRingsBesideAHeldHandsetLeg(t *testing.T) {
	rig.Run(t, deskAlone, func(_ *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		r.Rehearse("")
		handset := desk.Dial("*10")
		handset.Await(sip.Answered)
		r.Hold(handset, "sendonly")

		call := r.CallFrom("119")
		second := ringsForAPerson(r, desk)
		r.StillRings(call, 5*time.Second)
		r.Converse(call, second.Accept())
		r.StaysUp(call, 15*time.Second)
		r.Converse(call, second)
	})
}

func TestALegThatComesOffHoldTakesTheCallback(t *testing.T) {
	rig.Run(t, deskAlone, func(_ *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		r.Rehearse("")
		handset := desk.Dial("*10")
		handset.Await(sip.Answered)
		r.Hold(handset, "inactive")
		call := r.CallFrom("119")
		second := desk.Rings()
		r.Resume(handset)
		r.Converse(call, handset)
		second.Await(sip.Ended)
	})
}

func TestASIPPhoneMayHoldTheCentreAndComeBack(t *testing.T) {
	rig.Run(t, deskAlone, func(_ *testing.T, r *rig.Rig) {
		leg := r.Register("desk").Dial("119")
		call := r.AnswerNext("119")
		r.Converse(call, leg)
		r.Hold(leg, "inactive")
		r.StaysUp(call, 40*time.Second)
		r.Resume(leg)
		r.Converse(call, leg)
		leg.HangUp()
		r.AwaitEnd(call)
	})
}

func TestTheOthersRingOnWhenALiftedPhoneHasFrozen(t *testing.T) {
	// Without ring_others, only the doubt about red makes hall ring.
	for _, ringOthers := range []string{"30s", "0s"} {
		t.Run(ringOthers, func(t *testing.T) {
			rig.Run(t, rig.Lobby+`
    ports: [{name: red, role: dedicated}, {name: hall}]
    emergency: {callback: {ring_others: `+ringOthers+`}}`, func(_ *testing.T, r *rig.Rig) {
				red, hall := r.Attach("red", false), r.Attach("hall", false)
				callCentreAndHangUp(r, red)
				red.PickUp()
				red.Freeze()

				call := r.CallFrom("119")
				hall.Await(phoneport.BellOn)
				r.Await(exchange.PortDetached, "red")
				r.StaysUp(call, 35*time.Second)
				r.HearsRingback(call.Heard())
				hall.Seen.Clear()
				answerBell(r, hall, call)
			})
		})
	}
}

func TestACallbackOutlivesItsOnlyPhoneAndRaisesAnAlarm(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: red, role: dedicated}]", func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		callCentreAndHangUp(r, red)
		red.PickUp()
		red.Freeze()
		call := r.CallFrom("119")
		if alarm := r.Await(exchange.Alarm, ""); !strings.Contains(alarm.Detail, "no phone") {
			t.Errorf("the alarm says %q", alarm.Detail)
		}
		r.Await(exchange.PortDetached, "red")
		r.StaysUp(call, 5*time.Second)
		answerBell(r, r.Attach("red", false), call)
	})
}

func TestTheOthersRingOnWhenASIPPhoneHasDiedOffHook(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    ports: [`+sipDesk+`, {name: hall}]
    emergency: {callback: {ring_others: 0s}}`, func(_ *testing.T, r *rig.Rig) {
		desk, hall := r.Register("desk"), r.Attach("hall", false)
		leg := desk.Dial("119")
		first := r.AnswerNext("119")
		r.Converse(first, leg)
		first.HangUp()
		desk.Freeze()
		r.Pass(time.Second) // its last packet has arrived

		call, began := r.CallFrom("119"), time.Now()
		hall.Await(phoneport.BellOn)
		if took := time.Since(began); took > 4*time.Second {
			t.Errorf("hall rang after %v", took)
		}
		r.StaysUp(call, 15*time.Second)
		hall.Seen.Clear()
		answerBell(r, hall, call)
	})
}

func TestASilentSIPPhoneThatAnswersItsPingKeepsTheCallback(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    ports: [`+sipDesk+`, {name: hall}]
    emergency: {callback: {ring_others: 0s}}`, func(_ *testing.T, r *rig.Rig) {
		desk, hall := r.Register("desk"), r.Attach("hall", false)
		r.Rehearse("")
		handset := desk.Dial("*10")
		handset.Await(sip.Answered)
		handset.SendRTP(false)
		r.Pass(time.Second)
		call := r.CallFrom("119")
		desk.Message(handset, "OPTIONS sip:")
		expectNoBell(r, 15*time.Second, hall)
		handset.SendRTP(true)
		r.Converse(call, handset)
	})
}

func TestAPhoneThatDeniesItsCallIsRungUnlessItsAudioSaysOtherwise(t *testing.T) {
	for name, speaks := range map[string]bool{"silent": false, "speaking": true} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, deskAlone, func(t *testing.T, r *rig.Rig) {
				desk := r.Register("desk")
				r.Rehearse("")
				handset := desk.Dial("*10")
				handset.Await(sip.Answered)
				handset.SendRTP(speaks)
				r.Pass(time.Second)
				r.DenyCalls()
				call := r.CallFrom("119")
				desk.Message(handset, "OPTIONS sip:")
				r.StaysUp(call, 2*time.Second)
				if rung := len(desk.Incoming.All()) > 0; rung == speaks {
					t.Fatalf("the phone was rung: %t", rung)
				}
				if !speaks {
					handset = ringsForAPerson(r, desk).Accept()
				}
				r.StaysUp(call, 15*time.Second)
				r.Converse(call, handset)
			})
		})
	}
}
