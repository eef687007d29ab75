package adapter_test

import (
	"fmt"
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
	"github.com/ata/ata/internal/testutil/rig"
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

func warnOfQuake(r *rig.Rig, event string, scale int) {
	r.T.Helper()
	r.Ask("POST quake", quakeReport(event, scale, time.Now()), 200, `"announced":true`)
}

func TestAWarningReachesPhonesOnAndOffHook(t *testing.T) {
	rig.Run(t, rig.Lobby+quakeHouse, func(t *testing.T, r *rig.Rig) {
		hall, desk := r.Attach("hall", false), r.Attach("desk", false)
		desk.PickUp()
		warnOfQuake(r, "a", 45)
		if shown := r.Await(announce.EventWarning, "").Detail; shown != "緊急地震速報 震度5弱" {
			t.Errorf("the displays got %q", shown)
		}
		r.Hears(desk.Heard(), alertHz)
		hall.Await(phoneport.BellOn)
		hall.PickUp()
		r.Hears(hall.Heard(), alertHz)

		r.Until("the alert tone is over", func() bool { return len(hall.Heard().Samples()) > 9000 })
		hall.Heard().Reset()
		warnOfQuake(r, "a", 60)
		r.Hears(hall.Heard(), alertHz)

		r.Restart()
		r.Ask("GET quake", "", 200, `"hold_until"`)
	})
}

func TestACallInterruptsAWarning(t *testing.T) {
	rig.Run(t, rig.Lobby+quakeHouse, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		warnOfQuake(r, "a", 45)
		r.Await(exchange.PortRinging, "hall")
		call := r.CallFrom("0355550199")
		r.Await(exchange.PortRinging, "hall")
		hall.PickUp()
		r.AwaitAnswer(call)
		r.Converse(call, hall)
	})
}

func TestBadQuakeMessagesChangeNothing(t *testing.T) {
	rig.Run(t, rig.Lobby+quakeHouse, func(t *testing.T, r *rig.Rig) {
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
			r.Ask("POST quake"+c.query, c.body, c.status, c.complaint)
		}
		r.Ask("GET quake", "", 200, `{"enabled":true,"quakes":[],"feeds":[]}`)
		r.Ask("POST quake?drill=true", good, 200, "a-drill-1")

		r.Configure(rig.Lobby + "\n    ports: [{name: hall}]")
		r.Reload()
		r.Ask("POST quake", good, 409, "add a quake section")
	})
}

func TestAFeedRecoversAndCatchesUp(t *testing.T) {
	t.Parallel()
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
	r := rig.StartReal(t, rig.Lobby+fmt.Sprintf("%s\n  feeds: [{name: local, url: 'ws://%s', history: 'http://%[2]s/history', silence: 2s}]", quakeHouse, server.Listener.Addr()))
	if shown := r.Await(announce.EventWarning, "").Detail; shown != "緊急地震速報 震度4" {
		t.Errorf("the displays got %q", shown)
	}
	if alarm := r.Await(exchange.Alarm, "").Detail; !strings.Contains(alarm, "local is dead") {
		t.Errorf("the alarm says %q", alarm)
	}
	r.Ask("GET /metrics", "", 200, `ata_quake_feed_up{feed="local"} 0`)
}

// BenchmarkQuakeToAudio times a warning from its POST to the alert tone in a lifted phone.
func BenchmarkQuakeToAudio(b *testing.B) {
	var delays []time.Duration
	for b.Loop() {
		r := rig.StartReal(b, rig.Lobby+quakeHouse)
		desk := r.Attach("desk", false)
		desk.PickUp()
		sent := time.Now()
		warnOfQuake(r, "a", 45)
		delays = append(delays, r.Hears(desk.Heard(), alertHz).Sub(sent))
	}
	slices.Sort(delays)
	b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(slices.Max(delays).Seconds()*1000, "worst-ms")
}
