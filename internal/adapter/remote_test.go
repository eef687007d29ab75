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
      - {name: desk, type: sip, hands_free: true, password: ` + phonePassword + `}
    remote: {from: ["+81 90 5555 0123"], pin: 024681, answer_after: 0s, attempts: 2}
    emergency:
      report: {to: 0355550199, message: message.wav, repeats: 1}
      sensors: [{name: intruder, silent: true}]
`
)

// askRemote makes a request under the line's path, and reads any remote state in the answer.
func (r *rig) askRemote(method, path, body string, status int) (state remote.State) {
	r.t.Helper()
	url := "http://" + r.adapter.HTTPAddr().String() + "/api/v1/lines/lobby/" + path
	request, err := http.NewRequestWithContext(r.soon(), method, url, strings.NewReader(body))
	r.must(err)
	request.Header.Set("Authorization", "Bearer "+r.adapter.Token())
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	r.must(err)
	defer response.Body.Close()
	if response.StatusCode != status {
		r.t.Fatalf("%s %s %s: got %d, want %d", method, path, body, response.StatusCode, status)
	}
	r.must(json.NewDecoder(response.Body).Decode(&state))
	return state
}

func (r *rig) reportSilently() *psap.Call {
	r.t.Helper()
	r.askRemote("POST", "sensors/intruder", "", http.StatusAccepted)
	return r.answerNext("0355550199")
}

func (r *rig) awaitUse(action remote.Action) {
	r.t.Helper()
	if got := r.await(remote.Used, "").Detail; got != string(action) {
		r.t.Fatalf("the next use is %q, want %q", got, action)
	}
}

func (r *rig) keyIn(from voice, keys string, uses ...remote.Action) {
	r.t.Helper()
	tones, err := media.DTMF(keys)
	r.must(err)
	from.Say(tones)
	for _, action := range uses {
		r.awaitUse(action)
	}
}

func (r *rig) callForControl() *psap.Call {
	r.t.Helper()
	call := r.callFrom(relative)
	r.hears(call.Heard(), promptHz)
	return call
}

func loudest(samples []int16) (peak float64) {
	for _, sample := range samples {
		peak = max(peak, math.Abs(float64(sample)))
	}
	return peak
}

func TestSilentReportOpensAnAnalogMicrophone(t *testing.T) {
	r := start(t, watchedFlat)
	hall, bed := r.attach("hall", false), r.attach("bed", false)
	hall.Say(audiocheck.Tone(phoneHz))
	bed.Say(audiocheck.Tone(2500))
	call := r.reportSilently()
	call.Say(audiocheck.Tone(centreHz))
	if message, room := r.hears(call.Heard(), messageHz), r.hears(call.Heard(), phoneHz); !room.After(message) {
		t.Error("the microphone was open before the message")
	}
	r.awaitUse(remote.Listening)
	var spoken media.Frame
	audiocheck.Tone(phoneHz).Fill(spoken[:])
	if gain := loudest(call.Heard().Samples()) / loudest(spoken[:]); gain < 1.9 || gain > 2.1 {
		t.Errorf("6 dB raised the microphone %.2f times", gain)
	}
	r.keyIn(call, "11", remote.AutomaticOff)
	r.hears(call.Heard(), acceptedHz)
	if n := len(hall.ear.Samples()); n > 0 {
		t.Errorf("the muted speaker was sent %d samples", n)
	}

	r.keyIn(call, "21", remote.SpeakerOn)
	r.converse(call, hall)
	r.hears(call.Heard(), acceptedHz)
	if hall.ear.Heard(acceptedHz) || call.Heard().Heard(2500) || len(hall.events())+len(bed.events()) > 0 {
		t.Errorf("a tone reached the room, the plain phone was heard, or a phone stirred: %v %v", hall.events(), bed.events())
	}
	if state := r.askRemote("POST", "remote", `{"speaker":false}`, http.StatusOK); !state.Listening || state.Speaker {
		t.Errorf("after muting by HTTP: %+v", state)
	}
	r.awaitUse(remote.SpeakerOff)

	hall.lift()
	r.awaitUse(remote.ListeningEnded)
	r.converse(call, hall)
	hall.HangUp()
	r.awaitEnd(call)
}

func TestKeysInTheRoomAreNoCommands(t *testing.T) {
	r := start(t, watchedFlat)
	hall := r.attach("hall", false)
	call := r.reportSilently()
	r.awaitUse(remote.Listening)
	keys, err := media.DTMF("11")
	r.must(err)
	sounds := make(media.Clip, media.SampleRate)
	audiocheck.Tone(phoneHz).Fill(sounds[keys.Fill(sounds):])
	hall.Say(sounds.Repeat(1, 0))
	r.hears(call.Heard(), phoneHz)
	call.HangUp()
	r.awaitUse(remote.ListeningEnded)
}

func TestSilentReportOpensASIPMicrophone(t *testing.T) {
	r := start(t, watchedFlat)
	desk := r.register("desk")
	call := r.reportSilently()
	call.Say(audiocheck.Tone(centreHz))
	leg := desk.rings().answer()
	desk.message(leg, "INVITE sip:", "answer-after=0")
	leg.Say(audiocheck.Tone(phoneHz))
	r.hears(call.Heard(), phoneHz)
	r.awaitUse(remote.Listening)
	r.until("the phone has had 200 ms of audio", func() bool { return len(leg.Heard().Samples()) > 1600 })
	if peak := loudest(leg.Heard().Samples()); peak > 8 {
		t.Errorf("the muted speaker was sent a level of %v", peak)
	}
	r.keyIn(call, "21", remote.SpeakerOn)
	r.converse(call, leg)
	call.HangUp()
	leg.await(sip.Ended)
}

func TestSIPPhoneThatRingsIsCancelledAndLeftAlone(t *testing.T) {
	r := start(t, watchedFlat)
	desk := r.register("desk")
	call := r.reportSilently()
	desk.rings().await(sip.Ended)
	if alarm := r.await(exchange.Alarm, "desk"); !strings.Contains(alarm.Detail, "rang instead") {
		t.Errorf("the alarm says %q", alarm.Detail)
	}
	r.keyIn(call, "2111", remote.Listening, remote.AutomaticOff)
	if _, again := desk.incoming.take(func(*softCall) bool { return true }); again {
		t.Error("the phone was rung again")
	}
}

func TestCallerWithThePINListensAndSwitchesReporting(t *testing.T) {
	r := start(t, watchedFlat)
	hall := r.attach("hall", false)
	hall.Say(audiocheck.Tone(phoneHz))
	call := r.callForControl()
	r.keyIn(call, "024681#11", remote.Admitted, remote.AutomaticOff)
	r.askRemote("POST", "remote", `{"speaker":true,"automatic":true}`, http.StatusConflict)
	r.askRemote("POST", "remote", `{}`, http.StatusBadRequest)
	if call.Heard().Heard(phoneHz) {
		t.Error("the microphone was open unasked")
	}
	r.keyIn(call, "20", remote.Listening)
	r.hears(call.Heard(), phoneHz)
	call.HangUp()
	r.awaitUse(remote.ListeningEnded)

	r.restart()
	state := r.askRemote("GET", "remote", "", http.StatusOK)
	if state.Automatic || state.Listening || len(state.Uses) != 4 || state.Uses[0].By != relative {
		t.Errorf("after a restart: %+v", state)
	}
	if !r.askRemote("POST", "remote", `{"automatic":true}`, http.StatusOK).Automatic {
		t.Error("the API did not switch reporting on")
	}
}

func TestWrongPINsLockOutUntilReleased(t *testing.T) {
	r := start(t, watchedFlat)
	call := r.callForControl()
	r.keyIn(call, "1#2#", remote.WrongPIN, remote.LockedOut)
	r.awaitEnd(call)
	r.restart()
	r.attach("bed", false)
	if r.askRemote("GET", "remote", "", http.StatusOK).LockedUntil == nil {
		t.Error("the restart ended the lock-out")
	}
	call = r.callFrom(relative)
	r.await(exchange.PortRinging, "bed")
	if slices.ContainsFunc(r.line().Status().Calls, func(c exchange.CallStatus) bool { return c.Answered != nil }) {
		t.Error("a call was answered in the lock-out")
	}
	call.HangUp()
	r.refused(call, 487)
	r.askRemote("DELETE", "remote/lockout", "", http.StatusOK)
	r.callForControl()
}

func TestCallAfterASilentReportRingsNothingAndNeedsThePIN(t *testing.T) {
	r := start(t, strings.Replace(watchedFlat, "answer_after: 0s", "answer_after: 2m", 1))
	hall := r.attach("hall", false)
	hall.Say(audiocheck.Tone(phoneHz))
	report := r.reportSilently()
	r.awaitUse(remote.Listening)
	report.HangUp()
	r.awaitUse(remote.ListeningEnded)

	call := r.callForControl()
	if call.Heard().Heard(phoneHz) {
		t.Error("the microphone was open before the PIN")
	}
	r.keyIn(call, "024681#20", remote.Admitted, remote.Listening)
	r.hears(call.Heard(), phoneHz)
	if len(hall.events())+len(hall.ear.Samples()) > 0 {
		t.Errorf("the phone noticed %v and played %d samples", hall.events(), len(hall.ear.Samples()))
	}
}
