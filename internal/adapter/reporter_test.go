package adapter_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/media"
)

func TestASensorReportsToEveryDestinationAndTheButtonTakesItsCall(t *testing.T) {
	type notice struct{ Trigger, Text, Address string }
	var notices journal[notice]
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		var n notice
		if json.NewDecoder(request.Body).Decode(&n) == nil && request.URL.Path == "/guard" {
			notices.add(n)
		}
	}))
	t.Cleanup(hook.Close)
	broken := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(broken.Close)
	r := start(t, redAndDesk+fmt.Sprintf(`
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
	reporter := r.adapter.Reporter()
	r.must(reporter.Trigger("lobby", "smoke", report.Cause{Detail: "room 4"}))
	call := r.answerNext("2001")
	r.hears(call.Heard(), messageHz)
	if got, _ := notices.take(func(notice) bool { return true }); got != (notice{"smoke", "Smoke (room 4)", "1 Example Street"}) {
		t.Errorf("the webhook got %+v", got)
	}

	r.must(reporter.Press("lobby"))
	call.Heard().Reset()
	r.hears(call.Heard(), messageHz)
	call.HangUp()
	pager := r.answerNext("2002") // and not 2001 again
	r.awaitEnd(pager)
	var keys []byte
	new(media.DTMFDetector).Detect(pager.Heard().Samples(), func(key byte) { keys = append(keys, key) })
	if string(keys) != "12" {
		t.Errorf("the pager got the keys %q", keys)
	}
	r.until("all but the broken webhook are done", func() bool {
		var states []string
		for _, episode := range reporter.Status()[0].Episodes {
			for _, to := range episode.Destinations {
				states = append(states, string(to.State))
			}
		}
		return strings.Join(states, " ") == "trying delivered superseded delivered trying delivered delivered"
	})
}

func TestAReportLeavesByTheBackupLineAndOutlivesACleanStop(t *testing.T) {
	r := start(t, redAndDesk)
	r.config = r.configure(redAndDesk + fmt.Sprintf(`
    emergency:
      report: {to: 2001, message: message.wav, repeats: 100, backup_line: spare}
  - {name: spare, number: 0355550101, server: %q, register: false, emergency: {prefix: 9}}
`, r.centre.Addr()))
	r.restart()
	r.must(r.adapter.Reporter().Press("lobby"))
	r.hears(r.answerNext("2001").Heard(), messageHz)
	r.restart()
	r.next("2001").Reject(503)
	call, err := r.centre.Next(r.soon())
	r.must(err)
	if from := call.Caller().Number; from != "0355550101" {
		t.Errorf("the second attempt came from %s", from)
	}
}
