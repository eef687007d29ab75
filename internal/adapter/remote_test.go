package adapter_test

import (
	"encoding/json"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const (
	relative    = "09055550123"
	promptHz    = 800
	acceptedHz  = 1400
	watchedFlat = `
    ports:
      - {name: hall, hands_free: true, hands_free_gain: 6}
      - {name: bed}
      - {name: desk, type: sip, hands_free: true, password: ` + rig.Password + `}
    remote: {from: ["+81 90 5555 0123"], pin: 024681, answer_after: 0s, attempts: 2}
    emergency:
      report: {to: 0355550199, message: message.wav, repeats: 1}
      sensors: [{name: intruder, silent: true}]
`
)

// askRemote makes a request under the line's path, and reads any remote state in the answer.
func askRemote(r *rig.Rig, method, path, body string, status int) (state remote.State) {
	r.T.Helper()
	r.Must(json.Unmarshal(r.Ask(method+" lines/lobby/"+path, body, status, ""), &state))
	return state
}

func reportSilently(r *rig.Rig) *psap.Call {
	r.T.Helper()
	askRemote(r, "POST", "sensors/intruder", "", http.StatusAccepted)
	return r.AnswerNext("0355550199")
}

func awaitUse(r *rig.Rig, action remote.Action) {
	r.T.Helper()
	if got := r.Await(remote.Used, "").Detail; got != string(action) {
		r.T.Fatalf("the next use is %q, want %q", got, action)
	}
}

func keyIn(r *rig.Rig, from rig.Voice, keys string, uses ...remote.Action) {
	r.T.Helper()
	tones, err := media.DTMF(keys)
	r.Must(err)
	from.Say(tones)
	for _, action := range uses {
		awaitUse(r, action)
	}
}

func callForControl(r *rig.Rig) *psap.Call {
	r.T.Helper()
	call := r.CallFrom(relative)
	r.Hears(call.Heard(), promptHz)
	return call
}

func loudest(samples []int16) (peak float64) {
	for _, sample := range samples {
		peak = max(peak, math.Abs(float64(sample)))
	}
	return peak
}

func TestSilentReportOpensAnAnalogMicrophone(t *testing.T) {
	rig.Run(t, rig.Lobby+watchedFlat, func(t *testing.T, r *rig.Rig) {
		hall, bed := r.Attach("hall", false), r.Attach("bed", false)
		hall.Say(audiocheck.Tone(rig.PhoneHz))
		bed.Say(audiocheck.Tone(2500))
		call := reportSilently(r)
		call.Say(audiocheck.Tone(rig.CentreHz))
		if message, room := r.Hears(call.Heard(), rig.MessageHz), r.Hears(call.Heard(), rig.PhoneHz); !room.After(message) {
			t.Error("the microphone was open before the message")
		}
		awaitUse(r, remote.Listening)
		var spoken media.Frame
		audiocheck.Tone(rig.PhoneHz).Fill(spoken[:])
		if gain := loudest(call.Heard().Samples()) / loudest(spoken[:]); gain < 1.9 || gain > 2.1 {
			t.Errorf("6 dB raised the microphone %.2f times", gain)
		}
		keyIn(r, call, "11", remote.AutomaticOff)
		r.Hears(call.Heard(), acceptedHz)
		if n := len(hall.Heard().Samples()); n > 0 {
			t.Errorf("the muted speaker was sent %d samples", n)
		}

		keyIn(r, call, "21", remote.SpeakerOn)
		r.Converse(call, hall)
		r.Hears(call.Heard(), acceptedHz)
		if hall.Heard().Heard(acceptedHz) || call.Heard().Heard(2500) || len(hall.Events())+len(bed.Events()) > 0 {
			t.Errorf("a tone reached the room, the plain phone was heard, or a phone stirred: %v %v", hall.Events(), bed.Events())
		}
		if state := askRemote(r, "POST", "remote", `{"speaker":false}`, http.StatusOK); !state.Listening || state.Speaker {
			t.Errorf("after muting by HTTP: %+v", state)
		}
		awaitUse(r, remote.SpeakerOff)

		hall.PickUp()
		awaitUse(r, remote.ListeningEnded)
		r.Converse(call, hall)
		hall.HangUp()
		r.AwaitEnd(call)
	})
}

func TestKeysInTheRoomAreNoCommands(t *testing.T) {
	rig.Run(t, rig.Lobby+watchedFlat, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		call := reportSilently(r)
		awaitUse(r, remote.Listening)
		keys, err := media.DTMF("11")
		r.Must(err)
		sounds := make(media.Clip, media.SampleRate)
		audiocheck.Tone(rig.PhoneHz).Fill(sounds[keys.Fill(sounds):])
		hall.Say(sounds.Repeat(1, 0))
		r.Hears(call.Heard(), rig.PhoneHz)
		call.HangUp()
		awaitUse(r, remote.ListeningEnded)
	})
}

