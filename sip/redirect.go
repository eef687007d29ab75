package sip

import (
	"cmp"
	"slices"
	"strconv"

	sipgo "github.com/emiago/sipgo/sip"
)

// maxRetries bounds the redirects and 422s that one call follows.
const maxRetries = 5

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
		text := target.String()
		if (target.Scheme == "sip" || target.Scheme == "sips") && !target.Wildcard &&
			text == printable(text) && !slices.Contains(c.outgoing.tried, text) {
			c.local.log.Info("following a redirect", "to", clip(userOf(target)))
			c.outgoing.origin.target, c.outgoing.extras.service = target, nil
			return true
		}
	}
	return false
}

func (a address) quality() float64 {
	q, _ := strconv.ParseFloat(a.params.GetOr("q", "1"), 64)
	return q
}
