package sip

import (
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

	// maxRounds bounds the times that one attempt starts again, with a longer
	// lifetime or another Contact.
	maxRounds = 3
)

// registration keeps an account registered. Whatever happens, it tries again.
type registration struct {
	acc      *Account
	dialog   dialog // not a true one, but it has the same Call-ID and rising CSeq
	expiry   time.Duration
	contact  *sipgo.ContactHeader // as last sent
	bound    *sipgo.ContactHeader // as last accepted
	boundAt  peer
	pending  *outbound
	next     timer
	queued   bool // for its first turn
	failures int
	refusals int // in a row
	rounds   int

	drops     int // of the connection, in quick succession
	droppedAt time.Time
}

func newRegistration(acc *Account) *registration {
	return &registration{acc: acc, expiry: acc.cfg.Expires, dialog: dialog{callID: newToken(), localTag: newToken()}}
}

// attempt begins with the main server, which is how a line returns to it.
// After each refusal it begins one address further on.
func (r *registration) attempt() {
	r.next.stop()
	r.rounds, r.queued = 0, false
	r.acc.locate(func(err error) {
		switch {
		case r.acc.closed || r.pending != nil:
		case err != nil:
			r.fail(err.Error(), 0)
		default:
			hops := r.acc.hops(r.boundAt)
			first := r.refusals % len(hops)
			r.register(slices.Concat(hops[first:], hops[:first]))
		}
	})
}

func (r *registration) register(hops []hop) {
	aim := func(h hop) { r.acc.aim(&r.dialog, h) }
	aim(hops[0])
	r.send(r.expiry, r.onResponse)
	r.acc.agent.failOver(r.pending, hops, aim, func() bool { return !r.acc.closed })
}

func (r *registration) send(expiry time.Duration, handle func(*sipgo.Response)) {
	r.pending = &outbound{
		peer:   r.dialog.peer,
		auth:   &authoriser{creds: r.acc.local.creds},
		handle: handle,
		build: func() *sipgo.Request {
			return r.dialog.next(sipgo.REGISTER, append(r.contacts(expiry),
				sipgo.NewHeader("Expires", strconv.Itoa(int(expiry.Seconds()))),
				sipgo.NewHeader("Allow", allowedMethods))...)
		},
	}
	r.acc.agent.request(r.pending)
}

// contacts binds our present address, and unbinds the one that it replaces.
func (r *registration) contacts(expiry time.Duration) []sipgo.Header {
	if expiry == 0 {
		return []sipgo.Header{r.bound.Clone()}
	}
	r.contact = r.reachableAt()
	headers := []sipgo.Header{r.contact.Clone()}
	if r.boundAt == r.dialog.peer && r.bound.Value() != r.contact.Value() {
		old := r.bound.Clone()
		old.Params = sipgo.HeaderParams{{K: "expires", V: "0"}}
		headers = append(headers, old)
	}
	return headers
}

func (r *registration) reachableAt() *sipgo.ContactHeader {
	return r.acc.agent.contact(r.acc.local.user, r.dialog.peer)
}

func (r *registration) onResponse(res *sipgo.Response) {
	if res.IsProvisional() {
		return
	}
	tx := r.pending.tx
	r.pending = nil
	least, _ := headerSeconds(res, "Min-Expires")
	switch {
	case tx.failure != nil:
		r.fail(res.Reason, 0)
	case res.IsSuccess():
		r.contact = &sipgo.ContactHeader{Address: addresses(tx.req, "Contact")[0].uri}
		r.succeed(r.granted(res))
	case res.StatusCode == sipgo.StatusIntervalToBrief && least > r.expiry && r.rounds < maxRounds:
		r.expiry = least
		r.again()
	default:
		r.onRefusal(res)
	}
}

func (r *registration) onRefusal(res *sipgo.Response) {
	r.refusals++
	r.boundAt = peer{} // in case it was the unbinding of an old Contact that gave offence
	var least time.Duration
	if refusesLogin(res) && r.refusals > 2 {
		least = refusedRetry
	}
	r.fail(explainRefusal(res, r.acc.local.creds), least)
}

func (r *registration) again() {
	r.rounds++
	r.send(r.expiry, r.onResponse)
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
	r.failures, r.refusals = 0, 0
	r.bound, r.boundAt = r.contact, r.dialog.peer
	if r.reachableAt().Value() != r.bound.Value() && r.rounds < maxRounds {
		r.again() // the response has shown us the address at which the server sees us
		return
	}
	r.keepOpenLater()
	r.next.set(&r.acc.agent.queue, max(granted/2, granted-refreshMargin), r.attempt)
	r.acc.setStatus(Status{Up: true})
}

func (r *registration) keepOpenLater() {
	acc := r.acc
	if acc.cfg.KeepAlive > 0 {
		acc.keepAlive.set(&acc.agent.queue, acc.cfg.KeepAlive, func() {
			acc.agent.keepOpen(r.boundAt, acc.cfg.KeepAlive)
			r.keepOpenLater()
		})
	}
}

// onDisconnect registers again, as no call can arrive until there is a new
// connection. It slows down for a server that closes every one.
func (r *registration) onDisconnect(lost *hopState) {
	if r.pending != nil || r.failures > 0 || r.acc.agent.lines.hops[r.boundAt] != lost {
		return
	}
	if time.Since(r.droppedAt) > 2*lastRetry {
		r.drops = 0
	}
	r.next.set(&r.acc.agent.queue, backOff(r.drops), r.attempt)
	r.drops, r.droppedAt = r.drops+1, time.Now()
}

// backOff has a random part, so that many lines do not retry as one.
func backOff(failures int) time.Duration {
	wait := min(firstRetry<<min(failures, 8), lastRetry)
	return wait/2 + rand.N(wait/2)
}

// fail schedules the next attempt, no sooner than least.
func (r *registration) fail(reason string, least time.Duration) {
	r.next.set(&r.acc.agent.queue, least+backOff(r.failures), r.attempt)
	r.failures++
	r.acc.setStatus(Status{Reason: reason})
}

func (r *registration) close(unregister bool) {
	r.next.stop()
	if r.pending != nil {
		r.pending.tx.drop()
		if r.pending.failover != nil {
			r.pending.failover.stop()
		}
	}
	if unregister && r.acc.Status().Up && r.bound != nil {
		for _, h := range r.acc.hops(r.boundAt) {
			if h.peer == r.boundAt {
				r.acc.aim(&r.dialog, h)
			}
		}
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
