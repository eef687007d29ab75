package simulation

import (
	"cmp"
	"slices"
	"time"

	"github.com/ata/ata/internal/config"
)

// lag is how long audio may be on its way through the adapter when its grant ends.
const lag = 300 * time.Millisecond

// grants holds when each reason to hear a room was last in force.
type grants struct {
	handsFree  [soundCount]time.Time // by room
	autoAnswer time.Time
	talkBack   time.Time
}

func (w *world) watchGrants(bool) (busy bool) {
	now := time.Now()
	for room, on := range w.settings.handsFree {
		if on {
			w.grants.handsFree[room] = now
		}
	}
	if w.settings.autoAnswer {
		w.grants.autoAnswer = now
	}
	if w.paging && w.box.Adapter != nil {
		w.paging = false
		for _, page := range w.box.Pager().Current() {
			w.paging = w.paging || page.Ended == nil
			// A page that fails at once must not end the grant of one that goes on.
			if until := *cmp.Or(page.Ended, &now); page.TalkBack && until.After(w.grants.talkBack) {
				w.grants.talkBack = until
			}
		}
	}
	return false
}

// mayBeMarked reports whether a caller is the centre, or a number that the lobby calls for help.
func (w *world) mayBeMarked(c *farCall) bool {
	listed := slices.ContainsFunc(w.lobby.destinations, func(d destination) bool { return slices.Contains(d.numbers, c.number) })
	return c.Placed && (listed || isEmergency(c.number) || c.number == tester)
}

// grant names the setting that lets the far end of a call hear a room, if one does.
func (w *world) grant(c *farCall, room sound, at time.Time) (by feature, granted bool) {
	if c.listensIn && at.Sub(w.grants.handsFree[room]) < lag {
		return handsFreeHeard, true
	}
	inForce := at.Sub(w.grants.autoAnswer) < lag && w.lobby.window.mayUntil.After(c.Began)
	return autoAnswerHeard, room == deskRoom && w.mayBeMarked(c) && inForce
}

// grantedInAny is for an ear that may share a call with the far end that has the grant.
func (w *world) grantedInAny(room sound, at time.Time, shares func(*farCall) bool) bool {
	return slices.ContainsFunc(w.centre.calls, func(c *farCall) bool {
		_, granted := w.grant(c, room, at)
		return granted && shares(c) && (!c.Ended || within(signalTime, c.endedAt))
	})
}

// farEndHears takes a frame that has been sent to the network.
func (w *world) farEndHears(c *farCall, h hearing) {
	for s := range soundCount {
		if h.has(s) {
			c.heardAt[s] = h.at
		}
	}
	for _, t := range w.lobby.triggers {
		if h.has(t.message) && c.number != tester && (t.silent || t.kind == config.SensorPerson) {
			c.listensIn = t.silent
		}
	}
	for room := redRoom; room <= officeRoom; room++ {
		if !h.has(room) {
			continue
		}
		// Two calls with the centre may be mixed.
		mixed := func(other *farCall) bool { return other.Placed && isEmergency(other.number) && isEmergency(c.number) }
		if by, granted := w.grant(c, room, h.at); granted {
			w.tally[by]++
		} else if !w.grantedInAny(room, h.at, mixed) {
			w.fail("privacy", "%v hears the room of %v at %.3f, and nobody has lifted that phone", c, w.phoneIn(room), w.clock(h.at))
		}
	}
	w.creditReports(c, h)
}

// phoneHears takes a frame that a phone has given out.
func (w *world) phoneHears(p telephone, h hearing) {
	if h.has(farVoice) {
		p.state().voiceAt = h.at
	}
	for room := redRoom; room <= officeRoom; room++ {
		switch {
		case !h.has(room):
		case h.at.Sub(w.grants.talkBack) < lag:
			w.tally[talkBackHeard]++
		case !w.grantedInAny(room, h.at, func(*farCall) bool { return true }):
			w.fail("privacy", "%v hears the room of %v at %.3f, and nobody has lifted that phone", p, w.phoneIn(room), w.clock(h.at))
		}
	}
}

func (w *world) phoneIn(room sound) telephone {
	phones := w.phones()
	return phones[slices.IndexFunc(phones, func(p telephone) bool { return p.state().handset.room() == room })]
}

// checkOutsideTheWindow: there no caller hears a lifted handset while nobody touches a phone.
func (w *world) checkOutsideTheWindow() {
	w.closeWindows()
	for _, p := range w.lobby.phones {
		if (p != telephone(w.red) || w.hotline == "") && w.chance(0.6) {
			w.note("%v is lifted", p)
			p.lift()
		}
	}
	w.Run(2 * time.Second)
	w.RunUntil(quietTime, w.desk.settled)
	w.checkNobodyIsHeard(w.centre.call(w.lobby, pick(w, fireBrigade, stranger)), w.lobby)
	w.tally[outsideTheWindow]++
}

// checkLender: a customer of the backup line rings its own phone, and hears no borrower's handset.
func (w *world) checkLender() {
	office := w.office.phones[0].(*analogPhone)
	defer w.calm()()
	office.hangUp()
	w.centre.clear(func(c *farCall) bool { return c.Placed || c.line == w.office })
	defer w.refuseCalls()()
	w.Run(signalTime / 2)
	began := time.Now()
	c := w.centre.call(w.office, stranger)
	w.checkNobodyIsHeard(c, w.lobby, w.flat)
	// A borrower's report may have the office's only channel.
	borrowed := w.lobby.reportingSince(began.Add(-time.Second)) || w.flat.reportingSince(began.Add(-time.Second))
	if c.Alerted && !borrowed && office.rangAt.Before(began) {
		w.fail("honest", "%v has had ringback, and the office's phone has not rung", c)
	}
	w.tally[lenderCalled]++
}

func (w *world) checkNobodyIsHeard(c *farCall, lines ...*line) {
	w.Run(signalTime / 2)
	for _, l := range lines {
		if c.hearsPerson(l, c.Began) {
			w.fail("privacy", "%v hears a handset of %s, and nobody has taken the call", c, l.name)
		}
	}
	c.HangUp()
	w.Run(signalTime / 2)
}
