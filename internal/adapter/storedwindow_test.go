package adapter_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

// The file lists neither relative nor neighbour as the main number, so only a stored mark can rank one above the other.
const rememberingLobby = rig.Lobby + `
    ports: [{name: hall}]
    emergency:
      report: {message: message.wav, repeats: 1, destinations: ` + twoRelatives + `}
      sensors: [{name: door, silent: true}]
quake: {area: 東京都２３区}
state_dir: sample
`

// expectRefinedWindow checks that a sensor's silence lets a warning ring, and that relative outranks neighbour.
func expectRefinedWindow(r *rig.Rig) {
	r.T.Helper()
	hall := r.Attach("hall", false)
	lesser := r.CallFrom(neighbour)
	expectNoBell(r, time.Second, hall)
	hall.PickUp()
	r.Converse(lesser, hall)
	greater := r.CallFrom(relative)
	r.Converse(greater, hall)
	r.AwaitEnd(lesser)

	hall.HangUp()
	r.AwaitEnd(greater)
	warnOfQuake(r, "a", 45)
	hall.Await(phoneport.BellOn)
}

func TestAWindowKeepsItsRanksAndWhoseSilenceItIsThroughARestart(t *testing.T) {
	rig.Run(t, rememberingLobby, func(_ *testing.T, r *rig.Rig) {
		sense(r, "door")
		for _, call := range nextCalls(r, relative, neighbour) {
			call.Answer()
			r.Pass(2 * time.Second)
			call.HangUp()
		}
		r.Pass(time.Second)
		r.Restart()
		expectRefinedWindow(r)
	})
}

// The sample must never be made anew. Its times lie in the year 2100, so that it never expires.
func TestSampleWindowWithMarksIsUnderstood(t *testing.T) {
	t.Parallel()
	r := rig.PrepareReal(t)
	r.Must(os.CopyFS(filepath.Join(r.Dir, "sample"), os.DirFS("../store/testdata/format1-marks")))
	r.Launch(rememberingLobby)
	rehearsed := r.CallFrom("2001")
	if kind := r.Await(exchange.CallIncoming, "").Detail; kind != string(policy.MarkedCallback) {
		t.Errorf("the rehearsal's number makes a %s", kind)
	}
	rehearsed.HangUp()
	r.Await(exchange.CallEnded, "")
	expectRefinedWindow(r)
}

func TestAWindowWithoutMarksIsAPersonsAndKnowsItsNumbers(t *testing.T) {
	t.Parallel()
	r := rig.PrepareReal(t)
	earlier, err := store.Open(filepath.Join(r.Dir, "sample"), nil)
	r.Must(err)
	earlier.Put("windows", "lobby", []byte(`{"until":"2100-01-01T00:30:00Z","dialled":["`+relative+`","119"],"silent":true}`))
	r.Must(earlier.Close())
	r.Launch(rememberingLobby)

	hall := r.Attach("hall", false)
	r.Ask("POST quake", quakeReport("a", 45, time.Now()), http.StatusOK, "")
	expectNoBell(r, time.Second, hall)
	hall.PickUp()
	son := r.CallFrom(relative)
	r.Converse(son, hall) // only a marked call reaches a general phone unasked
	r.Converse(r.CallFrom("119"), hall)
	r.AwaitEnd(son)
}
