package adapter_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
)

const divertedLine = deskAlone + `
    channels: 4
    emergency: {prefix: 0, report: {to: ` + relative + `, message: message.wav, repeats: 100}}`

var emergencySpellings = []string{"119", "0119", "119#", "+81119", "184119", "1-1-9", "911", "urn:service:sos"}

// lesserCalls are ways to have the adapter call [relative] in a call that is not the centre's.
var lesserCalls = map[string]func(*rig.Rig){
	"rehearsal": func(r *rig.Rig) { r.Rehearse(relative) },
	"report":    (*rig.Rig).Press,
	"ordinary":  func(r *rig.Rig) { r.Register("desk").Dial(relative) },
	"forward": func(r *rig.Rig) {
		r.Reload("channels: 4", "channels: 4\n    forward: {always: "+relative+"}")
		r.CallFrom(customer)
	},
	"transfer": func(r *rig.Rig) {
		leg := r.Register("desk").Dial(customer)
		r.AnswerNext(customer)
		r.Refer(leg, relative)
	},
}

func TestNoLesserCallIsRedirectedToAnEmergencyNumber(t *testing.T) {
	for name, place := range lesserCalls {
		for _, target := range emergencySpellings {
			t.Run(name+" "+target, func(t *testing.T) {
				rig.Run(t, divertedLine, func(_ *testing.T, r *rig.Rig) {
					place(r)
					r.Redirect(r.Next(relative), target)
					r.NoCallFor(time.Second) // a report's redial comes later
				})
			})
		}
		t.Run(name+" elsewhere", func(t *testing.T) {
			rig.Run(t, divertedLine, func(_ *testing.T, r *rig.Rig) {
				place(r)
				r.Redirect(r.Next(relative), neighbour)
				r.NextWithin(time.Second, neighbour)
			})
		})
	}
}

func expectReferralsRefused(r *rig.Rig, call rig.Dialog) {
	r.T.Helper()
	for _, target := range emergencySpellings {
		r.Refer(call, target)
		if status := r.ReferOutcome(call); status != 403 {
			r.T.Errorf("the transfer to %s ended with %d", target, status)
		}
	}
	r.NoCallFor(time.Second)
}

func TestNoLesserCallIsReferredToAnEmergencyNumber(t *testing.T) {
	for name, place := range lesserCalls {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, divertedLine, func(_ *testing.T, r *rig.Rig) {
				place(r)
				call := r.AnswerNext(relative)
				expectReferralsRefused(r, call)
				r.StaysUp(call, time.Second)
			})
		})
	}
}

func TestARehearsalIsNotReferredOnToAnEmergencyNumberByARedirect(t *testing.T) {
	rig.Run(t, divertedLine, func(t *testing.T, r *rig.Rig) {
		r.Rehearse(relative)
		call := r.AnswerNext(relative)
		r.Refer(call, neighbour)
		r.Redirect(r.Next(neighbour), "119")
		if status := r.ReferOutcome(call); status != 302 {
			t.Errorf("the transfer ended with %d", status)
		}
		r.NoCallFor(time.Second)
	})
}

func TestAPhoneTransfersNobodyToAnEmergencyNumber(t *testing.T) {
	rig.Run(t, divertedLine, func(_ *testing.T, r *rig.Rig) {
		leg := r.Register("desk").Dial(customer)
		call := r.AnswerNext(customer)
		expectReferralsRefused(r, leg)
		r.Converse(call, leg)
	})
}

func TestAnUnknownCallerIsNotReferredToAnEmergencyNumber(t *testing.T) {
	rig.Run(t, divertedLine, func(_ *testing.T, r *rig.Rig) {
		leg := r.Register("desk").Dial("119")
		first := r.AnswerNext("0119")
		r.Converse(first, leg)
		first.HangUp()
		r.Pass(time.Second)
		stranger := r.CallWithheld("")
		r.Converse(stranger, leg)
		expectReferralsRefused(r, stranger)
	})
}

func TestTheCentreMayHandAPersonOnToAnother(t *testing.T) {
	for name, handOn := range map[string]func(*rig.Rig, *psap.Call){
		"redirect": func(r *rig.Rig, call *psap.Call) { r.Redirect(call, "110") },
		"REFER":    func(r *rig.Rig, call *psap.Call) { call.Answer(); r.Refer(call, "110") },
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, deskAlone, func(_ *testing.T, r *rig.Rig) {
				leg := r.Register("desk").Dial("119")
				handOn(r, r.Next("119"))
				r.Converse(r.AnswerNext("110"), leg)
			})
		})
	}
}

func TestAForwardToASpellingOf911IsWarnedOfAndNotFollowed(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    forward: {always: 1911}"+deskIn("us", "role: general"), func(t *testing.T, r *rig.Rig) {
		if !slices.ContainsFunc(r.Config.Warnings, func(warning string) bool {
			return strings.Contains(warning, "forward.always: 1911 may reach an emergency centre")
		}) {
			t.Errorf("the warnings are %q", r.Config.Warnings)
		}
		answerBell(r, r.Attach("desk", false), r.CallFrom("2025550100"))
		r.NoCallFor(time.Second)
	})
}

func TestTheCentreMayHandAPersonOnToAServiceURN(t *testing.T) {
	rig.Run(t, divertedLine, func(t *testing.T, r *rig.Rig) {
		leg := r.Register("desk").Dial("119")
		r.Refer(r.AnswerNext("0119"), "urn:service:sos.police")
		byURN := r.Next("urn:service:sos.police")
		if invite := r.Invite(byURN); !strings.HasPrefix(invite, "INVITE urn:service:sos.police ") {
			t.Errorf("the adapter sent:\n%s", invite)
		}
		byURN.Reject(416)
		r.Converse(r.AnswerNext("0110"), leg)
	})
}

func TestAWithheldCallStaysWithheldWhenItIsReferredOn(t *testing.T) {
	rig.Run(t, rig.Lobby+deskIn("jp", "withhold: true"), func(t *testing.T, r *rig.Rig) {
		liftAndDial(r, "desk", customer+"#")
		r.Refer(r.AnswerNext(customer), neighbour)
		if caller := r.Next(neighbour).Caller(); caller.Absent != "private" {
			t.Errorf("the call is from %+v", caller)
		}
	})
}
