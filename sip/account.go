package sip

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// How often a trunk looks up its server's name again.
const (
	trunkLookupPeriod = 5 * time.Minute
	trunkLookupRetry  = 10 * time.Second
)

// AccountConfig describes a line.
type AccountConfig struct {
	// Name identifies the line in logs.
	Name string
	// Number and Username each match incoming calls. An account with neither
	// takes every call from its server that no other account matches.
	Number string
	// Server is "host" or "host:port".
	Server string
	// Username defaults to Number.
	Username string
	Password string
	// Register is false for a trunk.
	Register bool
	// Trust lists the networks, besides the server, that may call the line.
	Trust []netip.Prefix
	// OnCall gets each incoming call. If it is nil, calls are refused.
	OnCall func(*Call)
	// OnStatus gets each change of status, perhaps before AddAccount returns.
	OnStatus func(Status)
}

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
	server sipgo.Uri
	status atomic.Pointer[Status]

	// The rest belongs to the queue.
	local        endpoint
	peers        []peer // the server's last known addresses, best first
	registration *registration
	lookup       timer
	closed       bool
}

// AddAccount adds a line and, unless it is a trunk, starts to register it.
func (a *Agent) AddAccount(cfg AccountConfig) (*Account, error) {
	if a.closed.Load() {
		return nil, errClosed
	}
	server, err := parseServer(cfg.Server)
	if err == nil {
		err = cfg.check()
	}
	if err != nil {
		return nil, fmt.Errorf("sip: line %q: %w", cfg.Name, err)
	}
	cfg.Trust = slices.Clone(cfg.Trust)
	cfg.Username = cmp.Or(cfg.Username, cfg.Number)
	acc := &Account{agent: a, cfg: cfg, server: server}
	acc.local = endpoint{
		redirects: true,
		log:       a.log.With("line", cfg.Name),
		user:      cmp.Or(cfg.Number, cfg.Username),
		creds:     credentials{cfg.Username, cfg.Password},
	}
	status := Status{Up: true}
	if cfg.Register {
		acc.local.user = cfg.Username
		status = Status{Reason: "not registered yet"}
	} else if _, ok := literalPeer(server); !ok {
		status = Status{Reason: "looking up " + server.Host}
	}
	acc.status.Store(&status)
	a.queue.post(acc.open)
	return acc, nil
}

func (cfg AccountConfig) check() error {
	switch {
	case cfg.Register && cfg.Number == "" && cfg.Username == "":
		return errors.New("registering needs a number or a username")
	case len(cfg.Number) > maxText || len(cfg.Username) > maxText:
		return fmt.Errorf("the number and the username may each have at most %d bytes", maxText)
	case slices.ContainsFunc(cfg.Trust, func(p netip.Prefix) bool { return !p.IsValid() }):
		return errors.New("trust holds an invalid network")
	}
	return nil
}

var serverPattern = regexp.MustCompile(`^(?:sip:)?([\w.-]{1,253}|\[[0-9A-Fa-f:.]+\])(?::(\d+))?$`)

func parseServer(server string) (sipgo.Uri, error) {
	parts := serverPattern.FindStringSubmatch(server)
	if parts == nil {
		return sipgo.Uri{}, fmt.Errorf("server %q is not a host or host:port", server)
	}
	uri := sipgo.Uri{Scheme: "sip", Host: strings.Trim(parts[1], "[]")}
	if parts[2] != "" {
		port, err := strconv.ParseUint(parts[2], 10, 16)
		if err != nil || port == 0 {
			return sipgo.Uri{}, fmt.Errorf("server %q: the port must be from 1 to 65535", server)
		}
		uri.Port = int(port)
	}
	return uri, nil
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
			c.dial(invite, acc.server, withUser(acc.server, invite.To), acc.firstHop())
		}
		if acc.closed || len(acc.peers) > 0 {
			dial(nil) // a call does not wait for DNS if it can help it
			return
		}
		acc.agent.addCall(c)
		acc.locate(func(err error) { c.guard(func() { dial(err) }) })
	})
	return c
}

func (acc *Account) open() {
	if acc.agent.onIdle != nil { // Agent.Close got in first
		acc.close()
		return
	}
	acc.agent.lines.add(acc)
	if acc.cfg.Register {
		acc.registration = newRegistration(acc)
		acc.registration.attempt()
		return
	}
	if acc.Status().Up {
		acc.notify()
	}
	acc.watchTrunk()
}

func (acc *Account) watchTrunk() {
	acc.locate(func(err error) {
		if acc.closed {
			return
		}
		status, wait := Status{Up: true}, trunkLookupPeriod
		if err != nil {
			status, wait = Status{Reason: err.Error()}, trunkLookupRetry
		}
		acc.setStatus(status)
		if _, fixed := literalPeer(acc.server); !fixed {
			acc.lookup.set(&acc.agent.queue, wait, acc.watchTrunk)
		}
	})
}

// locate refreshes the server's addresses. The old ones outlive a DNS failure,
// so done gets an error only if there are none at all.
func (acc *Account) locate(done func(error)) {
	acc.agent.resolve(acc.server, func(peers []peer, err error) {
		if err == nil && !acc.closed {
			acc.agent.lines.setPeers(acc, peers)
		}
		if len(acc.peers) > 0 {
			err = nil
		}
		done(err)
	})
}

// firstHop returns where calls go: to the address that holds the registration, if one does.
func (acc *Account) firstHop() peer {
	if acc.registration != nil && acc.Status().Up {
		return acc.registration.dialog.peer
	}
	return acc.peers[0]
}

// admits reports whether a peer may call this line.
func (acc *Account) admits(p peer) bool {
	return slices.Contains(acc.peers, p) || slices.ContainsFunc(acc.cfg.Trust, func(network netip.Prefix) bool {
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
	if acc.closed {
		return
	}
	acc.closed = true
	acc.lookup.stop()
	acc.local.hangUpAll()
	if acc.registration != nil {
		acc.registration.close()
	}
	acc.agent.lines.remove(acc)
	acc.status.Store(&Status{Reason: "closed"})
}
