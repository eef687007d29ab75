package policy

import (
	"slices"
	"time"
)

// What the observer learns from events.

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
		p := act(e.Phone)
		p.lift()
		p.start = waryStart
	case MissedKeys:
		act(e.Phone).start = waryStart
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
		if p := act(e.Phone); p.heldLeg == e.Call || (p.onHold() && p.served.Call == e.Call) {
			p.heldLeg = 0
		}
		s.left = true
	case Transferred:
		if p := act(e.Phone); p.heldLeg == e.Call || p.heldLeg == e.With {
			p.heldLeg = 0
		}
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

// noteLegs follows what a SIP phone is left with after an event of its own.
func (p *seenPhone) noteLegs(event Event) {
	switch event.(type) {
	case Transferred:
		if p.served.Call == 0 {
			p.putDown()
		}
	case Dialled, Took:
		if p.onHold() {
			p.heldLeg = 0 // the new leg is the one in use
		}
	}
}

func (p *seenPhone) lift() {
	p.lifted, p.automatic, p.quiet, p.seenKeys = true, 0, false, seenKeys{start: firmStart}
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
