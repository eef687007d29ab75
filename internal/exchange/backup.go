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
	old, byName := p.pools, map[string]*policy.Config{}
	p.pools = map[poolName]*policy.Pool{}
	for i := range p.wanted {
		line := &p.wanted[i]
		name := poolName{pool: line.Pool}
		if line.Pool == "" {
			name.line = line.Account.Name
		}
		p.pools[name] = cmp.Or(p.pools[name], old[name], new(policy.Pool))
		line.Rules.Pool, byName[line.Account.Name] = p.pools[name], &line.Rules
	}
	for i, line := range p.wanted {
		if backup := byName[line.Backup]; backup != nil {
			p.wanted[i].Rules.Backup = &policy.Backup{Pool: backup.Pool, Prefix: backup.Numbering.Prefix}
		}
	}
}

// route returns the account by which a placed call leaves.
func (g *leg) route() *sip.Account {
	if backup, ok := g.line.exchange.Line(g.line.config.Backup); ok && g.byBackup {
		return backup.lent.Load()
	}
	return g.line.account
}

// borrow has the backup line's calls come here, or stop doing so. The centre
// calls back the number that it saw, but the person is at this line's phones.
func (l *Line) borrow(on bool) {
	if on {
		l.exchange.borrowers.Store(l.config.Backup, l)
	} else {
		l.exchange.borrowers.CompareAndDelete(l.config.Backup, l)
	}
}

// receive takes a call from the network, unless a borrower is waiting for it.
func (l *Line) receive(call *sip.Call) {
	if borrower, ok := l.exchange.borrowers.Load(l.name); ok && l.window.Until.IsZero() {
		host := borrower.(*Line)
		host.mailbox.post(func() { host.incoming(call) })
		return
	}
	l.incoming(call)
}
