package adapter_test

import (
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// reportsTo is a line with a smoke sensor, a silent one, and some more keys of the report.
func reportsTo(numbers, settings string) string {
	return `
    ports: [{name: red, role: dedicated}, {name: hall, hands_free: true, hands_free_gain: 0}]
    emergency:
      report: {to: ` + numbers + `, message: message.wav, ` + settings + `}
      sensors: [{name: smoke, kind: fire, message: smoke.wav}, {name: door, silent: true}]`
}

// expectWholeMessages checks how many passes of a recording an ear has had, to within a tenth of one.
func expectWholeMessages(r *rig.Rig, ear *audiocheck.Recorder, hz float64, want int) {
	r.T.Helper()
	heard := 0
	for samples := ear.Samples(); len(samples) >= media.FrameSamples; samples = samples[media.FrameSamples:] {
		if audiocheck.Peak(samples[:media.FrameSamples], hz) > 3000 {
			heard += media.FrameSamples
		}
	}
	if off := heard - want*rig.MessageSamples; max(off, -off) > rig.MessageSamples/10 {
		r.T.Fatalf("%.2f passes of %g Hz were heard, want %d", float64(heard)/rig.MessageSamples, hz, want)
	}
}

func TestSmokeIsToldInTheCallOfASilentSensor(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 1"))
		r.Attach("hall", false).Say(audiocheck.Tone(rig.PhoneHz))
		sense(r, "door")
		call := r.AnswerNext("119")
		r.Hears(call.Heard(), rig.MessageHz, rig.PhoneHz) // it listens in, for as long as it likes

		sense(r, "smoke")
		r.Hears(call.Heard(), smokeHz)
		r.NoCallFor(10 * time.Second)
		expectReport(r, "smoke", report.Delivered)
	})
}

func TestSmokeIsToldAfterTheMessageThatIsPlaying(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 2"))
		r.Press()
		call := r.AnswerNext("119")
		r.Hears(call.Heard(), rig.MessageHz)
		sense(r, "smoke")
		r.AwaitEnd(call)
		expectWholeMessages(r, call.Heard(), rig.MessageHz, 2)
		expectWholeMessages(r, call.Heard(), smokeHz, 2)
		r.NoCallFor(time.Minute)
	})
}

func TestSmokeIsToldToTheCentreAloneWhileAPersonTalks(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 2, then: connect"))
		red := r.Attach("red", false)
		r.Press()
		call := r.AnswerNext("119")
		red.PickUp()
		r.Converse(call, red) // the button's message is over

		sense(r, "smoke")
		r.Hears(call.Heard(), smokeHz)
		r.Converse(call, red)
		r.NeverHears(red.Heard(), 5*time.Second, smokeHz)
		expectReport(r, "smoke", report.Delivered)
		r.Converse(call, red)
		putDown(r, call, red)
		r.NoCallFor(time.Minute)
	})
}

func TestAMessageThatIsToldAsideMutesNobody(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		r.WriteTone("smoke.wav", smokeHz, 5*media.SampleRate)
		r.Launch(rig.Lobby + reportsTo("119", "repeats: 1, then: connect"))
		red := r.Attach("red", false)
		r.Press()
		call := r.AnswerNext("119")
		red.PickUp()
		r.Converse(call, red)

		sense(r, "smoke")
		r.Hears(call.Heard(), smokeHz)
		call.Heard().Reset()
		red.Heard().Reset()
		r.Pass(time.Second)
		if !call.Heard().Heard(smokeHz) || !call.Heard().Heard(rig.PhoneHz) || !red.Heard().Heard(rig.CentreHz) {
			r.T.Errorf("the centre hears the message: %t, and the person: %t; the person hears the centre: %t",
				call.Heard().Heard(smokeHz), call.Heard().Heard(rig.PhoneHz), red.Heard().Heard(rig.CentreHz))
		}

		call.HangUp() // before the message is through
		r.Hears(r.AnswerNext("119").Heard(), smokeHz)
	})
}

