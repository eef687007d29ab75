package policy

import (
	"slices"
	"time"
)

// seenWindow is the observer's own account of the callback window.
type seenWindow struct {
	// owedUntil is how long the window must stay open at least. The line's word
	// on it, stored, is taken only for how much longer it is.
	owedUntil time.Time
	stored    Window
	// called lists the numbers that were called for help, and borrowed those called by the backup line.
	called, borrowed []string
	calledCentre     bool
	// tester is a rehearsal's number, which may be known until testerUntil.
	tester      string
	testerUntil time.Time
	sound       sound
	// redial is a call that was cut off, and may be made again until redialUntil.
	redial      CutOff
	redialUntil time.Time
}

type sound uint8

const (
	untriggered sound = iota
	loud
	hushed // by a sensor: callbacks make no sound
	hiding // by a person: nothing does
)

func (o *observer) owe() { o.owedUntil = o.now.Add(o.Callback.Window) }

func (o *observer) noteRequest(event Event) {
	switch e := event.(type) {
	case Report:
		if o.report(e.ID, false) == nil {
			o.noteTrigger(Expect{e.Silent, e.Trigger, e.Again})
			o.reports = append(o.reports, &seenReport{Report: e})
		}
	case Expect:
		o.noteTrigger(e)
	case Rehearse:
		if e.To != "" {
			o.reports = append(o.reports, &seenReport{Report: Report{To: []string{e.To}}, rehearsal: true})
		}
	case CloseWindow:
		o.owedUntil = time.Time{}
	case CutOff:
		o.redial, o.redialUntil, o.phone(e.Phone).cutOff = e, o.now.Add(10*time.Second), false
	}
}

func (o *observer) noteTrigger(e Expect) {
	o.owe()
	switch {
	case e.Again && o.sound != untriggered:
	case e.Silent && (e.Trigger == ByPerson || (e.Trigger == ByAnything && o.sound != loud)):
		o.sound = hiding
	case e.Silent && o.sound == untriggered:
		o.sound = hushed
	case e.Trigger == ByFireSensor, !e.Silent && (e.Trigger != BySensor || o.sound != hiding):
		o.sound = loud
	}
}

func (o *observer) noteCallForHelp(s *step, c *seenCall, a Place) {
	rehearsal := o.reportOf(0)
	switch {
	case c.kind == ReportCall && rehearsal != nil && rehearsal.To[0] == c.number:
		return
	case c.kind == OrdinaryCall && a.Phone != "" && o.port(a.Phone).Dedicated: // it dials only for help
	case c.kind != EmergencyCall && c.kind != ReportCall:
		return
	}
	o.called = withNumber(o.called, c.number)
	if a.Backup {
		o.borrowed = withNumber(o.borrowed, c.number)
	}
	o.calledCentre = o.calledCentre || c.emergency
	if p := o.phone(a.Phone); p != nil {
		p.calledForHelp = true
		o.owe()
		if retry := s.ended != nil; (c.emergency && !retry) || (!retry && o.sound == hushed) || o.sound == untriggered {
			o.sound = loud
		}
	}
}

func withNumber(numbers []string, number string) []string {
	if i, found := slices.BinarySearch(numbers, number); !found {
		return slices.Insert(numbers, i, number)
	}
	return numbers
}

func (o *observer) noteWindow(w Window) {
	o.stored = w
	for i, name := range w.Callers {
		// A person who dials may be put in a call that is up, and not be seen to place one.
		if p := o.phone(name); p != nil {
			p.calledForHelp = true
			if i == 0 && !w.Silent && slices.ContainsFunc(o.Numbering.Emergency, func(number string) bool { return p.spell(o.settings, number, o.now) }) {
				o.sound = loud
			}
		}
	}
	if !w.Until.IsZero() {
		return
	}
	if !o.owedUntil.IsZero() {
		o.breaks("callback", "the window closes %v early", o.owedUntil.Sub(o.now))
	}
	destinations := slices.DeleteFunc(o.called, func(number string) bool { return o.emergency[number] != "" }) // they may call back late
	o.seenWindow = seenWindow{called: destinations, redial: o.redial, redialUntil: o.redialUntil}
	for _, p := range o.phones {
		p.calledForHelp = false
	}
}

// identify says who a caller is, or may be.
func (o *observer) identify(e Incoming) *seenCall {
	c := &seenCall{id: e.Call, number: e.From, incoming: true, shared: e.Shared, expected: !o.owedUntil.IsZero()}
	if number, ok := o.emergency[e.From]; ok {
		c.number, c.emergency = number, true
	}
	c.centre = c.emergency || slices.Contains(o.Callback.From, e.From) || (e.ClaimsCallback && o.Callback.TrustPriority)
	c.known = c.centre || slices.Contains(o.called, e.From)
	c.stranger = !o.stored.Until.IsZero() && o.calledCentre && !c.known && !o.Callback.MarkedOnly
	return c
}
