package sip

import (
	"log/slog"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// endpoint is our side of a call: all that a call knows of the line it is on.
type endpoint struct {
	log     *slog.Logger
	user    string // in Contact
	creds   credentials
	dialect Dialect
	// redirects is set for lines. A phone must not forward a callback to voicemail.
	redirects bool
	// isLine is set where the far end is a server, which may know who we are.
	isLine bool
	calls  map[*Call]bool
}

func (e *endpoint) hangUpAll() {
	for c := range e.calls {
		c.guard(c.hangUp)
	}
}

type callState uint8

const (
	statePreparing  callState = iota // outgoing, with no INVITE sent yet
	stateCalling                     // our INVITE has no final response
	stateOffered                     // their INVITE has no final response
	stateConnected                   // answered
	stateCancelling                  // ended for the user; our INVITE has no final response
	stateClearing                    // ended for the user; our BYE waits for their ACK
	stateReleased
)

// callKey finds a call from a request within it. Our own tag tells apart the
// two legs of a call that the network routes back to us.
type callKey struct{ callID, localTag string }

// Call is one call, incoming or outgoing. A method that does not suit the
// call's state does nothing.
type Call struct {
	agent          *Agent
	local          *endpoint
	id             string
	caller         Identity
	asserted       string
	callee         string
	claimsCallback bool
	alertInfo      string

	// The rest belongs to the queue.
	state    callState
	dialog   dialog
	session  session
	incoming *inbound // the INVITE that began an incoming call
	outgoing *dialling
	fork     *fork // set if other calls ring the devices on its behalf
	front    *Call // set if it is one of those
	unacked  *unackedAnswer
	progress progress
	timer    sessionTimer
	referral *referral
	clearing clearing
	keys     []byte // to send by INFO; the first is on its way
	deadline timer  // for the present state to end
	reminder timer  // repeats the 180

	handle func(Event)
	missed []Event // those that came before Handle
	media  Media   // as last reported
	ended  bool
}

// ID returns the Call-ID with which the call began.
func (c *Call) ID() string { return c.id }

// Caller returns who the call is from.
func (c *Call) Caller() Identity { return c.caller }

// Asserted returns the caller's number as the network gave it, even if it is
// withheld. It is for judging the call, and must never be shown, logged or
// stored. It is empty if the network gave none, as in a call that we placed or
// one from a phone.
func (c *Call) Asserted() string { return c.asserted }

// Callee returns the number or user that was called, unescaped, or the URN of
// an emergency service in lower case, such as "urn:service:sos.fire".
func (c *Call) Callee() string { return c.callee }

// ClaimsCallback reports whether the call carries "Priority: psap-callback",
// which any caller can forge.
func (c *Call) ClaimsCallback() bool { return c.claimsCallback }

// AlertInfo returns an incoming call's Alert-Info header, by which a server
// asks for a distinctive ring.
func (c *Call) AlertInfo() string { return c.alertInfo }

// Handle sets the receiver of an incoming call's events, and replays to it
// any that came earlier.
func (c *Call) Handle(handle func(Event)) {
	c.post(func() {
		missed := c.missed
		c.handle, c.missed = handle, nil
		for _, e := range missed {
			c.deliver(e)
		}
	})
}

// HangUp ends the call with a CANCEL, a BYE or a refusal, as its state needs.
// Ended follows at once, without waiting for the network.
func (c *Call) HangUp() { c.post(c.hangUp) }

func (c *Call) post(f func()) { c.agent.queue.post(func() { c.guard(f) }) }

func (c *Call) after(t *timer, d time.Duration, f func()) {
	t.set(&c.agent.queue, d, func() { c.guard(f) })
}

// guard runs f so that a panic ends this call and no other.
func (c *Call) guard(f func()) {
	if !survive(c.local.log, f) {
		c.abort()
	}
}

func (c *Call) abort() {
	failure := statusError(sipgo.StatusInternalServerError)
	if !survive(c.local.log, func() { c.clear(failure) }) {
		c.finish(failure)
	}
}

func (c *Call) hangUp() {
	switch c.state {
	case statePreparing, stateCalling:
		c.clear(statusError(sipgo.StatusRequestTerminated))
	case stateOffered:
		c.clear(statusError(sipgo.StatusTemporarilyUnavailable))
	default:
		c.clear(nil)
	}
}

// clear ends the call from our side. The cause may be nil only once it is answered.
func (c *Call) clear(cause *StatusError) {
	if c.fork != nil {
		c.fork.clear(cause)
		return
	}
	switch c.state {
	case statePreparing:
		c.release()
	case stateCalling:
		c.cancel()
	case stateOffered:
		c.incoming.reply(cause.Code)
		c.release()
	case stateConnected:
		c.state = stateClearing
		if c.unacked == nil {
			c.sendBye()
		}
	}
	c.end(cause)
}

func (c *Call) sendBye() {
	c.bye(&c.dialog)
	c.release()
}

// request sends a request within a dialog of this call, answering any challenge.
func (c *Call) request(d *dialog, method sipgo.RequestMethod, handle func(*sipgo.Response), headers ...sipgo.Header) {
	c.requestWithBody(d, method, nil, handle, headers...)
}

func (c *Call) requestWithBody(d *dialog, method sipgo.RequestMethod, body []byte, handle func(*sipgo.Response), headers ...sipgo.Header) {
	c.agent.request(&outbound{
		peer: d.nextHop(),
		auth: &authoriser{creds: c.local.creds},
		build: func() *sipgo.Request {
			req := d.next(method, headers...)
			req.SetBody(body)
			return req
		},
		handle: func(res *sipgo.Response) { c.guard(func() { handle(res) }) },
	})
}

func (c *Call) contact() *sipgo.ContactHeader {
	user := c.local.user
	if c.outgoing != nil && c.caller.Absent != "" {
		user = "anonymous"
	}
	return c.agent.contact(user, c.dialog.peer)
}

// finish ends a call about which there is nothing more to send.
func (c *Call) finish(cause *StatusError) {
	c.release()
	c.end(cause)
}

// end tells the user that the call is over.
func (c *Call) end(cause *StatusError) {
	e := Event{Kind: Ended}
	if cause != nil {
		e.Err = cause
	}
	c.emit(e)
}

func (c *Call) key() callKey { return callKey{c.dialog.callID, c.dialog.localTag} }

func (a *Agent) addCall(c *Call) {
	if c.local.calls == nil {
		c.local.calls = make(map[*Call]bool)
	}
	c.local.calls[c] = true
	a.calls[c.key()] = c
}

// callFor returns the call whose dialog a request is in, or nil.
func (a *Agent) callFor(in *inbound) *Call {
	c := a.calls[callKey{in.CallID().Value(), tagOf(in.To().Params)}]
	if c == nil || c.dialog.remoteTag != tagOf(in.From().Params) && c.earlyDialogOf(in) == nil {
		return nil
	}
	return c
}

// release frees everything that the call holds.
func (c *Call) release() {
	c.state = stateReleased
	c.deadline.stop()
	c.reminder.stop()
	c.stopAnswering()
	c.progress.stop()
	c.timer.stop()
	if c.referral != nil {
		c.referral.expiry.stop()
	}
	delete(c.local.calls, c)
	delete(c.agent.calls, c.key())
	c.checkCleared()
	c.agent.checkIdle()
}

// reportMedia emits MediaChanged if the session differs from what the user knows.
func (c *Call) reportMedia() {
	if c.session.media != c.media {
		c.media = c.session.media
		c.emit(Event{Kind: MediaChanged})
	}
}

func (c *Call) emit(e Event) {
	if !c.ended {
		c.ended = e.Kind == Ended
		e.Media = c.media
		e.Media.Signaller = c.dialog.peer.addr.Addr()
		c.deliver(e)
	}
}

func (c *Call) deliver(e Event) {
	if c.handle == nil {
		if last := len(c.missed) - 1; last >= 0 && c.missed[last].Kind == e.Kind {
			c.missed = c.missed[:last] // only the latest matters, and this bounds the list
		}
		c.missed = append(c.missed, e)
	} else if !survive(c.local.log, func() { c.handle(e) }) {
		c.agent.queue.post(c.abort) // after the step in hand has left the call consistent
	}
}