func TestAReportThatIsCutShortIsRedialled(t *testing.T) {
	rig.Prepare(t, func(t *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("[119, "+relative+"]", "repeats: 1"))
		sense(r, "smoke")
		for range 3 {
			call := r.AnswerNext("119")
			r.Pass(50 * time.Millisecond)
			call.HangUp()
			expectReport(r, "smoke", report.Trying)
			r.NoCallFor(4 * time.Second) // the centre may be about to call back
		}
		if alarm := r.Await(exchange.Alarm, ""); !strings.Contains(alarm.Detail, "three calls") {
			t.Errorf("the alarm says %q", alarm.Detail)
		}
		call := r.AnswerNext(relative)
		r.AwaitEnd(call)
		expectWholeMessages(r, call.Heard(), smokeHz, 1)
		expectReport(r, "smoke", report.Delivered)
	})
}

func TestTheCentreMayCutAReportShortToCallBack(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 1"))
		red := r.Attach("red", false)
		r.Press()
		call := r.AnswerNext("119")
		r.Pass(50 * time.Millisecond)
		call.HangUp()
		answerBell(r, red, r.CallFrom("119"))
		r.NoCallFor(20 * time.Second)
		expectReport(r, report.Button, report.Delivered)
	})
}

func TestARelativesCallbackNeverExcusesTheCentre(t *testing.T) {
	for name, answered := range map[string]bool{"unanswered": false, "answered": true} {
		t.Run(name, func(t *testing.T) {
			rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
				launchWithSmoke(r, reportsTo("["+relative+", 119]", "repeats: 1"))
				red := r.Attach("red", false)
				r.Press()
				r.Next(relative).Reject(486)
				r.Pass(100 * time.Millisecond)
				son := r.CallFrom(relative)
				if answered {
					answerBell(r, red, son)
				} else {
					red.Await(phoneport.BellOn)
				}
				expectReport(r, report.Button, report.Trying)
				centre := r.NextWithin(2*time.Second, "119")
				centre.Answer()
				r.Hears(centre.Heard(), rig.MessageHz)
			})
		})
	}
}

func TestACallThatNobodyAnsweredCancelsNoRepeat(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 1, again_after: 20s"))
		red := r.Attach("red", false)
		r.Press()
		hearOut(r, "119")
		unanswered := r.CallFrom("119")
		red.Await(phoneport.BellOn)
		unanswered.HangUp()
		hearOut(r, "119")

		red.Seen.Clear()
		answered := r.CallFrom("119")
		answerBell(r, red, answered)
		putDown(r, answered, red)
		r.NoCallFor(time.Minute)
	})
}

func TestAReportIsConfirmedByAKeyOfAnyKind(t *testing.T) {
	tone := func(r *rig.Rig, call *psap.Call) { pressKey(r, call, "1") }
	for name, c := range map[string]struct {
		dtmf   string
		events bool // the offer has RFC 4733, so the centre's tones leave it as events
		press  func(*rig.Rig, *psap.Call)
	}{
		"RFC 4733": {"auto", true, tone},
		"in band":  {"inband", false, tone},
		"INFO":     {"auto", true, func(r *rig.Rig, call *psap.Call) { r.PressByInfo(call, '1') }},
	} {
		for when, pause := range map[string]time.Duration{"in the message": 0, "after it": 5 * time.Second} {
			t.Run(name+" "+when, func(t *testing.T) {
				rig.Prepare(t, func(t *testing.T, r *rig.Rig) {
					launchWithSmoke(r, "\n    dtmf: "+c.dtmf+reportsTo(relative, "repeats: 2, confirm: true"))
					r.Press()
					hearOut(r, relative) // as an answering machine does
					expectReport(r, report.Button, report.Trying)

					call := r.AnswerNext(relative)
					if events := strings.Contains(r.Invite(call), "telephone-event"); events != c.events {
						t.Fatalf("the offer has events: %t", events)
					}
					r.Hears(call.Heard(), rig.MessageHz)
					r.Pass(pause)
					c.press(r, call)
					r.AwaitEnd(call)
					expectReport(r, report.Button, report.Delivered)
					r.NoCallFor(time.Minute)
				})
			})
		}
	}
}

