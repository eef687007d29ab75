package contactid

import (
	"context"
	"errors"
	"sync"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
)

const (
	// A receiver may try other formats' handshakes first.
	handshakeWait = 30_000 * ms
	// The message starts 250 to 300 ms after the handshake, whose end takes a dropout to notice.
	leadIn = 250*ms - longestDropout
	// Tones and pauses may each be 50 to 60 ms.
	keyTime = 55 * ms
	// The standard's 1.25 s, and a round trip through a network.
	kissOffWait    = 1750 * ms
	longestKissOff = 1500 * ms
	attempts       = 4
	// A far end that suppresses silence sends nothing after a tone.
	starvation = 100 * ms
)

var (
	errNoHandshake = errors.New("no Contact ID handshake came in 30 s")
	errNoKissOff   = errors.New("the Contact ID receiver acknowledged none of 4 attempts")
)

// Script waits for a receiver's handshake and sends it m. It returns nil only
// once the receiver has acknowledged the message.
func Script(m Message) exchange.Script {
	return func(ctx context.Context, session *exchange.Session) error {
		if err := m.Validate(); err != nil {
			return err
		}
		s := newSender(m)
		session.Listen(s)
		defer session.Listen(nil)
		return s.outcome(session.Play(ctx, s))
	}
}

// sender is a panel's side of the protocol: a source that ends when the
// exchange is over, and a sink for the receiver's audio. It has no clock but
// the samples that are taken from it.
type sender struct {
	mu       sync.Mutex
	message  media.Clip
	listener listener

	now          int
	lastHeard    int
	attempt      int
	unsent       media.Clip // of this attempt
	deadline     int        // of the present wait
	acknowledged bool
}

func newSender(m Message) *sender {
	return &sender{message: keyTones(m.keys()), deadline: handshakeWait}
}

// keyTones returns valid keys, with tones and pauses of one length.
func keyTones(keys string) media.Clip {
	clip := make(media.Clip, (2*len(keys)-1)*keyTime)
	for i, key := range keys {
		tone, _ := media.DTMF(string(key))
		tone.Fill(clip[2*i*keyTime:][:keyTime])
	}
	return clip
}

func (s *sender) WriteFrame(f *media.Frame) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastHeard = s.now
	s.listener.hear(f)
	// A kiss-off that comes during a repeat was delayed, and is still good.
	sentOnce := s.attempt > 1 || s.attempt == 1 && len(s.unsent) == 0
	if sentOnce && !s.acknowledged && s.listener.tone.isKissOff() {
		s.acknowledged, s.unsent, s.deadline = true, nil, s.now+longestKissOff
	}
}

func (s *sender) Fill(dst []int16) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.now-s.lastHeard >= starvation {
		s.listener.endTone()
	}
	if !s.advance() {
		return 0
	}
	n := copy(dst, s.unsent)
	clear(dst[n:])
	s.unsent, s.now = s.unsent[n:], s.now+len(dst)
	return len(dst)
}

// advance starts an attempt if one is due, and reports whether the exchange goes on.
func (s *sender) advance() bool {
	sounding := s.listener.tone.pitch == low
	switch {
	case s.acknowledged:
		return sounding && s.now < s.deadline
	case s.attempt == 0 && s.listener.handshake:
		s.send(leadIn)
	case s.now < s.deadline:
	case sounding && s.now < s.deadline+shortestKissOff: // it may prove to be a kiss-off
	case s.attempt == 0 || s.attempt == attempts:
		return false
	default:
		s.send(0)
	}
	return true
}

func (s *sender) send(pause int) {
	s.attempt++
	s.unsent = append(make(media.Clip, pause), s.message...)
	s.deadline = s.now + len(s.unsent) + kissOffWait
}

// outcome judges an exchange that has ended, or that interruption cut short.
func (s *sender) outcome(interruption error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.acknowledged:
		return nil
	case interruption != nil:
		return interruption
	case s.attempt == 0:
		return errNoHandshake
	}
	return errNoKissOff
}
