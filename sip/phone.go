package sip

import (
	"errors"
	"fmt"
	"sync"

	sipgo "github.com/emiago/sipgo/sip"
)

// maxGuests bounds the phones that [Options.Guests] may create.
const maxGuests = 10_000

// PhoneConfig describes a user whose SIP phones register to the agent.
// Its callbacks must not block.
type PhoneConfig struct {
	// User is both the user in the phone's address and its digest user name.
	User string
	// Password is checked by digest. If it is empty, anyone may act as User.
	Password string
	Dialect  Dialect
	// Bindings restores what OnBindings last reported. Expired ones are dropped.
	Bindings []Binding
	// OnCall gets each call that the phone places, registered or not. If it
	// is nil, calls are refused.
	OnCall func(*Call)
	// OnBindings gets all the bindings after each change, refresh and expiry.
	// Closing the phone or the agent is not a change.
	OnBindings func([]Binding)
}

// Phone is a user of the agent's registrar, with up to ten devices.
type Phone struct {
	agent *Agent
	cfg   PhoneConfig
	guest bool

	// The rest belongs to the queue.
	local     endpoint
	bindings  []binding // least recently refreshed first
	nonces    nonceLedger
	proven    peer // where the password last came from
	expiry    timer
	keepAlive timer
	lamp      lamp
	closed    bool
}

// phoneBook finds phones by user. It is safe off the queue.
type phoneBook struct {
	mu     sync.Mutex
	byUser map[string]*Phone
}

func (b *phoneBook) add(p *Phone) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.byUser[p.cfg.User] != nil {
		return false
	}
	if b.byUser == nil {
		b.byUser = make(map[string]*Phone)
	}
	b.byUser[p.cfg.User] = p
	return true
}

func (b *phoneBook) remove(p *Phone) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.byUser[p.cfg.User] == p {
		delete(b.byUser, p.cfg.User)
	}
}

func (b *phoneBook) find(user string) *Phone {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.byUser[user]
}

func (b *phoneBook) empty() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.byUser) == 0
}

// AddPhone lets a user register and place calls.
func (a *Agent) AddPhone(cfg PhoneConfig) (*Phone, error) {
	if a.closed.Load() {
		return nil, errClosed
	}
	p, err := a.newPhone(cfg)
	if err == nil && !a.registrar.phones.add(p) {
		err = errors.New("another phone has this user")
	}
	if err != nil {
		return nil, fmt.Errorf("sip: phone %q: %w", clip(cfg.User), err)
	}
	a.queue.post(p.open)
	return p, nil
}

// Phone returns a user's phone, whether it was added or is a guest.
func (a *Agent) Phone(user string) (*Phone, bool) {
	p := a.registrar.phones.find(user)
	return p, p != nil
}

func (a *Agent) newPhone(cfg PhoneConfig) (*Phone, error) {
	if cfg.User == "" || len(cfg.User) > maxText || printable(cfg.User) != cfg.User {
		return nil, fmt.Errorf("the user must have 1 to %d bytes and no control characters", maxText)
	}
	if err := cfg.Dialect.check(); err != nil {
		return nil, err
	}
	p := &Phone{agent: a, cfg: cfg, bindings: restoreBindings(cfg.Bindings)}
	p.local = endpoint{log: a.log.With("phone", cfg.User), user: cfg.User, dialect: cfg.Dialect}
	p.nonces.floor = a.registrar.nonces.retired.Load()
	return p, nil
}

// Update changes the password and the dialect. Calls and registrations stay.
func (p *Phone) Update(password string, dialect Dialect) error {
	if err := dialect.check(); err != nil {
		return fmt.Errorf("sip: phone %q: %w", p.cfg.User, err)
	}
	p.agent.queue.post(func() { p.cfg.Password, p.local.dialect = password, dialect })
	return nil
}

// Close ends the phone's calls and forgets its user, who may be added again at once.
func (p *Phone) Close() {
	p.agent.registrar.nonces.retire()
	p.agent.registrar.phones.remove(p)
	p.agent.queue.post(p.close)
}

func (p *Phone) open() {
	if p.closed || p.agent.stopped() {
		return
	}
	p.agent.registrar.open[p] = true
	if len(p.bindings) != len(p.cfg.Bindings) {
		p.notify()
	}
	p.watchBindings()
}

func (p *Phone) close() {
	p.closed = true
	p.expiry.stop()
	p.keepAlive.stop()
	p.lamp.withdraw()
	p.local.hangUpAll()
	delete(p.agent.registrar.open, p)
	delete(p.agent.registrar.guests, p)
}

// onCall takes a call from one of the phone's devices.
func (p *Phone) onCall(c *Call) {
	c.dialog.pinned = true
	if c.caller.Absent == "" {
		c.caller.Number = p.cfg.User // a phone's own P-Asserted-Identity proves nothing
	}
	if p.cfg.OnCall == nil {
		c.reject(sipgo.StatusTemporarilyUnavailable)
		return
	}
	p.cfg.OnCall(c)
}
