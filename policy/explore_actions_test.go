package policy

import (
	"slices"
	"strings"
	"time"
)

// What the observer learns from actions.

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
		p.start = waryStart // the line has heard none of its keys so far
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
	if p.heldLeg != now.Call && p.heldLeg != now.Held && p.heldLeg == before.Held {
		p.heldLeg = 0 // that leg went with its call
	}
	if c != nil && now.Call != before.Call && now.Call != before.Held && !asked && !now.Monitor {
		o.noteUnasked(s, p, c, before)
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
