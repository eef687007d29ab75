package main

import (
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"github.com/ata/ata/sip"
)

// registrar is a carrier that challenges each line, and notes when it first
// registers and when the first call comes.
type registrar struct {
	*sip.Agent

	mu         sync.Mutex
	registered map[string]bool
	perSecond  map[int64]int
	last       time.Time
	called     time.Time
}

func newRegistrar() (r *registrar, err error) {
	r = &registrar{registered: map[string]bool{}, perSecond: map[int64]int{}}
	r.Agent, err = sip.Listen(sip.Options{Addr: netip.AddrPortFrom(loopback, 0), Logger: slog.New(slog.DiscardHandler), Guests: r.admit})
	return r, err
}

func (r *registrar) admit(user string) (sip.PhoneConfig, bool) {
	return sip.PhoneConfig{
		User: user, Password: secret, OnCall: r.noteCall,
		OnBindings: func([]sip.Binding) { r.noteBinding(user) },
	}, true
}

func (r *registrar) noteBinding(user string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.registered[user] {
		r.registered[user], r.last = true, time.Now()
		r.perSecond[r.last.Unix()]++
	}
}

func (r *registrar) noteCall(call *sip.Call) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.called.IsZero() {
		r.called = time.Now()
	}
	call.Ring()
}

// progress is what a registrar has seen so far.
type progress struct {
	lines, busiestSecond int
	last, called         time.Time
}

func (r *registrar) progress() progress {
	r.mu.Lock()
	defer r.mu.Unlock()
	p := progress{lines: len(r.registered), last: r.last, called: r.called}
	for _, count := range r.perSecond {
		p.busiestSecond = max(p.busiestSecond, count)
	}
	return p
}
