package sip

import (
	"cmp"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	callbackPriority = "psap-callback"

	// maxCalls bounds the calls of one agent.
	maxCalls = 50_000
)

// takeCall makes a call of an INVITE whose sender has been admitted, and gives it to offer.
func (a *Agent) takeCall(in *inbound, local *endpoint, offer func(*Call)) {
	a.track(in)
	if in.GetHeader("Replaces") != nil {
		a.replaceCall(in, local)
		return
	}
	if len(a.calls) >= maxCalls {
		a.warn(in.peer, "refused a call: too many are in progress", "limit", maxCalls)
		in.reply(sipgo.StatusServiceUnavailable)
		return
	}
	c := &Call{agent: a, local: local, state: stateOffered, incoming: in, id: clip(printable(in.CallID().Value()))}
	c.session.dialect = local.dialect
	in.call = c
	c.guard(func() {
		if in.refuseExtensions() || in.refuseInterval() || !c.takeOffer(in) {
			c.release()
			return
		}
		c.dialog = answeringDialog(in)
		c.caller = callerOf(in.Request)
		if local.isLine {
			c.asserted = assertedOf(in.Request)
		}
		c.callee = clip(cmp.Or(calleeOf(in.Recipient), calleeOf(in.To().Address)))
		c.claimsCallback = hasToken(in, callbackPriority, "Priority")
		c.alertInfo = clip(printable(strings.Join(headerList(in, "Alert-Info"), ", ")))
		a.addCall(c)
		c.after(&c.deadline, maxRinging, func() { c.reject(sipgo.StatusRequestTimeout) })
		in.reply(sipgo.StatusTrying)
		offer(c)
	})
}

// Answer accepts an incoming call, with our RTP on mediaPort. After Progress, that port stays.
func (c *Call) Answer(mediaPort uint16) { c.post(func() { c.answer(mediaPort) }) }

// Reject refuses an incoming call with a SIP status from 400 to 699. Any other is sent as 500.
func (c *Call) Reject(status int) { c.post(func() { c.reject(status) }) }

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
	if c.state == stateOffered && c.bindMedia(mediaPort) && !c.holdAnswer() {
		c.connect()
	}
}

func (c *Call) connect() {
	var body []byte
	switch {
	case !c.progress.described:
		body = c.session.reply()
	case sdpOf(c.incoming.Request) != nil:
		body = c.session.last // needless, but some callers look for it only here
	}
	c.progress.stop()
	c.acceptInvite(c.incoming, body)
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
func (c *Call) acceptInvite(in *inbound, body []byte) {
	res := in.response(sipgo.StatusOK, append(append(capabilities(), c.contact()), c.grantTimer(in)...)...)
	setSDP(res, body)
	in.respond(res)

	c.stopAnswering()
	unacked := &unackedAnswer{seq: in.CSeq().SeqNo}
	c.unacked = unacked
	c.repeat(&unacked.repeat, in.peer, res, t1, t2)
	c.after(&unacked.giveUp, transactionTimeout, c.onMissingAck)
}

// repeat sends a response again at doubling intervals, until the timer is stopped.
func (c *Call) repeat(t *timer, to peer, res *sipgo.Response, wait, longest time.Duration) {
	c.after(t, wait, func() {
		c.agent.sendOnce(to, res)
		c.repeat(t, to, res, min(2*wait, longest), longest)
	})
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
		c.completeOffer(sdpOf(in.Request))
	}
}
