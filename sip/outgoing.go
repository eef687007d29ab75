package sip

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	// maxRinging is how long a call may go unanswered, in either direction.
	maxRinging = 10 * time.Minute
	// maxForks bounds the answers to one INVITE that are acknowledged.
	maxForks = 16
)

// Invite describes a call to place.
type Invite struct {
	// To is the number or user to call.
	To string
	// From is the caller to show. If it is nil, that is the account itself.
	From *Identity
	// MediaPort is our RTP port.
	MediaPort uint16
	// Callback adds "Priority: psap-callback".
	Callback bool
	// AutoAnswer asks a phone to answer by itself, in the three usual ways.
	AutoAnswer bool
	// AlertInfo chooses a phone's ring tone: a name, a URI, or a whole Alert-Info value.
	AlertInfo string
	// Location is sent as PIDF-LO, and ServiceURN, such as "urn:service:sos",
	// takes the place of To. If the server refuses or ignores the INVITE, it is
	// sent again without either, and the handler sees one call.
	Location   *Location
	ServiceURN string
	// Redirects, if set, is asked before a 3xx is followed.
	Redirects RedirectGuard
}

// dialling is the state of the INVITE that begins an outgoing call.
type dialling struct {
	invite     *outbound
	origin     dialog                  // as it was before any response
	proceeding *sipgo.Request          // the attempt that has had a provisional response
	offered    session                 // as it was before any answer
	early      map[string]*earlyDialog // by tag, for the latest attempt
	tried      []string                // the Request-URIs that were refused
	redirects  RedirectGuard
	extras     extras
	rang       bool
	cancelSent bool
	acks       map[string]func() // resends the ACK, by the tag of each 2xx
}

func (a *Agent) newOutgoingCall(local *endpoint, caller Identity, invite Invite, handle func(Event)) *Call {
	if caller.Absent != "" {
		caller = Identity{Absent: caller.Absent}
	}
	id := newToken()
	return &Call{
		id:             id,
		agent:          a,
		local:          local,
		caller:         caller,
		callee:         invite.To,
		claimsCallback: invite.Callback,
		handle:         handle,
		dialog:         dialog{callID: id, localTag: newToken()},
	}
}

func (invite Invite) check() *StatusError {
	switch {
	case invite.To == "" || len(invite.To) > maxText:
		return &StatusError{sipgo.StatusAddressIncomplete, fmt.Sprintf("the number to call must have 1 to %d bytes", maxText)}
	case invite.MediaPort == 0:
		return &StatusError{sipgo.StatusInternalServerError, "the call has no media port"}
	}
	return nil
}

// headers returns those that mark the call. Where the syntax wants a URI
// that nobody reads, they give ours.
func (invite Invite) headers(self sipgo.Uri) []sipgo.Header {
	var headers []sipgo.Header
	add := func(name, value string) { headers = append(headers, sipgo.NewHeader(name, value)) }
	us := "<" + self.String() + ">"
	if invite.Callback {
		add("Priority", callbackPriority)
	}
	if invite.AutoAnswer {
		add("Call-Info", us+";answer-after=0")
		add("Answer-Mode", "Auto")
	}
	switch alert := clip(printable(invite.AlertInfo)); {
	case strings.HasPrefix(alert, "<"):
		add("Alert-Info", alert)
	case strings.Contains(alert, ":"):
		add("Alert-Info", "<"+alert+">")
	case alert != "":
		add("Alert-Info", us+";info="+alert)
	case invite.AutoAnswer:
		add("Alert-Info", us+";info=alert-autoanswer")
	}
	return headers
}

