package exchange

import (
	"fmt"
	"time"

	"github.com/ata/ata/internal/scope"
	"github.com/ata/ata/policy"
)

// Scope returns the recordings of live and recent calls.
func (x *Exchange) Scope() *scope.Recorder { return x.scope }

// recordID names the call for good, whereas its number starts again at a restart.
func (g *leg) recordID() string {
	return fmt.Sprintf("%s-%d-%d", g.lineName, g.started.UnixMilli(), g.id)
}

func (g *leg) scopeCall() scope.Call {
	return scope.Call{
		ID: g.recordID(), Line: g.line.Name(), Kind: g.kind, Incoming: g.incoming,
		Number: g.far.Number, Absent: g.far.Absent, Started: g.started, Answered: timeOrNil(g.answered),
	}
}

func (g *leg) updateScope() { g.scope.Describe(g.scopeCall()) }

func (g *leg) endScope(outcome string) {
	call := g.scopeCall()
	call.Ended, call.Outcome = new(time.Now()), outcome
	g.scope.End(call, g.rank.ForHelp())
}

// follow shows a SIP call in the leg's scope. The port is "" for the network.
func (g *leg) follow(c *sipCall, port string) {
	if c.Call != nil {
		g.scope.Follow(c.ID(), port)
	}
}

// showInScope gives the port a track in every call that its service names.
func (s *station) showInScope(before, now policy.Service) {
	for _, id := range [...]policy.CallID{now.Ring, now.Call, now.Waiting} {
		s.line.withLeg(id, func(g *leg) { s.probe.Join(g.scope) })
	}
	if now.Call == before.Call {
		return
	}
	if s.heard != nil {
		s.heard.Connect(s.probe, false)
		s.heard = nil
	}
	s.line.withLeg(now.Call, func(g *leg) {
		s.heard = g.scope
		s.heard.Connect(s.probe, true)
	})
}
