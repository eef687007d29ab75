package sip

import (
	"log/slog"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	// maxServerTransactions bounds the requests remembered, each for up to 32 s.
	maxServerTransactions = 200_000
)

// inbound is a request that we have received. Until it is passed to
// [Agent.track] it is answered without keeping state, so strangers cost no memory.
type inbound struct {
	*sipgo.Request
	agent  *Agent
	peer   peer
	key    string
	tag    string // ours, the same in every response
	tx     *sipgo.ServerTx
	status int   // of the final response, once sent
	call   *Call // the call that an INVITE began
}

func (a *Agent) onRequest(req *sipgo.Request, from peer, offer *envelope) {
	if req.Via() == nil {
		return
	}
	in := &inbound{Request: req, agent: a, peer: from}
	if !in.identify() {
		in.reply(sipgo.StatusBadRequest)
		return
	}
	known := a.servers[in.key]
	if known == nil && a.relayed(in, offer) {
		if offer == nil {
			a.offerAgain(in)
		}
		return
	}
	a.relay.settle(exchangeOf(req))
	switch {
	case req.IsAck() && (known == nil || known.status < 300):
		if c := a.callFor(in); c != nil {
			c.guard(func() { c.onAck(in) })
		}
	case known != nil:
		_ = known.tx.Receive(req) // fails only for another method, which has another key
	case len(a.servers) >= maxServerTransactions:
		a.warn(from, "refused a request: too many are in progress", "limit", maxServerTransactions)
		in.reply(sipgo.StatusServiceUnavailable)
	case req.IsCancel():
		a.onCancel(in)
	case tagOf(req.To().Params) != "":
		a.onDialogRequest(in)
	case a.isFromPhone(in):
		a.onPhoneRequest(in)
	case a.lines.isNetwork(from):
		a.onNetworkRequest(in)
	default:
		a.onStrangerRequest(in)
	}
}

// identify checks the headers that all later code relies on, and sets key and tag.
func (in *inbound) identify() bool {
	if in.From() == nil || in.To() == nil || in.CallID() == nil || in.CSeq() == nil || in.CSeq().MethodName != in.Method {
		return false
	}
	tidyParams(in.From().Params)
	tidyParams(in.To().Params)
	if in.tag = tagOf(in.To().Params); in.tag == "" {
		in.tag = newToken()
	}
	var ok bool
	in.key, ok = serverKey(in.Request)
	return ok
}

// serverKey adds the Call-ID to sipgo's key, for peers that repeat a branch.
func serverKey(req *sipgo.Request) (string, bool) {
	key, err := sipgo.ServerTxKeyMake(req)
	return key + req.CallID().Value(), err == nil
}

// track gives a request a transaction, which absorbs its retransmissions.
func (a *Agent) track(in *inbound) {
	in.tx = sipgo.NewServerTx(in.key, in.Request, link{a, in.peer}, slog.New(slog.DiscardHandler))
	in.tx.OnTerminate(func(string, error) {
		a.queue.post(func() { delete(a.servers, in.key) })
	})
	a.servers[in.key] = in
	a.streams.vouchFor(in.peer)
	_ = in.tx.Init() // only sets timers
}

// cancelled returns the INVITE that a CANCEL is for, or nil.
func (a *Agent) cancelled(in *inbound) *inbound {
	twin := in.Clone()
	twin.CSeq().MethodName = sipgo.INVITE
	key, _ := serverKey(twin)
	return a.servers[key]
}

func (a *Agent) onCancel(in *inbound) {
	invite := a.cancelled(in)
	if invite == nil || invite.peer.addr.Addr() != in.peer.addr.Addr() {
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
		return
	}
	in.tag = invite.tag
	in.reply(sipgo.StatusOK)
	if c := invite.call; c != nil {
		c.guard(func() { c.reject(sipgo.StatusRequestTerminated) })
	}
}

func (a *Agent) onDialogRequest(in *inbound) {
	c := a.callFor(in)
	if c == nil {
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
		return
	}
	a.track(in)
	c.guard(func() { c.onRequest(in) })
	in.reply(sipgo.StatusInternalServerError) // only if a panic left it unanswered
}

// onNetworkRequest takes a request, outside any dialog, from a line's server or trusted network.
func (a *Agent) onNetworkRequest(in *inbound) {
	a.streams.vouchFor(in.peer)
	switch in.Method {
	case sipgo.INVITE:
		a.onNetworkInvite(in)
	case sipgo.NOTIFY:
		a.onNetworkNotify(in)
	case sipgo.OPTIONS:
		in.reply(sipgo.StatusOK, capabilities()...)
	case sipgo.BYE:
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
	default:
		in.reply(sipgo.StatusMethodNotAllowed, capabilities()...)
	}
}

func (a *Agent) onNetworkInvite(in *inbound) {
	acc := a.lines.match(in)
	if acc == nil {
		a.warn(in.peer, "refused a call that matches no line of this server",
			"request_uri_user", clip(userOf(in.Recipient)), "to_user", clip(userOf(in.To().Address)),
			"fix", "set a line's number or username to what the server sends")
		in.reply(sipgo.StatusNotFound)
		return
	}
	a.takeCall(in, &acc.local, acc.onCall)
}

// onStrangerRequest takes a request, outside any dialog, from anyone else, while there are no phones.
func (a *Agent) onStrangerRequest(in *inbound) {
	a.warn(in.peer, "refused a request from an address that is no line's server",
		"method", clip(string(in.Method)),
		"fix", "if this is your provider or PBX, add "+hostPrefix(in.peer.addr.Addr())+" to the line's trust")
	in.reply(sipgo.StatusForbidden)
}

func (in *inbound) response(status int, headers ...sipgo.Header) *sipgo.Response {
	res := sipgo.NewResponseFromRequest(in.Request, status, reasonPhrase(status), nil)
	if to := res.To(); to != nil && in.tag != "" && status != sipgo.StatusTrying {
		to.Params.Add("tag", in.tag)
	}
	for _, h := range headers {
		res.AppendHeader(h)
	}
	return res
}

func (in *inbound) reply(status int, headers ...sipgo.Header) {
	if in.status == 0 {
		in.respond(in.response(status, headers...))
	}
}

// respond sends a response to where the request came from, whatever its Via
// says, so that it passes NAT. Nothing follows a final response.
func (in *inbound) respond(res *sipgo.Response) {
	if in.status != 0 || in.IsAck() {
		return
	}
	if !res.IsProvisional() {
		in.status = res.StatusCode
	}
	if in.tx == nil {
		in.agent.sendOnce(in.peer, res)
	} else if err := in.tx.Respond(res); err != nil {
		in.agent.log.Debug("cannot send a SIP response", "status", res.StatusCode, "to", in.peer, "error", err)
	}
}
