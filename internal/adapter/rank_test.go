package adapter_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

const centreAndRelative = rig.Lobby + `
    ports: [{name: red, role: dedicated}]
    emergency:
      report: {to: 119, message: message.wav, repeats: 1, destinations: [{name: son, call: ` + relative + `}]}`

// nextCalls returns calls that are placed together, by number.
func nextCalls(r *rig.Rig, numbers ...string) map[string]*psap.Call {
	r.T.Helper()
	calls := map[string]*psap.Call{}
	for range numbers {
		call, err := r.Centre.Next(r.Soon())
		r.Must(err)
		calls[call.Callee()] = call
	}
	for _, number := range numbers {
		if calls[number] == nil {
			r.T.Fatalf("the adapter called %v, want %q", calls, numbers)
		}
	}
	return calls
}

// reportToBoth has the centre and the relative hear the report, and then lifts red.
func reportToBoth(r *rig.Rig) *rig.Phone {
	r.T.Helper()
	red := r.Attach("red", false)
	r.Press()
	for _, call := range nextCalls(r, "119", relative) {
		call.Answer()
		r.AwaitEnd(call)
	}
	red.PickUp()
	return red
}

func TestARelativeWaitsBehindACallerWhoMayBeTheCentre(t *testing.T) {
	rig.Run(t, centreAndRelative, func(_ *testing.T, r *rig.Rig) {
		red := reportToBoth(r)
		centre := r.CallWithheld("")
		r.Converse(centre, red)
		son := r.CallFrom(relative)
		r.StillRings(son, 10*time.Second)
		r.Converse(centre, red)
		centre.HangUp()
		r.Converse(son, red)
	})
}

func TestTheCentreTakesThePhoneFromARelative(t *testing.T) {
	for name, dial := range map[string]func(*rig.Rig) *psap.Call{
		"shown":    func(r *rig.Rig) *psap.Call { return r.CallFrom("119") },
		"asserted": func(r *rig.Rig) *psap.Call { return r.CallWithheld("119") },
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, centreAndRelative, func(t *testing.T, r *rig.Rig) {
				red := reportToBoth(r)
				son := r.CallFrom(relative)
				r.Converse(son, red)
				began, centre := time.Now(), dial(r)
				if took := r.AwaitAnswer(centre).Sub(began); took > 100*time.Millisecond {
					t.Errorf("the centre was answered after %v", took)
				}
				r.Converse(centre, red)
				r.AwaitEnd(son)
			})
		})
	}
}

func TestAnUnknownCallerEndsNoCall(t *testing.T) {
	rig.Run(t, centreAndRelative, func(_ *testing.T, r *rig.Rig) {
		red := reportToBoth(r)
		son := r.CallFrom(relative)
		r.Converse(son, red)
		stranger := r.CallWithheld(customer)
		r.StillRings(stranger, 5*time.Second)
		r.Converse(son, red)
		red.Flash()
		r.Converse(stranger, red)
	})
}

func TestAnAssertedNumberThatIsWithheldIsShownNowhere(t *testing.T) {
	const control = "0355550188" // too long to turn up in a port or a tag by chance
	for _, asserted := range []string{"119", control} {
		t.Run(asserted, func(t *testing.T) {
			rig.Run(t, rig.Lobby+`
    ports: [{name: hall, caller_id: true}, `+sipDesk+`]
    emergency: {callback: {from: [`+control+`], accept: marked}}`, func(t *testing.T, r *rig.Rig) {
				hall, desk := r.Attach("hall", true), r.Register("desk")
				r.Rehearse("")
				call := r.CallWithheld(asserted)
				if shown := hall.Await(phoneport.ShowedCaller).Caller; shown.Number != "" || shown.Absent != "private" {
					t.Errorf("hall shows %+v", shown)
				}
				leg := desk.Rings()
				r.Converse(call, leg.Accept())
				shown := r.Invite(leg) + string(r.Ask("GET status", "", http.StatusOK, `"kind":"`+string(policy.MarkedCallback)+`"`))
				call.HangUp()
				r.Pass(time.Second)
				shown += string(r.Ask("GET calls", "", http.StatusOK, "private"))
				for _, e := range r.Events.All() {
					shown += ` "` + e.Number + `" "` + e.Detail + `"`
				}
				if strings.Contains(shown, `"`+asserted+`"`) || strings.Contains(shown, ":"+asserted+"@") {
					t.Errorf("the number is in:\n%s", shown)
				}
			})
		})
	}
}

