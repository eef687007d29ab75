package exchange

import (
	"context"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
)

// Monitored reports whether any hands-free phone is connected to the call on hook.
func (s *Session) Monitored() (found bool) {
	s.line.inspect(func() {
		for _, p := range s.line.ports {
			status := p.status()
			found = found || (status.Monitored && status.Call == s.call)
		}
	})
	return found
}

// FarKeys gives the keys that the far end presses from now on. Unlike Keys, it
// is deaf to an open microphone, so no sound in the room can pass for a command.
func (s *Session) FarKeys() <-chan byte {
	keys := make(chan byte, keyBacklog)
	s.line.inspect(func() { s.line.withLeg(s.call, func(g *leg) { g.farKeys = keys }) })
	return keys
}

func (g *leg) farKey(key byte) {
	defer g.line.notify(policy.FarKey{Call: g.id})
	select {
	case g.farKeys <- key:
	default: // no script asked, or it is far behind
	}
}

// PlayToFarEnd is Play for a sound that no phone may hear.
func (s *Session) PlayToFarEnd(ctx context.Context, clip media.Clip) {
	s.line.inspect(func() {
		if g := s.line.legs[s.call]; g != nil && g.net != nil && g.net.party != nil && g.aside == nil {
			g.net.party.Play(clip.Repeat(1, 0), nil)
		}
	})
	select {
	case <-time.After(clip.Duration()):
	case <-ctx.Done():
	}
}
