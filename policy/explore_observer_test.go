package policy

import (
	"fmt"
	"strings"
	"time"
)

// observer knows what was done to a line and what the line did: its settings,
// events and actions. It asks the line nothing, and takes no rank on trust.
type observer struct {
	*settings
	now     time.Time
	phones  []*seenPhone
	calls   []*seenCall
	reports []*seenReport
	// displaced holds the calls whose end the network has yet to confirm.
	displaced []CallID
	seenWindow
	broken *breach
}

// breach is a broken promise.
type breach struct{ promise, how string }

func (o *observer) breaks(promise, format string, args ...any) {
	if o.broken == nil {
		o.broken = &breach{promise, fmt.Sprintf(format, args...)}
	}
}

type seenPhone struct {
	name    string
	plugged bool
	// lifted means that a person has it, and automatic is the call that it answered with nobody there.
	lifted    bool
	automatic CallID
	heldLeg   CallID
	// quiet is from a ping that went unanswered, and pinged while one is out.
	quiet, pinged bool
	served        Service
	// unasked says that nobody answered its call at this phone. A hang-up that began before joined was not meant for that call.
	unasked bool
	joined  time.Time
	// restUntil is how long a phone that would not ring is left alone.
	restUntil time.Time
	// hotlineRest is a minute after the last call to its hotline.
	hotlineRest time.Time
	// calledForHelp lets callbacks reach it whatever its settings, and cutOff is such a call lost in a crash.
	calledForHelp, cutOff bool
	seenKeys
}

// isSIP goes by the name, as the policy is not told.
func (p *seenPhone) isSIP() bool { return strings.HasPrefix(p.name, "sip") }

func (p *seenPhone) offHook() bool { return p.lifted || p.automatic != 0 }

func (p *seenPhone) onHold() bool { return p.heldLeg != 0 && p.heldLeg != p.served.Held }

func (p *seenPhone) putDown() {
	p.lifted, p.automatic, p.heldLeg, p.quiet, p.pinged, p.seenKeys = false, 0, 0, false, false, seenKeys{}
}

type seenCall struct {
	id     CallID
	kind   Kind
	number string // an emergency number in its plain form
	// emergency is of the number. The centre's call is one from an emergency number, a listed one or a trusted claim.
	incoming, emergency, centre bool
	// expected says that it came in the window. A caller who is not known may then be a stranger who is the centre.
	expected, known, stranger, shared bool
	queuedAt                          time.Time

	alerting, earlyMedia, answered, farHeld bool
	// presumed says that a setting takes its early media for an answer.
	presumed                  bool
	gated, alarmed, comforted bool
	// attended is while the adapter answers it, and listening once it has been granted the microphones.
	attended, listening bool
	// into is the call whose audio it is in, and partner the last that it shared audio with.
	into, partner CallID
	// talked is set once a person has been in it, and left lists those who chose to leave.
	talked         bool
	left           []string
	message, aside playback
}

func (c *seenCall) outside() bool {
	return c.kind != ExtensionCall && c.kind != ServiceCall && c.kind != SummonsCall
}

// scripted reports whether the adapter is talking in it, other than to report.
func (c *seenCall) scripted() bool {
	return c.attended || (c.answered && (c.kind == ServiceCall || c.kind == SummonsCall))
}

// vital reports whether a person or the centre began it, with the other at its far end.
func (c *seenCall) vital() bool { return c.centre || (c.emergency && c.kind == EmergencyCall) }

func (o *observer) phone(name string) *seenPhone {
	return first(o.phones, func(p *seenPhone) bool { return p.name == name })
}

func (o *observer) call(id CallID) *seenCall {
	return first(o.calls, func(c *seenCall) bool { return c.id == id })
}

// hears reports whether a phone is in a call, or in one that is mixed with it.
func (o *observer) hears(p *seenPhone, c *seenCall) bool {
	in := o.call(p.served.Call)
	return in != nil && (in == c || in.id == c.into || in.into == c.id)
}

