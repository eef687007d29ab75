package sip

import (
	"cmp"
	"slices"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	callbackPriority = "psap-callback"

	// maxCalls bounds the calls of one agent.
	maxCalls = 50_000
	// ringingPeriod repeats the 180, lest a proxy give up (RFC 3261, 13.3.1.1).
	ringingPeriod = time.Minute
)

// takeCall makes a call of an INVITE whose sender has been admitted, and gives it to offer.
func (a *Agent) takeCall(in *inbound, local *endpoint, offer func(*Call)) {
	a.track(in)
	if len(a.calls) >= maxCalls {
		a.warn(in.peer, "refused a call: too many are in progress", "limit", maxCalls)
		in.reply(sipgo.StatusServiceUnavailable)
		return
	}
	c := &Call{agent: a, local: local, state: stateOffered, incoming: in, id: clip(printable(in.CallID().Value()))}
	c.session.dialect = local.dialect
	in.call = c
	c.guard(func() {
		if in.refuseExtensions() || !c.takeOffer(in) {
			c.release()
			return
		}
		c.dialog = answeringDialog(in)
		c.caller = callerOf(in.Request)
		c.callee = clip(cmp.Or(userOf(in.Recipient), userOf(in.To().Address)))
		c.claimsCallback = slices.ContainsFunc(headerList(in, "Priority"), func(priority string) bool {
			return strings.EqualFold(priority, callbackPriority)
		})
		a.addCall(c)
		c.after(&c.deadline, maxRinging, func() { c.reject(sipgo.StatusRequestTimeout) })
		in.reply(sipgo.StatusTrying)
		offer(c)
	})
}

// Ring tells the caller of an incoming call that a phone is ringing.
func (c *Call) Ring() { c.post(c.ring) }

// Progress starts early media on an incoming call, with our RTP on mediaPort.
// If the caller has made no offer and cannot take one yet, it is told of
// ringing instead, and MediaChanged waits for the answer.
func (c *Call) Progress(mediaPort uint16) { c.post(func() { c.progress(mediaPort) }) }

// Answer accepts an incoming call, with our RTP on mediaPort. After Progress, that port stays.
func (c *Call) Answer(mediaPort uint16) { c.post(func() { c.answer(mediaPort) }) }

// Reject refuses an incoming call with a SIP status from 400 to 699. Any other is sent as 500.
func (c *Call) Reject(status int) { c.post(func() { c.reject(status) }) }

func (c *Call) ring() {
	if c.state == stateOffered {
		c.incoming.reply(sipgo.StatusRinging, c.contact())
		c.after(&c.reminder, ringingPeriod, c.ring)
	}
}

func (c *Call) progress(mediaPort uint16) {
	if c.state != stateOffered || !c.bindMedia(mediaPort) {
		return
	}
	if !c.session.answerDue {
		c.ring()
		return
	}
	res := c.incoming.response(sipgo.StatusSessionInProgress, c.contact())
	setSDP(res, c.session.render(c.session.agreed()))
	c.incoming.respond(res)
	c.reportMedia()
}

// bindMedia gives the session its port, once. With none, it ends the call and reports false.
func (c *Call) bindMedia(port uint16) bool {
	switch {
	case c.session.local.IsValid():
	case port == 0:
		c.clear(&StatusError{sipgo.StatusInternalServerError, "the call has no media port"})
		return false
	default:
		c.session.bind(c.agent.advertised(c.dialog.peer).Addr(), port)
	}
	return true
}

func (c *Call) answer(mediaPort uint16) {
	if c.state != stateOffered || !c.bindMedia(mediaPort) {
		return
	}
	c.acceptInvite(c.incoming)
	c.state = stateConnected
	c.deadline.stop()
	c.reminder.stop()
	c.reportMedia()
}

func (c *Call) reject(status int) {
	if status < 400 || status > 699 {
		status = sipgo.StatusInternalServerError
	}
	if c.state == stateOffered {
		c.clear(statusError(status))
	}
}

// unackedAnswer is a 2xx to an INVITE, which is ours to repeat until the ACK.
type unackedAnswer struct {
	seq            uint32
	repeat, giveUp timer
}

// acceptInvite sends the 200 for an INVITE or a re-INVITE.
func (c *Call) acceptInvite(in *inbound) {
	res := in.response(sipgo.StatusOK, append(capabilities(), c.contact())...)
	setSDP(res, c.session.reply())
	in.respond(res)

	c.stopAnswering()
	unacked := &unackedAnswer{seq: in.CSeq().SeqNo}
	c.unacked = unacked
	var repeatAfter func(time.Duration)
	repeatAfter = func(wait time.Duration) {
		c.after(&unacked.repeat, wait, func() {
			c.agent.sendOnce(in.peer, res)
			repeatAfter(min(2*wait, t2))
		})
	}
	repeatAfter(t1)
	c.after(&unacked.giveUp, transactionTimeout, c.onMissingAck)
}

func (c *Call) stopAnswering() {
	if c.unacked != nil {
		c.unacked.repeat.stop()
		c.unacked.giveUp.stop()
		c.unacked = nil
	}
}

func (c *Call) onMissingAck() {
	c.local.log.Warn("ended a call whose answer was never acknowledged", "peer", c.dialog.peer.String(),
		"fix", "behind NAT, set the public address")
	c.sendBye()
	c.end(&StatusError{sipgo.StatusRequestTimeout, "no ACK from " + c.dialog.peer.String()})
}

func (c *Call) onAck(in *inbound) {
	if c.unacked == nil || in.CSeq().SeqNo != c.unacked.seq {
		return
	}
	c.stopAnswering()
	switch {
	case c.state == stateClearing:
		c.sendBye()
	case c.session.offering:
		c.completeOffer(in.Request)
	}
}
