package sip

import (
	"cmp"
	"slices"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// How often a trunk looks up its server's name again.
const (
	trunkLookupPeriod = 5 * time.Minute
	trunkLookupRetry  = 10 * time.Second
)

// openTrunk starts to watch a line that does not register. What it finds sets
// the status and the order of the servers, but never stops a call.
func (acc *Account) openTrunk() {
	if acc.Status().Up {
		acc.notify()
	}
	acc.locateTrunk()
}

func (acc *Account) locateTrunk() {
	acc.locate(func(err error) {
		if acc.closed {
			return
		}
		if err != nil {
			acc.setStatus(Status{Reason: err.Error()})
			acc.lookup.set(&acc.agent.queue, trunkLookupRetry, acc.locateTrunk)
			return
		}
		if slices.ContainsFunc(acc.servers, func(s *server) bool { _, fixed := s.literal(); return !fixed }) {
			acc.lookup.set(&acc.agent.queue, trunkLookupPeriod, acc.locateTrunk)
		}
		acc.judgeTrunk()
		switch {
		case acc.cfg.KeepAlive < 0 || acc.keepAlive.pending != nil:
		case acc.servers[0].transport == transportUDP:
			acc.keepAlive.set(&acc.agent.queue, acc.cfg.KeepAlive, acc.probeTrunk)
		default:
			acc.probeTrunk() // calls may come over the connection, so open it now
		}
	})
}

func (acc *Account) probeTrunk() {
	acc.keepAlive.set(&acc.agent.queue, acc.cfg.KeepAlive, acc.probeTrunk)
	for _, h := range acc.hops(peer{}) {
		state := acc.agent.lines.hops[h.peer]
		switch {
		case len(state.awaitingProbe) > 0:
			state.awaitingProbe = append(state.awaitingProbe, acc.judgeTrunk)
		case time.Since(state.probedAt) < acc.cfg.KeepAlive/2:
			acc.judgeTrunk()
		default:
			state.probedAt, state.awaitingProbe = time.Now(), []func(){acc.judgeTrunk}
			acc.probe(h, state)
		}
	}
}

// probe sends OPTIONS. Any response shows that the server is alive, but
// silence shows nothing of one that has never answered: some ignore OPTIONS.
func (acc *Account) probe(h hop, state *hopState) {
	d := dialog{callID: newToken(), localTag: newToken()}
	acc.aim(&d, h)
	d.remote = address{uri: d.target}
	out := &outbound{peer: h.peer, build: func() *sipgo.Request {
		return d.next(sipgo.OPTIONS, acc.agent.contact(acc.local.user, h.peer), sipgo.NewHeader("Accept", sdpType))
	}}
	out.handle = func(res *sipgo.Response) {
		switch {
		case out.tx.heard:
			state.answersOptions = true
		case state.answersOptions || !out.tx.ignored():
			state.onSilence()
			state.outage = res.Reason
		default:
			state.outage = ""
		}
		out.tx.drop()
		waiting := state.awaitingProbe
		state.awaitingProbe = nil
		for _, judge := range waiting {
			judge()
		}
	}
	acc.agent.request(out)
	out.tx.excuse()
}

// judgeTrunk has the trunk up while any of its addresses may be.
func (acc *Account) judgeTrunk() {
	if acc.closed {
		return
	}
	var reason string
	for _, h := range acc.hops(peer{}) {
		outage := acc.agent.lines.hops[h.peer].outage
		if outage == "" {
			acc.setStatus(Status{Up: true})
			return
		}
		reason = cmp.Or(reason, outage)
	}
	acc.setStatus(Status{Reason: reason})
}