// dial sends the INVITE for target by way of a peer, from a caller in domain.
func (c *Call) dial(invite Invite, domain, target sipgo.Uri, via peer) {
	if c.state != statePreparing {
		return
	}
	if err := invite.check(); err != nil {
		c.finish(err)
		return
	}
	from, headers := c.caller.present(domain)
	if c.caller.Absent == absentPrivate && c.local.isLine {
		// With From anonymous, this tells the server whose call it is (RFC 3325).
		self := withUser(domain, c.local.user)
		headers = append(headers, sipgo.NewHeader("P-Preferred-Identity", "<"+self.String()+">"))
	}
	d := &c.dialog
	d.local, d.remote, d.target, d.peer = from, address{uri: target}, target, via
	c.outgoing = &dialling{origin: *d, redirects: invite.Redirects, extras: newExtras(invite, from.uri), acks: make(map[string]func())}
	headers = append(headers, capabilities()...)
	headers = append(headers, invite.headers(c.contact().Address)...)
	c.session.dialect = c.local.dialect
	c.session.bind(c.agent.advertised(via).Addr(), invite.MediaPort)
	c.session.offer()
	c.outgoing.offered = c.session
	c.timer.interval = c.local.dialect.SessionExpires
	c.outgoing.invite = &outbound{
		peer:   via,
		auth:   &authoriser{creds: c.local.creds},
		handle: func(res *sipgo.Response) { c.guard(func() { c.onInviteResponse(res) }) },
		build: func() *sipgo.Request {
			c.outgoing.early = make(map[string]*earlyDialog)
			c.watchForSilence()
			req := c.outgoing.addressed().next(sipgo.INVITE, append(c.timer.requestHeaders(""), headers...)...)
			c.outgoing.origin.localSeq = req.CSeq().SeqNo
			req.AppendHeader(c.contact())
			c.outgoing.extras.setBody(req, c.outgoing.offered.last)
			return req
		},
	}
	c.state = stateCalling
	c.agent.addCall(c)
	c.after(&c.deadline, maxRinging, func() { c.clear(statusError(sipgo.StatusRequestTimeout)) })
	c.agent.request(c.outgoing.invite)
}

func (c *Call) onInviteResponse(res *sipgo.Response) {
	switch {
	case res.IsProvisional():
		c.onProgress(res)
	case res.IsSuccess():
		c.onAnswer(res)
	case !c.retryInvite(res) && !c.retryPlain(res):
		c.finish(responseError(res))
	}
}

func (c *Call) onAnswer(res *sipgo.Response) {
	out := c.outgoing
	d := out.addressed().establishedBy(res)
	if resend := out.acks[d.remoteTag]; resend != nil {
		resend()
		return
	}
	if len(out.acks) >= maxForks {
		return
	}
	early := cmp.Or(out.early[d.remoteTag], &earlyDialog{session: c.session})
	d.localSeq, d.remoteSeq = max(d.localSeq, early.dialog.localSeq), early.dialog.remoteSeq
	out.acks[d.remoteTag] = c.acknowledge(&d, out.invite.sent)
	if c.state != stateCalling {
		// A second fork answered, or the answer crossed our CANCEL.
		c.bye(&d)
		if c.state == stateCancelling {
			c.release()
		}
		return
	}
	c.dialog, c.state = d, stateConnected
	c.deadline.stop()
	if early.session.media.Codec != "" { // or else some other fork's early media is all there is
		c.session = early.session
	}
	if c.completeOffer(early.freshAnswer(res)) {
		c.followTimer(res)
		c.emit(Event{Kind: Answered})
	}
}

// acknowledge sends the ACK for a 2xx, and returns a function that repeats it.
func (c *Call) acknowledge(d *dialog, invite *sipgo.Request) (resend func()) {
	ack, hop := d.request(sipgo.ACK, invite.CSeq().SeqNo), d.nextHop()
	sipgo.CopyHeaders("Authorization", invite, ack)
	sipgo.CopyHeaders("Proxy-Authorization", invite, ack)
	c.agent.addVia(ack, hop)
	resend = func() { c.agent.sendOnce(hop, ack) }
	resend()
	return resend
}

// cancel withdraws the INVITE, and goes on listening in case an answer crosses.
func (c *Call) cancel() {
	c.state = stateCancelling
	c.outgoing.invite.auth = nil
	c.awaitFinalResponse()
	c.sendCancel()
}

// awaitFinalResponse frees the call even if the 487 never comes.
func (c *Call) awaitFinalResponse() {
	c.after(&c.deadline, transactionTimeout, func() {
		c.outgoing.invite.tx.drop()
		c.release()
	})
}

// sendCancel does nothing before a provisional response, as a CANCEL might overtake its INVITE.
func (c *Call) sendCancel() {
	out := c.outgoing
	invite := out.invite.sent
	if out.cancelSent || out.proceeding != invite {
		return
	}
	out.cancelSent = true
	req := out.addressed().request(sipgo.CANCEL, invite.CSeq().SeqNo, c.cancelReason()...)
	req.PrependHeader(invite.Via().Clone())
	c.agent.transact(req, out.invite.peer, c.onCancelResponse)
	c.awaitFinalResponse()
}
