package sip

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	// sessionTimers is the option tag of RFC 4028.
	sessionTimers = "timer"

	minSessionInterval = 90 * time.Second
	maxSessionInterval = 24 * time.Hour

	statusIntervalTooSmall = 422
)

// sessionTimer finds out that the far end has gone without a BYE (RFC 4028).
type sessionTimer struct {
	interval  time.Duration // zero while there is no timer
	minimum   time.Duration // the largest Min-SE that the far end has given
	weRefresh bool
	byUpdate  bool      // the far end allows UPDATE
	pending   *outbound // our refresh, until its final response

	refresh, expiry, giveUp timer
}

func (t *sessionTimer) stop() {
	t.refresh.stop()
	t.expiry.stop()
}

func secondsHeader(msg headed, names ...string) (time.Duration, sipgo.HeaderParams) {
	seconds, params := numberHeader(msg, names...)
	return min(time.Duration(seconds)*time.Second, maxSessionInterval), params
}

// sessionExpires returns a message's interval, or zero, and who refreshes: "uac", "uas" or "".
func sessionExpires(msg headed) (interval time.Duration, refresher string) {
	interval, params := secondsHeader(msg, "Session-Expires", "x")
	if refresher = strings.ToLower(params.GetOr("refresher", "")); refresher != "uac" && refresher != "uas" {
		refresher = ""
	}
	return interval, refresher
}

func intervalHeader(name string, interval time.Duration, params string) sipgo.Header {
	return sipgo.NewHeader(name, fmt.Sprintf("%d%s", interval/time.Second, params))
}

// requestHeaders returns those with which a request of ours asks for the timer.
func (t *sessionTimer) requestHeaders(params string) []sipgo.Header {
	if t.interval == 0 {
		return nil
	}
	return []sipgo.Header{
		intervalHeader("Session-Expires", t.interval, params),
		intervalHeader("Min-SE", max(t.minimum, minSessionInterval), ""),
	}
}

// lengthen obeys a 422, and reports whether trying again could help.
func (t *sessionTimer) lengthen(res *sipgo.Response) bool {
	minimum, _ := secondsHeader(res, "Min-SE")
	if res.StatusCode != statusIntervalTooSmall || minimum <= t.interval {
		return false
	}
	t.minimum, t.interval = minimum, max(minimum, minSessionInterval)
	return true
}

// refuseInterval answers 422, and reports true, if the sender can try again with a longer one.
func (in *inbound) refuseInterval() bool {
	interval, _ := sessionExpires(in)
	if interval == 0 || interval >= minSessionInterval || !supports(in, sessionTimers) {
		return false
	}
	in.reply(statusIntervalTooSmall, intervalHeader("Min-SE", minSessionInterval, ""))
	return true
}

// grantTimer restarts the timer as an INVITE or UPDATE asks, and returns the headers for its 200.
func (c *Call) grantTimer(in *inbound) []sipgo.Header {
	t := &c.timer
	interval, refresher := sessionExpires(in)
	minimum, _ := secondsHeader(in, "Min-SE")
	t.minimum = max(t.minimum, minimum)
	t.byUpdate = t.byUpdate || in.Method == sipgo.UPDATE || hasToken(in, "UPDATE", "Allow")
	capable := supports(in, sessionTimers)
	switch {
	case !capable || interval == 0:
		refresher = "uas"
	case refresher == "":
		refresher = "uac"
	}
	c.startTimer(cmp.Or(interval, c.local.dialect.SessionExpires), refresher == "uas")
	if t.interval == 0 {
		return nil
	}
	headers := []sipgo.Header{intervalHeader("Session-Expires", t.interval, ";refresher="+refresher)}
	if capable {
		headers = append(headers, sipgo.NewHeader("Require", sessionTimers))
	}
	return headers
}

// followTimer restarts the timer as the 2xx to our INVITE or UPDATE says.
func (c *Call) followTimer(res *sipgo.Response) {
	t := &c.timer
	t.byUpdate = t.byUpdate || hasToken(res, "UPDATE", "Allow")
	interval, refresher := sessionExpires(res)
	if interval == 0 {
		// Needless refreshes do no harm, and some peers count on them without saying so.
		c.startTimer(t.interval, true)
		return
	}
	t.minimum = min(t.minimum, interval)
	c.startTimer(interval, refresher != "uas")
}

