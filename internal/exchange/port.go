package exchange

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ata/ata/internal/scope"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

// port is a phone of any kind. Its methods run on the line's goroutine.
type port interface {
	// configure puts a new port into service, or changes one in place.
	configure(PortConfig) error
	owner() *Line
	inUse() bool
	serve(policy.Service)
	// ping has the port say soon whether its phone is quiet.
	ping()
	// hangUp clears a phone that has answered by itself.
	hangUp()
	setLamp(on bool)
	identity() sip.Identity
	ownNumber() string
	status() PortStatus
	close()
}

var tones = map[policy.Tone]ringcadence.Tone{
	policy.DialTone:        ringcadence.Dial,
	policy.RingbackTone:    ringcadence.Ringback,
	policy.BusyTone:        ringcadence.Busy,
	policy.CongestionTone:  ringcadence.Congestion,
	policy.WarningTone:     ringcadence.Warning,
	policy.HowlerTone:      ringcadence.Howler,
	policy.CallWaitingTone: ringcadence.CallWaiting,
	policy.WaitingTone:     ringcadence.Waiting,
}

// station is what ports of every kind have in common.
type station struct {
	line   *Line
	name   string
	config PortConfig
	served policy.Service
	probe  *scope.Probe
	heard  *scope.Recording // of the call that the phone is in
}

func newStation(l *Line, config PortConfig) station {
	kind := scope.Analog
	if config.SIP != nil {
		kind = scope.SIP
	}
	return station{line: l, name: config.Name, config: config, probe: scope.NewProbe(config.Name, kind)}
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
	if now.Overlay == before.Overlay && (now.Tone == before.Tone || now.Overlay != 0) {
		return
	}
	if g := s.line.legs[now.Overlay]; g != nil {
		party.Play(g.overlay(), nil)
	} else if tone, ok := tones[now.Tone]; ok {
		party.Play(s.line.config.Region.Tone(tone), nil)
	} else {
		party.Play(nil, nil)
	}
}

// record keeps the new service, announces what changed and returns the old one.
func (s *station) record(now policy.Service) (before policy.Service) {
	before, s.served = s.served, now
	s.showInScope(before, now)
	s.noteTalk(before, now)
	if now.Ring != 0 && now.Ring != before.Ring {
		s.publish(Event{Kind: PortRinging, Call: now.Ring})
	}
	if now.Call != 0 && (now.Call != before.Call || now.Muted != before.Muted || now.Monitor != before.Monitor) {
		s.line.withLeg(now.Call, func(g *leg) {
			if !slices.Contains(g.ports, s.name) {
				g.ports = append(g.ports, s.name)
			}
		})
		event := Event{Kind: PortConnected, Call: now.Call}
		if now.Muted {
			event.Detail = "muted"
		} else if now.Monitor {
			event.Detail = "hands-free"
		}
		s.publish(event)
	}
	return before
}

func (s *station) owner() *Line { return s.line }

// identity is how the phone appears to the line's other phones.
func (s *station) identity() sip.Identity {
	return sip.Identity{Number: cmp.Or(s.config.Extension, s.name), Name: s.name}
}

// ownNumber is the phone's own number, or else its line's.
func (s *station) ownNumber() string {
	if number := s.identity().Number; strings.Trim(number, "0123456789") == "" {
		return number
	}
	return s.line.config.Account.Number
}

// inUse reports whether a call or a person would notice if the port went.
func (s *station) inUse() bool { return s.served != policy.Service{} }

func (s *station) publish(e Event) {
	e.Port = s.name
	s.line.Publish(e)
}

// inEmergency reports whether the phone is in a call that must not be lost.
func (s *station) inEmergency() bool {
	g := s.line.legs[s.served.Call]
	return g != nil && g.rank.ForHelp()
}

func (s *station) describe(kind string, attached, offHook bool) PortStatus {
	role := "general"
	if s.config.Dedicated {
		role = "dedicated"
	}
	return PortStatus{
		Name: s.name, Type: kind, Role: role, Attached: attached, OffHook: offHook,
		Ringing: s.served.Ring != 0, Call: cmp.Or(s.served.Call, s.served.Ring), Tone: s.served.Tone,
		Monitored: s.served.Monitor,
	}
}
