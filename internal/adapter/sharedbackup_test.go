package adapter_test

import (
	"fmt"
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

const twoBorrowers = borrowingLobby + lendingLine + borrowingAnnex

func callLender(r *rig.Rig, from string) *psap.Call {
	return r.Centre.Dial(lenderNumber, sip.Identity{Number: from}, false)
}

// borrowTwice has lobby report to 119 and annex to 110, both by office, and plugs in each line's phone.
func borrowTwice(r *rig.Rig) map[string]*rig.Phone {
	r.T.Helper()
	failOver(r, "lobby", "119")()
	failOver(r, "annex", "110")()
	return map[string]*rig.Phone{"red": r.Attach("red", false), "desk": r.Attach("desk", false), "side": r.Attach("side", false)}
}

// expectAtRest checks that no line has a call, and that no bell rings any more.
func expectAtRest(r *rig.Rig, phones map[string]*rig.Phone) {
	r.T.Helper()
	r.Pass(3 * time.Second)
	for _, line := range r.Adapter.Exchange().Status().Lines {
		if len(line.Calls) > 0 {
			r.T.Errorf("%s still has %+v", line.Name, line.Calls)
		}
	}
	if open := r.OpenSockets(); open != 1 {
		r.T.Errorf("%d sockets are open, want only SIP's", open)
	}
	for _, phone := range phones {
		phone.Seen.Clear()
		expectNoBell(r, 3*time.Second, phone)
	}
}

func TestEachBorrowerGetsItsOwnCallback(t *testing.T) {
	for caller, port := range map[string]string{"119": "red", "110": "side"} {
		t.Run(caller, func(t *testing.T) {
			rig.Run(t, twoBorrowers, func(_ *testing.T, r *rig.Rig) {
				phones := borrowTwice(r)
				call := callLender(r, caller)
				phones[port].Await(phoneport.BellOn)
				expectNoBell(r, time.Second, phones["red"], phones["desk"], phones["side"])
				phones[port].PickUp()
				r.Converse(call, phones[port])
			})
		})
	}
}

func TestAStrangerOnALentLineRingsEveryLineAndTheFirstAnswerWins(t *testing.T) {
	for _, port := range []string{"red", "desk", "side"} {
		t.Run(port, func(t *testing.T) {
			rig.Run(t, twoBorrowers, func(_ *testing.T, r *rig.Rig) {
				phones := borrowTwice(r)
				call := callLender(r, customer)
				for _, phone := range phones {
					phone.Await(phoneport.BellOn)
				}
				phones[port].PickUp()
				r.Converse(call, phones[port])

				for name, late := range phones {
					if name != port {
						late.Seen.Clear()
						expectNoBell(r, 3*time.Second, late)
						late.PickUp()
						r.NeverHears(late.Heard(), time.Second, rig.CentreHz)
						late.HangUp()
					}
				}
				r.Converse(call, phones[port])
				phones[port].HangUp()
				r.AwaitEnd(call)
				expectAtRest(r, phones)
			})
		})
	}
}

func TestOfTwoLinesThatAnswerAtOnceOneHasTheCall(t *testing.T) {
	rig.Run(t, twoBorrowers, func(t *testing.T, r *rig.Rig) {
		phones := borrowTwice(r)
		call := callLender(r, customer)
		call.Say(audiocheck.Tone(rig.CentreHz))
		r.Pass(time.Second)
		for _, phone := range phones {
			phone.Lift()
		}
		r.StaysUp(call, 2*time.Second)
		var connected []string
		for name, phone := range phones {
			if phone.Heard().Heard(rig.CentreHz) {
				connected = append(connected, name)
			}
		}
		if len(connected) != 1 {
			t.Fatalf("%q hear the caller", connected)
		}
		r.Converse(call, phones[connected[0]])
		call.HangUp()
		expectAtRest(r, phones)
	})
}

func TestACallerWhoGivesUpStopsEveryLine(t *testing.T) {
	for _, after := range []time.Duration{0, 2 * time.Second} {
		t.Run(fmt.Sprint("after ", after), func(t *testing.T) {
			rig.Run(t, twoBorrowers, func(_ *testing.T, r *rig.Rig) {
				phones := borrowTwice(r)
				call := callLender(r, customer)
				time.Sleep(after)
				call.HangUp()
				expectAtRest(r, phones)
			})
		})
	}
}

func TestACustomerOfTheLenderHearsNoLiftedHandsetOfTheBorrower(t *testing.T) {
	for name, take := range map[string]func(red, desk *rig.Phone) *rig.Phone{
		"the lender answers":         func(_, desk *rig.Phone) *rig.Phone { desk.PickUp(); return desk },
		"the borrower flashes":       func(red, _ *rig.Phone) *rig.Phone { red.Flash(); return red },
		"the borrower presses a key": func(red, _ *rig.Phone) *rig.Phone { red.Keys("5"); return red },
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig) {
				failOver(r, "lobby", "119")()
				red, desk := r.Attach("red", false), r.Attach("desk", false)
				red.PickUp()
				red.Say(audiocheck.Tone(rig.PhoneHz))
				call := callLender(r, customer)
				desk.Await(phoneport.BellOn)
				r.StillRings(call, 10*time.Second)
				r.NeverHears(call.Heard(), 0, rig.PhoneHz)
				r.Converse(call, take(red, desk))
			})
		})
	}
}

