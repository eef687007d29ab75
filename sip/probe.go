package sip

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"

	sipgo "github.com/emiago/sipgo/sip"
)

// maxProbed bounds the addresses asked for one server, and so the times that a
// wrong password is tried.
const maxProbed = 3

// Finding is what [Agent.Probe] learnt at one address of a line's server.
type Finding struct {
	// Backup is set for the backup, and clear for the server or its proxy.
	Backup bool
	// Addr is zero if DNS gave no address.
	Addr netip.AddrPort
	// Answered means that a SIP response came, whatever it said.
	Answered bool
	// Contacts is how many devices the server says are registered to the account.
	Contacts int
	// Problem says what is wrong and what to do about it. It is empty if all is well.
	Problem string
}

// Probe tries a line's settings without adding the line or placing a call. It
// asks up to three addresses of each server with a REGISTER that has no
// Contact, which changes no registration (RFC 3261, section 10.2.3), or for a
// trunk with OPTIONS. It waits until all have answered or ctx ends, so it must
// not be called from a callback.
func (a *Agent) Probe(ctx context.Context, cfg AccountConfig) ([]Finding, error) {
	if a.closed.Load() {
		return nil, errClosed
	}
	servers, err := cfg.servers()
	if err = cmp.Or(err, cfg.check()); err != nil {
		return nil, fmt.Errorf("sip: line %q: %w", cfg.Name, err)
	}
	acc := &Account{agent: a, cfg: cfg, servers: servers}
	acc.local.user = cmp.Or(cfg.Username, cfg.Number)
	acc.local.creds = credentials{cmp.Or(cfg.AuthUser, acc.local.user), cfg.Password}
	if !cfg.Register {
		acc.local.user = cmp.Or(cfg.Number, cfg.Username)
	}
	s := &survey{acc: acc, findings: make([][]Finding, len(servers)), done: make(chan struct{})}
	a.queue.post(s.start)
	select {
	case <-s.done:
	case <-ctx.Done():
		a.queue.post(s.finish)
	case <-a.ctx.Done():
	}
	select {
	case <-s.done:
		return slices.Concat(s.findings...), nil
	case <-a.ctx.Done():
		return nil, errClosed
	}
}

// survey is one probe. It belongs to the queue until done is closed. Each
// finding starts as what silence would mean, so it can finish at any time.
type survey struct {
	acc      *Account
	findings [][]Finding // by server
	requests []*outbound
	awaited  int
	finished bool
	done     chan struct{}
}

func (s *survey) start() {
	s.awaited = len(s.acc.servers)
	for i, server := range s.acc.servers {
		s.findings[i] = []Finding{{Backup: i > 0, Problem: explainLookup(server.uri.Host, context.DeadlineExceeded).Error()}}
		s.acc.agent.resolve(server, func(hops []hop, err error) { s.onLocated(i, hops, err) })
	}
}

func (s *survey) onLocated(server int, hops []hop, err error) {
	if s.finished {
		return
	}
	defer s.settleOne()
	if len(hops) == 0 {
		s.findings[server][0].Problem = err.Error()
		return
	}
	s.findings[server] = make([]Finding, min(len(hops), maxProbed))
	for i := range s.findings[server] {
		found := &s.findings[server][i]
		*found = Finding{Backup: server > 0, Addr: hops[i].addr, Problem: explainFailure(hops[i].peer, sipgo.ErrTransactionTimeout)}
		s.ask(hops[i], found)
	}
}

func (s *survey) ask(h hop, found *Finding) {
	d := dialog{callID: newToken(), localTag: newToken()}
	s.acc.aim(&d, h)
	out := &outbound{peer: h.peer}
	if s.acc.cfg.Register {
		out.auth = &authoriser{creds: s.acc.local.creds}
		out.build = func() *sipgo.Request { return d.next(sipgo.REGISTER) }
	} else {
		d.remote = address{uri: d.target}
		out.build = func() *sipgo.Request { return d.next(sipgo.OPTIONS, sipgo.NewHeader("Accept", sdpType)) }
	}
	out.handle = func(res *sipgo.Response) {
		if s.finished || res.IsProvisional() {
			return
		}
		found.Answered = out.tx.failure == nil
		found.Problem = s.judge(res, found.Answered)
		if s.acc.cfg.Register && res.IsSuccess() {
			found.Contacts = len(addresses(res, "Contact"))
		}
		s.settleOne()
	}
	s.awaited++
	s.requests = append(s.requests, out)
	s.acc.agent.request(out)
}

func (s *survey) judge(res *sipgo.Response, answered bool) (problem string) {
	switch {
	case !answered:
		return res.Reason
	case res.IsSuccess():
		return ""
	case !s.acc.cfg.Register && res.StatusCode != sipgo.StatusServiceUnavailable:
		return "" // a server may refuse OPTIONS and still take calls
	}
	return explainRefusal(res, s.acc.local.creds)
}

func (s *survey) settleOne() {
	if s.awaited--; s.awaited == 0 {
		s.finish()
	}
}

func (s *survey) finish() {
	if s.finished {
		return
	}
	s.finished = true
	for _, out := range s.requests {
		out.tx.drop()
	}
	close(s.done)
}
