package simulation

import (
	"slices"
	"time"
)

// reachTime allows for the slowest strategy, a frozen phone and every loss that the weather may cause.
const reachTime = 30 * time.Second

// refuseCalls has every number be busy, so that no new call comes to stand before a callback.
func (w *world) refuseCalls() (restore func()) {
	w.centre.refusing = true
	return func() { w.centre.refusing = false }
}

// isKnown reports whether a call is surely the callback of a number that the lobby has called.
func (w *world) isKnown(c *farCall) bool {
	return isEmergency(c.number) || (c.known && c.line == w.lobby)
}

// checkCallback: a callback in the window reaches a person, and nothing lesser ends it.
func (w *world) checkCallback() {
	l := w.lobby
	if w.chance(0.25) {
		pick(w, w.freezeOffHook, w.holdDialTone, w.deskHolds, w.warn)()
		w.Run(w.upTo(time.Second))
	}
	if !l.window.surelyOpenFor(reachTime) {
		w.fire(l.triggers[pick(w, 0, 0, 0, 1)])
	}
	from, cleared := fireBrigade, true
	switch {
	case w.chance(0.25):
		from = pick(w, stranger, "")
	case w.chance(0.5):
		cleared = false
	}
	defer w.refuseCalls()()
	w.note("the network clears %s", map[bool]string{true: "every call", false: "the centre's calls"}[cleared])
	w.centre.clear(func(c *farCall) bool { return cleared || isEmergency(c.number) })
	w.Run(w.upTo(pick(w, time.Millisecond, 2*time.Second)))
	// A phone that is off hook with no call must be connected with nobody moving.
	var waiting []telephone
	switch {
	case from == fireBrigade && cleared:
		waiting = l.phones
	case cleared && w.hotline == "":
		waiting = []telephone{w.red}
	}
	c := w.centre.call(l, from)
	if p := w.reach(c, l, waiting); p != nil && from == fireBrigade && w.chance(0.6) {
		w.intrude(c, p)
	}
}

// checkBackupCallback: the centre calls the backup line's number, and reaches whoever borrowed it.
func (w *world) checkBackupCallback() {
	borrowers := []*line{w.flat}
	if w.settings.backup && w.chance(0.7) {
		borrowers = pick(w, []*line{w.lobby}, []*line{w.lobby, w.flat}, []*line{w.flat, w.lobby})
	}
	w.centreClears()
	w.centre.cooperate(farEnds...)
	for _, l := range borrowers {
		w.note("%s's line is down", l.name)
		w.centre.down[l] = true
		clear(l.called)
		w.fire(l.triggers[0])
	}
	l := borrowers[0]
	number := l.destinations[0].numbers[0]
	w.RunUntil(signalTime, func() bool { return l.called[number] == w.office })
	w.Run(w.upTo(3 * time.Second))
	if l.called[number] != w.office || !isEmergency(number) {
		return
	}
	defer w.refuseCalls()()
	w.centreClears()
	if w.chance(0.3) {
		w.reload()
	}
	w.Run(w.upTo(time.Second))
	if w.reach(w.centre.call(w.office, number), l, nil) != nil {
		w.tally[map[int]feature{1: callbackByBackup, 2: callbackOfTwo}[len(borrowers)]]++
	}
}

// rivals returns the phones of the other borrower, if that may have called the same centre.
func (w *world) rivals(c *farCall, l *line) []telephone {
	other := map[*line]*line{w.lobby: w.flat, w.flat: w.lobby}[l]
	if c.line == l || !slices.ContainsFunc(other.destinations, func(d destination) bool { return slices.Contains(d.numbers, c.number) }) {
		return nil
	}
	return other.phones
}

