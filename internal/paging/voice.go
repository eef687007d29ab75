package paging

import (
	"context"
	"fmt"
	"sync"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

func pips() media.Source { return speech.WithPips(nil).Repeat(1, 0) }

// listen returns a station's part: the recording, and then the live voice.
func (g *page) listen(recording media.Clip) exchange.Script {
	warning := speech.WithPips(nil)
	return func(ctx context.Context, s *exchange.Session) error {
		// The pips give a handset time to reach the ear, and warn of an open microphone.
		if (recording != nil || g.request.TalkBack) && s.Play(ctx, warning.Repeat(1, 0)) != nil {
			return nil
		}
		if recording != nil && s.Play(ctx, recording.Repeat(1, 0)) != nil || g.request.From == "" {
			return nil
		}
		party := g.join(s, g.request.TalkBack)
		defer party.Close()
		g.hearOnce.Do(func() { close(g.heard) })
		<-ctx.Done()
		return nil
	}
}

// join lets a phone hear the page's room and, if it is to be heard, speak there.
func (g *page) join(s *exchange.Session, heard bool) *media.Party {
	party := media.NewParty(g.clock, s)
	party.Join(g.room)
	if heard {
		s.Listen(party)
	}
	return party
}

// speak is the speaker's part. Pips say that somebody is listening.
func (g *page) speak(ctx context.Context, s *exchange.Session) error {
	defer g.end(speakerLeft)
	party := g.join(s, true)
	defer party.Close()
	g.callStations()
	for heard := g.heard; ; heard = nil {
		select {
		case <-heard:
			party.Play(pips(), nil)
		case <-g.over:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

// callSpeaker returns once the phone rings. It is never answered automatically,
// so that nobody's room is broadcast unasked.
func (g *page) callSpeaker() error {
	var (
		once           sync.Once
		refusal        error
		rung, answered bool
	)
	known := make(chan struct{})
	progress := func(port string, stage exchange.StationStage) {
		rung = rung || stage == exchange.StationCalled
		answered = answered || stage == exchange.StationListening
		once.Do(func() {
			if !rung && !answered {
				refusal = fmt.Errorf("%w: %s is %s", ErrSpeaker, port, stage)
			}
			close(known)
		})
		if !answered && stage != exchange.StationCalled {
			g.end(speakerAbsent)
		}
	}
	g.summon(exchange.Summons{
		Ports: []string{g.request.From}, From: sip.Identity{Number: "page", Name: "Speak to page"},
		Script: g.speak, Progress: progress,
	})
	select {
	case <-known:
	case <-g.over:
	}
	once.Do(func() {}) // orders the read below, and keeps later stages from writing
	return refusal
}

// Dialled returns what answers a code. The phone that dials it is the speaker,
// unless there is a recording and no talk-back: then it hears pips and is free.
func (p *Pager) Dialled(request Request, recording media.Clip) exchange.Script {
	return func(ctx context.Context, s *exchange.Session) error {
		request := request
		request.From = s.Port()
		g, err := p.prepare(request)
		if err != nil {
			return err
		}
		live := recording == nil || request.TalkBack
		if g.recording = recording; !live {
			g.request.From = ""
		}
		if err := p.admit(g); err != nil {
			return err
		}
		if live {
			return g.speak(ctx, s)
		}
		g.callStations()
		return s.Play(ctx, pips())
	}
}
