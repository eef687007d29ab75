package sip

import (
	"log/slog"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"
)

// entry returns a second agent, which has no line, in a cluster with the rig's.
func (r *rig) entry(secret string, owned *atomic.Bool) netip.AddrPort {
	addr := netip.MustParseAddrPort("192.0.2.3:5060")
	entry := newAgent(Options{Addr: addr, Logger: slog.New(slog.DiscardHandler)}, r.network.listen(addr))
	r.t.Cleanup(func() { abandon(entry) })
	for agent, secret := range map[*Agent]string{r.agent: "shared", entry: secret} {
		if err := agent.Join(Cluster{
			Secret: secret, Self: agent.Addr(),
			Lines: []ClusterLine{{Name: "lobby", Number: lobbyNumber, Phones: []string{"desk"}}},
			Owner: func(string) (netip.AddrPort, bool) { return r.agent.Addr(), owned == nil || owned.Load() },
			Alive: func(netip.AddrPort) bool { return true },
		}); err != nil {
			r.t.Fatal(err)
		}
	}
	return addr
}

func TestRelayedCallWaitsForAnOwner(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		var owned atomic.Bool
		line := r.trunk()
		r.server.agent = r.entry("shared", &owned)
		far := r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, audio(4000, "0"))
		far.expectSilence(3 * time.Second)
		owned.Store(true)
		c, _ := line.incoming(t)
		c.Answer(20000)
		if res := far.final("200"); res.from != r.server.agent {
			t.Errorf("the answer came from %s", res.from)
		}
		far.request("ACK", 1)
		far.expectSilence(5 * time.Second)
		far.request("BYE", 2)
		far.expect("200")
	})
}

func TestRelayedPhoneIsCalledThroughItsEntry(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		entry := r.entry("shared", nil)
		desk, d := r.desk(), r.device("10.0.0.1:5060")
		d.agent = entry
		d.register("200")
		desk.dial(Invite{})
		invite := d.expect("INVITE")
		if invite.from != entry {
			t.Errorf("the call came from %s", invite.from)
		}
		d.reply(invite, "486 Busy Here")
		d.expect("ACK")
	})
}

func TestForgedEnvelopeIsRefused(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk()
		r.server.agent = r.entry("another", nil)
		r.server.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		r.server.expectSilence(time.Second)
		r.logged().has(t, "refused a relayed message")
	})
}
