package policy

import "time"

// No strategy needs this long. If IR is never heard, the call goes through anyway.
const gateLimit = 10 * time.Second

// gate holds a callback back from phones without caller ID until the line
// sequence reaches IR, as an analog converter would.
type gate struct {
	shut    bool
	until   time.Time
	watched bool
	// display is the caller-ID phone whose line is watched; nil is the built-in one.
	display *phone
}

// watchForRing sees that somebody is listening for IR behind every shut gate.
func (l *Line) watchForRing() {
	strategy := l.config.Callback.Strategy
	for _, c := range l.calls {
		g := &c.gate
		showsCall := func(p *phone) bool { return l.ringing(p) == c }
		if !g.shut || (g.watched && (g.display == nil || showsCall(g.display))) {
			continue
		}
		// A display phone that drops out is replaced by the built-in terminal,
		// since the other phones' sequences are already under way.
		g.display = nil
		if strategy == Display && !g.watched {
			g.display = first(l.phones, showsCall)
		}
		g.watched = true
		if g.display != nil {
			l.do(AwaitRing{Call: c.id, Phone: g.display.Name})
		} else {
			l.do(AwaitRing{Call: c.id, AnswerCAR: strategy != Wait})
		}
	}
}

func (e RingHeard) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) { c.gate = gate{} })
}
