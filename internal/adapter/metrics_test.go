package adapter_test

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testutil/rig"
)

// scrapeUntil reads the metrics, with no token, until they hold every sample.
func scrapeUntil(r *rig.Rig, samples ...string) (page string) {
	r.T.Helper()
	client := r.Client()
	for _, sample := range samples {
		r.Until("the metrics hold "+sample, func() bool {
			response, err := client.Get(r.URL() + "/metrics")
			r.Must(err)
			defer response.Body.Close()
			body, err := io.ReadAll(response.Body)
			r.Must(err)
			page = string(body)
			return strings.Contains(page, "\n"+sample+"\n")
		})
	}
	return page
}

func TestMetricsFollowAReportAndItsCallback(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk+`
    emergency:
      report: {to: 119, message: message.wav, repeats: 100}
`, func(t *testing.T, r *rig.Rig) {
		const port = `{line="lobby",port="red",role="dedicated"}`
		scrapeUntil(r, `ata_line_up{line="lobby"} 1`, `ata_callback_window_open{line="lobby"} 0`, "ata_port_attached"+port+" 0")
		red := r.Attach("red", false)
		red.PickUp()
		r.Press()
		call := r.AnswerNext("119")
		r.Hears(call.Heard(), rig.MessageHz)
		scrapeUntil(r, `ata_calls_active{line="lobby"} 1`, `ata_callback_window_open{line="lobby"} 1`,
			"ata_port_attached"+port+" 1", "ata_port_off_hook"+port+" 1")
		r.Pass(time.Second) // a whole pass of the message
		call.HangUp()
		scrapeUntil(r, `ata_reports_total{outcome="delivered"} 1`)

		const caller = "0355550199"
		callback := r.CallFrom(caller)
		r.Converse(callback, red)
		callback.HangUp()
		page := scrapeUntil(r, `ata_calls_total{kind="callback",outcome="answered"} 1`, "ata_callback_answer_seconds_count 1")
		if strings.Contains(page, caller) || strings.Contains(page, rig.LineNumber) {
			t.Errorf("the metrics give away a number:\n%s", page)
		}
	})
}