func (c *Call) startTimer(interval time.Duration, weRefresh bool) {
	t := &c.timer
	t.stop()
	if t.interval = interval; interval == 0 {
		return
	}
	t.interval, t.weRefresh = max(interval, t.minimum, minSessionInterval), weRefresh
	if weRefresh {
		c.after(&t.refresh, max(interval, minSessionInterval/3)/2, c.refresh)
		c.after(&t.expiry, t.interval, c.onExpiry)
	} else {
		c.after(&t.expiry, t.interval-min(transactionTimeout, t.interval/3), c.onExpiry)
	}
}

func (c *Call) onExpiry() {
	if c.state == stateConnected {
		c.local.log.Warn("ended a call whose session timer ran out", "peer", c.dialog.peer.String(), "interval", c.timer.interval)
		c.clear(&StatusError{sipgo.StatusRequestTimeout, "the session timer ran out"})
	}
}

// refresh sends an UPDATE if it may, as that leaves the audio alone, or else
// a re-INVITE that repeats our description.
func (c *Call) refresh() {
	t := &c.timer
	if c.state != stateConnected || t.pending != nil {
		return
	}
	method, body := sipgo.UPDATE, []byte(nil)
	if !t.byUpdate {
		if c.unacked != nil { // their INVITE is not over
			c.after(&t.refresh, c.glareDelay(), c.refresh)
			return
		}
		method, body = sipgo.INVITE, c.session.repeatOffer()
	}
	headers := append(append(capabilities(), c.contact()), t.requestHeaders(";refresher=uac")...)
	out := &outbound{peer: c.dialog.nextHop(), auth: &authoriser{creds: c.local.creds}}
	out.build = func() *sipgo.Request {
		req := c.dialog.next(method, headers...)
		setSDP(req, body)
		return req
	}
	var resendAck func()
	out.handle = func(res *sipgo.Response) {
		c.guard(func() {
			switch {
			case res.IsProvisional():
			case resendAck != nil:
				resendAck()
			default:
				if res.IsSuccess() && method == sipgo.INVITE {
					c.dialog.refreshTarget(res)
					resendAck = c.acknowledge(&c.dialog, out.sent)
				}
				c.onRefreshed(out, res)
			}
		})
	}
	t.pending = out
	// A provisional response stops the transaction's own timeout.
	c.after(&t.giveUp, transactionTimeout, func() {
		out.tx.drop()
		c.onRefreshed(out, sipgo.NewResponse(sipgo.StatusRequestTimeout, ""))
	})
	c.agent.request(out)
}

// onRefreshed takes the final response to a refresh. Only proof that the far
// end has forgotten the call ends it early: its audio may be flowing still.
func (c *Call) onRefreshed(out *outbound, res *sipgo.Response) {
	t := &c.timer
	if t.pending != out {
		return
	}
	t.pending = nil
	t.giveUp.stop()
	if c.state != stateConnected {
		return
	}
	invite := out.sent.IsInvite()
	c.session.offering = c.session.offering && !invite
	switch code := res.StatusCode; {
	case res.IsSuccess():
		c.dialog.refreshTarget(res)
		c.followTimer(res)
		if body := sdpOf(res); invite && body != nil && c.session.takeAnswer(body) == nil {
			c.reportMedia()
		}
	case code == sipgo.StatusCallTransactionDoesNotExists:
		c.clear(responseError(res))
	case code == sipgo.StatusRequestPending:
		c.after(&t.refresh, c.glareDelay(), c.refresh)
	case t.lengthen(res):
		c.refresh()
	case code == sipgo.StatusRequestTimeout || code >= 500 && code != sipgo.StatusNotImplemented:
		c.after(&t.refresh, t2, c.refresh)
	case !invite:
		t.byUpdate = false
		c.refresh()
	default: // a refusal shows that the far end is there
		c.startTimer(t.interval, t.weRefresh)
	}
}

// glareDelay has the side that began the call wait longer (RFC 3261, 14.1).
func (c *Call) glareDelay() time.Duration {
	if c.outgoing != nil {
		return 2100*time.Millisecond + rand.N(1900*time.Millisecond)
	}
	return rand.N(2 * time.Second)
}
