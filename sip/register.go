package sip

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	defaultExpiry = 5 * time.Minute
	maxExpiry     = 24 * time.Hour
	// refreshMargin leaves time for a refresh to time out before the binding does.
	refreshMargin = transactionTimeout + 8*time.Second

	firstRetry = time.Second
	lastRetry  = 30 * time.Second
	// refusedRetry is slow enough not to get a wrong password's address banned.
	refusedRetry = 3 * time.Minute
)

// registration keeps an account registered. Whatever happens, it tries again.
type registration struct {
	acc      *Account
	dialog   dialog // not a true one, but it has the same Call-ID and rising CSeq
	expiry   time.Duration
	contact  *sipgo.ContactHeader
	pending  *outbound
	next     timer
	failures int
}

func newRegistration(acc *Account) *registration {
	self := address{uri: withUser(acc.server, acc.local.user)}
	return &registration{
		acc:    acc,
		expiry: defaultExpiry,
		dialog: dialog{callID: newToken(), localTag: newToken(), local: self, remote: self, target: acc.server},
	}
}

func (r *registration) attempt() {
	r.acc.locate(func(err error) {
		switch {
		case r.acc.closed:
		case err != nil:
			r.fail(err.Error(), 0)
		default:
			r.choosePeer()
			r.contact = r.acc.agent.contact(r.acc.local.user, r.dialog.peer)
			r.send(r.expiry, r.onResponse)
		}
	})
}

// choosePeer stays with an address of the server until it fails, then takes the next.
func (r *registration) choosePeer() {
	peers := r.acc.peers
	i := slices.Index(peers, r.dialog.peer)
	if i < 0 || r.failures > 0 {
		i = (i + 1) % len(peers)
	}
	r.dialog.peer = peers[i]
}

func (r *registration) send(expiry time.Duration, handle func(*sipgo.Response)) {
	r.pending = &outbound{
		peer:   r.dialog.peer,
		auth:   &authoriser{creds: r.acc.local.creds},
		handle: handle,
		build: func() *sipgo.Request {
			return r.dialog.next(sipgo.REGISTER, r.contact,
				sipgo.NewHeader("Expires", strconv.Itoa(int(expiry.Seconds()))),
				sipgo.NewHeader("Allow", allowedMethods))
		},
	}
	r.acc.agent.request(r.pending)
}

func (r *registration) onResponse(res *sipgo.Response) {
	if res.IsProvisional() {
		return
	}
	r.pending = nil
	if res.IsSuccess() {
		r.succeed(r.granted(res))
		return
	}
	switch res.StatusCode {
	case sipgo.StatusIntervalToBrief:
		if least, ok := headerSeconds(res, "Min-Expires"); ok && least > r.expiry {
			r.expiry = least
			r.send(r.expiry, r.onResponse)
			return
		}
	case sipgo.StatusUnauthorized, sipgo.StatusProxyAuthRequired, sipgo.StatusForbidden:
		var least time.Duration
		if r.failures >= 2 {
			least = refusedRetry
		}
		r.fail(fmt.Sprintf("the server refused the login (%v): check the username and password", responseError(res)), least)
		return
	}
	r.fail(fmt.Sprintf("registration failed: %v", responseError(res)), 0)
}

// granted returns the lifetime of our binding, which may be one among several.
func (r *registration) granted(res *sipgo.Response) time.Duration {
	ours := r.contact.Address
	expiry, ok := headerSeconds(res, "Expires")
	if !ok {
		expiry = r.expiry
	}
	for _, c := range addresses(res, "Contact") {
		lifetime, ok := parseSeconds(c.params.GetOr("expires", ""))
		if !ok {
			continue
		}
		if c.uri.User == ours.User && strings.Trim(c.uri.Host, "[]") == ours.Host && c.uri.Port == ours.Port {
			return lifetime
		}
		// NAT may have rewritten ours beyond recognition. Early is harmless.
		if lifetime > 0 {
			expiry = min(expiry, lifetime)
		}
	}
	return expiry
}

func (r *registration) succeed(granted time.Duration) {
	if granted == 0 {
		r.fail("the server accepted the registration but gave it no lifetime", 0)
		return
	}
	r.failures = 0
	r.next.set(&r.acc.agent.queue, max(granted/2, granted-refreshMargin), r.attempt)
	r.acc.setStatus(Status{Up: true})
}

// fail schedules the next attempt, at a random point so that many lines do not retry as one.
func (r *registration) fail(reason string, least time.Duration) {
	wait := min(firstRetry<<min(r.failures, 8), lastRetry)
	r.failures++
	r.next.set(&r.acc.agent.queue, least+wait/2+rand.N(wait/2), r.attempt)
	r.acc.setStatus(Status{Reason: reason})
}

func (r *registration) close() {
	r.next.stop()
	if r.pending != nil {
		r.pending.tx.drop()
	}
	if r.acc.Status().Up {
		r.send(0, func(*sipgo.Response) {})
	}
}

func headerSeconds(msg headed, name string) (time.Duration, bool) {
	values := headerList(msg, name)
	if len(values) == 0 {
		return 0, false
	}
	return parseSeconds(values[0])
}

func parseSeconds(s string) (time.Duration, bool) {
	n, err := strconv.ParseUint(s, 10, 32)
	return min(time.Duration(n)*time.Second, maxExpiry), err == nil
}
