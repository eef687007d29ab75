package adapter_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ata/ata/internal/testutil/rig"
)

// The sample must never be made anew. Its times lie in the year 2100, so that
// it never expires and stands for a clock that has been set back.
func TestSampleStoreOfFormat1IsUnderstood(t *testing.T) {
	t.Parallel()
	r := rig.PrepareReal(t)
	r.Must(os.CopyFS(filepath.Join(r.Dir, "sample"), os.DirFS("../store/testdata/format1")))
	r.Launch(rig.Lobby + `
    ports:
      - {name: red, role: dedicated}
      - {name: desk, type: sip, password: ` + rig.Password + `}
    emergency: {report: {message: message.wav, destinations: [{name: centre, call: 119}]}}
paging: {groups: {floor: [red]}}
quake: {area: 東京都２３区}
state_dir: sample
`)

	r.Next("119")
	line := r.Line().Status()
	if line.WindowUntil == nil || time.Until(*line.WindowUntil) > 30*time.Minute || !line.Ports[1].Attached {
		t.Errorf("the line is %+v", line)
	}
	if r.Adapter.Reporter().Automatic("lobby") {
		t.Error("automatic reporting is on again")
	}
	r.Ask("GET calls", "", http.StatusOK, "sample-call")
	r.Ask("GET paging", "", http.StatusOK, "sample-set")
	r.Ask("GET lines/lobby/remote", "", http.StatusOK, "0355550177")
	r.Ask("GET quake", "", http.StatusOK, `"hold_until":"20`)
}

func TestTokenThatCannotBeSavedStopsNoCall(t *testing.T) {
	t.Parallel()
	r := rig.StartReal(t, rig.Lobby+redAndDesk)
	obstacle := filepath.Join(r.Dir, "message.wav")
	defer os.Remove(obstacle) // or closing would fail to save
	r.Configure("state_dir: message.wav/state" + rig.Lobby + redAndDesk)
	r.Restart()
	red := r.Attach("red", false)
	r.Rehearse("")
	red.PickUp()
	r.Converse(r.CallFrom("119"), red)
}
