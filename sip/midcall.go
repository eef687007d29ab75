package sip

import (
	"bytes"

	sipgo "github.com/emiago/sipgo/sip"
)

// onRequest takes a request, other than ACK and CANCEL, within the call's dialog.
func (c *Call) onRequest(in *inbound) {
	d, early := &c.dialog, c.earlyDialogOf(in)
	if early != nil {
		d = &early.dialog
	}
	seq := in.CSeq().SeqNo
	if seq < d.remoteSeq {
		in.reply(sipgo.StatusInternalServerError) // RFC 3261, 12.2.2
		return
	}
	d.remoteSeq = seq
	if in.Method != sipgo.BYE && in.refuseExtensions() {
		return
	}
	switch in.Method {
	case sipgo.BYE:
		c.onBye(in)
	case sipgo.INVITE:
		c.onReinvite(in)
	case sipgo.UPDATE:
		if early != nil {
			c.onEarlyUpdate(early, in)
		} else {
			c.onUpdate(in)
		}
	case sipgo.PRACK:
		c.onPrack(in)
	case sipgo.NOTIFY:
		in.reply(sipgo.StatusOK) // we subscribe to nothing, but a refusal makes some peers hang up
	case sipgo.INFO:
		c.onInfo(in)
	case sipgo.REFER:
		c.onRefer(in)
	case sipgo.OPTIONS:
		in.reply(sipgo.StatusOK, capabilities()...)
	default:
		in.reply(sipgo.StatusMethodNotAllowed, capabilities()...)
	}
}

func (c *Call) onBye(in *inbound) {
	switch c.state {
	case stateOffered:
		in.reply(sipgo.StatusOK)
		c.reject(sipgo.StatusRequestTerminated)
	case stateConnected, stateClearing:
		in.reply(sipgo.StatusOK)
		c.finish(nil)
	default:
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
	}
}

func (c *Call) onReinvite(in *inbound) {
	switch {
	case c.state == stateOffered:
		in.reply(sipgo.StatusInternalServerError, sipgo.NewHeader("Retry-After", "1"))
	case c.state == stateCalling:
		in.reply(sipgo.StatusRequestPending)
	case c.state != stateConnected:
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
	case c.session.offering:
		in.reply(sipgo.StatusRequestPending)
	case !in.refuseInterval() && c.takeOffer(in):
		c.dialog.refreshTarget(in)
		c.acceptInvite(in, c.session.reply())
		c.reportMedia()
	}
}

// onUpdate takes an UPDATE (RFC 3311), with or without an offer.
func (c *Call) onUpdate(in *inbound) {
	offered := sdpOf(in.Request) != nil
	switch {
	case c.state != stateOffered && c.state != stateConnected:
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
	case offered && c.session.offering:
		in.reply(sipgo.StatusRequestPending)
	case offered && c.state == stateOffered && !c.progress.described:
		in.reply(sipgo.StatusInternalServerError, sipgo.NewHeader("Retry-After", "1"))
	case !in.refuseInterval() && c.takeOffer(in):
		c.dialog.refreshTarget(in)
		headers := []sipgo.Header{c.contact()}
		if c.state == stateConnected {
			headers = append(headers, c.grantTimer(in)...)
		}
		res := in.response(sipgo.StatusOK, headers...)
		if offered {
			setSDP(res, c.session.reply())
			defer c.reportMedia()
		}
		in.respond(res)
	}
}

// takeOffer reads the offer, if any, in a request. If it is of no use,
// takeOffer refuses the request and reports false.
func (c *Call) takeOffer(in *inbound) bool { return c.takeOfferInto(&c.session, in) }

func (c *Call) takeOfferInto(s *session, in *inbound) bool {
	body := sdpOf(in.Request)
	if body == nil {
		if len(bytes.TrimSpace(in.Body())) == 0 || isMultipart(contentType(in)) {
			return true
		}
		c.agent.warn(in.peer, "refused a call whose body is not SDP")
		in.reply(sipgo.StatusUnsupportedMediaType, capabilities()...)
		return false
	}
	if err := s.takeOffer(body); err != nil {
		c.agent.warn(in.peer, "refused an offer of media", "reason", err.Error(), "fix", "enable PCMU or PCMA at the far end, and give both ends the same SRTP setting")
		in.reply(sipgo.StatusNotAcceptableHere)
		return false
	}
	return true
}

// completeOffer reads the last body, if any, that may answer our offer. If that
// leaves the call without audio, it ends the call and reports false.
func (c *Call) completeOffer(body []byte) bool {
	if err := c.session.takeFinalAnswer(body); err != nil {
		c.local.log.Warn("ended a call that has no usable audio", "reason", err.Error())
		c.clear(&StatusError{sipgo.StatusNotAcceptableHere, err.Error()})
		return false
	}
	c.reportMedia()
	return true
}
