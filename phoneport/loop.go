package phoneport

// debounce is shorter than the shortest make of a 20 pps dial, 14 ms.
const debounce = 10 * ms

// wetting outlasts the 15 ms for which a BT telephone loads the line after
// DT-AS. That is not a lifted handset.
const wetting = 60 * ms

// edge is a hook change, timed by the office and perhaps by the telephone.
type edge struct {
	at      int64
	phoneAt int64 // negative if it gave no time
}

// since prefers the telephone's clock, which the network has not disturbed.
func (e edge) since(earlier edge) int64 {
	if e.timedSince(earlier) {
		return e.phoneAt - earlier.phoneAt
	}
	return e.at - earlier.at
}

func (e edge) timedSince(earlier edge) bool {
	return earlier.phoneAt >= 0 && e.phoneAt >= earlier.phoneAt
}

// loop is the debounced state of the hook.
type loop struct {
	closed bool
	last   edge  // that made it so
	before int64 // how long the opposite state had lasted
	timed  bool  // by the telephone

	unsettled bool // next may yet prove to be a bounce
	next      edge
	bounce    int64 // if it is undone this soon
}

func (l *loop) settlesAt() int64 {
	if !l.unsettled {
		return never
	}
	return l.next.at + l.bounce
}

// Hook takes the telephone's hook state. phoneTime is the moment of the change
// on the telephone's own sample clock, or -1 if it gave none.
func (o *Office) Hook(off bool, phoneTime int64) {
	l, e := &o.loop, edge{o.now, phoneTime}
	if lastHeard := l.closed != l.unsettled; off == lastHeard {
		return
	}
	if l.unsettled {
		if e.since(l.next) < l.bounce {
			l.unsettled = false
			return
		}
		o.acceptEdge()
	}
	l.unsettled, l.next, l.bounce = true, e, debounce
	if o.state == playing {
		l.bounce = wetting
	}
	if o.state == idle {
		o.acceptEdge()
	}
}

func (o *Office) acceptEdge() {
	l := &o.loop
	*l = loop{closed: !l.closed, last: l.next, before: l.next.since(l.last), timed: l.next.timedSince(l.last)}
	if l.closed {
		o.handle(loopClosed)
	} else {
		o.handle(loopOpened)
	}
}
