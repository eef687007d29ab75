package exchange

import (
	"slices"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

const bindingBucket = "bindings"

// SIPPortConfig describes a port whose phone registers with the adapter.
type SIPPortConfig struct {
	Password string
	Dialect  sip.Dialect
	Keys     media.KeyMode
	// LineSequence plays the analog line's sequence when it answers an ordinary call.
	LineSequence bool
}

// sipPort makes a SIP phone look like any other to the policy. The phone is
// off hook while it has a leg; a second leg is a held or a consultation call.
// All of its state belongs to the line's goroutine.
type sipPort struct {
	station
	phone    *sip.Phone
	contacts []string
	plugged  bool
	lamp     bool
	closed   bool

	legs    []*phoneLeg // oldest first
	ringing *phoneLeg
	monitor *monitorLeg
	// unmonitorable is a call in which monitoring the phone has failed.
	unmonitorable policy.CallID
	// frozen holds the legs as they are while a transfer is being decided.
	frozen bool
}

func (p *sipPort) configure(config PortConfig) (err error) {
	p.config = config
	l, settings := p.line, config.SIP
	if p.phone != nil {
		return p.phone.Update(settings.Password, settings.Dialect)
	}
	var stored []sip.Binding
	l.load(bindingBucket, p.name, &stored)
	p.phone, err = l.exchange.options.Agent.AddPhone(sip.PhoneConfig{
		User: p.name, Password: settings.Password, Dialect: settings.Dialect, Bindings: stored,
		OnCall:     func(call *sip.Call) { l.mailbox.post(func() { p.calls(call) }) },
		OnBindings: func(bindings []sip.Binding) { l.mailbox.post(func() { p.registered(bindings) }) },
	})
	if err == nil && len(stored) > 0 {
		p.registered(stored) // the registrar reports any that have expired
	}
	return err
}

func (p *sipPort) registered(bindings []sip.Binding) {
	if p.closed {
		return
	}
	if len(bindings) > 0 {
		p.line.save(bindingBucket, p.name, bindings)
	} else {
		p.line.exchange.options.Store.Delete(bindingBucket, p.name)
	}
	p.contacts = nil
	for _, binding := range bindings {
		p.contacts = append(p.contacts, binding.Contact)
	}
	p.updatePresence(p.line.notify)
}

// updatePresence tells the policy if the phone has come or gone. One that calls
// without being registered is there for as long as its call.
func (p *sipPort) updatePresence(tell func(policy.Event)) {
	present := len(p.contacts) > 0 || len(p.legs) > 0
	if present == p.plugged {
		return
	}
	if p.plugged = present; present {
		p.publish(Event{Kind: PortAttached})
		tell(policy.Plugged{Phone: p.name})
	} else {
		p.publish(Event{Kind: PortDetached})
		tell(policy.Unplugged{Phone: p.name})
	}
}

// calls takes an INVITE from the phone.
func (p *sipPort) calls(call *sip.Call) {
	if p.closed {
		call.Reject(statusUnavailable)
		return
	}
	leg := p.newLeg()
	leg.adopt(call)
	leg.handset = call.Callee() == handsetCode
	// The policy must know the phone before a leg of it is put to use.
	p.frozen = true
	p.add(leg)
	p.updatePresence(p.line.notify)
	if leg.handset {
		p.dropAllBut(leg)
		p.line.notify(policy.Lifted{Phone: p.name})
	} else {
		p.dialled(call.Callee())
	}
	p.thaw()
}

// dialled moves the phone to its newest leg if dialling leaves it in the call that
// it had: the old leg may be one that the phone has forgotten.
func (p *sipPort) dialled(number string) {
	old := p.carrier()
	err := p.line.step(policy.Dialled{Phone: p.name, Number: number})
	if in := old.carries.Call; err == nil && number != "" && in != 0 && in == p.served.Call {
		p.drop(old)
	}
}

// thaw applies what the policy decided while the legs were frozen.
func (p *sipPort) thaw() {
	p.frozen = false
	p.arrange()
	p.line.notify(policy.Tick{}) // carries out any follow-up
}

func (p *sipPort) add(leg *phoneLeg) {
	if p.legs = append(p.legs, leg); len(p.legs) == 1 {
		p.probe.Hook(true)
		p.publish(Event{Kind: PortLifted})
	}
}

func (p *sipPort) dropAllBut(keep *phoneLeg) {
	for _, leg := range slices.Clone(p.legs) {
		if leg != keep {
			p.drop(leg)
		}
	}
}

func (p *sipPort) drop(leg *phoneLeg) {
	leg.end(leg.refusal())
	p.legs = slices.DeleteFunc(p.legs, func(other *phoneLeg) bool { return other == leg })
	if len(p.legs) == 0 {
		p.probe.Hook(false)
		p.publish(Event{Kind: PortHungUp})
	}
}

// leave drops a leg, and tells the policy that the phone is out of its call.
func (p *sipPort) leave(leg *phoneLeg, tell func(policy.Event)) {
	p.drop(leg)
	if len(p.legs) > 0 {
		tell(policy.Released{Phone: p.name, Call: leg.carries.Call})
		return
	}
	tell(policy.HungUp{Phone: p.name})
	p.updatePresence(tell)
}

func (p *sipPort) hangUp() {
	p.dropAllBut(nil)
	p.updatePresence(p.line.followUp)
}

func (p *sipPort) serve(now policy.Service) {
	p.record(now)
	p.arrangeMonitor()
	if !p.frozen {
		p.arrange()
	}
}

// arrange fits the phone's legs to its service. One leg carries the service,
// one may keep the held call, and the rest have no further use.
func (p *sipPort) arrange() {
	service, carrier := p.served, p.carrier()
	if service.Monitor {
		service, carrier = policy.Service{}, nil // the monitor has a leg of its own
	}
	for _, leg := range slices.Clone(p.legs) {
		switch {
		case leg == carrier:
		case leg.carries.Call != 0 && leg.carries.Call == service.Held:
			_ = leg.carry(policy.Service{Call: service.Held}) // only an answer can fail
		default:
			p.drop(leg)
		}
	}
	switch {
	case carrier == nil:
		if service.Held != 0 && len(p.legs) > 0 { // the other call is over
			p.line.followUp(policy.Released{Phone: p.name})
		}
	case (service.Call == 0 && !carrier.waits(service)) || carrier.carry(service) != nil:
		p.leave(carrier, p.line.followUp)
	}
	p.ring()
}

// carrier picks the leg for the service: the one already in its call, or else
// the newest that is not needed for the held call.
func (p *sipPort) carrier() *phoneLeg {
	service := p.served
	var spare *phoneLeg
	for _, leg := range p.legs {
		switch in := leg.carries.Call; {
		case in != 0 && in == service.Call:
			return leg
		case leg.handset || in == 0 || in != service.Held:
			spare = leg
		}
	}
	if spare == nil && service.Call != 0 && len(p.legs) > 0 {
		return p.legs[0] // a callback needs it more than the held call does
	}
	return spare
}

// transfer carries out the phone's REFER.
func (p *sipPort) transfer(leg *phoneLeg, refer sip.Event) {
	order := policy.Transferred{Phone: p.name, Call: leg.carries.Call, To: refer.Target}
	for _, other := range p.legs {
		if other.Call == refer.Replaces {
			order.With = other.carries.Call
		}
	}
	// The phone must hear the result before its legs are cleared.
	p.frozen = true
	if err := p.line.step(order); err != nil {
		leg.ReferResult(statusForbidden)
	} else {
		leg.ReferResult(statusOK)
		leg.handset, leg.calledForHelp = false, false
	}
	p.thaw()
}

func (p *sipPort) status() PortStatus {
	status := p.describe("sip", p.plugged, len(p.legs) > 0)
	status.Contacts = p.contacts
	return status
}

func (p *sipPort) close() {
	p.closed = true
	p.stopMonitor()
	p.stopRinging()
	p.dropAllBut(nil)
	if p.phone != nil {
		p.phone.Close()
	}
}
