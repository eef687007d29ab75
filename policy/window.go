package policy

import (
	"slices"
	"time"
)

const (
	rehearsalWindow = 5 * time.Minute
	// While an emergency call is up, the stored closing time is pushed back
	// this often, so that a crash in a long call does not find it expired.
	windowRenewal = time.Minute
)

// window is the time in which a callback is expected.
type window struct {
	Window
	renewed time.Time
	changed bool
}

func (w *window) open() bool { return !w.Until.IsZero() }

// real reports whether the window is open for an emergency, not a rehearsal.
func (w *window) real() bool { return w.open() && !w.Rehearsal }

// openWindow opens the window or starts its time again.
func (l *Line) openWindow(rehearsal bool) {
	w := &l.window
	if !w.open() || (w.Rehearsal && !rehearsal) {
		w.dropMarks() // the tester's number no longer marks a call
		w.Rehearsal = rehearsal
	}
	length := l.config.Callback.Window
	if rehearsal {
		length = rehearsalWindow
	}
	if until := l.now.Add(length); until.After(w.Until) {
		w.Until = until
	}
	w.renewed, w.changed = l.now, true
}

func (l *Line) renewWindow() { l.openWindow(l.window.Rehearsal) }

// holdsWindow reports whether a call keeps the window open. A rehearsal does
// not prolong a real one, and nor does a stranger.
func (l *Line) holdsWindow(c *call) bool {
	if c.rank == RehearsalRank && !l.window.Rehearsal {
		return false
	}
	return c.pinned() && c.kind != MarkedCall
}

// windowHeld reports whether something keeps the window from running down.
func (l *Line) windowHeld() bool {
	return slices.ContainsFunc(l.calls, l.holdsWindow) ||
		slices.ContainsFunc(l.reports, func(r *report) bool { return !r.rehearsal || l.window.Rehearsal })
}

func (l *Line) windowTimeout() time.Time {
	if l.window.open() && l.windowHeld() {
		return l.window.renewed.Add(windowRenewal)
	}
	return l.window.Until
}

func (l *Line) windowTimedOut() {
	if l.windowHeld() {
		l.renewWindow()
	} else {
		l.closeWindow()
	}
}

func (l *Line) closeWindow() {
	w := &l.window
	w.dropMarks()
	w.Window, w.changed = Window{Marks: w.Marks, Dialled: w.Dialled}, true
}

func (CloseWindow) apply(l *Line) error {
	if l.windowHeld() {
		return ErrBusy
	}
	if l.window.open() {
		l.closeWindow()
	}
	return nil
}

func (e Restore) apply(l *Line) error {
	if e.Window.Until.After(l.now) && e.Window.Until.After(l.window.Until) {
		l.window = window{Window: e.Window, renewed: l.now, changed: true}
		if len(e.Window.Marks) == 0 {
			l.window.Marks = l.marksOf(e.Window)
		}
	}
	return nil
}

// noteCaller records that a phone made an emergency call.
func (w *window) noteCaller(p *phone) {
	others := slices.DeleteFunc(slices.Clone(w.Callers), func(name string) bool { return name == p.Name })
	w.Callers, w.changed = append([]string{p.Name}, others...), true
}

func (w *window) madeEmergencyCall(p *phone) bool { return slices.Contains(w.Callers, p.Name) }

func (l *Line) publishWindow() {
	if l.window.changed {
		l.window.changed = false
		l.do(WindowChanged{l.window.Window})
	}
}

func (e Expect) apply(l *Line) error {
	l.expectCallback(e)
	return nil
}

// expectCallback opens the window for a call for help.
func (l *Line) expectCallback(e Expect) {
	if !e.Again || !l.window.real() {
		l.window.noteTrigger(e.Trigger, e.Silent)
	}
	l.openWindow(false)
	if !e.Again {
		l.hushSpeakers()
	}
	l.seatDedicated()
}

// seatDedicated has the lifted dedicated phones wait for the callback, unless
// they are on their way to a call of their own.
func (l *Line) seatDedicated() {
	for _, p := range l.phones {
		if p.Dedicated && p.free() && p.state != stranded && p.digits == "" && !p.warm {
			p.become(stranded)
		}
	}
}