// reach plays the people at a line until one of them talks to a caller, and returns that phone.
func (w *world) reach(c *farCall, l *line, waiting []telephone) (listener telephone) {
	w.hush()
	c.speaks = true
	phones, began := slices.Concat(l.phones, w.rivals(c, l)), time.Now()
	rings := l.window.is(loud) && len(phones) == len(l.phones)
	var lifted telephone
	var liftedAt time.Time
	situation := w.situations(l)
	w.RunUntil(reachTime, func() bool {
		for _, p := range phones {
			s := p.state()
			if s.voiceAt.After(began) && (c.heardAt[s.handset].After(began) || c.heardAt[s.handset.room()].After(began)) {
				listener = p
				return true
			}
		}
		// The desk's answer may cross a CANCEL, and a phone may have rung for another call.
		if within(signalTime/2, liftedAt) || slices.ContainsFunc(waiting, telephone.offHook) {
			return false
		}
		// SIP has no signal for lifting the handset in a call that listens in: that has to be ended first.
		if !rings && !within(signalTime/2, began) && w.desk.find((*deskLeg).listensIn) != nil {
			w.note("desk hangs up")
			w.desk.hangUp()
			liftedAt = time.Now()
			return false
		}
		for _, p := range phones {
			if p.ringing() || (!rings && p.onHook() && !within(signalTime/2, began)) {
				w.note("%v is lifted (ringing: %t)", p, p.ringing())
				p.lift()
				lifted, liftedAt = p, time.Now()
				break
			}
		}
		return false
	})
	if listener == nil {
		if w.wasOwed(c, l, lifted, waiting) {
			w.fail("callback", "nobody talks to %v (answered: %t, ended: %t)", c, c.Answered, c.Ended)
		}
		return nil
	}
	w.note("%v and %v hear each other", listener, c)
	switch {
	case lifted == nil:
		situation = append(situation, callbackOffHook)
	case l.window.is(hidden):
		situation = append(situation, callbackInSilence)
	default:
		situation = append(situation, callbackRang)
	}
	if !isEmergency(c.number) {
		situation = append(situation, callbackUnknown)
	}
	for _, f := range situation {
		w.tally[f]++
	}
	return listener
}

// wasOwed reports whether some phone could have taken a callback that reached nobody.
func (w *world) wasOwed(c *farCall, l *line, lifted telephone, waiting []telephone) bool {
	if isEmergency(c.number) && c.line == l {
		return slices.ContainsFunc(l.phones, func(p telephone) bool { return p.onHook() || p.offHook() })
	}
	// Until an emergency number has been called, a stranger ranks below the main report.
	if !isEmergency(c.number) && !isEmergency(l.destinations[0].numbers[0]) && c.Ended {
		return false
	}
	// "If the network refuses a person's call then, the lower call is ended."
	if !isEmergency(c.number) && c.Ended && l.askedSince(c.Began.Add(-signalTime)) {
		return false
	}
	return lifted != nil || slices.ContainsFunc(waiting, telephone.offHook) || slices.ContainsFunc(l.phones, telephone.onHook)
}

// situations lists what a callback has to get past.
func (w *world) situations(l *line) (found []feature) {
	for f, holds := range map[feature]bool{
		callbackPastHold:   w.desk.find(func(l *deskLeg) bool { return l.held }) != nil,
		callbackPastAuto:   w.desk.find(func(l *deskLeg) bool { return l.unattended }) != nil,
		callbackPastFrozen: w.red.frozen() || w.hall.frozen(),
		callbackPastCalls:  slices.ContainsFunc(w.centre.live(), (*farCall).up),
		callbackRegistered: w.registers,
	} {
		if holds && l == w.lobby {
			found = append(found, f)
		}
	}
	return found
}

// hush lets the voice of earlier callers die away, as all have the same one.
func (w *world) hush() {
	for _, c := range w.centre.calls {
		c.speaks = false
	}
}

// intrude has something lesser happen in the centre's callback, which must go on.
func (w *world) intrude(c *farCall, p telephone) {
	if p == telephone(w.desk) && w.desk.find(func(l *deskLeg) bool { return l.asked }) != nil {
		return // it is connected by a setting that a reload may take away
	}
	pick(w, w.relativeCalls, w.relativeCalls, w.strangerCalls, w.page, w.warn, w.sense, w.reload, w.rehearse)()
	w.Run(2 * time.Second)
	since, s := time.Now(), p.state()
	if !w.RunUntil(signalTime, func() bool { return s.voiceAt.After(since) && c.heardAt[s.handset].After(since) }) {
		w.fail("callback", "%v has lost %v (ended: %t)", p, c, c.Ended)
	}
	w.tally[callbackKept]++
}
