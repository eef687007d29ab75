package adapter_test

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/phoneport"
)

const pagedSite = `
    ports: [{name: red, role: dedicated}, {name: desk}, {name: hall}, {name: gate}, {name: shed}]
paging:
  groups: {Floor1: [desk, hall], yard: [gate, shed]}
  sets: {evacuate: [Floor1, gate]}
  codes:
    - {dial: "*51", to: Floor1, talk_back: true}
    - {dial: "*52", to: hall, message: message.wav}
`

// askPaging sends a request, and requires a status and some text in the answer.
func (r *rig) askPaging(route, body string, status int, want string) []byte {
	r.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(r.soon(), method, "http://"+r.adapter.HTTPAddr().String()+"/api/v1/"+path, strings.NewReader(body))
	r.must(err)
	request.Close = true
	request.Header.Set("Authorization", "Bearer "+r.adapter.Token())
	response, err := http.DefaultClient.Do(request)
	r.must(err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	r.must(err)
	if response.StatusCode != status || !strings.Contains(string(answer), want) {
		r.t.Fatalf("%s %.80s: got %d %s, want %d with %s", route, body, response.StatusCode, answer, status, want)
	}
	return answer
}

func (r *rig) page(body string) {
	r.t.Helper()
	r.askPaging("POST pages", body, http.StatusAccepted, `"stations"`)
}

// wantLamps compares the newest page in the status.
func (r *rig) wantLamps(want string) {
	r.t.Helper()
	var status api.Status
	r.must(json.Unmarshal(r.askPaging("GET status", "", http.StatusOK, `"pages"`), &status))
	var lamps []string
	for _, station := range status.Pages[0].Stations {
		lamps = append(lamps, station.Port+":"+string(station.Lamp))
	}
	if got := strings.Join(lamps, " "); got != want {
		r.t.Fatalf("the lamps are %s, want %s", got, want)
	}
}

func (p *phone) answerPage() {
	p.rig.t.Helper()
	p.await(phoneport.BellOn)
	p.lift()
}

func TestPageShowsLampsAndPlaysAllOfItToALateAnswerer(t *testing.T) {
	r := start(t, pagedSite)
	r.attach("red", false)
	desk, hall, gate := r.attach("desk", false), r.attach("hall", false), r.attach("gate", false)
	gate.lift()
	r.page(`{"to":["all","evacuate"],"message":"message.wav"}`)
	desk.answerPage()
	r.await("page.listening", "desk")
	r.wantLamps("desk:listening gate:busy hall:called shed:unreachable")
	r.hears(desk.ear, messageHz)
	r.await("page.done", "desk")

	hall.answerPage()
	r.await(paging.Ended, "")
	r.until("the whole message is heard", func() bool {
		const step = 160
		heard := 0
		for rest := hall.ear.Samples(); len(rest) >= step; rest = rest[step:] {
			if audiocheck.Peak(rest[:step], messageHz) > 2000 {
				heard += step
			}
		}
		return heard >= messageSamples-2*step
	})
	r.wantLamps("desk:done gate:busy hall:done shed:unreachable")
}

func TestLivePageIsOneWayAndEndsWithItsSpeaker(t *testing.T) {
	r := start(t, pagedSite)
	desk, hall := r.attach("desk", false), r.attach("hall", false)
	r.attach("gate", false)
	r.page(`{"to":["evacuate"],"from":"desk"}`)
	r.wantLamps("gate:waiting hall:waiting")
	desk.answerPage()
	hall.answerPage()
	hall.Say(audiocheck.Tone(centreHz))
	for _, hz := range []float64{phoneHz, messageHz, 2500} { // time enough for a reply to arrive
		desk.Say(audiocheck.Tone(hz))
		r.hears(hall.ear, hz)
	}
	if desk.ear.Heard(centreHz) {
		t.Error("the speaker heard a station")
	}
	desk.HangUp()
	r.await(paging.Ended, "desk")
	r.wantLamps("gate:unanswered hall:done")
	r.until("every call is cleared", func() bool { return len(r.line().Status().Calls) == 0 })
}

func TestDialledPageWithTalkBack(t *testing.T) {
	r := start(t, pagedSite)
	desk, hall := r.attach("desk", false), r.attach("hall", false)
	desk.lift()
	desk.dial("*51")
	hall.answerPage()
	r.converse(desk, hall)
	r.askPaging("DELETE pages/1", "", http.StatusOK, `"outcome":"stopped"`)
	r.until("every call is cleared", func() bool { return len(r.line().Status().Calls) == 0 })
}

func TestDialledRecordingOutlastsItsCaller(t *testing.T) {
	r := start(t, pagedSite)
	desk, hall := r.attach("desk", false), r.attach("hall", false)
	desk.lift()
	desk.dial("*52")
	r.await("page.called", "hall")
	desk.HangUp()
	r.await(exchange.PortHungUp, "desk")
	hall.answerPage()
	r.hears(hall.ear, messageHz)
}

func TestPageYieldsToACallbackAndLeavesItAlone(t *testing.T) {
	r := start(t, pagedSite)
	desk, hall := r.attach("desk", false), r.attach("hall", false)
	r.rehearse("")
	r.page(`{"to":["hall"],"from":"desk"}`)
	desk.answerPage()
	hall.answerPage()
	r.await("page.listening", "hall")
	call := r.callFrom("119")
	r.awaitAnswer(call)
	r.await(paging.Ended, "desk")
	r.page(`{"to":["Floor1"],"message":"message.wav"}`)
	r.await(paging.Ended, "")
	r.wantLamps("desk:busy hall:busy")
	r.converse(call, hall)
}

func TestSavedSetsOutlastARestart(t *testing.T) {
	r := start(t, pagedSite)
	r.askPaging("PUT paging/sets/evacuate", `{"members":["yard","red"]}`, http.StatusOK, `"saved":true`)
	r.restart()
	r.page(`{"to":["evacuate"],"message":"message.wav"}`)
	r.await(paging.Ended, "")
	r.wantLamps("gate:unreachable red:unreachable shed:unreachable")
	r.askPaging("DELETE paging/sets/evacuate", "", http.StatusOK, "deleted")
	r.askPaging("GET paging", "", http.StatusOK, `{"name":"evacuate","members":["Floor1","gate"],"saved":false}`)
}

func TestFloorPlanArrivesByReload(t *testing.T) {
	r := start(t, "\n    ports: [{name: desk}]")
	r.askPaging("POST pages", `{"to":["all"],"message":"message.wav"}`, http.StatusConflict, "paging is off")
	r.must(os.WriteFile(filepath.Join(r.dir, "plan.gif"), []byte("GIF89a plan"), 0o600))
	r.configure("\n    ports: [{name: desk}]\npaging: {floor_plan: plan.gif, positions: [{port: desk, x: 0, y: 62.5}]}")
	r.askPaging("POST reload", "", http.StatusOK, "")
	r.askPaging("GET paging/floor-plan", "", http.StatusOK, "GIF89a plan")
	r.askPaging("GET paging", "", http.StatusOK, `"position":{"x":0,"y":62.5}`)
}

func TestBadPagingRequestsChangeNothing(t *testing.T) {
	r := start(t, pagedSite)
	outside := filepath.Join(t.TempDir(), "outside.wav")
	r.must(os.Link(filepath.Join(r.dir, "message.wav"), outside))
	r.must(os.Symlink(outside, filepath.Join(r.dir, "link.wav")))
	upward, err := filepath.Rel(r.dir, outside)
	r.must(err)
	playing := func(file string) string { return `{"to":["all"],"message":"` + file + `"}` }
	before := r.askPaging("GET paging", "", http.StatusOK, "")
	for _, c := range []struct {
		route, body string
		status      int
		want        string
	}{
		{"POST pages", `{"message":"message.wav"}`, 400, "must name a station"},
		{"POST pages", `{"to":["all"]}`, 400, "a WAV file"},
		{"POST pages", `{"to":["hall","attic"],"from":"desk"}`, 400, "attic"},
		{"POST pages", `{"to":["hall"],"from":"yard"}`, 400, "yard"},
		{"POST pages", `{"to":["desk"],"from":"desk"}`, 400, "no station to call"},
		{"POST pages", `{"to":["all"],"message":"message.wav","talk_back":true}`, 400, "talk_back"},
		{"POST pages", playing(outside), 400, "escapes"},
		{"POST pages", playing(upward), 400, "escapes"},
		{"POST pages", playing("link.wav"), 400, "escapes"},
		{"POST pages", playing("ata.yaml"), 400, "WAV"},
		{"POST pages", playing("."), 400, "not a file"},
		{"POST pages", playing(strings.Repeat("a", 70000)), 413, "limit"},
		{"PUT paging/sets/yard", `{"members":["desk"]}`, 400, "already names"},
		{"PUT paging/sets/a%20b", `{"members":["desk"]}`, 400, "letters"},
		{"PUT paging/sets/night", `{"members":["evacuate"]}`, 400, "no station or group"},
		{"PUT paging/sets/night", `{}`, 400, "must name"},
		{"DELETE paging/sets/evacuate", "", 404, "saved set"},
		{"DELETE pages/1", "", 404, "no such page"},
		{"GET paging/floor-plan", "", 404, "floor_plan"},
	} {
		r.askPaging(c.route, c.body, c.status, c.want)
	}
	r.askPaging("GET pages", "", http.StatusOK, `{"pages":[]}`)
	r.askPaging("GET paging", "", http.StatusOK, string(before))
	r.askPaging("POST pages", `{"to":["hall"],"from":"desk"}`, http.StatusConflict, "desk is unreachable")
}
