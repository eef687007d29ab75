package sip

import (
	"cmp"
	"slices"
	"strconv"

	sipgo "github.com/emiago/sipgo/sip"
)

// maxRetries bounds the redirects and 422s that one call follows.
const maxRetries = 5

// RedirectGuard limits where a call may be redirected.
type RedirectGuard interface {
	// MayFollow is given the number or user of a contact, unescaped and without
	// visual separators. A contact that it refuses is skipped, and with none
	// left the call ends with the 3xx. Like any callback, it must not block.
	MayFollow(user string) bool
}

// retryInvite sends the INVITE again, and reports true, if a refusal says how to succeed.
func (c *Call) retryInvite(res *sipgo.Response) bool {
	out := c.outgoing
	if c.state != stateCalling || len(out.tried) >= maxRetries {
		return false
	}
	out.tried = append(out.tried, out.origin.target.String())
	if !c.timer.lengthen(res) && !c.redirect(res) {
		return false
	}
	out.invite.auth = &authoriser{creds: c.local.creds}
	c.agent.request(out.invite)
	return true
}

// redirect changes only the Request-URI. The INVITE goes to the same server,
// so a 3xx can never steer a call, or our credentials, to another host.
func (c *Call) redirect(res *sipgo.Response) bool {
	if !c.local.redirects || res.StatusCode < 300 || res.StatusCode > sipgo.StatusMovedTemporarily {
		return false
	}
	contacts := addresses(res, "Contact")
	slices.SortStableFunc(contacts, func(a, b address) int { return cmp.Compare(b.quality(), a.quality()) })
	for _, contact := range contacts {
		target := contact.uri
		target.Headers = nil
		if target.Scheme == "tel" {
			target = withUser(c.outgoing.origin.remote.uri, plainNumber(userOf(target)))
		}
		if !c.outgoing.canTry(target) {
			continue
		}
		user := clip(plainNumber(userOf(target)))
		if guard := c.outgoing.redirects; guard != nil && !guard.MayFollow(user) {
			c.local.log.Warn("refused a redirect to a number that this call may not reach", "to", user)
			continue
		}
		c.local.log.Info("following a redirect", "to", user)
		c.outgoing.origin.target, c.outgoing.extras.service = target, nil
		return true
	}
	return false
}

// canTry reports whether target is fit for a Request-URI, and new.
func (out *dialling) canTry(target sipgo.Uri) bool {
	text := target.String()
	return (target.Scheme == "sip" || target.Scheme == "sips") && !target.Wildcard &&
		text == printable(text) && !slices.Contains(out.tried, text)
}

func (a address) quality() float64 {
	q, _ := strconv.ParseFloat(a.params.GetOr("q", "1"), 64)
	return q
}
