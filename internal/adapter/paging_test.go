package adapter_test

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/testutil/rig"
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

func page(r *rig.Rig, body string) {
	r.T.Helper()
	r.Ask("POST pages", body, http.StatusAccepted, `"stations"`)
}

// wantLamps compares the newest page in the status.
func wantLamps(r *rig.Rig, want string) {
	r.T.Helper()
	var status api.Status
	r.Must(json.Unmarshal(r.Ask("GET status", "", http.StatusOK, `"pages"`), &status))
	var lamps []string
	for _, station := range status.Pages[0].Stations {
		lamps = append(lamps, station.Port+":"+string(station.Lamp))
	}
	if got := strings.Join(lamps, " "); got != want {
		r.T.Fatalf("the lamps are %s, want %s", got, want)
	}
}

func answerPage(r *rig.Rig, p *rig.Phone) {
	r.T.Helper()
	p.Await(phoneport.BellOn)
	p.PickUp()
}

func TestPageShowsLampsAndPlaysAllOfItToALateAnswerer(t *testing.T) {
	rig.Run(t, rig.Lobby+pagedSite, func(t *testing.T, r *rig.Rig) {
		r.Attach("red", false)
		desk, hall, gate := r.Attach("desk", false), r.Attach("hall", false), r.Attach("gate", false)
		gate.PickUp()
		page(r, `{"to":["all","evacuate"],"message":"message.wav"}`)
		answerPage(r, desk)
		r.Await("page.listening", "desk")
		wantLamps(r, "desk:listening gate:busy hall:called shed:unreachable")
		r.Hears(desk.Heard(), rig.MessageHz)
		r.Await("page.done", "desk")

		answerPage(r, hall)
		r.Await(paging.Ended, "")
		r.Until("the whole message is heard", func() bool {
			const step = 160
			heard := 0
			for rest := hall.Heard().Samples(); len(rest) >= step; rest = rest[step:] {
				if audiocheck.Peak(rest[:step], rig.MessageHz) > 2000 {
					heard += step
				}
			}
			return heard >= rig.MessageSamples-2*step
		})
		wantLamps(r, "desk:done gate:busy hall:done shed:unreachable")
	})
}

func TestLivePageIsOneWayAndEndsWithItsSpeaker(t *testing.T) {
	rig.Run(t, rig.Lobby+pagedSite, func(t *testing.T, r *rig.Rig) {
		desk, hall := r.Attach("desk", false), r.Attach("hall", false)
		r.Attach("gate", false)
		page(r, `{"to":["evacuate"],"from":"desk"}`)
		wantLamps(r, "gate:waiting hall:waiting")
		answerPage(r, desk)
		answerPage(r, hall)
		hall.Say(audiocheck.Tone(rig.CentreHz))
		for _, hz := range []float64{rig.PhoneHz, rig.MessageHz, 2500} { // time enough for a reply to arrive
			desk.Say(audiocheck.Tone(hz))
			r.Hears(hall.Heard(), hz)
		}
		if desk.Heard().Heard(rig.CentreHz) {
			t.Error("the speaker heard a station")
		}
		desk.HangUp()
		r.Await(paging.Ended, "desk")
		wantLamps(r, "gate:unanswered hall:done")
		r.Until("every call is cleared", func() bool { return len(r.Line().Status().Calls) == 0 })
	})
}

func TestDialledPageWithTalkBack(t *testing.T) {
	rig.Run(t, rig.Lobby+pagedSite, func(t *testing.T, r *rig.Rig) {
		desk, hall := r.Attach("desk", false), r.Attach("hall", false)
		desk.PickUp()
		desk.Keys("*51")
		answerPage(r, hall)
		r.Converse(desk, hall)
		r.Ask("DELETE pages/1", "", http.StatusOK, `"outcome":"stopped"`)
		r.Until("every call is cleared", func() bool { return len(r.Line().Status().Calls) == 0 })
	})
}

