package adapter_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
)

const quietShop = `
    ports: [{name: red, role: dedicated}, {name: hall, hands_free: true}, ` + sipDesk + `]
    emergency:
      report: {to: 110, message: message.wav, repeats: 3}
      sensors:
        - {name: door, silent: true}
        - {name: panic, silent: true, kind: person}
        - {name: smoke, kind: fire, message: smoke.wav}
quake: {area: 東京都２３区}`

// reportAndClear has a sensor's report heard for long enough to be delivered.
func reportAndClear(r *rig.Rig, sensor string) {
	r.T.Helper()
	sense(r, sensor)
	call := r.AnswerNext("110")
	r.Pass(time.Second)
	call.HangUp()
	r.Pass(time.Second)
}

func TestASilentSensorHushesNoWindowThatHasBeenLoud(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, quietShop)
		red, hall, desk := r.Attach("red", false), r.Attach("hall", false), r.Register("desk")
		callCentreAndHangUp(r, red)
		reportAndClear(r, "door")

		call := r.CallFrom("119")
		hall.Await(phoneport.BellOn)
		desk.Rings()
		answerBell(r, red, call)
	})
}

func TestAPersonsSilenceKeepsEveryBellStillUntilALift(t *testing.T) {
	rig.Prepare(t, func(t *testing.T, r *rig.Rig) {
		launchWithSmoke(r, quietShop)
		red, hall, desk := r.Attach("red", false), r.Attach("hall", false), r.Register("desk")
		callCentreAndHangUp(r, red)
		reportAndClear(r, "panic")

		r.Ask("POST quake", quakeReport("a", 45, time.Now()), http.StatusOK, "")
		expectNoBell(r, 3*time.Second, red, hall)
		call := r.CallFrom("110")
		expectNoBell(r, 10*time.Second, red, hall)
		if len(desk.Incoming.All()) > 0 {
			t.Error("desk has rung")
		}
		red.PickUp()
		r.Converse(call, red)
	})
}

func TestWhatEndsAPersonsSilence(t *testing.T) {
	for name, c := range map[string]struct {
		act   func(*rig.Rig, *rig.Phone)
		rings bool
	}{
		"a silent sensor":     {func(r *rig.Rig, _ *rig.Phone) { reportAndClear(r, "door") }, false},
		"a restart":           {func(r *rig.Rig, _ *rig.Phone) { r.Restart() }, false},
		"a fire sensor":       {func(r *rig.Rig, _ *rig.Phone) { reportAndClear(r, "smoke") }, true},
		"the loud button":     {func(r *rig.Rig, _ *rig.Phone) { r.Press(); hearOut(r, "110") }, true},
		"an emergency number": {callCentreAndHangUp, true},
		"the window's end":    {func(r *rig.Rig, _ *rig.Phone) { closeWindowOf(r, "lobby") }, true},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
				launchWithSmoke(r, quietShop)
				reportAndClear(r, "panic")
				c.act(r, r.Attach("red", false))
				hall := r.Attach("hall", false)
				r.CallFrom("110")
				if c.rings {
					hall.Await(phoneport.BellOn)
				} else {
					expectNoBell(r, 5*time.Second, hall)
				}
			})
		})
	}
}

func TestASensorsSilenceHoldsBackNoWarning(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, quietShop)
		hall := r.Attach("hall", false)
		reportAndClear(r, "door")
		call := r.CallFrom("110")
		expectNoBell(r, 5*time.Second, hall)
		call.HangUp()
		r.Pass(time.Second)
		warnOfQuake(r, "a", 45)
		hall.Await(phoneport.BellOn)
	})
}

// openMicrophone has the centre listen to the room after a silent report, by hall or by desk.
func openMicrophone(r *rig.Rig, port string) *psap.Call {
	r.T.Helper()
	var room rig.Voice
	var desk *rig.Softphone
	if port == "hall" {
		launchWithSmoke(r, quietShop)
		room = r.Attach("hall", false)
	} else {
		launchWithSmoke(r, strings.Replace(quietShop, "type: sip", "type: sip, hands_free: true", 1))
		desk = r.Register("desk")
	}
	sense(r, "door")
	call := r.AnswerNext("110")
	if desk != nil {
		room = desk.Rings().Accept()
	}
	room.Say(audiocheck.Tone(rig.PhoneHz))
	r.Hears(call.Heard(), rig.PhoneHz)
	return call
}

