package api

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
)

// A second's worth: a telephone sends 50 of audio and, dialling, 40 hook changes.
const maxFramesPerSecond = 1000

// port joins a telephone's WebSocket to an analog port.
func (s *server) port(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	if !s.admitToPort(w, r, name) || s.forwardedSocket(w, r, name) {
		return
	}
	port, ok := s.Exchange.Port(name)
	if !ok {
		writeError(w, http.StatusNotFound, fmt.Sprintf("there is no analog port named %.64q", name))
		return
	}

	var jack *exchange.Jack
	out := newWire()
	out.relayed = s.relaysPings(r)
	upgrade := &upgradeHook{jsonErrors{ResponseWriter: w}, func() { jack = port.Attach(out) }}
	options := out.hearingPhone(func() { jack.Heard() })
	// admit has checked a session's origin, and a browser never adds a bearer token by itself.
	options.InsecureSkipVerify = true
	conn, err := websocket.Accept(upgrade, r, options)
	if err != nil {
		if jack != nil {
			jack.Detach()
		}
		return
	}
	defer func() { _ = conn.CloseNow() }()

	if s.fromNode(r) { // a phone behind a dead node must not pass for one that can take a callback
		ctx, stop := context.WithCancel(r.Context())
		defer stop()
		go peer.Watch(ctx, conn)
	}
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		out.sendTo(conn)
	}()
	receive(conn, jack, s.Logger.With("port", name))
	jack.Detach()
	out.Close()
	<-sent
}

// upgradeHook runs before once the handshake is found good and before its 101
// is sent. A phone that has its 101 is thus attached, while a stray GET does not
// unplug the phone that is there.
type upgradeHook struct {
	jsonErrors
	before func()
}

func (w *upgradeHook) WriteHeader(code int) {
	if code == http.StatusSwitchingProtocols {
		w.before()
	}
	w.jsonErrors.WriteHeader(code)
}

// receive passes the telephone's frames on until its socket ends. A bad frame is
// skipped, because hanging up on it could end an emergency call.
func receive(conn *websocket.Conn, jack *exchange.Jack, log *slog.Logger) {
	conn.SetReadLimit(portwire.MaxControlBytes)
	var (
		data   bytes.Buffer
		audio  media.Frame
		pace   pacer
		warned bool
	)
	for {
		pace.wait()
		kind, message, err := conn.Reader(context.Background())
		if data.Reset(); err == nil {
			_, err = data.ReadFrom(message)
		}
		if err != nil {
			log.Debug("the port's socket ended", "cause", err)
			return
		}
		jack.Heard()
		if isRelayedPing(kind, data.Bytes()) {
			continue
		}
		if kind == websocket.MessageText {
			err = passControl(jack, data.Bytes())
		} else if err = portwire.DecodeAudio(data.Bytes(), &audio); err == nil {
			jack.WriteFrame(&audio)
		}
		if err != nil && !warned {
			warned = true
			log.Warn("skipping bad frames from the telephone", "first", err)
		}
	}
}

func passControl(jack *exchange.Jack, text []byte) error {
	control, err := portwire.Parse(text)
	if err == nil && control.Hook != "" {
		jack.Hook(control.Hook == portwire.HookOff, control.Time())
	}
	return err
}

// pacer holds a flooding telephone to maxFramesPerSecond by reading more slowly.
type pacer struct {
	since  time.Time
	frames int
}

func (p *pacer) wait() {
	if p.frames++; p.frames >= maxFramesPerSecond {
		time.Sleep(time.Until(p.since.Add(time.Second)))
		*p = pacer{since: time.Now()}
	}
}
