package adapter_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
)

func TestASensorReportsToEveryDestinationAndTheButtonTakesItsCall(t *testing.T) {
	t.Parallel()
	type notice struct{ Trigger, Text, Address string }
	var notices rig.Journal[notice]
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		var n notice
		if json.NewDecoder(request.Body).Decode(&n) == nil && request.URL.Path == "/guard" {
			notices.Add(n)
		}
	}))
	t.Cleanup(hook.Close)
	broken := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(broken.Close)
	r := rig.StartReal(t, rig.Lobby+redAndDesk+fmt.Sprintf(`
    emergency:
      report:
        to: 2001
        message: message.wav
        repeats: 100
        order: sequence
        destinations:
          - {name: broken, webhook: %q}
          - {name: guard, webhook: "%s/guard"}
          - {name: pager, call: 2002, dtmf: "12"}
      sensors:
        - {name: smoke, message: message.wav, text: Smoke, destinations: [broken, guard, to]}
site: {address: 1 Example Street}
`, broken.URL, hook.URL))
	reporter := r.Adapter.Reporter()
	r.Must(reporter.Trigger("lobby", "smoke", report.Cause{Detail: "room 4"}))
	call := r.AnswerNext("2001")
	r.Hears(call.Heard(), rig.MessageHz)
	if got, _ := notices.Take(func(notice) bool { return true }); got != (notice{"smoke", "Smoke (room 4)", "1 Example Street"}) {
		t.Errorf("the webhook got %+v", got)
	}

	r.Pass(time.Second) // a whole pass of each message
	r.Must(reporter.Press("lobby"))
	call.Heard().Reset()
	r.Hears(call.Heard(), rig.MessageHz)
	r.Pass(time.Second)
	call.HangUp()
	pager := r.AnswerNext("2002") // and not 2001 again
	r.AwaitEnd(pager)
	var keys []byte
	new(media.DTMFDetector).Detect(pager.Heard().Samples(), func(key byte) { keys = append(keys, key) })
	if string(keys) != "12" {
		t.Errorf("the pager got the keys %q", keys)
	}
	r.Until("all but the broken webhook are done", func() bool {
		var states []string
		for _, episode := range reporter.Status()[0].Episodes {
			for _, to := range episode.Destinations {
				states = append(states, string(to.State))
			}
		}
		return strings.Join(states, " ") == "trying delivered delivered delivered trying delivered delivered"
	})
}

func TestAReportLeavesByTheBackupLineAndOutlivesACleanStop(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		r.Configure(rig.Lobby + redAndDesk + `
    emergency:
      report: {to: 2001, message: message.wav, repeats: 100, backup_line: spare}
  - {name: spare, number: 0355550101, server: $CENTRE, register: false, emergency: {prefix: 9}}
`)
		r.Restart()
		r.Must(r.Adapter.Reporter().Press("lobby"))
		r.Hears(r.AnswerNext("2001").Heard(), rig.MessageHz)
		r.Restart()
		r.Next("2001").Reject(503)
		call, err := r.Centre.Next(r.Soon())
		r.Must(err)
		if from := call.Caller().Number; from != "0355550101" {
			t.Errorf("the second attempt came from %s", from)
		}
	})
}