func TestAStrangerRingsOnWhenTheLenderRefuses(t *testing.T) {
	for name, refuse := range map[string]func(*rig.Rig){
		"it has no phone": func(*rig.Rig) {},
		"it is busy":      func(r *rig.Rig) { r.Attach("desk", false).PickUp() },
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig) {
				failOver(r, "lobby", "119")()
				refuse(r)
				red := r.Attach("red", false)
				call := callLender(r, customer)
				r.StillRings(call, 5*time.Second)
				answerBell(r, red, call)
				red.HangUp()
				r.AwaitEnd(call)
			})
		})
	}
}

func TestALineThatLosesASharedCallRaisesNoAlarm(t *testing.T) {
	rig.Run(t, twoBorrowers, func(_ *testing.T, r *rig.Rig) {
		phones := borrowTwice(r)
		answerBell(r, phones["desk"], callLender(r, customer))
		r.ExpectNo(exchange.Alarm)
	})
}

func TestACallbackOfAPrivateNumberIsHandedOverAndAStrangerIsNot(t *testing.T) {
	rig.Run(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig) {
		r.Reload("to: 119", "to: "+relative)
		failOver(r, "lobby", relative)()
		red, desk := r.Attach("red", false), r.Attach("desk", false)
		call := callLender(r, customer)
		answerBell(r, desk, call)
		expectNoBell(r, 0, red)
		putDown(r, call, desk)
		callBackOn(r, lenderNumber, relative, red)
	})
}

func TestTheCentreByAnotherNumberRingsEveryBorrowerAndNotTheLender(t *testing.T) {
	for _, port := range []string{"red", "side"} {
		t.Run(port, func(t *testing.T) {
			rig.Run(t, twoBorrowers, func(_ *testing.T, r *rig.Rig) {
				phones := borrowTwice(r)
				call := callLender(r, "118")
				phones["red"].Await(phoneport.BellOn)
				phones["side"].Await(phoneport.BellOn)
				expectNoBell(r, time.Second, phones["desk"])
				phones[port].PickUp()
				r.Converse(call, phones[port])
				putDown(r, call, phones[port])
				expectAtRest(r, phones)
			})
		})
	}
}

func TestALineThatAnswersStopsTheOthersSIPPhone(t *testing.T) {
	file := borrowingLobby + strings.Replace(lendingLine, "{name: desk}", sipDesk, 1)
	rig.Run(t, file, func(_ *testing.T, r *rig.Rig) {
		failOver(r, "lobby", "119")()
		red, desk := r.Attach("red", false), r.Register("desk")
		call := callLender(r, customer)
		leg := desk.Rings()
		answerBell(r, red, call)
		leg.Refused(487)
	})
}

func TestACallbackByABackupLineIsReferredOnByThatLine(t *testing.T) {
	rig.Run(t, borrowingLobby+lendingLine, func(t *testing.T, r *rig.Rig) {
		failOver(r, "lobby", "119")()
		red := r.Attach("red", false)
		call := callLender(r, "119")
		answerBell(r, red, call)
		r.Refer(call, "110")
		police := r.AnswerNext("110")
		if from := police.Caller().Number; from != lenderNumber {
			t.Errorf("the call left by %s, which has just failed", from)
		}
		r.Converse(police, red)
	})
}