func TestAnOpenMicrophoneClosesWithItsGrant(t *testing.T) {
	for name, end := range map[string]func(*rig.Rig){
		"the loud button": (*rig.Rig).Press,
		"a reload":        func(r *rig.Rig) { r.Reload("hands_free: true", "hands_free: false") },
	} {
		for _, port := range []string{"hall", "desk"} {
			t.Run(name+" "+port, func(t *testing.T) {
				rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
					call := openMicrophone(r, port)
					end(r)
					r.Pass(100 * time.Millisecond)
					call.Heard().Reset()
					r.StaysUp(call, 2*time.Second)
					r.NeverHears(call.Heard(), 5*time.Second, rig.PhoneHz)
				})
			})
		}
	}
}

// listenAtDesk has a relative listen to the SIP phone's room after a silent alarm.
func listenAtDesk(r *rig.Rig) (relative *psap.Call, desk *rig.SoftCall) {
	r.T.Helper()
	launchWithSmoke(r, strings.NewReplacer("type: sip", "type: sip, hands_free: true", "to: 110", "to: 2001").Replace(quietShop))
	phone := r.Register("desk")
	sense(r, "panic")
	relative = r.AnswerNext("2001")
	desk = phone.Rings().Accept()
	r.Pass(time.Second)
	return relative, desk
}

func TestAKeyLiftsASIPPhoneThatIsListenedTo(t *testing.T) {
	for name, then := range map[string]func(*rig.Rig, *psap.Call, *rig.SoftCall){
		"to talk": func(r *rig.Rig, relative *psap.Call, desk *rig.SoftCall) {
			desk.Keys("5")
			r.Pass(time.Second)
			r.Converse(relative, desk)
		},
		"to dial for help": func(r *rig.Rig, _ *psap.Call, desk *rig.SoftCall) {
			desk.Keys("119")
			r.Converse(r.AnswerNext("119"), desk)
		},
		"to take the centre's callback": func(r *rig.Rig, _ *psap.Call, desk *rig.SoftCall) {
			call := r.CallFrom("110")
			r.Pass(time.Second)
			desk.Keys("5")
			r.Pass(time.Second)
			r.Converse(call, desk)
		},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
				relative, desk := listenAtDesk(r)
				then(r, relative, desk)
			})
		})
	}
}

func TestKeyTonesInTheRoomTurnNoSpeakerOn(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		relative, desk := listenAtDesk(r)
		relative.Say(audiocheck.Tone(rig.CentreHz))
		desk.SoundKeys("119")
		r.NeverHears(desk.Heard(), 3*time.Second, rig.CentreHz)
		r.NoCallFor(5 * time.Second)
	})
}

func TestKeysThatConfirmAreNoCommand(t *testing.T) {
	rig.Prepare(t, func(t *testing.T, r *rig.Rig) {
		launchWithSmoke(r, strings.Replace(quietShop, "to: 110", "to: 2001, confirm: true", 1))
		r.Attach("hall", false)
		sense(r, "panic")
		relative := r.AnswerNext("2001")
		r.Until("the room is heard", func() bool { return r.Line().Status().Ports[1].Monitored })
		for _, automatic := range []bool{true, false} {
			r.PressByInfo(relative, '1')
			r.Pass(time.Second)
			r.PressByInfo(relative, '1')
			r.StaysUp(relative, 10*time.Second)
			if got := r.Adapter.Reporter().Automatic("lobby"); got != automatic {
				t.Fatalf("automatic reporting is %t, want %t", got, automatic)
			}
		}
	})
}

func TestEarlyMediaOpensNoMicrophone(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, strings.Replace(quietShop, "repeats: 3", "repeats: 1, early_media: true", 1))
		r.Attach("hall", false).Say(audiocheck.Tone(rig.PhoneHz))
		sense(r, "panic")
		call := r.Next("110")
		call.Progress()
		r.Hears(call.Heard(), rig.MessageHz)
		r.NeverHears(call.Heard(), 20*time.Second, rig.PhoneHz)
	})
}

func TestAnAnswerAfterEarlyMediaOpensTheMicrophone(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		launchWithSmoke(r, strings.Replace(quietShop, "repeats: 3", "repeats: 3, early_media: true", 1))
		r.Attach("hall", false).Say(audiocheck.Tone(rig.PhoneHz))
		sense(r, "panic")
		call := r.Next("110")
		call.Progress()
		r.Hears(call.Heard(), rig.MessageHz)
		call.Answer()
		r.Hears(call.Heard(), rig.PhoneHz)
	})
}
