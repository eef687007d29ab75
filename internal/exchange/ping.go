package exchange

import (
	"time"

	"github.com/ata/ata/policy"
)

const (
	offHookPingInterval = 2 * time.Second
	onHookPingInterval  = 20 * time.Second
	// From the first ping that goes unanswered:
	quietAfter = 3 * time.Second
	goneAfter  = 10 * time.Second
)

// pingedWire is a [Wire] whose telephone may vanish without a word. Whoever reads
// its socket calls [Jack.Heard]. Any other wire is in this process, and always there.
type pingedWire interface{ Ping() }

// pings is what an analog port knows of whether its telephone is still there.
// The port's lock guards it.
type pings struct {
	next     *time.Timer // for the next ping
	deadline *time.Timer // set while one is unanswered
	heardAt  time.Time
	quiet    bool
	asked    bool // the line waits for the outcome
}

// quiet tells the line that the telephone has stopped answering, or that it
// answers. It runs on the line's goroutine.
func (p *AnalogPort) quiet(quiet bool) {
	if quiet {
		p.line.log.Warn("a telephone does not answer pings", "port", p.name)
	} else {
		p.line.log.Debug("a telephone answers pings", "port", p.name)
	}
	p.line.notify(policy.PhoneQuiet{Phone: p.name, Quiet: quiet})
}

func (p *AnalogPort) postQuiet() {
	quiet := p.pings.quiet
	p.line.mailbox.post(func() { p.quiet(quiet) })
}

// ping asks after the telephone at once. Unless it is unplugged first, a call of
// quiet follows within quietAfter.
func (p *AnalogPort) ping() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.office == nil {
		return
	}
	if p.pings.quiet {
		p.postQuiet()
	}
	p.pings.asked = true
	p.sendPing()
}

// sendPing also counts a ping that has no socket to go by, so a phone that is
// given time to return is quiet meanwhile.
func (p *AnalogPort) sendPing() {
	if p.jack != nil {
		wire, ok := p.jack.wire.(pingedWire)
		if !ok {
			p.heard()
			return
		}
		wire.Ping()
	}
	if p.pings.deadline == nil {
		p.setTimer(&p.pings.deadline, quietAfter, p.fallQuiet)
	}
	p.schedulePing()
}

// schedulePing keeps to the faster pace while a ping is unanswered.
func (p *AnalogPort) schedulePing() {
	interval := onHookPingInterval
	if p.offHook || p.pings.deadline != nil {
		interval = offHookPingInterval
	}
	p.setTimer(&p.pings.next, interval, p.sendPing)
}

// restartPings counts the interval from now, as it may have changed.
func (p *AnalogPort) restartPings() {
	stopTimer(&p.pings.next)
	if _, ok := p.jack.wire.(pingedWire); ok {
		p.schedulePing()
	}
}

func (p *AnalogPort) stopPings() {
	stopTimer(&p.pings.next)
	stopTimer(&p.pings.deadline)
	p.pings = pings{}
}

func (p *AnalogPort) fallQuiet() {
	p.pings.quiet = true
	p.postQuiet()
	p.setTimer(&p.pings.deadline, goneAfter-quietAfter, func() {
		if p.jack != nil {
			p.loseWire(p.pings.heardAt)
		}
	})
}

// Heard says that something has come from the telephone: a pong, or any other frame.
func (j *Jack) Heard() {
	p := j.port
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.jack == j {
		p.heard()
	}
}

func (p *AnalogPort) heard() {
	p.pings.heardAt = time.Now()
	if p.pings.deadline != nil {
		stopTimer(&p.pings.deadline)
		p.restartPings()
	}
	if p.pings.quiet || p.pings.asked {
		p.pings.quiet, p.pings.asked = false, false
		p.postQuiet()
	}
}

// setTimer runs f after d, with the port's lock held, unless the slot is stopped or set again.
func (p *AnalogPort) setTimer(slot **time.Timer, d time.Duration, f func()) {
	stopTimer(slot)
	var timer *time.Timer
	timer = time.AfterFunc(d, func() {
		defer contain(p.faulted)
		p.mu.Lock()
		defer p.mu.Unlock()
		if *slot == timer {
			f()
		}
	})
	*slot = timer
}

func stopTimer(slot **time.Timer) {
	if *slot != nil {
		(*slot).Stop()
		*slot = nil
	}
}
