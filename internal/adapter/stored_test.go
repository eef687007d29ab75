package adapter_test

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func (r *rig) wantServed(path, text string) {
	r.t.Helper()
	request, err := http.NewRequestWithContext(r.soon(), http.MethodGet, "http://"+r.adapter.HTTPAddr().String()+"/api/v1/"+path, nil)
	r.must(err)
	request.Header.Set("Authorization", "Bearer "+r.adapter.Token())
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	r.must(err)
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); !strings.Contains(string(body), text) {
		r.t.Errorf("%s lacks %q: %s", path, text, body)
	}
}

// The sample must never be made anew. Its times lie in the year 2100, so that
// it never expires and stands for a clock that has been set back.
func TestSampleStoreOfFormat1IsUnderstood(t *testing.T) {
	r := start(t, `
    ports:
      - {name: red, role: dedicated}
      - {name: desk, type: sip, password: `+phonePassword+`}
    emergency: {report: {message: message.wav, destinations: [{name: centre, call: 119}]}}
paging: {groups: {floor: [red]}}
quake: {area: 東京都２３区}
`)
	r.config.StateDir = filepath.Join(r.dir, "sample")
	r.must(os.CopyFS(r.config.StateDir, os.DirFS("../store/testdata/format1")))
	r.restart()

	r.next("119")
	line := r.line().Status()
	if line.WindowUntil == nil || time.Until(*line.WindowUntil) > 30*time.Minute || !line.Ports[1].Attached {
		t.Errorf("the line is %+v", line)
	}
	if r.adapter.Reporter().Automatic("lobby") {
		t.Error("automatic reporting is on again")
	}
	r.wantServed("calls", "sample-call")
	r.wantServed("paging", "sample-set")
	r.wantServed("lines/lobby/remote", "0355550177")
	r.wantServed("quake", `"hold_until":"20`)
}

func TestTokenThatCannotBeSavedStopsNoCall(t *testing.T) {
	r := start(t, redAndDesk)
	obstacle := filepath.Join(r.dir, "message.wav")
	defer os.Remove(obstacle) // or closing would fail to save
	r.config.StateDir = filepath.Join(obstacle, "state")
	r.restart()
	red := r.attach("red", false)
	r.rehearse("")
	red.lift()
	r.converse(r.callFrom("119"), red)
}
