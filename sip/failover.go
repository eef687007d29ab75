package sip

import (
	"slices"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// failoverDelay is how long a server may be silent before the next is tried.
// Over UDP the request has by then been sent three times.
const failoverDelay = 2 * time.Second

// failover takes a request from one address of a line to the next. A silent
// one is not given up, as it may only be slow and the next may be dead: the
// first to respond gets the request, which is withdrawn from the others.
type failover struct {
	agent   *Agent
	out     *outbound
	hops    []hop
	current hop
	untried []hop
	// aim makes the request's next build suit a hop.
	aim func(hop)
	// wanted reports whether the request is still worth sending anywhere new.
	wanted func() bool

	racing []attempt
	delay  timer
}

type attempt struct {
	hop hop
	tx  *clientTx
}

// failOver takes charge of a request that has just been sent to the first of hops.
func (a *Agent) failOver(out *outbound, hops []hop, aim func(hop), wanted func() bool) {
	if len(hops) > 1 {
		out.failover = &failover{agent: a, out: out, hops: hops, current: hops[0], untried: hops[1:], aim: aim, wanted: wanted}
		out.failover.onSent(out.tx)
	}
}

func (f *failover) onSent(t *clientTx) {
	f.racing = append(f.racing, attempt{f.current, t})
	f.delay.set(&f.agent.queue, failoverDelay, func() {
		f.agent.lines.hops[t.peer].onSilence()
		f.tryNext()
	})
}

func (f *failover) tryNext() bool {
	if len(f.untried) == 0 || !f.wanted() {
		return false
	}
	f.use(f.untried[0])
	f.untried = f.untried[1:]
	f.agent.request(f.out)
	return true
}

func (f *failover) use(h hop) {
	if h == f.current {
		return
	}
	f.current, f.out.peer = h, h.peer
	if f.out.auth != nil {
		f.out.auth = &authoriser{creds: f.out.auth.creds} // one server's nonce is no use to another
	}
	f.aim(h)
}

// settles reports whether a response is the request's own, and not just one server's failure.
func (f *failover) settles(t *clientTx, res *sipgo.Response) bool {
	i := slices.IndexFunc(f.racing, func(a attempt) bool { return a.tx == t })
	if i < 0 {
		return true // a further 2xx
	}
	this := f.racing[i]
	f.racing = slices.Delete(f.racing, i, i+1)
	if t.failure != nil || res.StatusCode == sipgo.StatusServiceUnavailable {
		if f.tryNext() || len(f.racing) > 0 {
			return false
		}
	}
	f.stop()
	if res.IsProvisional() {
		f.racing = []attempt{this}
	}
	if res.IsProvisional() && res.StatusCode != sipgo.StatusTrying {
		f.untried = nil // the call has got through to someone
	}
	f.use(this.hop)
	f.out.tx, f.out.sent = t, t.req
	return true
}

// rewind starts again from the first server, for a request that has changed.
func (f *failover) rewind() {
	f.stop()
	f.use(f.hops[0])
	f.untried = f.hops[1:]
}

// stop withdraws the request from every server that has yet to answer it.
func (f *failover) stop() {
	f.delay.stop()
	for _, a := range f.racing {
		a.tx.withdraw()
	}
	f.racing = nil
}

// withdraw stops repeating a request. If it is an INVITE and the server takes
// it up after all, that second call is ended.
func (t *clientTx) withdraw() {
	if !t.invite {
		t.drop()
		return
	}
	t.excuse()
	t.withdrawn.Store(true)
	a, invite := t.agent, t.req
	d := dialog{
		callID: invite.CallID().Value(), localTag: tagOf(invite.From().Params), localSeq: invite.CSeq().SeqNo,
		local:  address{name: invite.From().DisplayName, uri: invite.From().Address},
		remote: address{uri: invite.To().Address}, target: invite.Recipient, peer: t.peer,
	}
	for _, route := range addresses(invite, "Route") {
		d.routes = append(d.routes, route.uri)
	}
	var giveUp timer
	var cancelled, cleared bool
	t.handle = func(res *sipgo.Response) {
		switch {
		case res.IsProvisional() && !cancelled:
			cancelled = true
			cancel := d.request(sipgo.CANCEL, d.localSeq)
			cancel.PrependHeader(invite.Via().Clone())
			a.transact(cancel, t.peer, func(*sipgo.Response) {})
			giveUp.set(&a.queue, transactionTimeout, t.drop)
		case res.IsSuccess():
			call := d.establishedBy(res)
			ack, hop := call.request(sipgo.ACK, d.localSeq), call.nextHop()
			a.addVia(ack, hop)
			a.sendOnce(hop, ack)
			if !cleared {
				cleared = true
				a.request(&outbound{
					peer: hop, auth: &authoriser{creds: t.creds}, handle: func(*sipgo.Response) {},
					build: func() *sipgo.Request { return call.next(sipgo.BYE) },
				})
			}
		}
	}
}