func TestTheMessageStartsAgainAfterAHold(t *testing.T) {
	for _, direction := range []string{"sendonly", "inactive"} {
		t.Run(direction, func(t *testing.T) {
			rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
				launchWithSmoke(r, reportsTo("119", "repeats: 2"))
				r.Press()
				call := r.AnswerNext("119")
				r.Hears(call.Heard(), rig.MessageHz)
				r.Hold(call, direction)
				r.StaysUp(call, 20*time.Second)
				expectReport(r, report.Button, report.Trying)

				call.Heard().Reset()
				r.Resume(call)
				r.AwaitEnd(call)
				expectWholeMessages(r, call.Heard(), rig.MessageHz, 2)
				expectReport(r, report.Button, report.Delivered)
			})
		})
	}
}

func TestTwoMinutesOfHoldAreAFailedAttempt(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 1"))
		r.Press()
		call := r.AnswerNext("119")
		r.Hold(call, "inactive")
		r.StaysUp(call, 119*time.Second)
		r.AwaitEnd(call)
		hearOut(r, "119")
		expectReport(r, report.Button, report.Delivered)
	})
}

func TestTheMessageStartsAgainForWhoeverTheCallIsReferredTo(t *testing.T) {
	for name, blind := range map[string]bool{"the centre waits": false, "the centre hangs up": true} {
		t.Run(name, func(t *testing.T) {
			rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
				launchWithSmoke(r, reportsTo("119", "repeats: 2"))
				r.Press()
				first := r.AnswerNext("119")
				r.Hears(first.Heard(), rig.MessageHz)
				r.Refer(first, "110")
				second := r.Next("110")
				second.Ring()
				if blind {
					first.HangUp()
				}
				r.StillRings(second, 8*time.Second) // longer than the message

				second.Answer()
				r.AwaitEnd(first)
				r.AwaitEnd(second)
				expectWholeMessages(r, second.Heard(), rig.MessageHz, 2)
				expectReport(r, report.Button, report.Delivered)
				r.NoCallFor(time.Minute)
			})
		})
	}
}

func TestTheEarlyMediaOfABlindReferralHearsNoReport(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 2"))
		r.Press()
		first := r.AnswerNext("119")
		r.Refer(first, "110")
		second := r.Next("110")
		first.HangUp()
		r.Pass(time.Second)
		second.Progress()
		r.StillRings(second, 8*time.Second) // longer than the message
		second.Reject(480)
		hearOut(r, "119")
	})
}

func TestTheMessageStartsAgainForACentreWhoseReferralFails(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 2"))
		r.Press()
		call := r.AnswerNext("119")
		r.Refer(call, "110")
		r.StaysUp(call, 8*time.Second)
		call.Heard().Reset()
		r.Next("110").Reject(486)
		r.AwaitEnd(call)
		expectWholeMessages(r, call.Heard(), rig.MessageHz, 2)
		r.NoCallFor(time.Minute)
	})
}

func TestAReportIsRedialledIfItsBlindReferralFails(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, reportsTo("119", "repeats: 2"))
		r.Press()
		first := r.AnswerNext("119")
		r.Refer(first, "110")
		second := r.Next("110")
		first.HangUp()
		r.Pass(5 * time.Second)
		second.Reject(486)
		hearOut(r, "119")
	})
}

func TestACutOffCallOfASIPPhoneBecomesNoReport(t *testing.T) {
	rig.Run(t, deskAlone+"\n    emergency: {report: {to: 119, message: message.wav}}", func(_ *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		leg := desk.Dial("110")
		r.Converse(r.AnswerNext("110"), leg)
		r.Crash()
		leg.HangUp()
		r.Boot()
		r.NoCallFor(time.Second)
		callback := r.CallFrom("110")
		r.Converse(callback, desk.Rings().Accept())
		callback.HangUp()
		r.NoCallFor(10 * time.Minute)
	})
}

func TestARehearsalWithoutAReportPlaysPips(t *testing.T) {
	rig.Run(t, rig.Lobby, func(t *testing.T, r *rig.Rig) {
		r.Rehearse("2001")
		call := r.AnswerNext("2001")
		r.AwaitEnd(call)
		if peak := loudest(call.Heard().Samples()); peak < 1000 {
			t.Errorf("the loudest sample is %g", peak)
		}
	})
}
