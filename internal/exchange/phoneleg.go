package exchange

import (
	"time"

	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// flashKey is how a hook flash arrives among the digits.
const flashKey = '!'

// A dead phone that is taken for a lifted handset would delay the callback,
// whereas a live one that is cleared by mistake is merely rung. So a leg with no
// call gets little patience.
const waitingTimeout = time.Minute

// phoneLeg is one SIP call between the adapter and a phone. It can outlive the
// policy's call that it was made for, and go on to carry another.
type phoneLeg struct {
	sipCall
	port *sipPort

	// handset marks a leg that stands for a lifted handset: it stays up whatever
	// it carries.
	handset bool
	// calledForHelp marks a leg that called for help: it stays up for the callback.
	calledForHelp bool
	rungFor       policy.CallID
	automatic     bool // rung with a request to answer by itself

	carries policy.Service
	routed  policy.Service // as far as the audio has been told
	probe   *probe         // the latest
	far     *leg           // the latest call that it carried

	alerted, progressed, answered bool
	recited, reciting             bool
}

func (p *sipPort) newLeg() *phoneLeg {
	leg := &phoneLeg{port: p}
	leg.sipCall = sipCall{
		line: p.line, keys: p.config.SIP.Keys, timeout: p.line.config.MediaTimeout,
		onEvent: leg.handle, onKey: leg.key, onDead: leg.silent,
	}
	return leg
}

func (l *phoneLeg) handle(event sip.Event) {
	switch event.Kind {
	case sip.MediaChanged:
		l.reportHold()
	case sip.Referred:
		l.port.transfer(l, event)
	case sip.Ended:
		l.ended()
	}
}

func (l *phoneLeg) onHold() bool {
	return l.answered && l.agreed.Codec != "" && (!l.agreed.Send || !l.agreed.Receive)
}

func (l *phoneLeg) reportHold() {
	if !l.closed {
		l.line.notify(policy.PhoneHeld{Phone: l.port.name, Call: l.carries.Call, Held: l.onHold()})
	}
}

// silent ends the leg of a phone that has died.
func (l *phoneLeg) silent() {
	l.line.log.Warn("a phone's audio has stopped", "port", l.port.name, "after", l.timeout)
	l.vanish()
}

func (l *phoneLeg) key(key byte) {
	name := l.port.name
	switch {
	case l.carries.Call != l.port.served.Call: // the held leg
	case key == flashKey:
		// A phone that flashes leaves its calls for us to keep apart.
		l.handset = true
		l.line.notify(policy.Flashed{Phone: name})
	default:
		l.line.notify(policy.Pressed{Phone: name, Key: key})
	}
}

// waits reports whether the leg stays up with no call to carry.
func (l *phoneLeg) waits(service policy.Service) bool {
	return l.handset || (l.answered && service.Tone == policy.WarningTone) ||
		(l.calledForHelp && l.answered && service.Tone != policy.BusyTone)
}

// carry gives the leg a service, answering it as soon as there is a reason to.
func (l *phoneLeg) carry(service policy.Service) error {
	g := l.line.legs[service.Call]
	l.carries = service
	if g != nil {
		l.far = g
		g.follow(&l.sipCall, l.port.name)
		l.calledForHelp = l.calledForHelp || (!g.incoming && g.rank.ForHelp())
	}
	if err := l.signal(g); err != nil {
		return err
	}
	if l.stream == nil {
		return nil
	}
	l.setTimeout(g)
	if g != nil && g.id == l.rungFor && g.kind == policy.OrdinaryCall && l.port.config.SIP.LineSequence {
		l.recite(g)
	} else if l.reciting {
		l.reciting = false
		l.party.Play(nil, nil)
	}
	if !l.reciting {
		l.port.route(l.party, l.routed, service)
		l.routed = service
	}
	return nil
}

// signal passes on the progress of the call that the phone dialled.
func (l *phoneLeg) signal(g *leg) error {
	switch {
	case l.answered:
	case l.handset || (g != nil && !g.answered.IsZero()):
		l.answered = true
		return l.answer()
	case l.carries.EarlyMedia && !l.progressed:
		l.progressed = true
		if err := l.openAudio(); err != nil {
			return err
		}
		l.Progress(l.stream.Port())
	case l.carries.Tone == policy.RingbackTone && !l.alerted:
		l.alerted = true
		l.Ring()
	}
	return nil
}

func (l *phoneLeg) setTimeout(g *leg) {
	timeout := min(l.line.config.MediaTimeout, waitingTimeout)
	if g != nil {
		timeout = g.mediaTimeout()
	}
	if timeout != l.timeout {
		if l.timeout = timeout; l.agreed.Remote.IsValid() {
			l.configure()
		}
	}
}

// recite plays the line's sequence, once, before the phone joins the call.
func (l *phoneLeg) recite(g *leg) {
	if l.recited {
		return
	}
	l.recited, l.reciting = true, true
	l.party.Play(phoneport.NewRecital(l.line.config.Region, l.line.callerID(g, l.port.config)), func() {
		l.post(func() {
			l.reciting = false
			l.port.thaw()
		})
	})
}

// refusal is the SIP status for a leg that is dropped before its answer.
func (l *phoneLeg) refusal() int {
	switch {
	case l.far == nil && (l.port.config.Dedicated || l.port.served.Tone == policy.CongestionTone):
		return statusForbidden
	case l.far == nil:
		return statusBusy
	}
	switch status := l.far.failure; {
	case status == 401 || status == 407: // the line's credentials, not the phone's
		return statusForbidden
	case status < 400 || status == 487:
		return statusUnavailable
	default:
		return status
	}
}
