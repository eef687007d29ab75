package simulation

import (
	"runtime"
	"slices"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
)

const (
	// storeTime is how soon an accepted report must be on the disk.
	storeTime = 200 * time.Millisecond
	// reachTime allows for the slowest strategy and every loss that maxLosses does.
	reachTime = 30 * time.Second
	// quietTime outlasts any SIP transaction.
	quietTime = 40 * time.Second
)

// promises is what the adapter owes, as far as can be told from outside it.
type promises struct {
	openUntil   time.Time // the window is open at least this long
	emergencyAt time.Time // the latest sign of anything that may hold it open
	reportSince time.Time // set while a report has not reached the centre
	goroutines  int       // at rest
}

// checkCallback: a callback in the window reaches an available phone. If one is
// off hook, nobody moves. Otherwise somebody lifts a phone that rings.
func (w *world) checkCallback() {
	if time.Until(w.promises.openUntil) < reachTime {
		w.press()
	}
	if time.Until(w.promises.openUntil) < reachTime {
		return // the press was a repeat, which promises nothing new
	}
	from, waiting := emergencyNumber, w.phones()
	if w.chance(0.3) {
		from, waiting = ordinaryNumber, []telephone{w.red}
	}
	w.note("the centre clears its calls and calls back from %s", from)
	wasBusy := w.centre.busy
	w.centre.busy = true // nothing displaces an emergency call, so none may begin
	w.centre.HangUp()
	w.Run(w.upTo(pick(w, time.Millisecond, 2*time.Second)))
	c := w.centre.callFrom(from)

	if p, lifted := w.awaitListener(c, waiting); p != nil {
		w.checkHeard(p, c)
		w.tally[map[bool]string{false: "callbacks to a phone off hook", true: "callbacks to a phone that rang"}[lifted]]++
	} else if slices.ContainsFunc(waiting, telephone.offHook) || slices.ContainsFunc(w.phones(), telephone.onHook) {
		w.fail("callback", "no phone heard the centre (answered: %t, ended: %t)", c.Answered, c.Ended)
	}
	if from == emergencyNumber {
		w.promises.reportSince = time.Time{} // the centre has shown that it knows
	}
	w.centre.busy, w.promises.emergencyAt = wasBusy, time.Now()
}

func (w *world) awaitListener(c *virtual.Call, waiting []telephone) (listener telephone, lifted bool) {
	before := map[telephone]int64{}
	for _, p := range w.phones() {
		before[p] = p.heard()
	}
	w.RunUntil(reachTime, func() bool {
		c.Speaking = c.Answered
		for _, p := range w.phones() {
			if before[p] = min(before[p], p.heard()); p.heard() > before[p] {
				listener = p
			} else if p.ringing() && !lifted && !slices.ContainsFunc(waiting, telephone.offHook) {
				w.note("%v rings, and is lifted", p)
				p.lift()
				lifted = p != telephone(w.desk) // whose answer may cross a CANCEL
			}
		}
		return listener != nil
	})
	c.Speaking = false
	return listener, lifted
}

func (w *world) checkHeard(p telephone, c *virtual.Call) {
	w.note("%v hears the centre, and speaks", p)
	p.speak(true)
	if !w.RunUntil(reachTime, func() bool { return c.Heard() > 0 }) {
		w.fail("callback", "the centre did not hear %v", p)
	}
	p.speak(false)
	w.Run(time.Second) // lest the last of these voices be heard in the next check
}

// checkReport: an accepted report reaches a centre that is able to answer.
func (w *world) checkReport() {
	w.note("the centre is free")
	w.centre.busy = false
	delivered := func() bool { return w.promises.reportSince.IsZero() }
	// Each person's emergency call may hold the only channel, in turn.
	for range w.phones() {
		if w.RunUntil(10*time.Second, delivered) {
			return
		}
		w.centreClears()
	}
	if !w.RunUntil(2*time.Minute, delivered) {
		w.fail("report", "the one accepted at %.3f never arrived", w.promises.reportSince.Sub(w.began).Seconds())
	}
}

// clearCalls has the network end every call until none has come for a while.
func (w *world) clearCalls(quiet time.Duration) {
	w.note("the network clears every call, and %v pass", quiet)
	for range 20 {
		w.centre.HangUp()
		if !w.RunUntil(quiet, func() bool { return slices.ContainsFunc(w.centre.Calls, justAnswered) }) {
			return
		}
		w.Run(5 * time.Second)
	}
	w.fail("leak", "calls keep coming")
}

func justAnswered(c *virtual.Call) bool {
	return c.Answered && !c.Ended && time.Since(c.Began) < 2*time.Second
}

// checkOutsideTheWindow: no call is answered there while nobody touches a phone.
func (w *world) checkOutsideTheWindow() {
	if !w.promises.emergencyAt.IsZero() {
		w.clearCalls(window + quietTime)
	}
	for _, p := range w.phones() {
		if w.chance(0.6) {
			w.note("%v is lifted", p)
			p.lift()
		}
	}
	w.Run(2 * time.Second)
	w.RunUntil(quietTime, w.desk.settled)
	from := pick(w, emergencyNumber, ordinaryNumber)
	w.note("%s calls outside the window", from)
	c := w.centre.callFrom(from)
	if w.RunUntil(8*time.Second, func() bool { return c.Answered }) {
		w.fail("unasked", "a call was answered outside the window, and nobody had moved")
	}
	c.HangUp()
	w.Run(8 * time.Second)
	w.tally["calls outside the window"]++
}

// checkLeaks: once everybody has hung up, the adapter is as it began.
func (w *world) checkLeaks() {
	w.note("everybody hangs up")
	for _, p := range w.phones() {
		p.hangUp()
	}
	atRest := func() bool {
		return len(w.box.Exchange().Status().Lines[0].Calls) == 0 && w.box.host.OpenSockets() == 1 && goroutines() <= w.promises.goroutines
	}
	// The leg of a phone that lost power takes a minute to be missed.
	for range 3 {
		if w.clearCalls(quietTime); atRest() {
			return
		}
	}
	w.fail("leak", "%d calls, %d sockets besides SIP's and %d more goroutines are left",
		len(w.box.Exchange().Status().Lines[0].Calls), w.box.host.OpenSockets()-1, goroutines()-w.promises.goroutines)
}

// goroutines counts those of the whole process, so stories run one at a time.
func goroutines() int {
	synctest.Wait()
	return runtime.NumGoroutine()
}
