package exchange

import (
	"sync/atomic"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

const (
	// Many phones send 180 just before they answer by themselves. One that goes
	// on ringing is making the very sound that must be avoided.
	longestMonitorRing = 900 * time.Millisecond
	monitorAnswerTime  = 4 * time.Second
)

// monitorLeg is a call to a hands-free SIP phone that nobody has lifted. It is
// not among the port's legs, so the phone counts as on hook.
type monitorLeg struct {
	*phoneLeg
	call    policy.CallID
	speaker speakerSwitch
	ringing bool
}

// speakerSwitch passes audio only while it is on. A stream that is given none
// sends silence.
type speakerSwitch struct {
	to media.Sink
	on atomic.Bool
}

func (s *speakerSwitch) WriteFrame(f *media.Frame) {
	if s.on.Load() {
		s.to.WriteFrame(f)
	}
}

// arrangeMonitor sees that the phone is monitored for the right call, or for none.
func (p *sipPort) arrangeMonitor() {
	service := p.served
	if p.monitor != nil && (!service.Monitor || p.monitor.call != service.Call) {
		p.stopMonitor()
	}
	if !service.Monitor {
		return
	}
	if p.monitor == nil {
		p.stopRinging()
		if service.Call == p.unmonitorable || p.startMonitor(p.line.legs[service.Call]) != nil {
			p.line.followUp(policy.Declined{Phone: p.name, Call: service.Call})
			return
		}
	}
	p.monitor.speaker.on.Store(!service.Deaf)
}

func (p *sipPort) startMonitor(g *leg) error {
	if g == nil {
		return policy.ErrNoMicrophone
	}
	m := &monitorLeg{phoneLeg: p.newLeg(), call: g.id}
	m.timeout, m.onEvent, m.onKey = g.mediaTimeout(), m.handle, m.pickUp
	m.onDead = func() { m.fail("its audio has stopped") }
	if err := m.openAudio(); err != nil {
		return err
	}
	hooks := m.hooks()
	hooks.SignalledOnly = true // no sound in the room may turn the speaker on
	m.stream.Notify(hooks)
	m.party.Close()
	m.speaker.to = m.stream
	m.party = media.NewParty(p.line.exchange.options.Clock, &m.speaker)
	m.stream.Receive(media.Amplify(m.party, p.config.HandsFreeGain))
	m.expectAnswer(monitorAnswerTime, "it did not answer")
	p.monitor = m
	err := m.dial(p.phone, sip.Invite{To: p.name, From: &g.far, AutoAnswer: true})
	g.follow(&m.sipCall, p.name)
	return err
}

func (p *sipPort) stopMonitor() {
	if p.monitor != nil {
		p.monitor.end(statusUnavailable)
		p.monitor = nil
	}
}

func (m *monitorLeg) handle(event sip.Event) {
	switch {
	case event.Kind == sip.Ringing && !m.ringing:
		m.ringing = true
		m.expectAnswer(longestMonitorRing, "it rang instead of answering: allow auto-answer on the phone")
	case event.Kind == sip.Answered:
		m.answered = true
		m.line.withLeg(m.call, func(g *leg) { m.party.Join(g.room) })
	case event.Kind == sip.Referred:
		m.ReferResult(statusForbidden)
	case event.Kind == sip.Ended && m.answered:
		m.fail("it hung up")
	case event.Kind == sip.Ended:
		m.fail("it refused the call")
	}
}

// pickUp takes a key for the lifting that a SIP phone in a call cannot signal.
func (m *monitorLeg) pickUp(key byte) {
	p, leg := m.port, m.phoneLeg
	if !m.answered {
		return
	}
	p.monitor, p.frozen = nil, true
	leg.onEvent, leg.onKey, leg.onDead = leg.handle, leg.key, leg.silent
	leg.carries, leg.routed = policy.Service{Call: m.call}, policy.Service{Call: m.call}
	m.speaker.on.Store(true)
	m.stream.Notify(m.hooks())
	m.stream.Receive(m.party)
	p.add(leg)
	p.line.notify(policy.Lifted{Phone: p.name})
	p.thaw()
	if !leg.closed && key != flashKey {
		leg.key(key)
	}
}

func (m *monitorLeg) expectAnswer(within time.Duration, otherwise string) {
	time.AfterFunc(within, func() {
		m.post(func() {
			if !m.answered {
				m.fail(otherwise)
			}
		})
	})
}

// fail leaves the phone in peace for the rest of the call: another try could
// make it ring again.
func (m *monitorLeg) fail(why string) {
	p := m.port
	p.stopMonitor()
	p.unmonitorable = m.call
	p.publish(Event{Kind: Alarm, Call: m.call, Detail: "the hands-free phone cannot be heard: " + why})
	p.line.notify(policy.Declined{Phone: p.name, Call: m.call})
}
