package policy

import (
	"cmp"
	"slices"
	"time"
)

// Line is the state of one line. It is not safe for concurrent use.
type Line struct {
	config      Config
	phones      []*phone
	calls       []*call // oldest first
	window      window
	reports     []*report
	pool        *Pool
	clearing    []clearing
	preferences Preferences
	cutOff      cutOff

	// unsettled is set by any change that the rules may have more to say about.
	unsettled bool
	lastCall  CallID
	now       time.Time
	actions   []Action
}

// New returns a line with no phone attached.
func New(config Config) *Line {
	l := new(Line)
	l.configure(config)
	return l
}

func (e Reconfigure) apply(l *Line) error {
	l.configure(e.Config)
	return nil
}

func (l *Line) configure(config Config) {
	var phones []*phone
	for _, settings := range config.Phones {
		p := cmp.Or(l.phone(settings.Name), new(phone))
		if c := p.answeredItself; c != nil && c.kind != SummonsCall && p.AutoAnswer && !settings.AutoAnswer {
			l.hangUp(p) // the grant has gone
		}
		p.Phone = settings
		phones = append(phones, p)
	}
	for _, p := range l.phones {
		if !slices.Contains(phones, p) {
			l.lose(p, unplugged)
		}
	}
	l.config, l.phones = config, phones
	l.pool = cmp.Or(config.Pool, l.pool, new(Pool))
	l.pool.setLimits(l, config)
}

// NewCallID returns an unused ID, for an [Incoming] event.
func (l *Line) NewCallID() CallID {
	l.lastCall++
	return l.lastCall
}

// Step advances the line to now and applies an event. The actions are to be
// carried out even if the error says that a request was refused.
func (l *Line) Step(now time.Time, event Event) ([]Action, error) {
	l.actions = nil
	l.expire(now)
	err := event.apply(l)
	l.settle()
	l.expire(now) // whatever the event has stopped holding back
	return l.actions, err
}

func (Tick) apply(*Line) error { return nil }

// Deadline returns when the line next needs a [Tick], if it does.
func (l *Line) Deadline() (time.Time, bool) {
	next := l.nextTimer()
	return next.at, next.fire != nil
}

// never is a timer that is not set.
var never time.Time

// timer is a moment that some part of the state is waiting for.
type timer struct {
	at   time.Time
	fire func()
}

// yieldsTo reports whether at is set, and comes first.
func (t *timer) yieldsTo(at time.Time) bool {
	return !at.IsZero() && (t.fire == nil || at.Before(t.at))
}

// nextTimer runs at every step, so it makes a closure only for a timer that
// leads: one for each phone and call was most of the work of a busy line.
func (l *Line) nextTimer() (next timer) {
	for _, p := range l.phones {
		if next.yieldsTo(p.timeout) {
			next = timer{p.timeout, func() { l.phoneTimedOut(p) }}
		}
		if next.yieldsTo(p.noticeUntil) {
			next = timer{p.noticeUntil, func() { l.escalate(p) }}
		}
		if next.yieldsTo(p.watch.until) {
			next = timer{p.watch.until, func() { l.watchTimedOut(p) }}
		}
		if next.yieldsTo(p.pingAt) {
			next = timer{p.pingAt, func() { l.pingAgain(p) }}
		}
		if next.yieldsTo(p.provenAt) {
			next = timer{p.provenAt, func() { p.provenAt = never }}
		}
	}
	for _, c := range l.calls {
		if next.yieldsTo(c.timeout) {
			next = timer{c.timeout, func() { l.end(c, NoAnswer) }}
		}
		if next.yieldsTo(c.forwardAt) {
			next = timer{c.forwardAt, func() { l.forward(c, l.config.Forward.NoAnswer) }}
		}
		if next.yieldsTo(c.attendAt) {
			next = timer{c.attendAt, func() { l.attend(c) }}
		}
		if next.yieldsTo(c.gate.until) {
			next = timer{c.gate.until, func() { c.gate = gate{} }}
		}
		if next.yieldsTo(c.retryAt) {
			next = timer{c.retryAt, c.retryDeclined}
		}
		if next.yieldsTo(c.ringUntil) {
			next = timer{c.ringUntil, func() { c.ringUntil = time.Time{} }}
		}
	}
	for _, r := range l.reports {
		if due := l.redialDue(r); next.yieldsTo(due) {
			next = timer{due, func() { l.redial(r) }}
		}
		if next.yieldsTo(r.sentAt) {
			next = timer{r.sentAt, func() { r.sent, r.sentAt = true, never }}
		}
		if next.yieldsTo(r.confirmBy) {
			next = timer{r.confirmBy, r.confirmTimedOut}
		}
	}
	if next.yieldsTo(l.cutOff.until) {
		next = timer{l.cutOff.until, func() { l.cutOff = cutOff{} }}
	}
	for _, c := range l.clearing {
		if next.yieldsTo(c.until) {
			next = timer{c.until, func() { l.free(c.call) }}
		}
	}
	if next.yieldsTo(l.windowTimeout()) {
		next = timer{l.windowTimeout(), l.windowTimedOut}
	}
	return next
}

// expire fires the timers that are due, each at its own time, so that a late
// Tick gives the same result as a punctual one.
func (l *Line) expire(now time.Time) {
	for t := l.nextTimer(); t.fire != nil && !t.at.After(now); t = l.nextTimer() {
		if t.at.After(l.now) {
			l.now = t.at
		}
		t.fire()
		l.settle()
	}
	l.now = now
}

// settle draws the consequences of whatever has just changed.
func (l *Line) settle() {
	// A call that ends can free a phone or empty another call, so go round again.
	for l.unsettled = true; l.unsettled; {
		l.unsettled = false
		l.followPool()
		for _, p := range l.phones {
			l.reviewPresence(p)
		}
		for _, c := range l.byRank() {
			if c.isCallback() && !c.ended {
				l.deliverCallback(c)
			}
		}
		l.seatListeners()
		for _, c := range slices.Clone(l.calls) {
			l.review(c)
		}
	}
	l.watchForRing()
	l.publishWindow()
	for _, p := range l.phones {
		l.watchOffHook(p)
		if service := l.service(p); service != p.served {
			p.served = service
			l.do(Serve{p.Name, service})
		}
	}
}

func (l *Line) do(a Action) { l.actions, l.unsettled = append(l.actions, a), true }

// withPhone runs a handler for a known, attached phone.
func (l *Line) withPhone(name string, handle func(*phone)) error {
	if p := l.phone(name); p != nil && p.state != unplugged {
		handle(p)
	}
	return nil
}

// withCall runs a handler for a call that is still up.
func (l *Line) withCall(id CallID, handle func(*call)) error {
	if c := first(l.calls, func(c *call) bool { return c.id == id }); c != nil {
		handle(c)
	}
	return nil
}

func (l *Line) phone(name string) *phone {
	return first(l.phones, func(p *phone) bool { return p.Name == name })
}

func (l *Line) anyPhone(match func(*phone) bool) bool { return first(l.phones, match) != nil }

func first[T any](list []*T, match func(*T) bool) *T {
	if i := slices.IndexFunc(list, match); i >= 0 {
		return list[i]
	}
	return nil
}
