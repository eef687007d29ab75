package announce

import (
	"context"
	"slices"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/sip"
)

// speak brings the telephones up to date with the quakes, and reports whether
// that took a new announcement.
func (a *Announcer) speak(s *Settings, now time.Time) bool {
	news := a.collectNews(s, now)
	b, inProgress := compose(a.quakes, false, now)
	if !inProgress {
		b, inProgress = compose(a.quakes, true, now)
	}
	// A cancelled warning outranks a drill, but never silences another warning.
	for _, item := range news {
		if item.cancelled && (!inProgress || b.drill && !item.drill) {
			b, inProgress = item, true
		}
	}
	fresh := slices.ContainsFunc(news, func(item bulletin) bool { return b.drill || !item.drill })
	old := a.bulletin.Load()
	switch {
	case fresh:
		a.editions++
		b.edition, b.prompts = a.editions, s.Prompts
		a.bulletin.Store(&b)
		a.summon(s, &b)
	case inProgress && !old.cancelled && old.drill == b.drill:
		revised := *old
		revised.arrival = b.arrival
		a.bulletin.Store(&revised)
	}
	for _, item := range news {
		kind := EventWarning
		if item.cancelled {
			kind = EventCancelled
		}
		a.publish(kind, item.text(s.Japanese))
	}
	return fresh
}

// collectNews returns what people have yet to be told, and notes it as told.
func (a *Announcer) collectNews(s *Settings, now time.Time) (news []bulletin) {
	for _, q := range a.quakes {
		switch {
		case q.Cancelled && !q.retracted && q.Announced != quake.ClassUnknown:
			q.retracted = true
		case !q.Cancelled && q.class > q.Announced:
			q.Announced, q.announcedAt = q.class, now
			if !q.Drill {
				a.hold.restart(s.Hold)
			}
		default:
			continue
		}
		news = append(news, q.alone(now))
	}
	return news
}

// summon calls the ports that are not listening already; those that are hear
// the new edition in the call they have. The exchange replaces an older ring.
func (a *Announcer) summon(s *Settings, b *bulletin) {
	ports := slices.DeleteFunc(append([]string{}, s.Ports...), func(port string) bool { return a.listening[port] > 0 })
	a.exchange.Summon(exchange.Summons{
		Ports: ports, From: sip.Identity{Number: "quake", Name: b.text(s.Japanese)},
		Cadence: s.Cadence, AutoAnswer: true, Warning: true, For: s.RingFor,
		Script: a.tell, Progress: a.progress,
	})
}

// progress counts the hold from the moment the last telephone falls silent.
func (a *Announcer) progress(_ string, stage exchange.StationStage) {
	s, b := a.settings.Load(), a.bulletin.Load()
	if stage == exchange.StationDone && s != nil && s.HoldFromEnd && !b.drill && !b.cancelled {
		a.hold.restart(s.Hold)
	}
}

// tell is one telephone's announcement.
func (a *Announcer) tell(ctx context.Context, session *exchange.Session) error {
	port := session.Port()
	a.mu.Lock()
	a.listening[port]++
	for {
		a.mu.Unlock()
		v := &voice{latest: a.bulletin.Load}
		err := session.Play(ctx, v)
		a.mu.Lock()
		if err != nil || v.edition == a.bulletin.Load().edition {
			if a.listening[port]--; a.listening[port] == 0 {
				delete(a.listening, port)
			}
			a.mu.Unlock()
			return err
		}
	}
}
