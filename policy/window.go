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

// openWindow opens the window or starts its time again.
func (l *Line) openWindow(rehearsal bool) {
	w := &l.window
	if !w.open() || (w.Rehearsal && !rehearsal) {
		if w.Rehearsal {
			w.Dialled = nil // the tester's number no longer marks a call
		}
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

// windowHeld reports whether something keeps the window from running down.
func (l *Line) windowHeld() bool {
	return len(l.reports) > 0 || slices.ContainsFunc(l.calls, (*call).holdsWindow)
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
	if w.Rehearsal {
		w.Dialled = nil
	}
	w.Window, w.changed = Window{Dialled: w.Dialled}, true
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
	}
	return nil
}

// noteCaller records that a phone made an emergency call.
func (w *window) noteCaller(p *phone) {
	others := slices.DeleteFunc(slices.Clone(w.Callers), func(name string) bool { return name == p.Name })
	w.Callers, w.changed = append([]string{p.Name}, others...), true
}

// noteDialled records that a report called a number.
func (w *window) noteDialled(number string, backup bool) {
	if backup && !w.Backup {
		w.Backup, w.changed = true, true
	}
	if !slices.Contains(w.Dialled, number) {
		w.Dialled, w.changed = append(slices.Clone(w.Dialled), number), true
	}
}

func (w *window) madeEmergencyCall(p *phone) bool { return slices.Contains(w.Callers, p.Name) }

func (l *Line) publishWindow() {
	if l.window.changed {
		l.window.changed = false
		l.do(WindowChanged{l.window.Window})
	}
}

func (e Expect) apply(l *Line) error {
	l.expectCallback(false, e.Silent)
	return nil
}

// expectCallback opens the window, and has lifted dedicated phones wait for it.
// Silence yields to any call for help that was not meant to be silent.
func (l *Line) expectCallback(rehearsal, silent bool) {
	aloud := slices.ContainsFunc(l.reports, func(r *report) bool { return !r.Silent }) ||
		slices.ContainsFunc(l.calls, func(c *call) bool { return c.kind == EmergencyCall })
	if !rehearsal {
		l.window.Silent = silent && !aloud
	}
	l.openWindow(rehearsal)
	for _, p := range l.phones {
		if p.Dedicated && p.free() && p.digits == "" {
			p.become(stranded)
		}
	}
}
