package exchange

import (
	"errors"

	"github.com/ata/ata/sip"
)

// refer follows the far end's request to call somebody else in its place, as a
// centre does to hand a caller on. The phones stay in the same call throughout.
func (g *leg) refer(target string) {
	if !g.mayBeReferred(target) || target == "" || g.referral != nil || g.answered.IsZero() {
		g.net.ReferResult(statusForbidden)
		return
	}
	next := g.newNetworkCall()
	next.onEvent = g.referralProgressed
	next.onDead = func() {}
	if err := next.dial(g.route(), sip.Invite{To: target}); err != nil {
		g.net.ReferResult(statusNoResources)
		return
	}
	g.referral = next
	g.follow(next, "")
	g.line.Publish(Event{Kind: CallPlaced, Call: g.id, Number: target, Detail: "referred by the far end"})
}

// mayBeReferred trusts the centre with any target. Anybody else needs a person
// in the call: a caller who has reached only the answering machine, or another
// outside call, must not be able to dial at the line's expense.
func (g *leg) mayBeReferred(target string) bool {
	if g.kind.Urgent() && !g.incoming {
		return true
	}
	for _, p := range g.line.ports {
		if p.attends(g.id) {
			return g.kind.Urgent() || !g.line.config.Rules.Numbering.MayReachEmergency(target)
		}
	}
	return false
}

func (g *leg) referralProgressed(event sip.Event) {
	switch event.Kind {
	case sip.Answered:
		g.net.ReferResult(statusOK)
		g.completeReferral()
	case sip.Ended:
		status := statusUnavailable
		if refusal, ok := errors.AsType[*sip.StatusError](event.Err); ok {
			status = refusal.Code
		}
		g.net.ReferResult(status)
		g.referral.end(status)
		g.referral = nil
	}
}

// completeReferral puts the new call in the place of the old.
func (g *leg) completeReferral() {
	old, next := g.net, g.referral
	next.onEvent, next.onDead = old.onEvent, old.onDead
	old.end(statusUnavailable)
	g.net, g.referral, g.far = next, nil, sip.Identity{Number: next.Callee()}
	next.party.Join(g.room)
}
