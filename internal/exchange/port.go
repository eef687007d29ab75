package exchange

import (
	"cmp"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
)

// port is a phone of any kind. Its methods run on the line's goroutine.
type port interface {
	serve(policy.Service)
	status() PortStatus
	close()
}

var tones = map[policy.Tone]ringcadence.Tone{
	policy.DialTone:        ringcadence.Dial,
	policy.RingbackTone:    ringcadence.Ringback,
	policy.BusyTone:        ringcadence.Busy,
	policy.CallWaitingTone: ringcadence.CallWaiting,
	policy.WaitingTone:     ringcadence.Waiting,
}

// station is what ports of every kind have in common.
type station struct {
	line   *Line
	config PortConfig
	served policy.Service
}

// route gives a phone's audio the room and tone that the service calls for.
func (s *station) route(party *media.Party, before, now policy.Service) {
	if now.Call != before.Call {
		party.Leave()
	}
	party.Mute(now.Muted)
	if now.Call != before.Call {
		s.line.withLeg(now.Call, func(g *leg) { party.Join(g.room) })
	}
	if now.Tone == before.Tone {
		return
	}
	if tone, ok := tones[now.Tone]; ok {
		party.Play(s.line.config.Region.Tone(tone), nil)
	} else {
		party.Play(nil, nil)
	}
}

// record keeps the new service, announces what changed and returns the old one.
func (s *station) record(now policy.Service) (before policy.Service) {
	before, s.served = s.served, now
	if now.Ring != 0 && now.Ring != before.Ring {
		s.publish(Event{Kind: PortRinging, Call: now.Ring})
	}
	if now.Call != 0 && (now.Call != before.Call || now.Muted != before.Muted) {
		event := Event{Kind: PortConnected, Call: now.Call}
		if now.Muted {
			event.Detail = "muted"
		}
		s.publish(event)
	}
	return before
}

func (s *station) publish(e Event) {
	e.Port = s.config.Name
	s.line.publish(e)
}

// inEmergency reports whether the phone is in a call that must not be lost.
func (s *station) inEmergency() bool {
	g := s.line.legs[s.served.Call]
	return g != nil && g.kind != policy.OrdinaryCall
}

func (s *station) describe(kind string, attached, offHook bool) PortStatus {
	role := "general"
	if s.config.Dedicated {
		role = "dedicated"
	}
	return PortStatus{
		Name: s.config.Name, Type: kind, Role: role, Attached: attached, OffHook: offHook,
		Ringing: s.served.Ring != 0, Call: cmp.Or(s.served.Call, s.served.Ring), Tone: s.served.Tone,
	}
}
