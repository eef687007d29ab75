package handset

import (
	"context"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/ringcadence"
)

// port serves one analog port, "desk", with a real Office behind it.
type port struct {
	t      *testing.T
	url    string
	ready  chan struct{}
	events chan phoneport.Event
	hooks  chan portwire.Control
	speech chan media.Frame

	mu     sync.Mutex
	office *phoneport.Office
	conn   *websocket.Conn
	opened time.Time
}

func newPort(t *testing.T) *port {
	region, _ := ringcadence.Lookup("jp")
	p := &port{
		t:      t,
		ready:  make(chan struct{}),
		events: make(chan phoneport.Event, 100),
		hooks:  make(chan portwire.Control, 100),
		speech: make(chan media.Frame, 1000),
		office: phoneport.NewOffice(region),
	}
	mux := http.NewServeMux()
	mux.Handle("GET /api/v1/ports/desk/line", p)
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	p.url = server.URL
	return p
}

func (p *port) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("Authorization") != "Bearer sesame" {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer func() { _ = conn.CloseNow() }()
	p.conn, p.opened = conn, time.Now()
	close(p.ready)
	go p.tick(r.Context())
	for {
		kind, data, err := conn.Read(r.Context())
		if err != nil {
			return
		}
		p.do(func(*phoneport.Office) { p.receive(kind, data) })
	}
}

func (p *port) receive(kind websocket.MessageType, data []byte) {
	var frame media.Frame
	if kind == websocket.MessageBinary && portwire.DecodeAudio(data, &frame) == nil {
		p.office.Hear(&frame)
		p.speech <- frame
		return
	}
	control, err := portwire.Parse(data)
	if err != nil {
		p.t.Errorf("the phone sent %q: %v", data, err)
	}
	p.office.Hook(control.Hook == portwire.HookOff, control.Time())
	p.hooks <- control
}

func (p *port) tick(ctx context.Context) {
	for ticks := time.Tick(media.FrameTime); ctx.Err() == nil; <-ticks {
		p.do(func(o *phoneport.Office) {
			if frame := new(media.Frame); o.Frame(frame) {
				p.sendAudio(frame)
			}
		})
	}
}

func (p *port) do(f func(*phoneport.Office)) {
	<-p.ready
	p.mu.Lock()
	defer p.mu.Unlock()
	p.office.Advance(int64(time.Since(p.opened) / (125 * time.Microsecond)))
	f(p.office)
	for _, s := range p.office.Signals() {
		p.send(websocket.MessageText, portwire.FromSignal(s).Encode())
	}
	for _, e := range p.office.Events() {
		p.events <- e
	}
}

func (p *port) sendAudio(f *media.Frame) {
	var data [portwire.AudioBytes]byte
	portwire.EncodeAudio(&data, f)
	p.send(websocket.MessageBinary, data[:])
}

func (p *port) send(kind websocket.MessageType, data []byte) {
	<-p.ready
	_ = p.conn.Write(context.Background(), kind, data) // the phone may have left
}
