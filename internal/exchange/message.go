package exchange

import (
	"context"
	"time"

	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
)

const (
	// The pause between passes of the message.
	messageGap = time.Second
	// Silence after the last pass lets it through the far end's buffers before the BYE.
	messageTail = 5 * media.FrameSamples
)

// Announcement is the script that plays a message some times over.
func Announcement(message media.Clip, repeats int) Script {
	return func(ctx context.Context, s *Session) error {
		passes := &firstPass{Source: message.Repeat(repeats, messageGap), left: len(message), done: func() { s.played(ctx, false) }}
		if err := s.Play(ctx, passes); err != nil {
			return err
		}
		return s.Play(ctx, make(media.Clip, messageTail).Repeat(1, 0))
	}
}

// firstPass is a source that says when its first samples have gone.
type firstPass struct {
	media.Source
	left int
	done func()
}

func (p *firstPass) Fill(dst []int16) int {
	n := p.Source.Fill(dst)
	if p.left > 0 && n >= p.left {
		p.done()
	}
	p.left -= n
	return n
}

// played tells the policy how far a report's message has come. It does not block.
func (s *Session) played(ctx context.Context, last bool) {
	if s.message == nil {
		return
	}
	s.line.mailbox.post(func() {
		if ctx.Err() == nil {
			s.line.notify(policy.Played{Call: s.call, Report: s.message.Report, Last: last})
		}
	})
}

func (g *leg) playMessage(order policy.PlayMessage) {
	delivery := g.line.delivery(order.Report)
	s := g.newSession()
	s.message = &order
	if order.Aside {
		g.runAside(s, delivery.Script)
		return
	}
	g.runAs(s, func(ctx context.Context, s *Session) error {
		if err := delivery.Script(ctx, s); err != nil || delivery.After == nil {
			return err
		}
		s.played(ctx, true)
		return delivery.After(ctx, s)
	})
}

// delivery returns the line's own for a rehearsal, which has no ID.
func (l *Line) delivery(id DeliveryID) Delivery {
	switch report := l.config.Report; {
	case id != 0:
		return l.deliveries[id]
	case len(report.Message) == 0: // a line with no report
		return Delivery{Script: Announcement(speech.WithPips(nil), 3)}
	default:
		return Delivery{Script: Announcement(report.Message, report.Repeats)}
	}
}

// runAside runs a script that only the far end hears, beside the call's own.
func (g *leg) runAside(s *Session, script Script) {
	g.stopAside()
	far := g.net.party
	s.aside = far
	cancel := g.line.perform(s, script, g.stopAside)
	g.aside = func() {
		cancel()
		far.Play(nil, nil)
	}
}

func (g *leg) stopAside() {
	if g.aside != nil {
		g.aside()
		g.aside = nil
	}
}

// playAside is Play for such a script.
func (s *Session) playAside(ctx context.Context, source media.Source) error {
	done := make(chan struct{})
	s.line.mailbox.post(func() {
		if ctx.Err() == nil {
			s.aside.Play(source, func() { close(done) })
		}
	})
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
