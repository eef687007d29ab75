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

// route returns the account by which a placed call leaves.
func (g *leg) route() *sip.Account {
	if lender, ok := g.line.exchange.LineByID(g.lender); ok {
		return lender.lent.Load()
	}
	return g.line.account
}

// receive takes a call from the network, unless a borrower is waiting for it. The
// centre calls back the number that it saw, but the person is at the borrower's phones.
func (l *Line) receive(call *sip.Call) {
	if borrowers := l.borrowers(); len(borrowers) > 0 && l.window.Until.IsZero() {
		host := borrowers[len(borrowers)-1]
		host.mailbox.post(func() { host.incoming(call) })
		return
	}
	l.incoming(call)
}
