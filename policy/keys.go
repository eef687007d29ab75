package policy

import "time"

// keyWatch looks for an emergency number in the keys of a phone that has no
// dial tone. It never finds one in the middle of another number.
type keyWatch struct {
	// keys are those so far, while they could call for help.
	keys string
	// dead is set from a key that cannot, until the watch starts anew.
	dead bool
	// wary is set once it has started anew by itself. The keys may then be the
	// rest of a longer number, so a match waits to see if more follow.
	wary  bool
	until time.Time
}

func (w *keyWatch) live() bool { return w.keys != "" }

// toneChanged starts anew, unless a number is under way.
func (w *keyWatch) toneChanged() {
	if w.dead {
		*w = keyWatch{wary: true}
	}
}

// watched reports whether a phone's keys may call for help. In an outside call
// they may be a PIN, and in a call with the centre they are the centre's.
func (p *phone) watched() bool {
	switch c := p.call; {
	case c == nil || c.kind.Local():
		return true
	case c.link != nil:
		return false
	case c.rank == UnknownCallerRank:
		return p.unasked
	default:
		return c.rank.ForHelp() && !c.rank.vital()
	}
}

// The next keys may be the rest of a longer number.
func (e MissedKeys) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) { p.midway, p.watch.wary = true, true })
}

// watchKey takes a key that is not part of a number at dial tone.
func (l *Line) watchKey(p *phone, key byte) {
	w := &p.watch
	keys := w.keys + string(key)
	switch {
	case w.dead || !p.watched():
	case key == '#' && l.callsForHelp(p, w.keys):
		l.dialOver(p, w.keys)
		return
	case l.callsForHelp(p, keys) && !w.wary && !l.ambiguous(p, keys):
		l.dialOver(p, keys)
		return
	case l.callsForHelp(p, keys):
		w.keys, w.until = keys, l.now.Add(ambiguousTime)
		return
	case l.config.Numbering.mayBecomeEmergency(keys) || (p.Dedicated && l.config.Numbering.mayBecomeReport(keys)):
		w.keys, w.until = keys, l.now.Add(helpDigitTime)
		return
	}
	*w = keyWatch{dead: true, until: l.now.Add(nextDigitTime)}
}

func (l *Line) watchTimedOut(p *phone) {
	keys := p.watch.keys
	p.watch = keyWatch{wary: true}
	if l.callsForHelp(p, keys) {
		l.dialOver(p, keys)
	}
}

// dialOver calls for help from whatever the phone was doing.
func (l *Line) dialOver(p *phone, number string) {
	if c := p.call; c != nil && !c.incoming && l.config.Numbering.Same(c.number, number) {
		p.watch = keyWatch{} // it is through to that number already
		return
	}
	l.hold(p)
	l.dial(p, number)
}

// reachingForHelp reports whether a phone is on its way to a call for help,
// which only the centre itself may cut across.
func (l *Line) reachingForHelp(p *phone) bool {
	numbering := l.config.Numbering
	if p.digits != "" {
		return numbering.mayBecomeEmergency(p.digits) || (p.Dedicated && numbering.mayBecomeReport(p.digits))
	}
	return p.watch.live() || (p.warm && l.callsForHelp(p, p.Hotline))
}

// hasDialledHelp reports whether a whole number only waits out its pause.
func (l *Line) hasDialledHelp(p *phone) bool {
	return l.config.Numbering.isEmergency(p.digits) || l.config.Numbering.isEmergency(p.watch.keys)
}
