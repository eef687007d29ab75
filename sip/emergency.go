package sip

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// How long an INVITE with extras may go without any response. Routers drop
// fragments, and some servers drop what they cannot parse.
const (
	datagramPatience = failoverDelay + 100*time.Millisecond // a backup server gets its turn first
	streamPatience   = 6 * time.Second                      // connecting takes some of this
)

const sosURN = "urn:service:sos"

var serviceURNPattern = regexp.MustCompile(`(?i)^urn:service:[a-z0-9][a-z0-9.-]{0,99}$`)

// calleeOf returns whom a URI calls: an emergency service by its URN (RFC 5031), or else a user.
func calleeOf(uri sipgo.Uri) string {
	user := userOf(uri)
	urn := strings.ToLower(uri.Scheme + ":" + user)
	if urn == sosURN || strings.HasPrefix(urn, sosURN+".") {
		return urn
	}
	return user
}

// extras are the parts of an emergency INVITE that a server may not take. The
// call matters more than they do, so at the first trouble it goes on without.
type extras struct {
	service   *sipgo.Uri
	pidf      []byte
	contentID string
	silence   timer
}

// newExtras leaves out what is malformed, which must not cost the call.
func newExtras(invite Invite, from sipgo.Uri) extras {
	var x extras
	var urn sipgo.Uri
	if serviceURNPattern.MatchString(invite.ServiceURN) && sipgo.ParseUri(invite.ServiceURN, &urn) == nil {
		x.service = &urn
	}
	if invite.Location != nil {
		x.pidf = invite.Location.pidf("pres:"+from.User+"@"+from.Host, time.Now())
		x.contentID = newToken() + "@ata.invalid"
	}
	return x
}

func (x *extras) present() bool { return x.service != nil || x.pidf != nil }

// setBody gives an INVITE its offer and, by value, its location (RFC 6442).
func (x *extras) setBody(req *sipgo.Request, sdp []byte) {
	if x.pidf == nil {
		setSDP(req, sdp)
		return
	}
	boundary := newToken()
	contentType := sipgo.ContentTypeHeader("multipart/mixed;boundary=" + boundary)
	req.AppendHeader(sipgo.NewHeader("Geolocation", "<cid:"+x.contentID+">"))
	req.AppendHeader(sipgo.NewHeader("Geolocation-Routing", "yes"))
	req.AppendHeader(&contentType)
	req.SetBody(fmt.Appendf(nil, "--%[1]s\r\nContent-Type: %s\r\n\r\n%s\r\n"+
		"--%[1]s\r\nContent-Type: %[4]s\r\nContent-ID: <%s>\r\nContent-Disposition: by-reference;handling=optional\r\n\r\n%s\r\n"+
		"--%[1]s--\r\n", boundary, sdpType, sdp, pidfType, x.contentID, x.pidf))
}

// addressed returns the origin as the INVITE shows it. The origin itself keeps
// the number, to fall back on.
func (out *dialling) addressed() *dialog {
	d := out.origin
	if urn := out.extras.service; urn != nil {
		d.target, d.remote.uri = *urn, *urn
	}
	return &d
}

// watchForSilence is called as each INVITE is built.
func (c *Call) watchForSilence() {
	out := c.outgoing
	if f := out.invite.failover; !out.extras.present() || f != nil && len(f.racing) > 1 {
		return // two silent servers are evidence enough: a third earns no more time
	}
	patience := datagramPatience
	if out.invite.peer.reliable() {
		patience = streamPatience
	}
	c.after(&out.extras.silence, patience, c.onSilence)
}

func (c *Call) onSilence() {
	out := c.outgoing
	if c.state != stateCalling || !out.extras.present() || out.proceeding == out.invite.sent {
		return
	}
	if f := out.invite.failover; f != nil {
		f.rewind()
	} else {
		out.invite.tx.withdraw()
	}
	// A server that was only slow would refuse a second INVITE in the same call.
	delete(c.agent.calls, c.key())
	c.dialog.callID = newToken()
	out.origin.callID = c.dialog.callID
	c.agent.addCall(c)
	c.sendPlain("no response")
}

// retryPlain reports true if a refusal may be due to the extras, and then
// tries without. Servers refuse them with all manner of codes, so it lists those
// that mean something else.
func (c *Call) retryPlain(res *sipgo.Response) bool {
	out := c.outgoing
	if c.state != stateCalling || !out.extras.present() {
		return false
	}
	switch res.StatusCode {
	case sipgo.StatusBusyHere, sipgo.StatusGlobalBusyEverywhere:
		return false
	case sipgo.StatusRequestTimeout, sipgo.StatusTemporarilyUnavailable, sipgo.StatusRequestTerminated, sipgo.StatusGlobalDecline:
		if out.rang {
			return false
		}
	case sipgo.StatusServiceUnavailable:
		if f := out.invite.failover; f != nil {
			f.rewind()
		}
	}
	c.sendPlain(responseError(res).Error())
	return true
}

func (c *Call) sendPlain(cause string) {
	out := c.outgoing
	c.local.log.Warn("calling again without location or service URN", "cause", cause)
	out.extras.silence.stop()
	out.extras = extras{}
	out.invite.auth = &authoriser{creds: c.local.creds}
	c.agent.request(out.invite)
}
