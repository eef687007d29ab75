package sip

import (
	"crypto/sha256"
	"net/netip"
	"slices"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	// A request that no owner has answered is offered again at this pace, for
	// long enough to outlast a take-over. Over TCP its sender would not repeat it.
	offerPeriod = t1
	maxOffers   = 20
	// maxUnanswered bounds those requests, and maxKeptRequest the memory of each.
	maxUnanswered  = 4096
	maxKeptRequest = 32 << 10
)

// relay is what an agent remembers of the messages that it passes on. It belongs to the queue.
type relay struct {
	opened     recent[[sha256.Size]byte, bool]
	owners     recent[string, netip.AddrPort] // by Call-ID
	unanswered map[exchangeKey]*timer
}

// exchangeKey is what a request and its responses have in common.
type exchangeKey struct {
	callID string
	seq    uint32
	method sipgo.RequestMethod
}

func exchangeOf(msg sipgo.Message) exchangeKey {
	return exchangeKey{msg.CallID().Value(), msg.CSeq().SeqNo, msg.CSeq().MethodName}
}

// relayed reports whether a new request is left to another agent of the cluster.
// An offered request comes with the stops that remain, which may be none.
func (a *Agent) relayed(in *inbound, offer *envelope) bool {
	c := a.cluster.Load()
	switch {
	case c == nil:
		return false
	case offer != nil:
		return a.pass(c, in, slices.Concat([]netip.AddrPort{c.Self}, offer.Onward))
	case in.IsCancel():
		invite := exchangeOf(in.Request)
		invite.method = sipgo.INVITE
		a.relay.settle(invite)
	}
	lines := c.linesFor(in)
	stops := c.itinerary(lines)
	if in.IsCancel() || tagOf(in.To().Params) != "" {
		if a.claims(in) {
			return false
		}
		if owner, ok := a.relay.owners.get(in.CallID().Value()); ok {
			stops = slices.Compact(slices.Insert(stops, 0, owner))
		}
	}
	switch {
	case len(stops) > 0:
		return a.pass(c, in, stops)
	case len(lines) > 0:
		return a.awaitsLine(in)
	}
	return false
}

// pass takes a request along its stops, and reports false if it ends here.
func (a *Agent) pass(c *cluster, in *inbound, stops []netip.AddrPort) bool {
	for len(stops) > 0 && stops[0] == c.Self {
		if stops = stops[1:]; a.claims(in) {
			return false
		}
	}
	if len(stops) == 0 {
		return a.awaitsLine(in)
	}
	a.post(c, stops[0], envelope{
		Peer: in.peer.addr, Transport: in.peer.transport, Agent: a.entryOf(in.peer),
		Onward: stops[1:], message: []byte(in.String()),
	})
	return true
}

// awaitsLine reports whether a request's line is between two owners. A refusal
// would be final, so the request is left unanswered until it is offered again.
func (a *Agent) awaitsLine(in *inbound) bool {
	return !in.IsCancel() && tagOf(in.To().Params) == "" && !a.hasUser(in)
}

// offerAgain repeats a request that entered the cluster here, until it is answered.
func (a *Agent) offerAgain(in *inbound) {
	r, key := &a.relay, exchangeOf(in.Request)
	if in.IsAck() || r.unanswered[key] != nil || len(r.unanswered) >= maxUnanswered ||
		parsedSize([]byte(in.String())) > maxKeptRequest {
		return
	}
	if r.unanswered == nil {
		r.unanswered = map[exchangeKey]*timer{}
	}
	next, offers := new(timer), 1
	r.unanswered[key] = next
	var again func()
	again = func() {
		if offers++; offers > maxOffers || a.stopped() {
			r.settle(key)
			return
		}
		next.set(&a.queue, offerPeriod, again)
		a.onRequest(in.Request, in.peer, nil)
	}
	next.set(&a.queue, offerPeriod, again)
}

func (r *relay) settle(key exchangeKey) {
	if next := r.unanswered[key]; next != nil {
		next.stop()
		delete(r.unanswered, key)
	}
}

// relayResponse passes on the answer to a request that another agent sent through this one.
func (a *Agent) relayResponse(res *sipgo.Response, from peer) {
	c := a.cluster.Load()
	if c == nil || from.via.IsValid() || res.CallID() == nil {
		return
	}
	if owner, ok := a.relay.owners.get(res.CallID().Value()); ok {
		a.post(c, owner, envelope{Peer: from.addr, Transport: from.transport, Agent: c.Self, message: []byte(res.String())})
	}
}

// sendThrough has the agent that a peer reached send it a message. It is safe off the queue.
func (a *Agent) sendThrough(to peer, data []byte) {
	if c := a.cluster.Load(); c != nil {
		a.post(c, to.via, envelope{Outward: true, Peer: to.addr, Transport: to.transport, Agent: c.Self, message: data})
	}
}

func (a *Agent) post(c *cluster, to netip.AddrPort, e envelope) {
	e.Sent = time.Now()
	data, err := c.sealer.seal(e, to)
	if err == nil {
		_, err = a.udp.WriteToUDPAddrPort(data, to)
	}
	if err != nil {
		a.warn(peer{addr: to}, "cannot relay a SIP message to another node", "error", err)
	}
}

// onEnvelope takes a datagram that says it is from another agent of the cluster.
func (a *Agent) onEnvelope(c *cluster, parser *sipgo.Parser, data []byte, from peer) {
	e, err := c.sealer.open(data, c.Self)
	if err != nil {
		a.warn(from, "refused a relayed message", "reason", err)
		return
	}
	digest := sha256.Sum256(data)
	far := peer{transport: e.Transport, addr: e.Peer}
	if !e.Outward && e.Agent != c.Self {
		far.via = e.Agent
	}
	var msg sipgo.Message
	if !e.Outward {
		msg = a.read(parser, e.message, far)
	} else if parsed, err := parser.ParseSIP(e.message); err == nil { // a keep-alive does not parse
		msg = parsed
	}
	a.postBounded(far, parsedSize(e.message), func() {
		if _, replayed := a.relay.opened.get(digest); replayed || a.stopped() {
			return
		}
		if a.relay.opened.put(digest, true); e.Outward {
			a.sendFor(e, msg, far)
		} else {
			a.dispatch(msg, far, &e)
		}
	})
}

// sendFor sends another agent's message to a peer that reached this one.
func (a *Agent) sendFor(e envelope, msg sipgo.Message, to peer) {
	if msg != nil && msg.CallID() != nil && msg.CSeq() != nil {
		res, isResponse := msg.(*sipgo.Response)
		if isResponse {
			a.relay.settle(exchangeOf(msg))
		}
		// A stranger is only ever refused or sent capabilities, and costs no memory.
		if !isResponse || res.StatusCode < 300 && res.CSeq().MethodName != sipgo.OPTIONS {
			a.relay.owners.put(msg.CallID().Value(), e.Agent)
			a.streams.vouchFor(to)
		}
	}
	if !to.reliable() {
		_, _ = a.udp.WriteToUDPAddrPort(e.message, to.addr) // the sender's transaction repeats it
	} else if s := a.streams.find(to); s != nil {
		s.write(e.message)
	}
}
