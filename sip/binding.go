package sip

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	// maxBindings bounds a phone's devices. One more displaces the one heard
	// from least recently, so that a phone that keeps restarting is never shut out.
	maxBindings = 10
	// maxContact bounds a contact URI in bytes. Push tokens make long ones.
	maxContact = 1024

	minBindingLife = 30 * time.Second
	maxBindingLife = time.Hour

	// pinholePeriod is shorter than the 30 s for which many NATs keep a UDP mapping.
	pinholePeriod = 25 * time.Second
)

// Binding is one registered device of a [Phone].
type Binding struct {
	// Contact is the URI that the device registered.
	Contact string `json:"contact"`
	// Source is the address and port that it registered from, where its calls are sent.
	Source string `json:"source"`
	// Transport is "udp", "tcp" or "tls".
	Transport string    `json:"transport"`
	UserAgent string    `json:"user_agent,omitempty"`
	Expires   time.Time `json:"expires"`
	// Instance is the device's +sip.instance (RFC 5626), if it gave one.
	Instance string `json:"instance,omitempty"`
	// Entry is the agent of a [Cluster] that the device registered at. Its calls
	// leave from there, where its connection or its NAT's mapping leads.
	Entry netip.AddrPort `json:"entry,omitzero"`
}

// binding is a [Binding] ready for use.
type binding struct {
	Binding
	uri    sipgo.Uri
	source peer
	callID string // with seq, orders the device's REGISTERs
	seq    uint32
}

// restoreBindings keeps the stored bindings that are still of use.
func restoreBindings(stored []Binding) []binding {
	var list []binding
	now := time.Now()
	for _, s := range stored {
		b := binding{Binding: s}
		source, err := netip.ParseAddrPort(s.Source)
		b.source = peer{transport: strings.ToUpper(s.Transport), addr: source, via: s.Entry}
		if err != nil || !s.Expires.After(now) || !slices.Contains([]string{transportUDP, transportTCP, transportTLS}, b.source.transport) ||
			!usableContact(s.Contact) || sipgo.ParseUri(s.Contact, &b.uri) != nil {
			continue
		}
		if latest := now.Add(maxBindingLife); b.Expires.After(latest) { // the clock was set back
			b.Expires = latest
		}
		list = append(list, b)
	}
	return newest(list)
}

func newest(list []binding) []binding { return list[max(0, len(list)-maxBindings):] }

// usableContact reports whether a URI can stand in a request line.
func usableContact(uri string) bool {
	scheme, _, _ := strings.Cut(strings.ToLower(uri), ":")
	return (scheme == "sip" || scheme == "sips") && len(uri) <= maxContact &&
		printable(uri) == uri && !strings.ContainsAny(uri, ` <>"`)
}

// sameDevice reports whether b takes the place of old. A contact alone does not
// tell: phones behind different NATs often have the same private address.
func (b binding) sameDevice(old binding) bool {
	if b.Instance != "" && old.Instance != "" {
		return b.Instance == old.Instance
	}
	return b.Contact == old.Contact && (b.callID == old.callID || b.source.addr.Addr() == old.source.addr.Addr())
}

// needsPinhole reports whether a NAT or firewall may stand before a UDP device.
// One that has learnt its public address registers that, so it looks direct.
func (b binding) needsPinhole() bool {
	named, _ := literalPeer(b.uri)
	ip := b.source.addr.Addr()
	return b.source.transport == transportUDP && (named.addr != b.source.addr || ip.IsGlobalUnicast() && !ip.IsPrivate())
}

// callable returns the bindings that a call can reach, each with the source to
// send it to. A connection does not outlive a restart of either side. Without
// it, a TCP device with no NAT before it can still be reached where it listens.
func (p *Phone) callable() []binding {
	var list []binding
	for _, b := range p.bindings {
		b.source = p.agent.wayTo(b.source)
		if b.source.reliable() && !b.source.via.IsValid() && p.agent.streams.find(b.source) == nil {
			named, _ := literalPeer(b.uri)
			if b.source.transport == transportTLS || named.addr.Addr() != b.source.addr.Addr() {
				continue
			}
			b.source.addr = named.addr
		}
		list = append(list, b)
	}
	return list
}

func (p *Phone) setBindings(list []binding) {
	p.bindings = list
	p.watchBindings()
	p.notify()
}

func (p *Phone) notify() {
	if p.cfg.OnBindings == nil {
		return
	}
	list := make([]Binding, len(p.bindings))
	for i, b := range p.bindings {
		list[i] = b.Binding
	}
	survive(p.local.log, func() { p.cfg.OnBindings(list) })
}

// watchBindings sets the timers that the bindings need, and no others.
func (p *Phone) watchBindings() {
	p.expiry.stop()
	if len(p.bindings) > 0 {
		first := slices.MinFunc(p.bindings, func(a, b binding) int { return a.Expires.Compare(b.Expires) })
		p.expiry.set(&p.agent.queue, time.Until(first.Expires), p.expire)
	}
	if !slices.ContainsFunc(p.bindings, binding.needsPinhole) {
		p.keepAlive.stop()
	} else if p.keepAlive.pending == nil {
		p.keepAlive.set(&p.agent.queue, pinholePeriod, p.keepPinholesOpen)
	}
}

func (p *Phone) expire() {
	p.setBindings(slices.DeleteFunc(p.bindings, func(b binding) bool {
		expired := !b.Expires.After(time.Now())
		if expired {
			p.local.log.Info("a SIP phone's registration ran out", "source", b.Source)
		}
		return expired
	}))
}

func (p *Phone) keepPinholesOpen() {
	for _, b := range p.bindings {
		if b.needsPinhole() {
			_ = p.agent.sendDatagram(p.agent.wayTo(b.source), []byte("\r\n\r\n")) // the next may fare better
		}
	}
	p.keepAlive.set(&p.agent.queue, pinholePeriod, p.keepPinholesOpen)
}

// knows reports whether the phone's password has come from an address and port.
func (p *Phone) knows(source peer) bool {
	source = source.direct()
	return p.proven.direct() == source || slices.ContainsFunc(p.bindings, func(b binding) bool { return b.source.direct() == source })
}