func TestSilentReportOpensASIPMicrophone(t *testing.T) {
	rig.Run(t, rig.Lobby+watchedFlat, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		call := reportSilently(r)
		call.Say(audiocheck.Tone(rig.CentreHz))
		leg := desk.Rings().Accept()
		desk.Message(leg, "INVITE sip:", "answer-after=0")
		leg.Say(audiocheck.Tone(rig.PhoneHz))
		r.Hears(call.Heard(), rig.PhoneHz)
		awaitUse(r, remote.Listening)
		r.Until("the phone has had 200 ms of audio", func() bool { return len(leg.Heard().Samples()) > 1600 })
		if peak := loudest(leg.Heard().Samples()); peak > 8 {
			t.Errorf("the muted speaker was sent a level of %v", peak)
		}
		keyIn(r, call, "21", remote.SpeakerOn)
		r.Converse(call, leg)
		call.HangUp()
		leg.Await(sip.Ended)
	})
}

func TestSIPPhoneThatRingsIsCancelledAndLeftAlone(t *testing.T) {
	rig.Run(t, rig.Lobby+watchedFlat, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		call := reportSilently(r)
		desk.Rings().Await(sip.Ended)
		if alarm := r.Await(exchange.Alarm, "desk"); !strings.Contains(alarm.Detail, "rang instead") {
			t.Errorf("the alarm says %q", alarm.Detail)
		}
		keyIn(r, call, "2111", remote.Listening, remote.AutomaticOff)
		if _, again := desk.Incoming.Take(func(*rig.SoftCall) bool { return true }); again {
			t.Error("the phone was rung again")
		}
	})
}

func TestCallerWithThePINListensAndSwitchesReporting(t *testing.T) {
	rig.Run(t, rig.Lobby+watchedFlat, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.Say(audiocheck.Tone(rig.PhoneHz))
		call := callForControl(r)
		keyIn(r, call, "024681#11", remote.Admitted, remote.AutomaticOff)
		askRemote(r, "POST", "remote", `{"speaker":true,"automatic":true}`, http.StatusConflict)
		askRemote(r, "POST", "remote", `{}`, http.StatusBadRequest)
		if call.Heard().Heard(rig.PhoneHz) {
			t.Error("the microphone was open unasked")
		}
		keyIn(r, call, "20", remote.Listening)
		r.Hears(call.Heard(), rig.PhoneHz)
		call.HangUp()
		awaitUse(r, remote.ListeningEnded)

		r.Restart()
		state := askRemote(r, "GET", "remote", "", http.StatusOK)
		if state.Automatic || state.Listening || len(state.Uses) != 4 || state.Uses[0].By != relative {
			t.Errorf("after a restart: %+v", state)
		}
		if !askRemote(r, "POST", "remote", `{"automatic":true}`, http.StatusOK).Automatic {
			t.Error("the API did not switch reporting on")
		}
	})
}

func TestWrongPINsLockOutUntilReleased(t *testing.T) {
	rig.Run(t, rig.Lobby+watchedFlat, func(t *testing.T, r *rig.Rig) {
		call := callForControl(r)
		keyIn(r, call, "1#2#", remote.WrongPIN, remote.LockedOut)
		r.AwaitEnd(call)
		r.Restart()
		r.Attach("bed", false)
		if askRemote(r, "GET", "remote", "", http.StatusOK).LockedUntil == nil {
			t.Error("the restart ended the lock-out")
		}
		call = r.CallFrom(relative)
		r.Await(exchange.PortRinging, "bed")
		if slices.ContainsFunc(r.Line().Status().Calls, func(c exchange.CallStatus) bool { return c.Answered != nil }) {
			t.Error("a call was answered in the lock-out")
		}
		call.HangUp()
		r.Refused(call, 487)
		askRemote(r, "DELETE", "remote/lockout", "", http.StatusOK)
		callForControl(r)
	})
}

func TestCallAfterASilentReportRingsNothingAndNeedsThePIN(t *testing.T) {
	rig.Run(t, rig.Lobby+strings.Replace(watchedFlat, "answer_after: 0s", "answer_after: 2m", 1), func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.Say(audiocheck.Tone(rig.PhoneHz))
		report := reportSilently(r)
		awaitUse(r, remote.Listening)
		report.HangUp()
		awaitUse(r, remote.ListeningEnded)

		call := callForControl(r)
		if call.Heard().Heard(rig.PhoneHz) {
			t.Error("the microphone was open before the PIN")
		}
		keyIn(r, call, "024681#20", remote.Admitted, remote.Listening)
		r.Hears(call.Heard(), rig.PhoneHz)
		if len(hall.Events())+len(hall.Heard().Samples()) > 0 {
			t.Errorf("the phone noticed %v and played %d samples", hall.Events(), len(hall.Heard().Samples()))
		}
	})
}
