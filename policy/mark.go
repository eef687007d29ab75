package policy

import (
	"slices"
	"time"
)

// Mark is a number that the line has called for help, so that it knows the callback.
type Mark struct {
	Number string
	// Rank is that of the call to it.
	Rank Rank
	// Backup says that it was called by the backup line.
	Backup bool
	// Until, if set, is when a rehearsal's number becomes ordinary again.
	Until time.Time
}

// mark records that a number was called.
func (l *Line) mark(m Mark) {
	marks := slices.Clone(l.window.Marks)
	i := slices.IndexFunc(marks, func(old Mark) bool {
		return old.Until.IsZero() == m.Until.IsZero() && (!m.Until.IsZero() || l.config.Numbering.Same(old.Number, m.Number))
	})
	switch {
	case i < 0:
		marks = append(marks, m)
	case m.Until.IsZero():
		marks[i].Rank, marks[i].Backup = min(marks[i].Rank, m.Rank), marks[i].Backup || m.Backup
	default:
		marks[i] = m // one rehearsal at a time
	}
	l.window.setMarks(marks)
}

// setMarks also keeps the fields that older readers know.
func (w *window) setMarks(marks []Mark) {
	if slices.Equal(marks, w.Marks) {
		return
	}
	w.Marks, w.Dialled, w.Backup, w.changed = marks, nil, false, true
	for _, m := range marks {
		if m.Until.IsZero() || w.Rehearsal {
			w.Dialled = append(w.Dialled, m.Number)
		}
		w.Backup = w.Backup || m.Backup
	}
}

// dropMarks forgets the marks that only hold in a window. A destination's own
// number stays marked, as it may well call back late.
func (w *window) dropMarks() {
	var kept []Mark
	for _, m := range w.Marks {
		if m.Until.IsZero() && !m.Rank.vital() {
			kept = append(kept, Mark{Number: m.Number, Rank: m.Rank})
		}
	}
	w.setMarks(kept)
}

// marksOf works out the marks of a window that was stored with numbers alone.
func (l *Line) marksOf(w Window) (marks []Mark) {
	numbering := l.config.Numbering
	for _, number := range w.Dialled {
		m := Mark{Number: number, Rank: numbering.ReportRank(number, !numbering.lists(numbering.ReportTo, number)), Backup: w.Backup}
		if w.Rehearsal {
			m.Rank, m.Until = RehearsalRank, w.Until
		}
		marks = append(marks, m)
	}
	return marks
}

// markOf returns the highest mark that a caller has.
func (l *Line) markOf(from string) (best Mark, ok bool) {
	for _, m := range l.window.Marks {
		current := m.Until.IsZero() || l.now.Before(m.Until)
		if current && (!ok || m.Rank.Above(best.Rank)) && l.config.Numbering.isCaller(from, m.Number) {
			best, ok = m, true
		}
	}
	return best, ok
}

// calledCentre reports whether an emergency number was called in this window.
func (w *window) calledCentre() bool {
	return len(w.Callers) > 0 || slices.ContainsFunc(w.Marks, func(m Mark) bool { return m.Rank.vital() })
}

// fromCentre reports whether a call is marked by more than having been dialled.
func (c *Config) fromCentre(e Incoming) bool {
	return (e.ClaimsCallback && c.Callback.TrustPriority) ||
		c.Numbering.among(c.Numbering.Emergency, e.From) || c.Numbering.among(c.Callback.From, e.From)
}

// classify decides whether an incoming call is a callback, and whose.
func (l *Line) classify(e Incoming) (Kind, Rank) {
	w := &l.window
	m, marked := l.markOf(e.From)
	if l.config.fromCentre(e) {
		m.Rank, marked = CentreRank, true
	}
	switch {
	case marked && w.open():
		return MarkedCallback, m.Rank
	case marked:
		return MarkedCall, m.Rank
	case !w.open() || l.config.Callback.MarkedOnly:
		return OrdinaryCall, OrdinaryRank
	case w.Rehearsal:
		return Callback, RehearsalRank
	case w.calledCentre():
		return Callback, UnknownCallerRank
	}
	return Callback, OtherReportRank
}
