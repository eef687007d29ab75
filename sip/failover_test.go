package sip

import (
	"context"
	"net"
	"net/netip"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

const backupAddr = "192.0.2.3:5060"

func (r *rig) withBackup(register bool) (testLine, *scriptedPeer) {
	backup := r.peer(backupAddr)
	return addLine(r.t, r.agent, AccountConfig{Number: lobbyNumber, Password: "secret", Server: serverAddr, Backup: backupAddr, Register: register}), backup
}

func TestDeadServerCostsACallTwoSeconds(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, backup := r.withBackup(false)
		for _, cost := range []time.Duration{2 * time.Second, 0} {
			start := time.Now()
			c, ev := line.dial(Invite{To: "5000", MediaPort: 20000})
			invite := backup.expect("INVITE sip:5000@" + backupAddr)
			if took := time.Since(start); took != cost {
				t.Errorf("the backup got the call after %v, want %v", took, cost)
			}
			backup.reply(invite, "407 Who", `Proxy-Authenticate: Digest realm="r", nonce="n"`)
			backup.expect("ACK")
			backup.reply(backup.expect("INVITE").has(t, "Proxy-Authorization"), "200 OK", backup.contact(), audio(4000, "0"))
			ev.expect(t, MediaChanged, Answered)
			backup.expect("ACK")
			c.HangUp()
			backup.reply(backup.expect("BYE"), "200 OK")
		}
		r.server.during(0)
		r.server.expectSilence(suspectPeriod)
		r.expectNothingKept()
		line.dial(Invite{To: "5000", MediaPort: 20000})
		r.server.expect("INVITE sip:5000@" + serverAddr)
	})
}

func TestCallFailsOverOn503Only(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, backup := r.withBackup(false)
		_, ev := line.dial(Invite{To: "5000", MediaPort: 20000})
		r.server.reply(r.server.expect("INVITE"), "486 Busy")
		r.server.expect("ACK")
		ev.expectEnd(t, 486)
		backup.expectSilence(time.Minute)

		_, ev = line.dial(Invite{To: "5000", MediaPort: 20000})
		invite := r.server.expect("INVITE")
		r.server.reply(invite, "100 Trying")
		backup.expectSilence(5 * time.Second)
		r.server.reply(invite, "503 Full")
		backup.reply(backup.expect("INVITE"), "503 Full")
		ev.expectEnd(t, 503)
		r.expectNothingKept()
	})
}

func TestSlowServerStillGetsTheCallIfTheBackupIsDead(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, _ := r.withBackup(false)
		c, ev := line.dial(Invite{To: "5000", MediaPort: 20000})
		invite := r.server.during(5 * time.Second)[0]
		r.server.reply(invite, "180 Ringing")
		ev.expect(t, Ringing)
		c.HangUp()
		r.server.expect("CANCEL sip:5000@"+serverAddr).has(t, invite.header("Via"), "CSeq: 1 ")
	})
}

func TestLateServerIsNotLeftWithASecondCall(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, backup := r.withBackup(false)
		_, ev := line.dial(Invite{To: "5000", MediaPort: 20000})
		backup.reply(backup.expect("INVITE"), "200 OK", backup.contact(), audio(4000, "0"))
		ev.expect(t, MediaChanged, Answered)
		s := r.server
		invite := s.during(time.Second)[0]
		s.reply(invite, "180 Ringing")
		s.reply(s.expect("CANCEL").has(t, invite.header("Via")), "481 Too Late")
		s.reply(invite, "200 OK", s.contact(), audio(4002, "0"))
		s.expect("ACK")
		s.reply(s.expect("BYE"), "200 OK")
		s.expectSilence(time.Minute)
		if len(ev) > 0 {
			t.Errorf("the call was disturbed: %+v", <-ev)
		}
	})
}

func TestCancelledCallIsNotSentToTheBackup(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, backup := r.withBackup(false)
		c, _ := line.dial(Invite{To: "5000", MediaPort: 20000})
		c.HangUp()
		backup.expectSilence(time.Minute)
		r.expectNothingKept()
	})
}

