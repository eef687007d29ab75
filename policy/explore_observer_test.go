package policy

import (
	"fmt"
	"slices"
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
	if _, ok := event.(Transferred); ok && s.actor != nil && s.actor.served.Call == 0 {
		s.actor.putDown()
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

func (o *observer) notePhoneEvent(s *step) {
	act := func(name string) *seenPhone {
		s.actor = o.phone(name)
		s.was = *s.actor
		return s.actor
	}
	switch e := s.event.(type) {
	case Plugged:
		p := act(e.Phone)
		p.plugged, p.cutOff = true, false
	case Unplugged:
		p := act(e.Phone)
		p.putDown()
		p.plugged = false
	case Lifted:
		act(e.Phone).lift()
		s.chose = true
	case Stalled:
		act(e.Phone).lift()
	case Lingered:
		act(e.Phone)
		s.chose = true
	case Flashed:
		act(e.Phone).lift()
		s.chose = true
	case Pressed:
		p := act(e.Phone)
		p.lifted, p.automatic, p.quiet = true, 0, false
		if p.served.Tone == CallWaitingTone && p.served.Call == 0 { // it covers any change of the phone's own tone
			p.start = max(p.start, waryStart)
		}
		p.press(o.settings, e.Key, o.now)
		if c := o.call(p.served.Call); c != nil && (c.emergency || c.centre) {
			p.runs = nil // the keys are the centre's
		}
	case Dialled:
		act(e.Phone).lift()
		s.chose = true
	case Took:
		p := act(e.Phone)
		p.lift()
		if s.chose = true; e.Unattended {
			p.lifted, p.automatic = false, e.Call
		}
	case HungUp:
		p := act(e.Phone)
		s.left = !p.unasked || p.joined.IsZero() || !o.now.Add(-e.Ago).Before(p.joined)
		p.putDown()
	case Released:
		if p := act(e.Phone); p.heldLeg == e.Call {
			p.heldLeg = 0
		}
		s.left = true
	case Transferred:
		act(e.Phone)
		s.left = true
	case Declined:
		act(e.Phone).restUntil = o.now.Add(10 * time.Second)
	case PhoneHeld:
		p := act(e.Phone)
		if p.heldLeg = 0; e.Held {
			p.heldLeg = e.Call
		}
	case PhoneQuiet:
		p := act(e.Phone)
		p.quiet, p.pinged = e.Quiet, false
	}
	s.left = s.left && s.was.offHook() && !s.was.quiet // even a phone that answered by itself is hung up by hand
	for _, c := range o.calls {
		if s.left && o.has(&s.was, c) && !slices.Contains(c.left, s.was.name) {
			c.left = append(c.left, s.was.name)
		}
	}
}

func (p *seenPhone) lift() {
	p.lifted, p.automatic, p.quiet, p.seenKeys = true, 0, false, seenKeys{start: firmStart}
	if p.heldLeg != p.served.Call {
		p.heldLeg = 0 // its call is over, and this is a new leg
	}
}

func (o *observer) noteCallEvent(s *step) {
	switch e := s.event.(type) {
	case Incoming:
		o.calls = append(o.calls, o.identify(e))
	case Summon:
		for _, station := range e.Stations {
			o.calls = append(o.calls, &seenCall{id: station.Call, kind: SummonsCall, incoming: true})
		}
	case Progress:
		c := o.call(e.Call)
		c.alerting, c.earlyMedia = true, c.earlyMedia || e.EarlyMedia
	case Answered:
		o.call(e.Call).answered = true
	case Ended:
		s.ended = o.call(e.Call)
		o.forget(e.Call)
	case Freed:
		o.displaced = slices.DeleteFunc(o.displaced, func(id CallID) bool { return id == e.Call })
	case FarHeld:
		c := o.call(e.Call)
		c.farHeld, c.message.since, c.aside.since = e.Held, time.Time{}, time.Time{}
	case FarKey:
		o.noteFarKey(o.call(e.Call))
	case Referred:
		o.checkReferral(o.call(e.Call), e.To)
	case RingHeard:
		o.call(e.Call).gated = false
	case Played:
		c := o.call(e.Call)
		o.notePass(c, e.Report, e.Last)
	case MessageEnded:
		o.noteMessageEnded(o.call(e.Call), e)
	case Monitor:
		c := o.call(e.Call)
		c.listening = c.listening || !e.SpeakerOnly
	}
}

func (o *observer) forget(id CallID) {
	o.calls = slices.DeleteFunc(o.calls, func(c *seenCall) bool { return c.id == id })
	for _, c := range o.calls {
		if c.into == id {
			c.into = 0
		}
	}
}

func (o *observer) noteAction(s *step, action Action) {
	// known is nil, and the promise broken, if the line names a call that is over.
	known := func(id CallID) *seenCall {
		c := o.call(id)
		if c == nil {
			o.breaks("no-leak", "call %d is over, yet the line says %q", id, describe(action, o.now))
			return new(seenCall)
		}
		return c
	}
	switch a := action.(type) {
	case Serve:
		o.noteService(s, o.phone(a.Phone), a.Service)
	case Place:
		o.notePlace(s, a)
	case Dial:
		known(a.Call).queuedAt = time.Time{}
	case Alert:
		c := known(a.Call)
		c.kind = a.Kind
		if c.kind == MarkedCallback && c.number == o.tester && !o.testerUntil.IsZero() {
			c.known, c.stranger = true, false
		}
	case Answer:
		c := known(a.Call)
		c.answered, c.gated, s.answered = true, false, append(s.answered, c)
	case Attend:
		known(a.Call).attended = true
	case End:
		if a.Cause == Merged {
			o.noteHandedOn(s.was.served.Call, s.was.served.Held)
		}
		o.checkEnd(s, known(a.Call), a.Cause)
		o.forget(a.Call)
		if a.Cause == Displaced {
			o.displaced = []CallID{a.Call}
		}
	case Bridge:
		if c := known(a.Call); a.Into == a.Call {
			c.into = 0
		} else {
			c.into, c.partner, known(a.Into).partner = a.Into, a.Into, c.id
			o.noteHandedOn(a.Call, a.Into)
		}
	case Comfort:
		known(a.Call).comforted = a.On
	case PlayMessage:
		o.notePlay(known(a.Call), a)
	case StopMessage:
		c := known(a.Call)
		*c.playback(a.Aside), c.attended = playback{}, c.attended && a.Aside
	case HangUp:
		o.phone(a.Phone).putDown()
	case Ping:
		o.phone(a.Phone).pinged = true
	case AwaitRing:
		known(a.Call).gated = true
	case NoPhone:
		known(a.Call).alarmed = true
	case ReportChanged:
		if a.Rehearsal {
			o.tester = a.Number
		}
	case WindowChanged:
		o.noteWindow(a.Window)
	}
}

// noteHandedOn is for a transfer or a three-way call. A person who makes one
// has talked to the caller, who is a stranger no longer.
func (o *observer) noteHandedOn(ids ...CallID) {
	for _, c := range o.calls {
		if c.kind == Callback && c.talked && slices.Contains(ids, c.id) {
			c.kind, c.stranger = OrdinaryCall, false
		}
	}
}

func (o *observer) notePlace(s *step, a Place) {
	c := &seenCall{id: a.Call, kind: a.Kind, number: a.Number}
	if a.Backup {
		c.number = strings.TrimPrefix(c.number, o.Backup.Prefix)
	}
	if number, ok := o.emergency[c.number]; ok {
		c.number, c.emergency = number, true
		o.checkEmergencyCall(s, a, number)
	}
	if a.Queued {
		c.queuedAt = o.now
	}
	o.calls = append(o.calls, c)
	o.noteCallForHelp(s, c, a)
}

func (o *observer) noteService(s *step, p *seenPhone, now Service) {
	before := p.served
	p.served = now
	if _, lingered := s.event.(Lingered); lingered && p == s.actor && now.Ring == 0 {
		p.lift()
	}
	if now.Tone != before.Tone || now.Call != before.Call {
		p.start = max(p.start, waryStart)
	}
	asked := s.chose && p == s.actor
	c := o.call(now.Call)
	if now.Call != before.Call {
		_, lifted := s.event.(Lifted)
		p.unasked, p.joined = lifted && asked && c != nil && !slices.Contains(s.answered, c) && now.Call != before.Held, time.Time{}
		if len(p.runs) > 0 {
			p.start = max(p.start, likelyStart)
		}
		if c != nil && !c.incoming && c.emergency && !now.Muted && now.Call != before.Held && o.dials(s, p, c.number) {
			o.sound, p.calledForHelp = loud, true   // it may have joined a report's call
			p.seenKeys = seenKeys{start: firmStart} // no key has gone astray
		}
	}
	if c != nil && now.Call != before.Call && now.Call != before.Held && !asked && !now.Monitor {
		o.noteUnasked(s, p, c, before)
	}
	if p.heldLeg != now.Call && p.heldLeg != now.Held && (asked || p.heldLeg == before.Held) {
		p.heldLeg = 0
	}
}

// noteTalk records who has talked with whom, which is evidence for reports.
func (o *observer) noteTalk() {
	for _, c := range o.calls {
		if slices.ContainsFunc(o.phones, func(p *seenPhone) bool { return o.talks(p, c) }) {
			c.talked = true
			o.noteContact(c)
		}
		if c.emergency && !c.incoming && !o.owedUntil.IsZero() {
			o.owe()
		}
	}
}
