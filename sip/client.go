package sip

import (
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// The timers of RFC 3261, section 17.
const (
	t1                 = 500 * time.Millisecond
	t2                 = 4 * time.Second
	transactionTimeout = 64 * t1
)

// outbound is a request of ours, through as many transactions as
// authentication takes.
type outbound struct {
	peer peer
	// build returns the request without a Via, and with a new CSeq each time.
	build func() *sipgo.Request
	// auth answers challenges. If it is nil, a challenge is a final response.
	auth *authoriser
	// handle gets each provisional response, one final response and, for an
	// INVITE, every further 2xx. A timeout is a 408 and a transport error a 503.
	handle func(*sipgo.Response)

	sent     *sipgo.Request // the latest attempt
	tx       *clientTx
	failover *failover // nil if there is only one peer to try
}

func (a *Agent) request(out *outbound) {
	out.sent = out.build()
	a.addVia(out.sent, out.peer)
	if out.auth != nil {
		out.auth.sign(out.sent)
	}
	var t *clientTx
	t = a.transact(out.sent, out.peer, func(res *sipgo.Response) {
		switch {
		case out.failover != nil && !out.failover.settles(t, res):
		case out.auth != nil && out.auth.accept(res):
			a.request(out)
		default:
			out.handle(res)
		}
	})
	out.tx = t
	if out.auth != nil {
		t.creds = out.auth.creds
	}
	if out.failover != nil {
		out.failover.onSent(t)
	}
}

func (a *Agent) addVia(req *sipgo.Request, to peer) {
	local := a.advertised(to)
	params := sipgo.HeaderParams{{K: "branch", V: sipgo.RFC3261BranchMagicCookie + newToken()}, {K: "rport"}}
	if to.reliable() {
		params = append(params, sipgo.HeaderKV{K: "alias"}) // RFC 5923: send your requests down this connection
	}
	req.PrependHeader(&sipgo.ViaHeader{
		ProtocolName:    "SIP",
		ProtocolVersion: "2.0",
		Transport:       to.transport,
		Host:            local.Addr().String(),
		Port:            int(local.Port()),
		Params:          params,
	})
}

// clientTx is one client transaction. sipgo keeps its timers and acknowledges
// a refused INVITE; responses reach handle straight from the queue.
type clientTx struct {
	link
	key    string
	invite bool
	tx     *sipgo.ClientTx
	handle func(*sipgo.Response)
	final  bool
	ack    atomic.Pointer[sipgo.Request] // of a refusal

	req       *sipgo.Request
	creds     credentials
	heard     bool        // some response has come
	failure   error       // why no final one did
	resent    bool        // on a second connection
	excused   bool        // Close does not wait for it
	withdrawn atomic.Bool // it is not to be repeated
}

// transact sends a complete request. It never calls handle before it returns.
func (a *Agent) transact(req *sipgo.Request, to peer, handle func(*sipgo.Response)) *clientTx {
	req.SetTransport(to.transport)
	t := &clientTx{link: link{a, to}, req: req, invite: req.IsInvite(), handle: handle}
	t.key, _ = sipgo.ClientTxKeyMake(req) // our own requests always have a branch and a CSeq
	t.tx = sipgo.NewClientTx(t.key, req, t, slog.New(slog.DiscardHandler))
	a.clients[t.key] = t
	a.awaited++
	if err := t.tx.Init(); err != nil {
		a.log.Debug("cannot send a SIP request", "method", req.Method, "to", to, "error", err)
		a.queue.post(func() { t.fail(err) })
		return t
	}
	go t.watch()
	return t
}

// watch discards sipgo's copy of each response, which it insists on handing
// over, and reports the end of the transaction.
func (t *clientTx) watch() {
	for {
		select {
		case <-t.tx.Responses():
		case <-t.tx.Done():
			err := t.tx.Err()
			t.agent.queue.post(func() { t.fail(err) })
			return
		}
	}
}

// WriteMsg keeps the ACK of a refusal. Asked to repeat one, sipgo would first
// hold up its caller for four seconds.
func (t *clientTx) WriteMsg(msg sipgo.Message) error {
	if req, ok := msg.(*sipgo.Request); ok && req.IsAck() {
		t.ack.Store(req)
	} else if t.withdrawn.Load() {
		return nil
	}
	return t.link.WriteMsg(msg)
}

func (a *Agent) onResponse(res *sipgo.Response, from peer) {
	key, err := sipgo.ClientTxKeyMake(res)
	if t := a.clients[key]; err == nil && t != nil && res.To() != nil && res.StatusCode >= 100 {
		tidyParams(res.To().Params)
		t.receive(res)
	} else {
		a.relayResponse(res, from)
	}
}

func (t *clientTx) receive(res *sipgo.Response) {
	switch {
	case !t.final:
		t.heard = true
		t.agent.lines.hops[t.peer].onResponse(res)
		t.tx.Receive(res)
		if !res.IsProvisional() {
			t.finish()
			if !t.invite {
				t.drop()
			}
		}
		t.handle(res)
	case res.IsSuccess():
		t.handle(res)
	case !res.IsProvisional():
		if ack := t.ack.Load(); ack != nil {
			t.agent.sendOnce(t.peer, ack)
		}
	}
}

func (t *clientTx) finish() {
	t.final = true
	t.excuse()
}

// excuse lets the agent close without waiting for a response.
func (t *clientTx) excuse() {
	if !t.excused {
		t.excused = true
		t.agent.awaited--
		t.agent.checkIdle()
	}
}

// resend tries the request on a new connection, once, and reports whether it did.
func (t *clientTx) resend() bool {
	if t.resent || t.withdrawn.Load() {
		return false
	}
	t.resent = true
	return t.agent.send(t.peer, t.req) == nil
}

// ignored reports whether the request left, and simply got no response.
func (t *clientTx) ignored() bool { return errors.Is(t.failure, sipgo.ErrTransactionTimeout) }

// drop forgets the transaction; handle hears no more.
func (t *clientTx) drop() {
	t.finish()
	delete(t.agent.clients, t.key)
	t.tx.Terminate()
}

func (t *clientTx) fail(err error) {
	answered := t.final
	t.drop()
	if answered {
		return
	}
	t.failure = err
	status := sipgo.StatusServiceUnavailable
	if timedOut(err) {
		status = sipgo.StatusRequestTimeout
	}
	t.handle(sipgo.NewResponse(status, explainFailure(t.peer, err)))
}
