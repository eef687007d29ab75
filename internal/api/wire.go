package api

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

const (
	audioBacklog = 50  // frames: a second
	wireBacklog  = 512 // frames of both kinds: minutes of ringing
)

// wire is the sending side of a port's socket. Its methods never block. A slow
// telephone loses audio, but never a signal: it is unplugged first.
type wire struct {
	relayed bool // the socket is another node's, which passes pings on

	mu       sync.Mutex
	queue    []outgoing // one queue keeps rings and modem audio in order
	closed   bool
	replaced atomic.Bool
	wake     chan struct{}
}

type outgoing struct {
	ping  bool
	text  []byte // nil for audio
	audio [portwire.AudioBytes]byte
}

func newWire() *wire { return &wire{wake: make(chan struct{}, 1)} }

// Signal queues a change of ring or polarity.
func (w *wire) Signal(s phoneport.Signal) { w.control(portwire.FromSignal(s)) }

// RingAtVolume queues the start of a ring whose loudness is set.
func (w *wire) RingAtVolume(volume int, at int64) {
	w.control(portwire.Control{T: &at, Ring: new(true), Volume: volume})
}

// Monitor queues the start or end of listening to a phone on hook.
func (w *wire) Monitor(on bool, at int64) { w.control(portwire.Control{T: &at, Monitor: &on}) }

// Ping queues a ping. With no room for it the telephone is not answering anyway.
func (w *wire) Ping() { w.push(&outgoing{ping: true}, wireBacklog) }

func (w *wire) control(c portwire.Control) {
	if !w.push(&outgoing{text: c.Encode()}, wireBacklog) {
		w.Close()
	}
}

// WriteFrame queues audio, unless the telephone is too far behind.
func (w *wire) WriteFrame(f *media.Frame) {
	var frame outgoing
	portwire.EncodeAudio(&frame.audio, f)
	w.push(&frame, audioBacklog)
}

// Close ends the socket once what is queued has been sent.
func (w *wire) Close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.closed = true
	w.notify()
}

// Replaced has the goodbye say that another telephone took the port, so that
// this one does not take it back.
func (w *wire) Replaced() { w.replaced.Store(true) }

func (w *wire) push(frame *outgoing, limit int) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed || len(w.queue) >= limit {
		return false
	}
	w.queue = append(w.queue, *frame)
	w.notify()
	return true
}

func (w *wire) notify() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// take waits for news, and swaps the queue for the spent one.
func (w *wire) take(spent []outgoing) (frames []outgoing, closed bool) {
	<-w.wake
	w.mu.Lock()
	defer w.mu.Unlock()
	frames, w.queue = w.queue, spent[:0]
	return frames, w.closed
}

// sendTo writes the queue to conn until either ends, and closes conn.
func (w *wire) sendTo(conn *websocket.Conn) {
	defer func() { _ = conn.CloseNow() }()
	// One timer serves every write; a context for each would allocate.
	stuck := time.AfterFunc(writeTimeout, func() { _ = conn.CloseNow() })
	defer stuck.Stop()
	var frames []outgoing
	for closed := false; !closed; {
		stuck.Stop()
		frames, closed = w.take(frames)
		stuck.Reset(writeTimeout)
		for i := range frames {
			if w.write(conn, &frames[i]) != nil {
				return
			}
		}
	}
	reason := "the port has closed"
	if w.replaced.Load() {
		reason = portwire.Replaced
	}
	_ = conn.Close(websocket.StatusGoingAway, reason)
}

func (w *wire) write(conn *websocket.Conn, o *outgoing) error {
	switch {
	case o.ping && w.relayed:
		return writeRelayedPing(context.Background(), conn)
	case o.ping:
		startPing(conn)
		return nil
	case o.text != nil:
		return conn.Write(context.Background(), websocket.MessageText, o.text)
	}
	return conn.Write(context.Background(), websocket.MessageBinary, o.audio[:])
}