func TestRegistrationMovesToTheBackupAndReturns(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, backup := r.withBackup(true)
		backup.reply(backup.expect("REGISTER sip:"+backupAddr), "200 OK")
		expectStatus(t, line, true, "")
		r.server.during(0)
		line.dial(Invite{To: "5000", MediaPort: 20000})
		backup.reply(backup.expectWithin(time.Millisecond, "INVITE"), "486 Busy")

		r.server.reply(r.server.expectWithin(defaultExpiry, "REGISTER sip:"+serverAddr), "200 OK")
		synctest.Wait()
		line.dial(Invite{To: "5000", MediaPort: 20000})
		r.server.expectWithin(time.Millisecond, "INVITE")
	})
}

// zone is a name server that can be switched off.
type zone struct {
	services map[string][]*net.SRV
	hosts    map[string]string
	down     atomic.Bool
}

func (z *zone) failure(found bool) error {
	if down := z.down.Load(); down || !found {
		return &net.DNSError{IsTimeout: down, IsNotFound: !down}
	}
	return nil
}

func (z *zone) LookupSRV(_ context.Context, service, proto, name string) (string, []*net.SRV, error) {
	records := z.services["_"+service+"._"+proto+"."+name]
	if err := z.failure(records != nil); err != nil {
		return "", nil, err
	}
	return "", records, nil
}

func (z *zone) LookupNetIP(_ context.Context, _, host string) ([]netip.Addr, error) {
	if err := z.failure(z.hosts[host] != ""); err != nil {
		return nil, err
	}
	return []netip.Addr{netip.MustParseAddr(z.hosts[host])}, nil
}

func TestSRVAndDNSFailures(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		z := &zone{
			services: map[string][]*net.SRV{"_sip._udp.pbx.test": {{Target: "a.test.", Port: 5060, Priority: 1}, {Target: "b.test.", Port: 5080, Priority: 2}}},
			hosts:    map[string]string{"a.test.": "192.0.2.2", "b.test.": "192.0.2.3", "plain.test": "192.0.2.4"},
		}
		r.agent.resolver = z
		second, plain := r.peer("192.0.2.3:5080"), r.peer("192.0.2.4:5060")
		line := addLine(t, r.agent, AccountConfig{Number: "1", Server: "pbx.test", Register: true})
		r.server.reply(r.server.expect("REGISTER sip:pbx.test "), "503 Full")
		second.reply(second.expect("REGISTER sip:pbx.test "), "200 OK")
		expectStatus(t, line, true, "")

		addLine(t, r.agent, AccountConfig{Number: "2", Server: "plain.test", Register: true})
		plain.expect("REGISTER")
		expectStatus(t, addLine(t, r.agent, AccountConfig{Server: "typo.test"}), false, "DNS has no address for typo.test")

		z.down.Store(true)
		expectStatus(t, addLine(t, r.agent, AccountConfig{Server: "pbx.test"}), false, "DNS did not answer")
		r.server.expectWithin(defaultExpiry, "REGISTER")
	})
}

func TestOutboundProxyDomainAndAuthUser(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.agent.resolver = &zone{}
		line := addLine(t, r.agent, AccountConfig{
			Username: "7", AuthUser: "0007", Password: "secret", Register: true, Expires: time.Hour,
			Server: "pbx.test", Domain: "tenant.test", Proxy: serverAddr,
		})
		s, route := r.server, "Route: <sip:"+serverAddr+";lr>"
		s.reply(s.expect("REGISTER sip:tenant.test ").has(t, route, "To: <sip:7@tenant.test>", "Expires: 3600"),
			"407 Who", `Proxy-Authenticate: Digest realm="r", nonce="n", algorithm=SHA-256`)
		s.reply(s.expect("REGISTER").has(t, `username="0007"`, "SHA-256"),
			"407 Who", `Proxy-Authenticate: Digest realm="r", nonce="m", algorithm=SHA-256, stale=true`)
		s.reply(s.expect("REGISTER").has(t, `nonce="m"`), "404 Unknown")
		expectStatus(t, line, false, "check the username and the domain")
		line.dial(Invite{To: "5000", MediaPort: 20000})
		s.expect("INVITE sip:5000@tenant.test ").has(t, route, "From: <sip:7@tenant.test>")
	})
}
