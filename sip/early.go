package sip

import (
	"bytes"
	"fmt"

	sipgo "github.com/emiago/sipgo/sip"
)

// earlyDialog is one fork of our INVITE before its final response. Each has
// its own sequence numbers and its own answer to our offer.
type earlyDialog struct {
	dialog  dialog
	session session
	answer  []byte // the last that a provisional response carried
	rseq    uint32 // the last acknowledged
}

// earlyDialog returns the fork that sent a response, or nil if there are too many.
func (out *dialling) earlyDialog(res *sipgo.Response) *earlyDialog {
	tag := tagOf(res.To().Params)
	if out.early[tag] == nil && len(out.early) < maxForks {
		out.early[tag] = &earlyDialog{dialog: out.addressed().establishedBy(res), session: out.offered}
	}
	return out.early[tag]
}

func (c *Call) onProgress(res *sipgo.Response) {
	out := c.outgoing
	out.proceeding = out.invite.sent
	if c.state == stateCancelling {
		c.sendCancel()
		return
	}
	if res.StatusCode == sipgo.StatusTrying {
		return
	}
	early := out.earlyDialog(res)
	if early == nil || !c.acknowledgeProgress(early, res) {
		return
	}
	if res.StatusCode == sipgo.StatusRinging && !out.rang {
		out.rang = true
		c.emit(Event{Kind: Ringing})
	}
	// Early media that we cannot use is no reason to give up on the answer.
	if body := early.freshAnswer(res); body != nil && early.session.takeAnswer(body) == nil {
		early.answer = body
		c.session = early.session
		c.reportMedia()
	}
}

// freshAnswer returns a response's description unless it repeats the last,
// which an UPDATE may have outdated since.
func (e *earlyDialog) freshAnswer(res *sipgo.Response) []byte {
	if body := sdpOf(res); !bytes.Equal(body, e.answer) {
		return body
	}
	return nil
}

// acknowledgeProgress sends PRACK for a reliable response (RFC 3262). It
// reports false for one that has been seen before.
func (c *Call) acknowledgeProgress(early *earlyDialog, res *sipgo.Response) bool {
	rseq, _ := numberHeader(res, "RSeq")
	if rseq == 0 || !hasToken(res, reliability, "Require") {
		return true
	}
	if rseq <= early.rseq {
		return false
	}
	early.rseq = rseq
	early.dialog.refreshTarget(res)
	rack := sipgo.NewHeader("RAck", fmt.Sprintf("%d %d INVITE", rseq, res.CSeq().SeqNo))
	c.agent.request(&outbound{
		peer:   early.dialog.nextHop(),
		auth:   &authoriser{creds: c.local.creds},
		handle: func(*sipgo.Response) {},
		build: func() *sipgo.Request {
			if c.dialog.remoteTag == early.dialog.remoteTag { // answered while the PRACK was challenged
				return c.dialog.next(sipgo.PRACK, rack)
			}
			return early.dialog.next(sipgo.PRACK, rack)
		},
	})
	return true
}

// earlyDialogOf returns the fork of our unanswered INVITE that sent a request, or nil.
func (c *Call) earlyDialogOf(in *inbound) *earlyDialog {
	if c.state != stateCalling {
		return nil
	}
	return c.outgoing.early[tagOf(in.From().Params)]
}

// onEarlyUpdate lets a fork move its early media, as from an announcement to an operator.
func (c *Call) onEarlyUpdate(early *earlyDialog, in *inbound) {
	offer := sdpOf(in.Request)
	if offer != nil && early.answer == nil {
		in.reply(sipgo.StatusRequestPending) // our own offer is still open
		return
	}
	if !c.takeOfferInto(&early.session, in) {
		return
	}
	early.dialog.refreshTarget(in)
	res := in.response(sipgo.StatusOK, c.contact())
	if offer != nil {
		setSDP(res, early.session.reply())
		c.session = early.session
	}
	in.respond(res)
	c.reportMedia()
}
