package adapter_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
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
      - {name: desk, type: sip, password: ` + phonePassword + `}
`
)

// askMachine makes a request under the line's messages.
func (r *rig) askMachine(method, path, body, byteRange string, status int) []byte {
	r.t.Helper()
	url := "http://" + r.adapter.HTTPAddr().String() + "/api/v1/lines/lobby/messages" + path
	request, err := http.NewRequestWithContext(r.soon(), method, url, strings.NewReader(body))
	r.must(err)
	request.Header = http.Header{"Authorization": {"Bearer " + r.adapter.Token()}, "Range": {byteRange}}
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	r.must(err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	r.must(err)
	if response.StatusCode != status {
		r.t.Fatalf("%s %s: got %d %.200q, want %d", method, path, response.StatusCode, answer, status)
	}
	return answer
}

func (r *rig) machine() (status voicemail.Status) {
	r.t.Helper()
	r.must(json.Unmarshal(r.askMachine("GET", "", "", "", http.StatusOK), &status))
	return status
}

// talkToMachine waits for the beep and speaks for a second.
func (r *rig) talkToMachine(call *psap.Call) {
	r.t.Helper()
	r.hears(call.Heard(), messageHz, beepHz)
	call.Say(audiocheck.Tone(centreHz))
	call.Heard().Reset()
	r.until("a second has passed", func() bool { return len(call.Heard().Samples()) > media.SampleRate })
}

func (p *softphone) awaitText(text string) {
	p.rig.t.Helper()
	p.rig.until("a SIP message holds "+text, func() bool {
		_, ok := p.trace.take(func(m sip.Trace) bool { return strings.Contains(m.Text, text) })
		return ok
	})
}

// watchRings plugs a bare socket in. Its result checks the volume of the next ring.
func (r *rig) watchRings(port string) func(volume int) {
	r.t.Helper()
	options := &websocket.DialOptions{HTTPHeader: http.Header{"Authorization": {"Bearer " + r.adapter.Token()}}}
	conn, _, err := websocket.Dial(r.soon(), "ws://"+r.adapter.HTTPAddr().String()+"/api/v1/ports/"+port+"/line", options) //nolint:bodyclose // the library owns the body
	r.must(err)
	r.t.Cleanup(func() { _ = conn.CloseNow() })
	return func(volume int) {
		r.t.Helper()
		var frame struct {
			Ring   bool
			Volume int
		}
		for !frame.Ring {
			kind, data, err := conn.Read(r.soon())
			if r.must(err); kind == websocket.MessageText {
				r.must(json.Unmarshal(data, &frame))
			}
		}
		if frame.Volume != volume {
			r.t.Errorf("the ring has volume %d, want %d", frame.Volume, volume)
		}
	}
}

func TestMessageLightsLampsAndIsServed(t *testing.T) {
	r := start(t, quickMachine+"region: us")
	hall, desk, ringsAt := r.attach("hall", true), r.register("desk"), r.watchRings("bed")
	call := r.callFrom("0355550123")
	ringsAt(2)
	r.talkToMachine(call)
	call.HangUp()
	id := "/" + r.await(voicemail.Recorded, "").Detail
	desk.awaitText("Messages-Waiting: yes")
	hall.await(phoneport.LampLit)
	if got := r.machine().Messages; len(got) != 1 || got[0].Number != "0355550123" || got[0].Heard {
		t.Errorf("the messages are %+v", got)
	}

	file := r.askMachine("GET", id+"/audio", "", "", http.StatusOK)
	clip, err := media.ReadWAV(bytes.NewReader(file))
	if r.must(err); audiocheck.Peak(clip, centreHz) < 500 {
		t.Error("the file does not hold the caller's voice")
	}
	if part := r.askMachine("GET", id+"/audio", "", "bytes=44-99", http.StatusPartialContent); !bytes.Equal(part, file[44:100]) {
		t.Errorf("the range is % x", part)
	}
	r.askMachine("GET", id+"/audio", "", "bytes=9999999-", http.StatusRequestedRangeNotSatisfiable)
	r.askMachine("GET", "/..%2F..%2F..%2Fmessage/audio", "", "", http.StatusNotFound)
	r.askMachine("PATCH", id, "{}", "", http.StatusBadRequest)
	r.askMachine("PATCH", id, `{"heard":true}`, "", http.StatusOK)
	desk.awaitText("Messages-Waiting: no")
	r.askMachine("DELETE", id, "", "", http.StatusOK)
	r.askMachine("DELETE", id, "", "", http.StatusNotFound)
	hall.await(phoneport.LampOut)
}

func TestLiftingTakesOverAndTheCodePlaysWhatWasRecorded(t *testing.T) {
	r := start(t, quickMachine)
	bed := r.attach("bed", false)
	call := r.centre.Dial(lineNumber, sip.Identity{Absent: "private"}, false)
	r.talkToMachine(call)
	bed.lift()
	r.await(voicemail.Recorded, "")
	r.converse(call, bed)
	call.HangUp()
	r.restart()

	bed = r.attach("bed", false)
	bed.lift()
	bed.dial("*97")
	r.hears(bed.Heard(), centreHz)
	bed.dial("7")
	r.await(voicemail.Deleted, "")
}

func TestCallbackOutringsTheMachineAtFullVolume(t *testing.T) {
	r := start(t, quickMachine)
	hall, ringsAt := r.attach("hall", false), r.watchRings("bed")
	r.rehearse("")
	call := r.callFrom("0355550123") // unmarked, as many centres' are
	for range 3 {
		ringsAt(10)
	}
	if _, answered := r.log.take(func(e exchange.Event) bool { return e.Kind == exchange.CallAnswered }); answered {
		t.Fatal("the callback was answered for the people")
	}
	hall.Lift() // on the last of CAR or on IR, which come about now
	r.converse(call, hall)
}

func TestSIPPhoneTakesOverAsAHandset(t *testing.T) {
	r := start(t, quickMachine)
	desk := r.register("desk")
	call := r.callFrom("0355550123")
	r.hears(call.Heard(), messageHz)
	r.converse(call, desk.dial("*10"))
}

func TestWarningMakesCallsRingLongAndLoud(t *testing.T) {
	r := start(t, quickMachine+"quake: {area: 東京都２３区}")
	now := time.Now().In(time.FixedZone("JST", 9*60*60)).Format("2006/01/02 15:04:05")
	warning := fmt.Sprintf(`{"type":"jma_eew","EventID":"1","Serial":1,"AnnouncedTime":%q,"OriginTime":%[1]q,"isWarn":true,
		"WarnArea":[{"Chiiki":"東京都２３区","Shindo1":"5強","Shindo2":"5強"}]}`, now)
	r.askRemote("POST", "../../quake", warning, http.StatusOK)
	r.restart()
	if got := r.machine(); got.Rings != 30 || time.Until(got.HoldUntil) < 29*time.Minute {
		t.Fatalf("after the warning and a restart: %+v", got)
	}
	desk, ringsAt := r.register("desk"), r.watchRings("bed")
	r.callFrom("0355550123")
	desk.awaitText("Alert-Info: <urn:alert:priority:high>")
	ringsAt(10)
	ringsAt(10) // the machine would have answered after one
}
