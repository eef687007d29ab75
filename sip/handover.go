package sip

// Replace adds an account in place of this one, whose calls go on to their end.
// If both bind the same address at the same server, the line stays registered
// throughout; otherwise the old binding is removed.
func (acc *Account) Replace(cfg AccountConfig) (*Account, error) {
	next, err := acc.agent.newAccount(cfg)
	if err != nil {
		return nil, err
	}
	same := acc.cfg.binding() == next.cfg.binding()
	if status := acc.Status(); same && status.Up {
		next.status.Store(&status)
	}
	acc.agent.queue.post(func() {
		next.open()
		if old, heir := acc.registration, next.registration; same && old != nil && heir != nil {
			heir.bound, heir.boundAt = old.bound, old.boundAt // so that it can unregister at once
		}
		acc.retire(!same)
	})
	return next, nil
}

// Abandon is Close for a line that another agent takes over: it does not
// unregister, which at many servers would remove that agent's binding too.
func (acc *Account) Abandon() {
	acc.agent.queue.post(func() {
		acc.local.hangUpAll()
		acc.retire(false)
	})
}

// accountBinding is what decides which registration an account makes.
type accountBinding struct {
	register                                   bool
	username, domain, server, proxy, transport string
}

func (cfg AccountConfig) binding() accountBinding {
	return accountBinding{cfg.Register, cfg.Username, cfg.Domain, cfg.Server, cfg.Proxy, cfg.Transport}
}
