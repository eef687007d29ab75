package exchange

import (
	"context"
	"sync"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// A script that falls this many keys behind loses the newer ones.
const keyBacklog = 64

// Script is a feature's part in a call. It runs in a goroutine of its own, and
// ctx ends when the call does or a person takes it over.
type Script func(ctx context.Context, s *Session) error

// Session is the adapter as one party to a call. It is safe for concurrent use.
type Session struct {
	line  *Line
	call  policy.CallID
	port  string
	far   sip.Identity
	party *media.Party
	keys  chan byte
	// message is the order for a report's script, and aside the far end if only that hears it.
	message *policy.PlayMessage
	aside   *media.Party

	mu       sync.Mutex
	listener media.Sink
	dtmf     media.DTMFDetector
}

func (g *leg) newSession() *Session {
	s := &Session{line: g.line, call: g.id, far: g.far, port: g.port, keys: make(chan byte, keyBacklog)}
	s.party = media.NewParty(g.line.exchange.options.Clock, (*sessionEar)(s))
	return s
}

// run starts a script in place of whatever the call was doing.
func (g *leg) run(script Script) { g.runAs(g.newSession(), script) }

func (g *leg) runAs(s *Session, script Script) {
	g.stopTask()
	s.party.Join(g.room)
	g.stopTask = g.line.perform(s, script, func() { g.stopTask() })
}

// perform runs a script until it is cancelled, or else tidies up and tells the policy of its end.
func (l *Line) perform(s *Session, script Script, tidy func()) (cancel func()) {
	ctx, stop := context.WithCancel(context.Background())
	l.exchange.scripts.Go(func() {
		err := s.guard(ctx, script)
		l.mailbox.post(func() {
			if ctx.Err() != nil {
				return
			}
			tidy()
			if err != nil {
				l.log.Warn("the adapter's part in a call failed", "call", s.call, "error", err)
			}
			l.notify(policy.MessageEnded{Call: s.call, Failed: err != nil, Aside: s.aside != nil})
		})
	})
	return func() {
		stop()
		s.party.Close()
	}
}

// guard keeps a fault in a script to its own call.
func (s *Session) guard(ctx context.Context, script Script) (err error) {
	defer contain(func(fault error) {
		logFault(s.line.log, fault)
		err = errFault
	})
	return script(ctx, s)
}

// Line returns the line that the call is on.
func (s *Session) Line() *Line { return s.line }

// Caller returns the other party: who called, or the number that was called.
func (s *Session) Caller() sip.Identity { return s.far }

// Port returns the phone that was summoned, or that dialled a service.
func (s *Session) Port() string { return s.port }

// WriteFrame says 20 ms of a live voice. It may call a listener before it returns.
func (s *Session) WriteFrame(f *media.Frame) { s.party.WriteFrame(f) }

// Play says a source to the others, and returns at its end or at that of ctx.
func (s *Session) Play(ctx context.Context, source media.Source) error {
	if s.aside != nil {
		return s.playAside(ctx, source)
	}
	clock := s.line.exchange.options.Clock
	p := &playing{party: s.party, source: source, done: make(chan struct{})}
	clock.Add(p)
	defer clock.Remove(p)
	select {
	case <-p.done:
		return p.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// playing feeds a source to a party, on the clock's goroutine.
type playing struct {
	party  *media.Party
	source media.Source
	frame  media.Frame
	done   chan struct{}
	err    error // set before done closes
}

func (p *playing) Tick() {
	if p.source == nil {
		return
	}
	n := p.source.Fill(p.frame[:])
	if n > 0 {
		clear(p.frame[n:])
		p.party.WriteFrame(&p.frame)
	}
	if n < media.FrameSamples {
		p.source = nil
		close(p.done)
	}
}

// Listen passes what the others say to a sink, or to none if it is nil. Frames
// come only while somebody sends audio.
func (s *Session) Listen(sink media.Sink) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.listener = sink
}

// Keys gives the keys that the others press, however they are sent.
func (s *Session) Keys() <-chan byte { return s.keys }

type sessionEar Session

func (e *sessionEar) WriteFrame(f *media.Frame) {
	if listener := e.findKeys(f); listener != nil {
		listener.WriteFrame(f)
	}
}

func (e *sessionEar) findKeys(f *media.Frame) (listener media.Sink) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.dtmf.Detect(f[:], func(key byte) {
		select {
		case e.keys <- key:
		default:
		}
	})
	return e.listener
}

// OpenMicrophone connects the line's hands-free phones with their speakers
// off, and reports whether there was one. The policy allows it only in a silent
// report or an attended call.
func (s *Session) OpenMicrophone() bool {
	return s.line.ask(func() error { return s.line.step(policy.Monitor{Call: s.call}) }) == nil
}

// SetSpeaker lets the phones of OpenMicrophone hear the call, or not.
func (s *Session) SetSpeaker(on bool) {
	s.line.tell(policy.Monitor{Call: s.call, Speaker: on, SpeakerOnly: true})
}
