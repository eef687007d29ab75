package simulation

import (
	"time"

	"github.com/ata/ata/internal/config"
)

type loudness int

const (
	unsure loudness = iota
	loud
	hidden // a person has asked for silence
)

// windowModel is what can be told of a line's callback window from outside.
type windowModel struct {
	// It is open until sureUntil at least, and closed after mayUntil.
	sureUntil, mayUntil time.Time
	loudness            loudness
	hiddenAt            time.Time
}

func (m *windowModel) surelyOpenFor(d time.Duration) bool { return time.Until(m.sureUntil) > d }
func (m *windowModel) mayBeOpen() bool                    { return time.Now().Before(m.mayUntil) }
func (m *windowModel) is(l loudness) bool                 { return m.loudness == l && m.surelyOpenFor(0) }

func (m *windowModel) mayStayOpen(d time.Duration) {
	if until := time.Now().Add(d + signalTime); until.After(m.mayUntil) {
		m.mayUntil = until
	}
}

// open follows the rules of silence for a trigger that has been accepted.
func (m *windowModel) open(kind config.SensorKind, silent bool) {
	switch {
	case kind == config.SensorPerson && silent:
		m.loudness, m.hiddenAt = hidden, time.Now()
	case kind != config.SensorOther, !silent && !m.mayBeOpen():
		m.loudness = loud
	case !m.surelyOpenFor(0):
		m.loudness = unsure
	}
	m.sureUntil = time.Now().Add(window)
	m.mayStayOpen(window)
}

// watchWindows notes whatever may be holding a window open.
func (w *world) watchWindows() {
	for _, c := range w.centre.calls {
		if c.Ended && !within(time.Second, c.endedAt) || c.number == stranger || c.number == shop || c.number == "" {
			continue
		}
		for _, l := range w.lines {
			if (c.line == l || c.line == w.office) && (!c.Placed || l.window.mayBeOpen()) {
				l.window.mayStayOpen(window)
			}
		}
	}
}

// noteDialled records that a person wants a number, whether or not the adapter will take the keys.
func (w *world) noteDialled(p telephone, number string) {
	s := p.state()
	if number == shop || number == "*10" {
		return
	}
	s.line.window.mayStayOpen(window + signalTime)
	if !isEmergency(number) {
		return
	}
	s.asking = true
	if s.line.window.loudness == hidden {
		s.line.window.loudness = unsure
	}
}

// checkSilence fails if a phone has begun to ring more than a delay after a person asked for silence.
func (w *world) checkSilence(p telephone, delay time.Duration) {
	l := p.state().line
	// Keys that were pressed before the trigger may take effect after it.
	if l.askedSince(l.window.hiddenAt.Add(-signalTime)) {
		return
	}
	if l.window.is(hidden) && !within(delay, l.window.hiddenAt) {
		w.fail("callback", "%v rings, though a person asked for silence at %.3f", p, w.clock(l.window.hiddenAt))
	}
}