// has reports whether a phone hears a call or has it on hold.
func (o *observer) has(p *seenPhone, c *seenCall) bool {
	return o.hears(p, c) || (p.served.Held != 0 && (p.served.Held == c.id || p.served.Held == c.into))
}

func (o *observer) linked(c *seenCall) bool {
	return c.into != 0 || o.anyCall(func(other *seenCall) bool { return other.into == c.id })
}

// talks reports whether a person at a phone and a call's far end hear each other.
func (o *observer) talks(p *seenPhone, c *seenCall) bool {
	return p.lifted && !p.quiet && !p.onHold() && !p.served.Muted && c.answered && o.hears(p, c)
}

func (o *observer) reload(settings *settings) {
	var phones []*seenPhone
	for _, p := range settings.Phones {
		seen := o.phone(p.Name)
		if seen == nil {
			seen = &seenPhone{name: p.Name}
		}
		phones = append(phones, seen)
	}
	o.settings, o.phones = settings, phones
}

// crash forgets what a restart loses. The reporter stores its own reports.
func (o *observer) crash() {
	for _, p := range o.phones {
		c := o.call(p.served.Call)
		*p = seenPhone{name: p.name, calledForHelp: p.calledForHelp, cutOff: c != nil && c.vital() && !c.incoming && !p.isSIP()}
	}
	o.calls, o.reports, o.displaced, o.redialUntil = nil, nil, nil, time.Time{}
	if !o.owedUntil.IsZero() {
		o.owedUntil = o.owedUntil.Add(-time.Minute) // in a call, the window is stored once a minute
	}
}

// step is one event and what was true before it.
type step struct {
	event Event
	// actor is the phone at which somebody did something, and was what it was before.
	actor *seenPhone
	was   seenPhone
	// chose is set if that could take a call, and left if it leaves one.
	chose, left bool
	// ended is the call that the far end has cleared or refused, and answered holds those that the line has taken.
	ended    *seenCall
	answered []*seenCall
	// neighbour watches the other line, or else this one.
	neighbour *observer
}

// observe takes in one step of the line, and judges it.
func (o *observer) observe(now time.Time, event Event, refusal error, actions []Action, neighbour *observer) {
	o.passTime(now)
	s := &step{event: event, neighbour: neighbour}
	if refusal == nil {
		o.notePhoneEvent(s)
		o.noteCallEvent(s)
		o.noteRequest(event)
	}
	for _, action := range actions {
		o.noteAction(s, action)
	}
	if s.actor != nil {
		s.actor.noteLegs(event)
	}
	o.noteTalk()
	for _, action := range actions {
		if change, ok := action.(ReportChanged); ok {
			o.noteReportStage(s, change)
		}
	}
	o.passTime(now)
	o.checkCallbacks()
	o.checkReports()
	o.checkMicrophones()
	o.checkSilence()
	o.checkHonesty()
}

// passTime also drops the times that are past, so that more states are equal.
func (o *observer) passTime(now time.Time) {
	o.now = now
	drop := func(t *time.Time, after time.Duration) {
		if !t.IsZero() && now.Sub(*t) >= after {
			*t = time.Time{}
		}
	}
	for _, p := range o.phones {
		drop(&p.joined, time.Second)
		drop(&p.restUntil, 0)
		if hotline := o.port(p.name).Hotline; o.anyCall(func(c *seenCall) bool { return c.emergency && !c.incoming && c.number == hotline }) {
			p.hotlineRest = now.Add(time.Minute)
		}
		drop(&p.hotlineRest, 0)
		p.passTime(now)
	}
	for _, c := range o.calls {
		o.notePlaying(c, &c.message)
		o.notePlaying(c, &c.aside)
	}
	if o.reportOf(0) != nil {
		o.testerUntil = now.Add(5 * time.Minute)
	}
	drop(&o.testerUntil, 0)
	drop(&o.owedUntil, 0)
	drop(&o.redialUntil, 1)
}
