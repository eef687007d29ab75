package api

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/internal/webphone"
)

func (r *rig) openTelephone(port, query string) *websocket.Conn {
	r.t.Helper()
	options := &websocket.DialOptions{HTTPHeader: http.Header{"Authorization": {"Bearer " + token}}}
	conn, _, err := websocket.Dial(r.ctx, r.url+"/api/v1/ports/"+port+"/telephone?"+query, options) //nolint:bodyclose // the library owns the body
	must(r.t, err)
	r.t.Cleanup(func() { _ = conn.CloseNow() })
	return conn
}

func (r *rig) expectShown(conn *websocket.Conn, want string) (e webphone.Event) {
	r.t.Helper()
	for e.Event != want {
		kind, data, err := conn.Read(r.ctx)
		must(r.t, err)
		if e = (webphone.Event{}); kind == websocket.MessageText {
			must(r.t, json.Unmarshal(data, &e))
		}
	}
	return e
}

func TestTelephoneDisplacesOnlyItselfUnlessTold(t *testing.T) {
	t.Parallel()
	r := newRig(t, false)
	wired := r.plugIn(token)
	r.expectClose(r.openTelephone("red", "id=a"), statusOccupied)
	r.liftAndHearTone(wired)

	first := r.openTelephone("red", "id=a&replace=true")
	r.expectShown(first, "attached")
	r.expectClose(wired, websocket.StatusGoingAway)
	r.expectClose(r.openTelephone("red", "id=b"), statusOccupied)

	r.expectShown(r.openTelephone("red", "id=a&lifted=true"), "off hook")
	if port := r.red(); !port.Attached || !port.OffHook {
		t.Errorf("after its return: %+v, want it attached and off hook", port)
	}
	var err error
	for err == nil {
		_, _, err = first.Read(r.ctx)
	}
	if !strings.Contains(err.Error(), portwire.Replaced) {
		t.Errorf("the old socket ended with %v", err)
	}
}

func TestTelephoneSaysWhyItSkipsAFrame(t *testing.T) {
	t.Parallel()
	r := newRig(t, false)
	r.expect("GET /api/v1/ports/red/telephone", "red-password", "", 401, "token")
	r.expect("GET /api/v1/ports/red/telephone", token, "", 426, "WebSocket")
	r.expect("GET /api/v1/ports/attic/telephone", token, "", 404, "attic")
	r.expect("GET /api/v1/ports/red/telephone?id="+strings.Repeat("x", maxPhoneID+1), token, "", 400, "limit")
	conn := r.openTelephone("red", "")
	for frame, want := range map[string]string{"hello": "text frame", `{"hook":"up"}`: "hook is", `{"key":"12"}`: "key must", `{"key":"1"}`: "on its hook"} {
		must(t, conn.Write(r.ctx, websocket.MessageText, []byte(frame)))
		if got := r.expectShown(conn, "refused").Reason; !strings.Contains(got, want) {
			t.Errorf("%s: refused with %q, want %q", frame, got, want)
		}
	}
	r.liftAndHearTone(conn)
}

func TestTelephoneKeysReachTheExchange(t *testing.T) {
	t.Parallel()
	r := newRig(t, false)
	opened := make(chan struct{}, 8)
	defer r.exchange.Subscribe(func(e exchange.Event) {
		if e.Kind == exchange.WindowOpened {
			opened <- struct{}{}
		}
	})()
	conn := r.openTelephone("red", "")
	r.liftAndHearTone(conn)
	for _, key := range []string{"1", "1", "9"} {
		must(t, conn.Write(r.ctx, websocket.MessageText, []byte(`{"key":"`+key+`"}`)))
	}
	select {
	case <-opened:
	case <-r.ctx.Done():
		t.Error("the emergency number was not recognised")
	}
}
