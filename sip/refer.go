package sip

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// referLifetime is how long a transfer may wait for its outcome.
const referLifetime = 3 * time.Minute

// referral is a transfer whose outcome the far end is waiting for (RFC 3515).
type referral struct {
	id     uint32 // the CSeq of the REFER
	silent bool   // it asked for no NOTIFY (RFC 4488)
	expiry timer
}

// ReferResult tells the far end how the transfer that it asked for ended,
// as a SIP status from 200 to 699. Any other is sent as 500.
func (c *Call) ReferResult(status int) {
	if status < 200 || status > 699 {
		status = sipgo.StatusInternalServerError
	}
	c.post(func() { c.answeredLeg().endReferral(status, "noresource") })
}

func (c *Call) onRefer(in *inbound) {
	targets := append(addresses(in, "Refer-To"), addresses(in, "r")...)
	switch {
	case c.state != stateConnected:
		in.reply(sipgo.StatusForbidden)
		return
	case len(targets) != 1:
		in.reply(sipgo.StatusBadRequest)
		return
	case c.referral != nil:
		in.reply(sipgo.StatusRequestPending)
		return
	}
	e := Event{Kind: Referred, Target: clip(plainNumber(calleeOf(targets[0].uri)))}
	if other := c.agent.replaced(uriHeader(targets[0].uri, "Replaces"), c.local); other != c {
		e.Replaces = other.facade()
	}
	if e.Target == "" && e.Replaces == nil {
		in.reply(sipgo.StatusAddressIncomplete)
		return
	}
	c.referral = &referral{id: in.CSeq().SeqNo, silent: hasToken(in, "false", "Refer-Sub")}
	headers := []sipgo.Header{c.contact()}
	if c.referral.silent {
		headers = append(headers, sipgo.NewHeader("Refer-Sub", "false"))
	}
	in.reply(sipgo.StatusAccepted, headers...)
	c.notifyReferrer(sipgo.StatusTrying, fmt.Sprintf("active;expires=%.0f", referLifetime.Seconds()))
	c.after(&c.referral.expiry, referLifetime, func() { c.endReferral(sipgo.StatusRequestTimeout, "timeout") })
	c.emit(e)
}

// endReferral works after a BYE too: the subscription outlives the call.
func (c *Call) endReferral(status int, reason string) {
	if c.referral != nil && !c.agent.stopped() {
		c.referral.expiry.stop()
		c.notifyReferrer(status, "terminated;reason="+reason)
		c.referral = nil
	}
}

func (c *Call) notifyReferrer(status int, state string) {
	if c.referral.silent {
		return
	}
	c.requestWithBody(&c.dialog, sipgo.NOTIFY, fmt.Appendf(nil, "SIP/2.0 %d %s\r\n", status, reasonPhrase(status)), func(*sipgo.Response) {},
		c.contact(),
		sipgo.NewHeader("Event", fmt.Sprintf("refer;id=%d", c.referral.id)),
		sipgo.NewHeader("Subscription-State", state),
		sipgo.NewHeader("Content-Type", "message/sipfrag;version=2.0"))
}

// uriHeader returns the unescaped value of a header carried in a URI.
func uriHeader(uri sipgo.Uri, name string) string {
	for _, h := range uri.Headers {
		if strings.EqualFold(h.K, name) {
			value, _ := url.PathUnescape(h.V)
			return cmp.Or(value, h.V)
		}
	}
	return ""
}

// replaced returns the call that a Replaces value names (RFC 3891), or nil.
// Nobody may name a call of another line or phone.
func (a *Agent) replaced(value string, owner *endpoint) *Call {
	callID, params := splitParams(value)
	ours, theirs := params.GetOr("to-tag", ""), params.GetOr("from-tag", "")
	c := a.calls[callKey{callID, ours}]
	if c == nil || c.local != owner || c.ended || c.dialog.remoteTag != theirs {
		return nil
	}
	return c
}
