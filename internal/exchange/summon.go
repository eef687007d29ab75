package exchange

import (
	"slices"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

// Summons has the adapter call phones, each in a call of its own.
type Summons struct {
	// Ports names the stations. Nil is all but the dedicated ones, and for a
	// warning all.
	Ports []string
	// From is what a SIP phone shows.
	From       sip.Identity
	Cadence    *ringcadence.Cadence
	AutoAnswer bool
	// Warning also reaches phones that are off hook, over whatever they hear. It
	// gives way to an incoming call.
	Warning bool
	// For is how long the phones ring.
	For time.Duration
	// Script runs for each station, from when it answers.
	Script Script
	// Progress, if set, runs on the lines' goroutines, so it must neither block
	// nor call a line. Each station ends in one of the last three stages.
	Progress func(port string, stage StationStage)
}

// StationStage is how a summons stands with one phone.
type StationStage string

// The stages.
const (
	StationCalled      StationStage = "called"
	StationListening   StationStage = "listening"
	StationBusy        StationStage = "busy"
	StationUnreachable StationStage = "unreachable"
	StationDone        StationStage = "done"
)

// Summon returns at once. Withdraw ends the calls that are left.
func (x *Exchange) Summon(s Summons) (withdraw func()) {
	lines := x.stations(&s)
	for l, names := range lines {
		l.mailbox.post(func() { l.summon(&s, names) })
	}
	return func() {
		for l := range lines {
			l.mailbox.post(func() { l.dismiss(&s) })
		}
	}
}

// stations sorts a summons's ports by line.
func (x *Exchange) stations(s *Summons) map[*Line][]string {
	lines := map[*Line][]string{}
	if s.Ports == nil {
		for _, l := range x.allLines() {
			lines[l] = nil
		}
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(s.Ports))) {
		if l := x.lineOf(name); l != nil {
			lines[l] = append(lines[l], name)
		} else {
			s.progress(name, StationUnreachable)
		}
	}
	return lines
}

func (x *Exchange) lineOf(port string) *Line {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if p := x.ports[port]; p != nil {
		return p.owner()
	}
	return nil
}

func (s *Summons) progress(port string, stage StationStage) {
	if s.Progress != nil {
		s.Progress(port, stage)
	}
}

func (l *Line) summon(s *Summons, names []string) {
	for _, p := range l.config.Ports {
		if s.Ports == nil && (s.Warning || !p.Dedicated) {
			names = append(names, p.Name)
		}
	}
	order := policy.Summon{For: s.For, Warning: s.Warning, AutoAnswer: s.AutoAnswer}
	for _, name := range names {
		if l.stopped {
			s.progress(name, StationUnreachable)
			continue
		}
		g := l.newLeg(l.policy.NewCallID(), policy.SummonsCall, s.From)
		g.summons, g.port, g.cadence = s, name, s.Cadence
		order.Stations = append(order.Stations, policy.Station{Phone: name, Call: g.id})
	}
	l.notify(order)
}

func (l *Line) dismiss(s *Summons) {
	for id, g := range l.legs {
		if g.summons == s {
			l.notify(policy.MessageEnded{Call: id})
		}
	}
}

// endSummons makes no call record: a page would fill the history with them.
func (g *leg) endSummons(cause policy.Cause) {
	delete(g.line.legs, g.id)
	g.stopTask()
	stage := StationDone
	switch {
	case !g.answered.IsZero():
	case cause == policy.Busy:
		stage = StationBusy
	case cause == policy.Unavailable:
		stage = StationUnreachable
	}
	g.summons.progress(g.port, stage)
}

// overlay returns a summons's audio as a sound to play to its phone, which
// stays in its own call and is not heard in this one.
func (g *leg) overlay() media.Source {
	tap := make(frameQueue, 5)
	party := media.NewParty(g.line.exchange.options.Clock, tap)
	party.Join(g.room)
	stop := g.stopTask
	g.stopTask = func() {
		stop()
		party.Close()
	}
	return tap
}

// frameQueue is a sink whose frames come out as an endless source.
type frameQueue chan media.Frame

func (q frameQueue) WriteFrame(f *media.Frame) {
	select {
	case q <- *f:
	default:
	}
}

func (q frameQueue) Fill(dst []int16) int {
	select {
	case f := <-q:
		copy(dst, f[:])
	default:
		clear(dst)
	}
	return len(dst)
}
