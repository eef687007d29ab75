package exchange

import (
	"cmp"

	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// poolName tells a named pool from a line's own channels.
type poolName struct{ pool, line string }

// sharePools gives each line the ledger of its channels, and its backup's. A
// ledger outlives a reload, as calls are entered in it.
func (p *plan) sharePools() {
	old, byID := p.pools, map[string]*policy.Config{}
	p.pools = map[poolName]*policy.Pool{}
	for i := range p.wanted {
		line := &p.wanted[i]
		name := poolName{pool: line.Pool}
		if line.Pool == "" {
			name.line = line.ID
		}
		p.pools[name] = cmp.Or(p.pools[name], old[name], new(policy.Pool))
		line.Rules.Pool, byID[line.ID] = p.pools[name], &line.Rules
	}
	for i, line := range p.wanted {
		if backup := byID[line.Backup]; backup != nil {
			p.wanted[i].Rules.Backup = &policy.Backup{Pool: backup.Pool, Prefix: backup.Numbering.Prefix}
		}
	}
}

// route returns the account by which a call, or one that it is referred to, leaves.
func (g *leg) route() *sip.Account {
	if lender, ok := g.line.exchange.LineByID(g.lender); ok {
		return lender.lent.Load()
	}
	return g.line.account
}

// publishClaim lets the backup lines see what this one expects.
func (l *Line) publishClaim() {
	if l.window.Backup || l.config.Backup != "" {
		l.claim.Store(new(l.policy.Claim()))
	}
}

// receive offers a call from the network to the lines that the policy names.
func (l *Line) receive(call *sip.Call) {
	var lines []*Line
	var claims []policy.Claim
	for _, borrower := range l.borrowers() {
		if claim := borrower.claim.Load(); claim != nil {
			lines, claims = append(lines, borrower), append(claims, *claim)
		}
	}
	own, borrowers := l.policy.Share(l.describeIncoming(call), claims)
	var shared *fork
	switch {
	case own && len(borrowers) > 0:
		shared = newFork(call, len(borrowers)+1)
	case len(borrowers) > 1:
		shared = newFork(call, len(borrowers))
	}
	for _, i := range borrowers {
		lines[i].mailbox.post(func() { lines[i].incoming(call, shared, l.id) })
	}
	if own {
		l.incoming(call, shared, "")
	}
}