func TestDialledRecordingOutlastsItsCaller(t *testing.T) {
	rig.Run(t, rig.Lobby+pagedSite, func(t *testing.T, r *rig.Rig) {
		desk, hall := r.Attach("desk", false), r.Attach("hall", false)
		desk.PickUp()
		desk.Keys("*52")
		r.Await("page.called", "hall")
		desk.HangUp()
		r.Await(exchange.PortHungUp, "desk")
		answerPage(r, hall)
		r.Hears(hall.Heard(), rig.MessageHz)
	})
}

func TestPageYieldsToACallbackAndLeavesItAlone(t *testing.T) {
	rig.Run(t, rig.Lobby+pagedSite, func(t *testing.T, r *rig.Rig) {
		desk, hall := r.Attach("desk", false), r.Attach("hall", false)
		r.Rehearse("")
		page(r, `{"to":["hall"],"from":"desk"}`)
		answerPage(r, desk)
		answerPage(r, hall)
		r.Await("page.listening", "hall")
		call := r.CallFrom("119")
		r.AwaitAnswer(call)
		r.Await(paging.Ended, "desk")
		page(r, `{"to":["Floor1"],"message":"message.wav"}`)
		r.Await(paging.Ended, "")
		wantLamps(r, "desk:busy hall:busy")
		r.Converse(call, hall)
	})
}

func TestSavedSetsOutlastARestart(t *testing.T) {
	rig.Run(t, rig.Lobby+pagedSite, func(t *testing.T, r *rig.Rig) {
		r.Ask("PUT paging/sets/evacuate", `{"members":["yard","red"]}`, http.StatusOK, `"saved":true`)
		r.Restart()
		page(r, `{"to":["evacuate"],"message":"message.wav"}`)
		r.Await(paging.Ended, "")
		wantLamps(r, "gate:unreachable red:unreachable shed:unreachable")
		r.Ask("DELETE paging/sets/evacuate", "", http.StatusOK, "deleted")
		r.Ask("GET paging", "", http.StatusOK, `{"name":"evacuate","members":["Floor1","gate"],"saved":false}`)
	})
}

func TestFloorPlanArrivesByReload(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: desk}]", func(t *testing.T, r *rig.Rig) {
		r.Ask("POST pages", `{"to":["all"],"message":"message.wav"}`, http.StatusConflict, "paging is off")
		r.Must(os.WriteFile(filepath.Join(r.Dir, "plan.gif"), []byte("GIF89a plan"), 0o600))
		r.Configure(rig.Lobby + "\n    ports: [{name: desk}]\npaging: {floor_plan: plan.gif, positions: [{port: desk, x: 0, y: 62.5}]}")
		r.Ask("POST reload", "", http.StatusOK, "")
		r.Ask("GET paging/floor-plan", "", http.StatusOK, "GIF89a plan")
		r.Ask("GET paging", "", http.StatusOK, `"position":{"x":0,"y":62.5}`)
	})
}

func TestBadPagingRequestsChangeNothing(t *testing.T) {
	rig.Run(t, rig.Lobby+pagedSite, func(t *testing.T, r *rig.Rig) {
		outside := filepath.Join(t.TempDir(), "outside.wav")
		r.Must(os.Link(filepath.Join(r.Dir, "message.wav"), outside))
		r.Must(os.Symlink(outside, filepath.Join(r.Dir, "link.wav")))
		upward, err := filepath.Rel(r.Dir, outside)
		r.Must(err)
		playing := func(file string) string { return `{"to":["all"],"message":"` + file + `"}` }
		before := r.Ask("GET paging", "", http.StatusOK, "")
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
			r.Ask(c.route, c.body, c.status, c.want)
		}
		r.Ask("GET pages", "", http.StatusOK, `{"pages":[]}`)
		r.Ask("GET paging", "", http.StatusOK, string(before))
		r.Ask("POST pages", `{"to":["hall"],"from":"desk"}`, http.StatusConflict, "desk is unreachable")
	})
}
