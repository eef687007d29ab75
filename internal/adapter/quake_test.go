package adapter_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/phoneport"
)

const (
	alertHz    = 1200
	quakeHouse = `
    ports: [{name: hall}, {name: desk}]
quake:
  area: 東京都２３区`
)

func quakeReport(event string, scale int, issued time.Time) string {
	return fmt.Sprintf(`{"code":556,"issue":{"eventId":%q,"serial":"%d","time":%q},"areas":[{"name":"東京都23区","scaleFrom":%[2]d,"scaleTo":%[2]d}]}`,
		event, scale, issued.Format(time.RFC3339))
}

func (r *rig) askOfQuakes(method, path, body string, status int, part string) {
	r.t.Helper()
	request, err := http.NewRequestWithContext(r.soon(), method, "http://"+r.adapter.HTTPAddr().String()+path, strings.NewReader(body))
	r.must(err)
	request.Header.Set("Authorization", "Bearer "+r.adapter.Token())
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	r.must(err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if r.must(err); response.StatusCode != status || !strings.Contains(string(answer), part) {
		r.t.Fatalf("%s %s: got %d %s, want %d with %s", method, path, response.StatusCode, answer, status, part)
	}
}

func (r *rig) warnOfQuake(event string, scale int) {
	r.t.Helper()
	r.askOfQuakes("POST", "/api/v1/quake", quakeReport(event, scale, time.Now()), 200, `"announced":true`)
}

func TestAWarningReachesPhonesOnAndOffHook(t *testing.T) {
	r := start(t, quakeHouse)
	hall, desk := r.attach("hall", false), r.attach("desk", false)
	desk.lift()
	r.warnOfQuake("a", 45)
	if shown := r.await(announce.EventWarning, "").Detail; shown != "緊急地震速報 震度5弱" {
		t.Errorf("the displays got %q", shown)
	}
	r.hears(desk.ear, alertHz)
	hall.await(phoneport.BellOn)
	hall.lift()
	r.hears(hall.ear, alertHz)

	r.until("the alert tone is over", func() bool { return len(hall.ear.Samples()) > 9000 })
	hall.ear.Reset()
	r.warnOfQuake("a", 60)
	r.hears(hall.ear, alertHz)

	r.restart()
	r.askOfQuakes("GET", "/api/v1/quake", "", 200, `"hold_until"`)
}

func TestACallInterruptsAWarning(t *testing.T) {
	r := start(t, quakeHouse)
	hall := r.attach("hall", false)
	r.warnOfQuake("a", 45)
	r.await(exchange.PortRinging, "hall")
	call := r.callFrom("0355550199")
	r.await(exchange.PortRinging, "hall")
	hall.lift()
	r.awaitAnswer(call)
	r.converse(call, hall)
}

func TestBadQuakeMessagesChangeNothing(t *testing.T) {
	r := start(t, quakeHouse)
	good := quakeReport("a", 70, time.Now())
	for _, c := range []struct {
		query, body string
		status      int
		complaint   string
	}{
		{"", "", 400, "empty"},
		{"", good[:40], 400, "not valid JSON"},
		{"", "<Report><Head>", 400, "XML"},
		{"", `[` + good + `,{"code":556}]`, 400, "event ID"},
		{"", `{"type":"heartbeat"}`, 400, "no earthquake early warning"},
		{"", good + strings.Repeat(" ", quake.MaxSize), 413, "1 MiB"},
		{"?dril=true", good, 400, "drill=true"},
		{"?drill", good, 400, "drill=true"},
	} {
		r.askOfQuakes("POST", "/api/v1/quake"+c.query, c.body, c.status, c.complaint)
	}
	r.askOfQuakes("GET", "/api/v1/quake", "", 200, `{"enabled":true,"quakes":[],"feeds":[]}`)
	r.askOfQuakes("POST", "/api/v1/quake?drill=true", good, 200, "a-drill-1")

	r.configure("\n    ports: [{name: hall}]")
	_, err := r.adapter.Reload()
	r.must(err)
	r.askOfQuakes("POST", "/api/v1/quake", good, 409, "add a quake section")
}

func TestAFeedRecoversAndCatchesUp(t *testing.T) {
	var attempts atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if request.URL.Path == "/history" {
			_, _ = fmt.Fprintf(w, "[%s,%s]", quakeReport("fresh", 40, time.Now()), quakeReport("old", 70, time.Now().Add(-time.Hour)))
		} else if attempts.Add(1) == 1 {
			w.WriteHeader(http.StatusServiceUnavailable)
		} else if conn, err := websocket.Accept(w, request, nil); err == nil {
			<-conn.CloseRead(t.Context()).Done() // open and silent
		}
	}))
	t.Cleanup(server.Close)
	r := start(t, fmt.Sprintf("%s\n  feeds: [{name: local, url: 'ws://%s', history: 'http://%[2]s/history', silence: 2s}]", quakeHouse, server.Listener.Addr()))
	if shown := r.await(announce.EventWarning, "").Detail; shown != "緊急地震速報 震度4" {
		t.Errorf("the displays got %q", shown)
	}
	if alarm := r.await(exchange.Alarm, "").Detail; !strings.Contains(alarm, "local is dead") {
		t.Errorf("the alarm says %q", alarm)
	}
	r.askOfQuakes("GET", "/metrics", "", 200, `ata_quake_feed_up{feed="local"} 0`)
}

// BenchmarkQuakeToAudio times a warning from its POST to the alert tone in a lifted phone.
func BenchmarkQuakeToAudio(b *testing.B) {
	var delays []time.Duration
	for b.Loop() {
		r := start(b, quakeHouse)
		desk := r.attach("desk", false)
		desk.lift()
		sent := time.Now()
		r.warnOfQuake("a", 45)
		delays = append(delays, r.hears(desk.ear, alertHz).Sub(sent))
	}
	slices.Sort(delays)
	b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(slices.Max(delays).Seconds()*1000, "worst-ms")
}
