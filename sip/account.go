package sip

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sync/atomic"

	sipgo "github.com/emiago/sipgo/sip"
)

// Status says whether a line is in service and, if it is not, why.
type Status struct {
	Up     bool
	Reason string
}

// Account is a line: a registration with a server, or a trunk to it. An idle
// one costs a timer at most.
type Account struct {
	agent  *Agent
	cfg    AccountConfig
	status atomic.Pointer[Status]

	// The rest belongs to the queue.
	local        endpoint
	servers      []*server // the main one, then any backup
	registration *registration
	lookup       timer
	keepAlive    timer
	closed       bool
}

// AddAccount adds a line and, unless it is a trunk, starts to register it.
func (a *Agent) AddAccount(cfg AccountConfig) (*Account, error) {
	acc, err := a.newAccount(cfg)
	if err == nil {
		a.queue.post(acc.open)
	}
	return acc, err
}

func (a *Agent) newAccount(cfg AccountConfig) (*Account, error) {
	if a.closed.Load() {
		return nil, errClosed
	}
	servers, err := cfg.servers()
	if err == nil {
		err = cfg.check()
	}
	if err != nil {
		return nil, fmt.Errorf("sip: line %q: %w", cfg.Name, err)
	}
	cfg.Trust = slices.Clone(cfg.Trust)
	cfg.Username = cmp.Or(cfg.Username, cfg.Number)
	cfg.Expires = cmp.Or(cfg.Expires, defaultExpiry)
	cfg.KeepAlive = cmp.Or(cfg.KeepAlive, defaultKeepAlive)
	acc := &Account{agent: a, cfg: cfg, servers: servers}
	acc.local = endpoint{
		redirects: true,
		isLine:    true,
		dialect:   cfg.Dialect,
		log:       a.log.With("line", cfg.Name),
		user:      cmp.Or(cfg.Number, cfg.Username),
		creds:     credentials{cmp.Or(cfg.AuthUser, cfg.Username), cfg.Password},
	}
	status := Status{Up: true}
	if cfg.Register {
		acc.local.user = cfg.Username
		status = Status{Reason: "not registered yet"}
	} else if _, ok := servers[0].literal(); !ok {
		status = Status{Reason: "looking up " + servers[0].uri.Host}
	}
	acc.status.Store(&status)
	return acc, nil
}

// Status returns the line's present status.
func (acc *Account) Status() Status { return *acc.status.Load() }

// Close ends the line's calls and unregisters it, in the background.
func (acc *Account) Close() { acc.agent.queue.post(acc.close) }

// Dial places a call, whatever the line's status: a server that has lost the
// registration may still take an emergency call. Events go to handle.
func (acc *Account) Dial(invite Invite, handle func(Event)) *Call {
	caller := Identity{Number: acc.local.user}
	if invite.From != nil {
		caller = *invite.From
	}
	c := acc.agent.newOutgoingCall(&acc.local, caller, invite, handle)
	c.post(func() {
		dial := func(err error) {
			if acc.closed {
				err = errors.New("the line is closed")
			}
			if err != nil {
				c.finish(&StatusError{sipgo.StatusServiceUnavailable, err.Error()})
				return
			}
			acc.place(c, invite)
		}
		acc.registration.jumpQueue()
		if acc.closed || acc.located() {
			dial(nil) // a call does not wait for DNS if it can help it
			return
		}
		acc.agent.addCall(c)
		acc.locate(func(err error) { c.guard(func() { dial(err) }) })
	})
	return c
}

// place sends a call's INVITE to each of the line's addresses until one takes it.
func (acc *Account) place(c *Call, invite Invite) {
	hops := acc.callHops()
	first := hops[0].server
	c.dialog.routes = first.routes
	c.dial(invite, first.domain, withUser(first.domain, invite.To), hops[0].peer)
	if c.state == stateCalling {
		acc.agent.failOver(c.outgoing.invite, hops, c.reroute, func() bool { return c.state == stateCalling })
	}
}

// reroute addresses the call's next INVITE to another server.
func (c *Call) reroute(h hop) {
	domain := h.server.domain
	for _, d := range []*dialog{&c.dialog, &c.outgoing.origin} {
		was := d.remote.uri
		for _, uri := range []*sipgo.Uri{&d.local.uri, &d.remote.uri, &d.target} {
			if uri.Host == was.Host && uri.Port == was.Port {
				uri.Host, uri.Port = domain.Host, domain.Port
			}
		}
		d.peer, d.routes = h.peer, h.server.routes
	}
	// The way to a backup may be another network, on which we have another address.
	if ip := c.agent.advertised(h.peer).Addr(); ip != c.session.local.Addr() {
		c.session.local = netip.AddrPortFrom(ip, c.session.local.Port())
		c.session.offer()
		c.outgoing.offered = c.session
	}
}

// aim addresses a request about the line itself to one of its servers.
func (acc *Account) aim(d *dialog, h hop) {
	self := address{uri: withUser(h.server.domain, acc.local.user)}
	d.local, d.remote, d.target, d.routes, d.peer = self, self, h.server.domain, h.server.routes, h.peer
}

func (acc *Account) open() {
	if acc.agent.onIdle != nil { // Agent.Close got in first
		acc.close()
		return
	}
	acc.agent.lines.add(acc)
	if acc.cfg.Register {
		acc.registration = newRegistration(acc)
		acc.registration.start()
		return
	}
	acc.openTrunk()
}

// admits reports whether a peer may call this line.
func (acc *Account) admits(p peer) bool {
	for _, s := range acc.servers {
		if slices.ContainsFunc(s.hops, func(h hop) bool { return h.origin() == p.origin() }) {
			return true
		}
	}
	return slices.ContainsFunc(acc.cfg.Trust, func(network netip.Prefix) bool {
		return network.Contains(p.addr.Addr())
	})
}

func (acc *Account) onCall(c *Call) {
	if acc.cfg.OnCall == nil {
		c.reject(sipgo.StatusTemporarilyUnavailable)
		return
	}
	acc.cfg.OnCall(c)
}

func (acc *Account) setStatus(status Status) {
	if *acc.status.Swap(&status) == status {
		return
	}
	acc.notify()
}

func (acc *Account) notify() {
	if acc.cfg.OnStatus != nil {
		survive(acc.local.log, func() { acc.cfg.OnStatus(acc.Status()) })
	}
}

func (acc *Account) close() {
	acc.local.hangUpAll()
	acc.retire(true)
}

// retire stops all that the account does, except its calls.
func (acc *Account) retire(unregister bool) {
	if acc.closed {
		return
	}
	acc.closed = true
	acc.lookup.stop()
	acc.keepAlive.stop()
	if acc.registration != nil {
		acc.registration.close(unregister)
	}
	acc.agent.lines.remove(acc)
	acc.status.Store(&Status{Reason: "closed"})
}
