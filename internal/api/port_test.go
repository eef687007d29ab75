package api

import (
	"net/http"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

func (r *rig) plugIn(bearer string) *websocket.Conn {
	r.t.Helper()
	options := &websocket.DialOptions{HTTPHeader: http.Header{"Authorization": {"Bearer " + bearer}}}
	conn, _, err := websocket.Dial(r.ctx, r.url+"/api/v1/ports/red/line", options) //nolint:bodyclose // the library owns the body
	must(r.t, err)
	r.t.Cleanup(func() { _ = conn.CloseNow() })
	return conn
}

func (r *rig) liftAndHearTone(conn *websocket.Conn) {
	r.t.Helper()
	must(r.t, conn.Write(r.ctx, websocket.MessageText, []byte(`{"hook":"off","colour":"red"}`)))
	for {
		kind, data, err := conn.Read(r.ctx)
		must(r.t, err)
		if kind == websocket.MessageBinary && len(data) == 320 && slices.Max(data) > 0 {
			return
		}
	}
}

func (r *rig) dial(conn *websocket.Conn, keys string) {
	r.t.Helper()
	tones, err := media.DTMF(keys)
	must(r.t, err)
	for more := true; more; {
		var frame media.Frame
		var data [portwire.AudioBytes]byte
		more = tones.Fill(frame[:]) == len(frame)
		portwire.EncodeAudio(&data, &frame)
		must(r.t, conn.Write(r.ctx, websocket.MessageBinary, data[:]))
	}
}

func (r *rig) expectClose(conn *websocket.Conn, want websocket.StatusCode) {
	r.t.Helper()
	var err error
	for err == nil {
		_, _, err = conn.Read(r.ctx)
	}
	if websocket.CloseStatus(err) != want {
		r.t.Errorf("the socket ended with %v, want %v", err, want)
	}
}

func (r *rig) red() exchange.PortStatus { return r.exchange.Status().Lines[0].Ports[0] }

func TestNewSocketReplacesTheOld(t *testing.T) {
	r := newRig(t, false)
	old := r.plugIn("red-password")
	if !r.red().Attached {
		t.Error("not attached at its 101")
	}
	r.liftAndHearTone(old)
	replacement := r.plugIn(token)
	r.expectClose(old, websocket.StatusGoingAway)
	if port := r.red(); !port.Attached || port.OffHook {
		t.Errorf("got %+v, want it attached and on hook", port)
	}
	r.liftAndHearTone(replacement)
}

func TestMistakesLeaveThePhonePluggedIn(t *testing.T) {
	r := newRig(t, false)
	conn := r.plugIn(token)
	r.expect("GET /api/v1/ports/red/line", token, "", 426, "WebSocket")
	r.expect("GET /api/v1/ports/attic/line", token, "", 404, "attic")
	must(t, conn.Write(r.ctx, websocket.MessageText, []byte("hello")))
	must(t, conn.Write(r.ctx, websocket.MessageBinary, []byte{1, 2, 3}))
	r.liftAndHearTone(conn)
}

func TestOversizedFrameUnplugs(t *testing.T) {
	r := newRig(t, false)
	conn, detached := r.plugIn(token), make(chan struct{}, 1)
	defer r.exchange.Subscribe(func(e exchange.Event) {
		if e.Kind == exchange.PortDetached {
			detached <- struct{}{}
		}
	})()
	must(t, conn.Write(r.ctx, websocket.MessageBinary, make([]byte, portwire.MaxControlBytes+1)))
	r.expectClose(conn, websocket.StatusMessageTooBig)
	select {
	case <-detached:
	case <-r.ctx.Done():
		t.Error("the port is still attached")
	}
}

func TestSlowPhoneLosesAudioButNoSignal(t *testing.T) {
	w := newWire()
	for range 10 * audioBacklog {
		w.WriteFrame(new(media.Frame))
	}
	w.Signal(phoneport.Signal{At: 1600, Kind: phoneport.RingOn})
	frames, closed := w.take(nil)
	if closed || len(frames) != audioBacklog+1 || string(frames[audioBacklog].text) != `{"t":1600,"ring":true}` {
		t.Errorf("closed %v with %d frames", closed, len(frames))
	}
	for range wireBacklog + 1 {
		w.Signal(phoneport.Signal{Kind: phoneport.RingOff})
	}
	if frames, closed = w.take(frames); !closed || len(frames) != wireBacklog {
		t.Errorf("past the limit: closed %v with %d frames", closed, len(frames))
	}
}

func TestQueueingAudioAllocatesNothing(t *testing.T) {
	w, frame := newWire(), new(media.Frame)
	var spent []outgoing
	if n := testing.AllocsPerRun(100, func() { w.WriteFrame(frame); spent, _ = w.take(spent) }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestFloodIsPaced(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var pace pacer
		start := time.Now()
		for range 4 * maxFramesPerSecond {
			pace.wait()
		}
		if took := time.Since(start); took != 3*time.Second {
			t.Errorf("four seconds' worth was let through after %v", took)
		}
	})
}
