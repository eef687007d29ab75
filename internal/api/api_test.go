package api

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/records"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

const token = "api-token"

// rig is the API of a real exchange, whose one line has a server that never answers.
type rig struct {
	t        *testing.T
	ctx      context.Context
	url      string
	exchange *exchange.Exchange
	records  *records.History
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newRig(t *testing.T, register bool) *rig {
	t.Helper()
	log, loopback := slog.New(slog.DiscardHandler), netip.MustParseAddrPort("127.0.0.1:0")
	network, err := net.ListenPacket("udp", loopback.String())
	must(t, err)
	agent, err := sip.Listen(sip.Options{Addr: loopback, Logger: log})
	must(t, err)
	clock := media.NewClock()
	x := exchange.New(exchange.Options{Agent: agent, Clock: clock, Store: store.Memory(), Log: log, RTP: media.NewPorts(clock, loopback.Addr(), 0, 0)})
	history := records.Open(store.Memory())
	reporter := report.New(store.Memory())
	server := httptest.NewServer(New(Options{Exchange: x, Reporter: reporter, Records: history, Credentials: func() Credentials {
		return Credentials{Token: token, PortPasswords: map[string]string{"red": "red-password"}}
	}, Reload: func() (Reloaded, error) {
		return Reloaded{Waiting: []string{}, RestartNeeded: []string{"sip.listen"}}, nil
	}}))
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	t.Cleanup(func() {
		cancel()
		reporter.Close()
		x.Close()
		server.Close()
		_ = agent.Close(ctx) // its server would never reply
		clock.Close()
		network.Close()
	})
	region, _ := ringcadence.Lookup("jp")
	_, err = x.Apply([]exchange.LineConfig{{
		Account: sip.AccountConfig{Name: "lobby", Number: "0355550100", Server: network.LocalAddr().String(), Register: register},
		Region:  region,
		Rules: policy.Config{
			Channels:  2,
			Numbering: policy.Numbering{Emergency: []string{"119"}},
			Callback:  policy.CallbackRules{Window: time.Minute, Strategy: "direct"},
		},
		Ports: []exchange.PortConfig{{Phone: policy.Phone{Name: "red"}}, {Phone: policy.Phone{Name: "desk"}}},
	}})
	must(t, err)
	lobby, _ := x.Line("lobby")
	anywhere := report.Destination{Name: "log", Send: func(context.Context, report.Alert) error { return nil }}
	reporter.Configure([]report.LineConfig{{Name: "lobby", Line: lobby, Plans: map[string]report.Plan{
		"smoke": {Destinations: []report.Destination{anywhere}, Hold: time.Hour},
	}}})
	return &rig{t, ctx, server.URL, x, history}
}

func (r *rig) send(route, bearer, body string) *http.Response {
	r.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(r.ctx, method, r.url+path, strings.NewReader(body))
	must(r.t, err)
	if bearer != "" {
		request.Header.Set("Authorization", "bearer "+bearer)
	}
	response, err := http.DefaultClient.Do(request)
	must(r.t, err)
	if err := conforms(request, response); err != nil {
		r.t.Errorf("%s: the answer %d departs from docs/openapi.yaml: %v", route, response.StatusCode, err)
	}
	return response
}

func (r *rig) expect(route, bearer, body string, code int, want string) {
	r.t.Helper()
	response := r.send(route, bearer, body)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	must(r.t, err)
	var answer struct{ Error string }
	if json.Unmarshal(data, &answer) != nil || response.Header.Get("Content-Type") != "application/json" ||
		response.StatusCode != code || (answer.Error != "") != (code >= 400) || !strings.Contains(string(data), want) {
		r.t.Errorf("%s %.40s: got %d %s, want %d with %q", route, body, response.StatusCode, data, code, want)
	}
}

func TestRoutes(t *testing.T) {
	const line = " /api/v1/lines/lobby/"
	r := newRig(t, false)
	r.expect("GET /healthz", "", "", 200, "ok")
	r.expect("GET /readyz", "", "", 200, "ready")
	r.expect("GET /nothing", "", "", 404, "")
	r.expect("POST /healthz", "", "", 405, "")
	r.expect("GET /api/v1/nothing", token, "", 404, "")
	r.expect("PUT"+line+"report", token, "", 405, "")
	r.expect("POST /api/v1/ports/red/line", token, "", 405, "")
	r.expect("POST /api/v1/lines/attic/report", token, "", 404, "attic")
	r.expect("POST"+line+"report", token, "", 409, "report.to")
	r.expect("POST"+line+"report", token, "{}", 409, "report.to")
	r.expect("POST"+line+"report", token, `{"drill":true}`, 400, "drill")
	r.expect("POST"+line+"report", token, "{}{}", 400, "one JSON object")
	r.expect("POST"+line+"report", token, strings.Repeat(" ", maxBodyBytes+1), 413, "limit")
	r.expect("DELETE"+line+"report", token, "", 200, "cancelled")
	r.expect("POST"+line+"test", token, `{"to":"１-１-９"}`, 400, "emergency number")
	r.expect("POST"+line+"test", token, `{"to":"1\r\nX: y"}`, 400, "not a telephone number")
	r.expect("POST"+line+"test", token, `{"to":200}`, 400, "must be a string")
	r.expect("GET /api/v1/status", token, "", 200, `"window_until":null`)
	r.expect("POST"+line+"test", token, "", 202, "accepted")
	r.expect("GET /api/v1/status", token, "", 200, `"window_until":"`)
	r.expect("DELETE"+line+"window", token, "", 200, "closed")
	r.expect("GET /api/v1/status", token, "", 200, `"window_until":null`)
}

func TestSensorRoute(t *testing.T) {
	const sensors = "POST /api/v1/lines/lobby/sensors/"
	r := newRig(t, false)
	r.expect(sensors+"smoke", "", "", 401, "token")
	r.expect(sensors+"heat", token, "", 404, "heat")
	r.expect(sensors+"button", token, "", 404, "button")
	r.expect(sensors+"smoke", token, `{"state":"clear"}`, 400, "state")
	r.expect(sensors+"smoke", token, `{"detail":"room\r\n4"}`, 202, "accepted")
	r.expect(sensors+"smoke", token, "", 200, "already reported")
	r.expect("GET /api/v1/status", token, "", 200, `"trigger":"smoke","detail":"room  4"`)
}

func TestWindowStaysOpenInAnEmergencyCall(t *testing.T) {
	r := newRig(t, false)
	conn, placed := r.plugIn(token), make(chan struct{}, 1)
	defer r.exchange.Subscribe(func(e exchange.Event) {
		if e.Kind == exchange.CallPlaced {
			placed <- struct{}{}
		}
	})()
	r.liftAndHearTone(conn)
	r.dial(conn, "119")
	select {
	case <-placed:
	case <-r.ctx.Done():
		t.Fatal("the digits placed no call")
	}
	r.expect("DELETE /api/v1/lines/lobby/window", token, "", 409, "emergency")
}

func TestEverythingUnderAPINeedsTheToken(t *testing.T) {
	r := newRig(t, false)
	for _, route := range []string{
		"GET /api/v1/status", "GET /api/v1/events", "POST /api/v1/lines/lobby/report", "DELETE /api/v1/lines/lobby/window",
		"GET /api/v1/nothing", "GET /api/v1/ports/desk/line", "GET /api/v1/ports/nothing/line",
	} {
		for _, bearer := range []string{"", " ", token + "x", "red-password"} {
			r.expect(route, bearer, "", 401, "Bearer")
		}
	}
}

func TestNotReadyUntilRegistered(t *testing.T) {
	r := newRig(t, true)
	r.expect("GET /healthz", "", "", 200, "ok")
	r.expect("GET /readyz", "", "", 503, "1 of 1 lines")
}

func TestEventsAreStreamed(t *testing.T) {
	r := newRig(t, false)
	response := r.send("GET /api/v1/events", token, "")
	defer response.Body.Close()
	if kind := response.Header.Get("Content-Type"); kind != "text/event-stream" {
		t.Fatalf("got %s", kind)
	}
	r.expect("POST /api/v1/lines/lobby/test", token, "", 202, "")
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		var e exchange.Event
		if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
			must(t, json.Unmarshal([]byte(data), &e))
		}
		if e.Kind == exchange.WindowOpened && e.Line == "lobby" {
			return
		}
	}
	t.Error("the stream ended without the window's event")
}

type slowReader struct{ *httptest.ResponseRecorder }

func (w slowReader) Write(p []byte) (int, error) {
	time.Sleep(time.Second)
	return w.ResponseRecorder.Write(p)
}

func TestSlowEventReaderIsCutOffAndDelaysNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		unsubscribed := false
		flood := func(publish func(exchange.Event)) func() {
			go func() {
				start := time.Now()
				for range 2 * streamBacklog {
					publish(exchange.Event{})
				}
				if waited := time.Since(start); waited != 0 {
					t.Errorf("the publisher waited %v", waited)
				}
			}()
			return func() { unsubscribed = true }
		}
		streamEvents(slowReader{httptest.NewRecorder()}, httptest.NewRequest(http.MethodGet, "/", nil), flood)
		if !unsubscribed {
			t.Error("the subscription outlived the stream")
		}
	})
}
