package simulation

import (
	"slices"
	"strings"
	"time"
)

// A phone on hook is pinged every 20 s, and has 10 s to answer.
const unplugTime = 31 * time.Second

// checkRingback: the desk phone is told of ringing only if that number has rung.
func (w *world) checkRingback(dialled string) {
	number := strings.TrimSuffix(strings.TrimPrefix(dialled, "+81"), "#")
	if !within(signalTime, w.centre.rangAt[number]) {
		w.fail("honest", "desk has ringback for %s, where nothing rings", number)
	}
	w.tally[ringback]++
}

// watchSockets: a phone whose socket has frozen does not go on looking attached.
func (w *world) watchSockets() {
	for _, p := range w.analog {
		switch {
		case !p.frozen():
		case p.wire.closed.Load():
			w.note("%v's socket is closed", p)
			w.tally[frozenUnplugged]++
			p.wire = nil
		case !within(unplugTime, p.wire.frozenAt):
			w.fail("honest", "%v's socket froze at %.3f, and it still counts as attached", p, w.clock(p.wire.frozenAt))
		}
	}
}

func (w *world) alarmed(since time.Time, text string) bool {
	return slices.ContainsFunc(w.alarms, func(a alarm) bool { return !a.at.Before(since) && strings.Contains(a.text, text) })
}

// checkNoPhone: a callback that no phone could take raises an alarm.
func (w *world) checkNoPhone() {
	p := w.flat.phones[0].(*analogPhone)
	w.note("flat is unplugged")
	p.unplug()
	w.centre.clear(func(c *farCall) bool { return c.line != w.lobby })
	c := w.centre.call(w.flat, police)
	if !w.RunUntil(reachTime, func() bool { return w.alarmed(c.Began, "no phone") }) {
		w.fail("honest", "%v has no phone to ring, and there is no alarm", c)
	}
	w.tally[noPhoneAlarm]++
	c.HangUp()
	p.plugIn()
}

// checkCutOff: a person's emergency call that is lost in a crash raises an alarm.
func (w *world) checkCutOff() {
	w.checkDial()
	w.Run(storeTime)
	// A call that carries a message may be a report that the person has joined.
	own := slices.ContainsFunc(w.centre.live(), func(c *farCall) bool {
		return !c.Placed && c.number == fireBrigade && c.hearsPerson(w.lobby, time.Now().Add(-time.Second))
	}) && !w.lobby.reportingSince(time.Now().Add(-quietTime))
	began := time.Now()
	w.crash()
	if !own {
		return
	}
	if !w.RunUntil(time.Second, func() bool { return w.alarmed(began, "cut off") }) {
		w.fail("honest", "a person's call to %s was cut off, and there is no alarm", fireBrigade)
	}
	w.tally[cutOffAlarm]++
}
