package exchange

// Idle reports whether the line can move to another node unnoticed: it has no
// call, no lifted phone and no report under way. Its window may be open.
func (l *Line) Idle() (idle bool) {
	l.inspect(func() { idle = l.idle() })
	return idle
}

func (l *Line) idle() bool {
	for _, p := range l.ports {
		if p.inUse() || p.status().OffHook {
			return false
		}
	}
	return l.callless() && l.cutOff == nil && len(l.deliveries) == 0 && (l.report == nil || !l.report.Active)
}

func (l *Line) callless() bool { return len(l.legs) == 0 }

// HandOver removes all the named lines if all are [Line.Idle], and otherwise
// none. They are not unregistered, and their stored state stays. Names that the
// exchange does not have are ignored. A later Apply that lists one adds it again.
func (x *Exchange) HandOver(lines ...string) bool { return x.giveUp(lines, (*Line).idle) }

// Yield is HandOver for lines that another node already serves: only a call
// keeps them here. A lifted phone is unplugged, and so finds the other node.
func (x *Exchange) Yield(lines ...string) bool { return x.giveUp(lines, (*Line).callless) }

func (x *Exchange) giveUp(names []string, may func(*Line) bool) bool {
	x.plan.mu.Lock()
	defer x.plan.mu.Unlock()
	var lines []*Line
	seen := map[string]bool{}
	for _, name := range names {
		if l, ok := x.Line(name); ok && !seen[name] {
			lines, seen[name] = append(lines, l), true
		}
	}
	if !abandonAll(lines, may) {
		return false
	}
	for _, name := range names {
		delete(x.plan.unsettled, name)
	}
	return true
}

// abandonAll holds each line's goroutine while it asks the next, so that no
// call can begin between the question and the removal.
func abandonAll(lines []*Line, may func(*Line) bool) (done bool) {
	if len(lines) == 0 {
		return true
	}
	l := lines[0]
	l.inspect(func() {
		if done = may(l) && abandonAll(lines[1:], may); done {
			l.stop()
			l.account.Abandon()
			l.exchange.forgetLine(l)
		}
	})
	return done
}
