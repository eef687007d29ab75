package adapter_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/internal/voicemail"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const (
	beepHz       = 1000
	quickMachine = `
    voicemail: {rings: 1, volume: 2, greeting: message.wav, language: en}
    ports:
      - {name: hall, caller_id: true}
      - {name: bed}
      - {name: desk, type: sip, password: ` + rig.Password + `}
`
)

// askMachine makes a request under the line's messages.
func askMachine(r *rig.Rig, method, path, body, byteRange string, status int) []byte {
	r.T.Helper()
	request := r.Request(method+" lines/lobby/messages"+path, body)
	request.Header.Set("Range", byteRange)
	return r.Do(request, status, "")
}

func machine(r *rig.Rig) (status voicemail.Status) {
	r.T.Helper()
	r.Must(json.Unmarshal(askMachine(r, "GET", "", "", "", http.StatusOK), &status))
	return status
}

// talkToMachine waits for the beep and speaks for a second.
func talkToMachine(r *rig.Rig, call *psap.Call) {
	r.T.Helper()
	r.Hears(call.Heard(), rig.MessageHz, beepHz)
	call.Say(audiocheck.Tone(rig.CentreHz))
	call.Heard().Reset()
	r.Until("a second has passed", func() bool { return len(call.Heard().Samples()) > media.SampleRate })
}

// watchRings plugs a bare socket in. Its result checks the volume of the next ring.
func watchRings(r *rig.Rig, port string) func(volume int) {
	r.T.Helper()
	options := &websocket.DialOptions{HTTPClient: r.Client(), HTTPHeader: http.Header{"Authorization": {"Bearer " + r.Adapter.Token()}}}
	conn, _, err := websocket.Dial(r.Soon(), r.URL()+"/api/v1/ports/"+port+"/line", options) //nolint:bodyclose // the library owns the body
	r.Must(err)
	r.T.Cleanup(func() { _ = conn.CloseNow() })
	return func(volume int) {
		r.T.Helper()
		var frame struct {
			Ring   bool
			Volume int
		}
		for !frame.Ring {
			kind, data, err := conn.Read(r.Soon())
			if r.Must(err); kind == websocket.MessageText {
				r.Must(json.Unmarshal(data, &frame))
			}
		}
		if frame.Volume != volume {
			r.T.Errorf("the ring has volume %d, want %d", frame.Volume, volume)
		}
	}
}

func TestMessageLightsLampsAndIsServed(t *testing.T) {
	rig.Run(t, rig.Lobby+quickMachine+"region: us", func(t *testing.T, r *rig.Rig) {
		hall, desk, ringsAt := r.Attach("hall", true), r.Register("desk"), watchRings(r, "bed")
		call := r.CallFrom("0355550123")
		ringsAt(2)
		talkToMachine(r, call)
		call.HangUp()
		id := "/" + r.Await(voicemail.Recorded, "").Detail
		desk.Message(nil, "Messages-Waiting: yes")
		hall.Await(phoneport.LampLit)
		if got := machine(r).Messages; len(got) != 1 || got[0].Number != "0355550123" || got[0].Heard {
			t.Errorf("the messages are %+v", got)
		}

		file := askMachine(r, "GET", id+"/audio", "", "", http.StatusOK)
		clip, err := media.ReadWAV(bytes.NewReader(file))
		if r.Must(err); audiocheck.Peak(clip, rig.CentreHz) < 500 {
			t.Error("the file does not hold the caller's voice")
		}
		if part := askMachine(r, "GET", id+"/audio", "", "bytes=44-99", http.StatusPartialContent); !bytes.Equal(part, file[44:100]) {
			t.Errorf("the range is % x", part)
		}
		askMachine(r, "GET", id+"/audio", "", "bytes=9999999-", http.StatusRequestedRangeNotSatisfiable)
		askMachine(r, "GET", "/..%2F..%2F..%2Fmessage/audio", "", "", http.StatusNotFound)
		askMachine(r, "PATCH", id, "{}", "", http.StatusBadRequest)
		askMachine(r, "PATCH", id, `{"heard":true}`, "", http.StatusOK)
		desk.Message(nil, "Messages-Waiting: no")
		askMachine(r, "DELETE", id, "", "", http.StatusOK)
		askMachine(r, "DELETE", id, "", "", http.StatusNotFound)
		hall.Await(phoneport.LampOut)
	})
}

func TestLiftingTakesOverAndTheCodePlaysWhatWasRecorded(t *testing.T) {
	rig.Run(t, rig.Lobby+quickMachine, func(t *testing.T, r *rig.Rig) {
		bed := r.Attach("bed", false)
		call := r.Centre.Dial(rig.LineNumber, sip.Identity{Absent: "private"}, false)
		talkToMachine(r, call)
		bed.PickUp()
		r.Await(voicemail.Recorded, "")
		r.Converse(call, bed)
		call.HangUp()
		r.Restart()

		bed = r.Attach("bed", false)
		bed.PickUp()
		bed.Keys("*97")
		r.Hears(bed.Heard(), rig.CentreHz)
		bed.Keys("7")
		r.Await(voicemail.Deleted, "")
	})
}

func TestCallbackOutringsTheMachineAtFullVolume(t *testing.T) {
	rig.Run(t, rig.Lobby+quickMachine, func(t *testing.T, r *rig.Rig) {
		hall, ringsAt := r.Attach("hall", false), watchRings(r, "bed")
		r.Rehearse("")
		call := r.CallFrom("0355550123") // unmarked, as many centres' are
		for range 3 {
			ringsAt(10)
		}
		if _, answered := r.Events.Take(func(e exchange.Event) bool { return e.Kind == exchange.CallAnswered }); answered {
			t.Fatal("the callback was answered for the people")
		}
		hall.Lift() // on the last of CAR or on IR, which come about now
		r.Converse(call, hall)
	})
}

func TestSIPPhoneTakesOverAsAHandset(t *testing.T) {
	rig.Run(t, rig.Lobby+quickMachine, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		call := r.CallFrom("0355550123")
		r.Hears(call.Heard(), rig.MessageHz)
		r.Converse(call, desk.Dial("*10"))
	})
}

func TestWarningMakesCallsRingLongAndLoud(t *testing.T) {
	rig.Run(t, rig.Lobby+quickMachine+"quake: {area: 東京都２３区}", func(t *testing.T, r *rig.Rig) {
		now := time.Now().In(time.FixedZone("JST", 9*60*60)).Format("2006/01/02 15:04:05")
		warning := fmt.Sprintf(`{"type":"jma_eew","EventID":"1","Serial":1,"AnnouncedTime":%q,"OriginTime":%[1]q,"isWarn":true,
		"WarnArea":[{"Chiiki":"東京都２３区","Shindo1":"5強","Shindo2":"5強"}]}`, now)
		r.Ask("POST quake", warning, http.StatusOK, "")
		r.Restart()
		if got := machine(r); got.Rings != 30 || time.Until(got.HoldUntil) < 29*time.Minute {
			t.Fatalf("after the warning and a restart: %+v", got)
		}
		desk, ringsAt := r.Register("desk"), watchRings(r, "bed")
		r.CallFrom("0355550123")
		desk.Message(nil, "Alert-Info: <urn:alert:priority:high>")
		ringsAt(10)
		ringsAt(10) // the machine would have answered after one
	})
}
