package adapter_test

import (
	"io"
	"net/http"
	"strings"
	"testing"
)

// scrapeUntil reads the metrics, with no token, until they hold every sample.
func (r *rig) scrapeUntil(samples ...string) (page string) {
	r.t.Helper()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	for _, sample := range samples {
		r.until("the metrics hold "+sample, func() bool {
			response, err := client.Get("http://" + r.adapter.HTTPAddr().String() + "/metrics")
			r.must(err)
			defer response.Body.Close()
			body, err := io.ReadAll(response.Body)
			r.must(err)
			page = string(body)
			return strings.Contains(page, "\n"+sample+"\n")
		})
	}
	return page
}

func TestMetricsFollowAReportAndItsCallback(t *testing.T) {
	r := start(t, redAndDesk+`
    emergency:
      report: {to: 119, message: message.wav, repeats: 100}
`)
	const port = `{line="lobby",port="red",role="dedicated"}`
	r.scrapeUntil(`ata_line_up{line="lobby"} 1`, `ata_callback_window_open{line="lobby"} 0`, "ata_port_attached"+port+" 0")
	red := r.attach("red", false)
	red.lift()
	r.report()
	call := r.answerNext("119")
	r.hears(call.Heard(), messageHz)
	r.scrapeUntil(`ata_calls_active{line="lobby"} 1`, `ata_callback_window_open{line="lobby"} 1`,
		"ata_port_attached"+port+" 1", "ata_port_off_hook"+port+" 1")
	call.HangUp()
	r.scrapeUntil(`ata_reports_total{outcome="delivered"} 1`)

	const caller = "0355550199"
	callback := r.callFrom(caller)
	r.converse(callback, red)
	callback.HangUp()
	page := r.scrapeUntil(`ata_calls_total{kind="callback",outcome="answered"} 1`, "ata_callback_answer_seconds_count 1")
	if strings.Contains(page, caller) || strings.Contains(page, lineNumber) {
		t.Errorf("the metrics give away a number:\n%s", page)
	}
}
