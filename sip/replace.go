package sip

import (
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// replaceCall serves an INVITE with Replaces (RFC 3891), by which a far end
// completes a transfer. The user keeps the same Call, and sees only its media change.
func (a *Agent) replaceCall(in *inbound, local *endpoint) {
	value := strings.Join(headerList(in, "Replaces"), ",")
	_, params := splitParams(value)
	c := a.replaced(value, local)
	switch {
	case c == nil || c.state != stateConnected:
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
	case params.Has("early-only"):
		in.reply(sipgo.StatusBusyHere)
	case c.timer.pending != nil:
		in.reply(sipgo.StatusRequestPending)
	default:
		c.guard(func() { c.moveTo(in) })
		in.reply(sipgo.StatusInternalServerError) // only if a panic left it unanswered
	}
}

func (c *Call) moveTo(in *inbound) {
	fresh := session{dialect: c.local.dialect} // the new party must not get the old keys
	fresh.bind(c.agent.advertised(in.peer).Addr(), c.session.local.Port())
	if in.refuseExtensions() || in.refuseInterval() || !c.takeOfferInto(&fresh, in) {
		return
	}
	c.endReferral(sipgo.StatusRequestTerminated, "noresource")
	old := c.dialog
	delete(c.agent.calls, c.key())
	c.dialog, c.session = answeringDialog(in), fresh
	c.dialog.pinned = old.pinned
	c.dialog.pinned = old.pinned
	c.agent.addCall(c)
	c.timer.stop()
	c.timer = sessionTimer{}
	c.acceptInvite(in, c.session.reply())
	c.request(&old, sipgo.BYE, func(*sipgo.Response) {})
	if c.session.media.Codec != "" {
		c.reportMedia()
	}
}