const twoRelatives = `[{name: son, call: ` + relative + `}, {name: neighbour, call: ` + neighbour + `}]`

func TestAPersonsCallTakesTheChannelOfAReportToAPrivateNumber(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    ports: [{name: hall}]
    emergency: {report: {message: message.wav, destinations: `+twoRelatives+`}}`, func(_ *testing.T, r *rig.Rig) {
		r.Press()
		calls := nextCalls(r, relative, neighbour)
		calls[relative].Ring()
		calls[neighbour].Ring()

		hall := liftAndDial(r, "hall", "119")
		centre := r.NextWithin(atOnce, "119")
		r.Refused(calls[neighbour], 487)
		centre.Answer()
		r.Converse(centre, hall)
		r.StillRings(calls[relative], time.Second)

		putDown(r, centre, hall)
		hearOut(r, neighbour)
	})
}

func TestAPersonsCallTakesTheChannelOfARehearsal(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    channels: 1
    ports: [{name: hall}]
    emergency: {report: {message: message.wav, repeats: 100}}`, func(_ *testing.T, r *rig.Rig) {
		r.Rehearse("2001")
		rehearsal := r.AnswerNext("2001")
		r.Hears(rehearsal.Heard(), rig.MessageHz)
		hall := liftAndDial(r, "hall", "119")
		centre := r.NextWithin(atOnce, "119")
		r.AwaitEnd(rehearsal)
		centre.Answer()
		r.Converse(centre, hall)
		putDown(r, centre, hall)
		r.NoCallFor(time.Minute)
	})
}

func TestARedialToTheCentreDoesNotWaitBehindRelatives(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    emergency: {report: {to: 119, message: message.wav, destinations: `+twoRelatives+`}}`, func(_ *testing.T, r *rig.Rig) {
		r.Press()
		calls := nextCalls(r, "119", relative)
		calls[relative].Ring()
		calls["119"].Reject(486)
		r.Next(neighbour).Ring()
		centre := r.NextWithin(2200*time.Millisecond, "119")
		centre.Answer()
		r.Hears(centre.Heard(), rig.MessageHz)
	})
}

func TestAPersonJoinsTheReportThatHasTheOnlyChannel(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    channels: 1
    ports: [{name: hall}]
    emergency: {report: {to: 119, message: message.wav, repeats: 100}}`, func(_ *testing.T, r *rig.Rig) {
		r.Press()
		centre := r.AnswerNext("119")
		r.Hears(centre.Heard(), rig.MessageHz)
		r.Converse(centre, liftAndDial(r, "hall", "119"))
		centre.Heard().Reset()
		r.NeverHears(centre.Heard(), 3*time.Second, rig.MessageHz)
		r.NoCallFor(time.Second)
	})
}

func TestAFlashMixesTwoCallsWithTheCentre(t *testing.T) {
	for _, leaver := range []string{"119", "110", "the phone"} {
		t.Run(leaver+" hangs up", func(t *testing.T) {
			rig.Run(t, rig.Lobby+"\n    ports: [{name: hall}]", func(_ *testing.T, r *rig.Rig) {
				hall := liftAndDial(r, "hall", "119")
				fire := r.AnswerNext("119")
				r.Converse(fire, hall)
				police := r.CallFrom("110")
				r.StillRings(police, 2*time.Second)
				untilTone(r, 0, policy.CallWaitingTone)
				hall.Flash()
				expectThreeWay(r, fire, hall, police)
				leaveMix(r, leaver, fire, police, hall)
			})
		})
	}
}

