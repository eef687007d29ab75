package exchange

import (
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"

	"github.com/ata/ata/policy"
)

// errFault is the outcome of a call that a panic ended.
var errFault = errors.New("internal fault")

func logFault(log *slog.Logger, err error) { log.Error(errFault.Error(), "error", err) }

// contain, when deferred, stops a panic and passes it on with its stack.
func contain(then func(error)) {
	if cause := recover(); cause != nil {
		then(fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
	}
}

// callOf returns the call that an action is for, or 0.
func callOf(action policy.Action) policy.CallID {
	switch a := action.(type) {
	case policy.Serve:
		return a.Call
	case policy.Place:
		return a.Call
	case policy.Alert:
		return a.Call
	case policy.Answer:
		return a.Call
	case policy.End:
		return a.Call
	case policy.Bridge:
		return a.Call
	case policy.PlayMessage:
		return a.Call
	case policy.Attend:
		return a.Call
	case policy.Dial:
		return a.Call
	case policy.AwaitRing:
		return a.Call
	}
	return 0
}

// callFaulted ends a call in whose work there was a panic, as it might
// otherwise stay up and silent. Any goroutine may call it.
func (l *Line) callFaulted(id policy.CallID, err error) {
	logFault(l.log, err)
	if id == 0 {
		return
	}
	// Two jobs, so that the policy is told even if clearing panics too.
	l.mailbox.post(func() { l.withLeg(id, (*leg).abort) })
	l.tell(policy.Ended{Call: id})
}

func (g *leg) faulted(err error) { g.line.callFaulted(g.id, err) }

func (g *leg) abort() {
	if g.summons != nil {
		g.endSummons(policy.Unavailable)
		return
	}
	g.failure = statusServerError
	g.release(errFault.Error())
}

// faulted gives up a SIP call as if its audio had died.
func (c *sipCall) faulted(err error) {
	logFault(c.line.log, err)
	c.line.mailbox.post(func() {
		c.broken = true
		c.die()
	})
}

// faulted unplugs the phone, whose next socket gets a new office.
func (p *AnalogPort) faulted(err error) {
	logFault(p.line.log, err)
	p.line.mailbox.post(func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.unplug()
	})
}

func (t *pacer) Panicked(err error) { (*AnalogPort)(t).faulted(err) }

// Panicked makes Play fail.
func (p *playing) Panicked(err error) {
	p.err = err
	close(p.done)
}
