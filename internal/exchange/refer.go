package exchange

import (
	"errors"

	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// refer follows the far end's request to call somebody else in its place, as a
// centre does to hand a caller on. The phones stay in the same call throughout.
func (g *leg) refer(target string) {
	if g.referral != nil || g.line.step(policy.Referred{Call: g.id, To: target}) != nil {
		g.net.ReferResult(statusForbidden)
		return
	}
	if g.net.closed { // a timer was due
		return
	}
	next := g.newNetworkCall()
	next.onEvent = g.referralProgressed
	next.onDead = func() {}
	if err := next.dial(g.route(), g.invite(target)); err != nil {
		g.net.ReferResult(statusNoResources)
		return
	}
	g.referral = next
	g.follow(next, "")
	g.line.Publish(Event{Kind: CallPlaced, Call: g.id, Number: target, Detail: "referred by the far end"})
	g.reportHold()
}

// divertGuard puts the redirects of a call to the policy.
type divertGuard struct {
	numbering policy.Numbering
	rank      policy.Rank
}

func (l *Line) divertGuard(rank policy.Rank) *divertGuard {
	return &divertGuard{l.config.Rules.Numbering, rank}
}

func (d *divertGuard) MayFollow(user string) bool { return d.numbering.MayDivert(d.rank, user) }

func (g *leg) referralProgressed(event sip.Event) {
	switch event.Kind {
	case sip.Answered:
		g.net.ReferResult(statusOK)
		g.completeReferral(true)
	case sip.Ended:
		status := statusUnavailable
		if refusal, ok := errors.AsType[*sip.StatusError](event.Err); ok {
			status = refusal.Code
		}
		g.net.ReferResult(status)
		g.referral.end(status)
		g.referral = nil
		g.reportHold()
	}
}

// completeReferral puts the new call in the place of the old.
func (g *leg) completeReferral(answered bool) {
	old, next := g.net, g.referral
	next.onEvent, next.onDead = old.onEvent, old.onDead
	old.end(statusUnavailable)
	g.net, g.referral, g.far = next, nil, sip.Identity{Number: next.Callee()}
	g.handedOver = !answered
	g.joinRoom()
	// The new party has heard nothing so far, and may not even have answered.
	g.line.notify(policy.FarHeld{Call: g.id, Held: true})
	g.reportHold()
}