func TestASIPPhoneMixesTwoCallsWithTheCentreByAnswering(t *testing.T) {
	for _, leaver := range []string{"119", "110", "the phone"} {
		t.Run(leaver+" hangs up", func(t *testing.T) {
			rig.Run(t, deskAlone, func(_ *testing.T, r *rig.Rig) {
				desk := r.Register("desk")
				first := desk.Dial("119")
				fire := r.AnswerNext("119")
				r.Converse(fire, first)
				police := r.CallFrom("110")
				second := ringsForAPerson(r, desk)
				r.StillRings(police, 2*time.Second)
				r.Hold(first, "sendonly") // as a phone does in order to answer
				expectThreeWay(r, fire, second.Accept(), police)
				first.Await(sip.Ended)
				leaveMix(r, leaver, fire, police, second)
			})
		})
	}
}

// leaveMix has one of three parties hang up. The phone keeps the other call, and without it neither goes on.
func leaveMix(r *rig.Rig, leaver string, fire, police *psap.Call, phone interface {
	rig.Voice
	HangUp()
},
) {
	r.T.Helper()
	switch leaver {
	case "119":
		fire.HangUp()
		r.StaysUp(police, time.Second)
		r.Converse(police, phone)
	case "110":
		police.HangUp()
		r.StaysUp(fire, time.Second)
		r.Converse(fire, phone)
	default:
		phone.HangUp()
		r.AwaitEnd(fire)
		r.AwaitEnd(police)
	}
}

func TestARehearsalsNumberIsMarkedOnlyForItsFiveMinutes(t *testing.T) {
	for name, c := range map[string]struct {
		after time.Duration
		want  policy.Kind
	}{
		"at once":          {0, policy.MarkedCallback},
		"still the window": {6 * time.Minute, policy.Callback},
		"two days later":   {48 * time.Hour, policy.OrdinaryCall},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, rig.Lobby+`
    keepalive: 0s
    ports: [{name: hall}, {name: bed}]
    emergency: {report: {to: 119, message: message.wav, repeats: 1}}`, func(t *testing.T, r *rig.Rig) {
				r.Press()
				hearOut(r, "119")
				r.Rehearse("2001")
				hearOut(r, "2001")
				r.Pass(c.after)

				r.Attach("bed", false)
				hall := r.Attach("hall", false)
				hall.PickUp()
				hall.Say(audiocheck.Tone(rig.PhoneHz))
				call := r.CallFrom("2001")
				if got := r.Await(exchange.CallIncoming, "").Detail; got != string(c.want) {
					t.Errorf("the call is a %s, want %s", got, c.want)
				}
				if c.want == policy.MarkedCallback {
					r.Converse(call, hall)
				} else {
					r.NeverHears(call.Heard(), 2*time.Second, rig.PhoneHz)
				}
			})
		})
	}
}

func TestAHandsetLegMixesTwoCallsWithTheCentreByAFlashAndAThirdWaits(t *testing.T) {
	rig.Run(t, deskAlone, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		handset := desk.Dial("*10")
		handset.Await(sip.Answered)
		handset.Keys("119")
		fire := r.AnswerNext("119")
		police := r.CallFrom("110")
		r.StillRings(police, 2*time.Second)
		if len(desk.Incoming.All()) > 0 {
			t.Error("a leg that stands for a handset was rung")
		}
		r.PressByInfo(handset, '!')
		expectThreeWay(r, fire, handset, police)

		third := r.CallFrom("118")
		r.StillRings(third, 2*time.Second)
		r.PressByInfo(handset, '!')
		r.StillRings(third, 2*time.Second)
		expectThreeWay(r, fire, handset, police)
		fire.HangUp()
		police.HangUp()
		r.Converse(third, handset)
	})
}

func TestAFlashMixesAReportsCallWithAnotherOfTheCentre(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    ports: [{name: red, role: dedicated}]
    emergency: {report: {to: 119, message: message.wav, repeats: 1}}`, func(_ *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Press()
		fire := r.AnswerNext("119")
		red.PickUp()
		r.Converse(fire, red)
		police := r.CallFrom("110")
		r.StillRings(police, 2*time.Second)
		red.Flash()
		expectThreeWay(r, fire, red, police)
		leaveMix(r, "119", fire, police, red)
		r.NoCallFor(10 * time.Second)
	})
}
