package exchange

import "slices"

// Engaged reports whether the line has a call, a report or an open window, or is
// lent to a line that still needs it.
func (l *Line) Engaged() (engaged bool) {
	l.inspect(func() { engaged = l.engaged() })
	return engaged
}

func (l *Line) engaged() bool {
	return !l.callless() || !l.window.Until.IsZero() || len(l.deliveries) > 0 || l.awaitsReturn() ||
		len(l.exchange.loans.of(l.id)) > 0
}

// Retire unregisters and removes a line, unless it is [Line.Engaged]. It reports
// whether the exchange is now without it.
func (x *Exchange) Retire(id string) (gone bool) {
	x.plan.mu.Lock()
	defer x.plan.mu.Unlock()
	l, exists := x.LineByID(id)
	if !exists {
		return true
	}
	l.inspect(func() {
		gone = !l.engaged()
		if gone {
			l.stop()
			for _, account := range l.accounts {
				account.Close()
			}
			x.forgetLine(l)
		}
	})
	if gone {
		delete(x.plan.unsettled, id)
	}
	return gone
}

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
	return l.callless() && !l.awaitsReturn() && len(l.deliveries) == 0 && (l.report == nil || !l.report.Active)
}

func (l *Line) callless() bool { return len(l.legs) == 0 }

// HandOver removes all the named lines if all are [Line.Idle], and otherwise
// none. They are not unregistered, and their stored state stays. Names that the
// exchange does not have are ignored. A later Apply that lists one adds it again.
// A borrower and its lender go only together.
func (x *Exchange) HandOver(names ...string) bool {
	lines := x.named(names)
	return x.giveUp(lines, func(l *Line) bool { return l.idle() && !l.borrowsOutside(lines) && len(l.lentOutside(lines)) == 0 })
}

// Yield is HandOver for lines that another node already serves: only a call
// keeps them here. A lifted phone is unplugged, and so finds the other node.
func (x *Exchange) Yield(names ...string) bool {
	lines := x.named(names)
	for _, l := range lines {
		for _, borrower := range l.lentOutside(lines) {
			var calling bool
			borrower.inspect(func() { calling = !borrower.callless() })
			if calling {
				return false
			}
		}
	}
	return x.giveUp(lines, (*Line).callless)
}

func (x *Exchange) named(names []string) (lines []*Line) {
	seen := map[string]bool{}
	for _, name := range names {
		if l, ok := x.Line(name); ok && !seen[name] {
			lines, seen[name] = append(lines, l), true
		}
	}
	return lines
}

// lentOutside lists the line's borrowers that are not in a group.
func (l *Line) lentOutside(group []*Line) (borrowers []*Line) {
	for _, each := range l.exchange.loans.of(l.id) {
		if !slices.Contains(group, each.borrower) {
			borrowers = append(borrowers, each.borrower)
		}
	}
	return borrowers
}

func (l *Line) borrowsOutside(group []*Line) bool {
	return slices.ContainsFunc(l.lenders, func(each lender) bool {
		lender, here := l.exchange.LineByID(each.id)
		return here && !slices.Contains(group, lender)
	})
}

func (x *Exchange) giveUp(lines []*Line, may func(*Line) bool) bool {
	x.plan.mu.Lock()
	defer x.plan.mu.Unlock()
	if !abandonAll(lines, may) {
		return false
	}
	for _, l := range lines {
		delete(x.plan.unsettled, l.id)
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
		done = may(l) && abandonAll(lines[1:], may)
		if done {
			l.stop()
			for _, account := range l.accounts {
				account.Abandon()
			}
			l.exchange.forgetLine(l)
		}
	})
	return done
}
