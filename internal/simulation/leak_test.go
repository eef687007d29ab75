package simulation

import (
	"fmt"
	"runtime"
	"slices"
	"testing/synctest"
	"time"
)

// quietTime outlasts any SIP transaction.
const quietTime = 40 * time.Second

// closeWindows has everybody hang up, and waits until no window can be open.
func (w *world) closeWindows() {
	w.checkReports()
	w.note("everybody hangs up")
	for _, p := range w.phones() {
		p.hangUp()
	}
	for range 100 {
		w.centre.HangUp()
		w.desk.hangUp()
		if !slices.ContainsFunc(w.lines, func(l *line) bool { return l.window.mayBeOpen() }) {
			return
		}
		w.Run(signalTime)
	}
	w.fail("no-leak", "calls or reports keep coming")
}

// checkLeaks: once everybody has hung up, the adapter is as it began, and no claim keeps a removed line.
func (w *world) checkLeaks() {
	w.closeWindows()
	if w.office != nil {
		w.note("the flat and the office are removed")
		w.lines = w.lines[:1]
		w.reload()
		w.tally[linesRemoved]++
	}
	// The leg of a phone that lost power takes a minute to be missed, or many in a call for help.
	for range 5 {
		w.centre.HangUp()
		w.Run(quietTime)
		if w.leftOver() == "" {
			return
		}
	}
	w.fail("no-leak", "%s", w.leftOver())
}

func (w *world) leftOver() string {
	lines := w.box.Exchange().Status().Lines
	for _, excess := range []struct {
		what  string
		count int
	}{
		{"removed lines", len(lines) - 1},
		{"calls", len(lines[0].Calls)},
		{"sockets besides SIP's", w.box.host.OpenSockets() - 1},
		{"goroutines", goroutines() - w.goroutines},
	} {
		if excess.count > 0 {
			return fmt.Sprintf("%d %s are left", excess.count, excess.what)
		}
	}
	return ""
}

// goroutines counts those of the whole process, so stories run one at a time.
func goroutines() int {
	synctest.Wait()
	return runtime.NumGoroutine()
}
