package handset

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

const (
	writeTimeout = 5 * time.Second
	// longestCatchUp bounds the audio that is sent in a rush after a stall.
	longestCatchUp = 200 * time.Millisecond
)

// message is one read from the socket.
type message struct {
	kind websocket.MessageType
	data []byte
	err  error
	conn *websocket.Conn // instead of a read: the line is back
}

func (p *Phone) serve() {
	defer close(p.done)
	// In an emergency call the port keeps the last telephone's hook until it is told another.
	_ = p.sendHook(p.now()) // a socket that fails this also fails its first read
	for {
		err := p.converse()
		if err == nil {
			return
		}
		if wasReplaced(err) {
			err = ErrReplaced
		}
		if !p.options.Reconnect || errors.Is(err, ErrReplaced) {
			p.err = fmt.Errorf("line to port %q lost: %w", p.options.Port, err)
			return
		}
		if !p.reconnect(err) {
			return
		}
	}
}

// converse serves one socket until it fails or the phone is closed.
func (p *Phone) converse() error {
	incoming := make(chan message)
	go read(p.conn, incoming)
	if p.options.Reconnect {
		ctx, stop := context.WithCancel(context.Background())
		defer stop()
		go keepAlive(ctx, p.conn)
	}
	err := p.run(incoming)
	go func() {
		for range incoming { // the reader must go on to see the adapter's goodbye
		}
	}()
	_ = p.conn.Close(websocket.StatusNormalClosure, "") // it may be gone already
	return err
}

func read(conn *websocket.Conn, incoming chan<- message) {
	defer close(incoming)
	for {
		kind, data, err := conn.Read(context.Background())
		incoming <- message{kind: kind, data: data, err: err}
		if err != nil {
			return
		}
	}
}

// run does all the sending and makes all the callbacks. An idle phone has no
// timer.
func (p *Phone) run(incoming <-chan message) error {
	var tick <-chan time.Time
	var frameDue time.Time
	for {
		var err error
		select {
		case <-p.closing:
			_ = p.flush() // unplugging says the same as a hang-up that fails
			return nil
		case <-p.wake:
		case m := <-incoming:
			if p.conn != nil {
				err = p.receive(m)
			} else if p.resume(m) {
				return nil
			}
		case <-tick:
			tick, frameDue = nil, frameDue.Add(media.FrameTime)
			err = p.speak()
		}
		if err == nil {
			err = p.flush()
		}
		if err != nil {
			return err
		}
		if tick != nil {
			continue
		}
		if !p.busy() {
			frameDue = time.Time{}
			continue
		}
		if time.Since(frameDue) > longestCatchUp {
			frameDue = time.Now()
		}
		tick = time.After(time.Until(frameDue))
	}
}

func (p *Phone) busy() (busy bool) {
	p.locked(func() { busy = p.terminal.Active() || p.voice != nil && p.live() })
	return busy
}

func (p *Phone) receive(m message) error {
	if m.err != nil {
		return m.err
	}
	if m.kind == websocket.MessageBinary {
		return p.hear(m.data)
	}
	control, err := portwire.Parse(m.data)
	if err != nil {
		return err
	}
	p.locked(func() {
		for _, s := range control.Signals() {
			p.reversed = s.Kind == phoneport.Reverse || p.reversed && s.Kind != phoneport.Normal
			p.terminal.Signal(p.onOurClock(s))
		}
	})
	if control.Monitor != nil {
		p.setMonitored(*control.Monitor)
	}
	return nil
}

func (p *Phone) setMonitored(on bool) {
	var was bool
	p.locked(func() { was, p.monitored = p.monitored, on })
	if was != on && p.options.OnMonitor != nil {
		p.options.OnMonitor(on)
	}
}

// live reports whether the microphone and the earpiece work.
func (p *Phone) live() bool { return p.monitored || p.terminal.Lifted() }

// onOurClock dates a signal by its arrival, except that a ring keeps the
// length that the adapter gave it.
func (p *Phone) onOurClock(s phoneport.Signal) phoneport.Signal {
	sent, ring := s.At, &p.lastRing
	s.At = p.now()
	switch {
	case s.Kind == phoneport.RingOn:
		ring.sent, ring.heard = sent, s.At
	case s.Kind == phoneport.RingOff && ring.sent >= 0 && sent >= ring.sent:
		s.At = ring.heard + sent - ring.sent
	}
	return s
}

func (p *Phone) hear(data []byte) error {
	var frame media.Frame
	if err := portwire.DecodeAudio(data, &frame); err != nil {
		return err
	}
	var live bool
	p.locked(func() {
		p.terminal.Hear(&frame)
		live = p.live()
	})
	if live && p.options.Ear != nil {
		p.options.Ear.WriteFrame(&frame)
	}
	return nil
}

// speak sends 20 ms of DTMF or speech, if there is any.
func (p *Phone) speak() error {
	var frame media.Frame
	var sounding bool
	p.locked(func() { sounding = p.terminal.Speak(&frame) || p.fillVoice(&frame) })
	// The hook change that made this audio possible goes first.
	if err := p.flush(); err != nil || !sounding {
		return err
	}
	var data [portwire.AudioBytes]byte
	portwire.EncodeAudio(&data, &frame)
	return p.write(websocket.MessageBinary, data[:])
}

func (p *Phone) fillVoice(frame *media.Frame) bool {
	if p.voice == nil || !p.live() {
		return false
	}
	n := p.voice.Fill(frame[:])
	if n < len(frame) {
		clear(frame[n:])
		p.voice = nil
	}
	return n > 0
}

// flush sends the terminal's hook changes and reports its events.
func (p *Phone) flush() (err error) {
	var events []Event
	p.locked(func() { events = p.terminal.Events() })
	for _, e := range events {
		if e.Kind == phoneport.OffHook || e.Kind == phoneport.OnHook {
			p.loopClosed = e.Kind == phoneport.OffHook
			if err == nil { // the rest are still noted, for when the line is back
				err = p.sendHook(e.At)
			}
		}
		if p.options.OnEvent != nil {
			p.options.OnEvent(e)
		}
	}
	return err
}

func (p *Phone) sendHook(at int64) error {
	return p.write(websocket.MessageText, portwire.FromHook(p.loopClosed, at).Encode())
}

func (p *Phone) write(kind websocket.MessageType, data []byte) error {
	if p.conn == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), writeTimeout)
	defer cancel()
	return p.conn.Write(ctx, kind, data)
}
