package sip

import (
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// throughNAT returns a request as a server that saw it come from 203.0.113.5:61000 marks it.
func throughNAT(req wire) wire {
	return wire{text: strings.Replace(req.text, ";rport", ";rport=61000;received=203.0.113.5", 1)}
}

func TestPublicAddressIsLearnt(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, s := r.registering("secret"), r.server
		s.reply(throughNAT(s.expect("REGISTER")), "200 OK")
		s.reply(throughNAT(s.expect("REGISTER").has(t, "<sip:0007@203.0.113.5:61000>\r\n", "<sip:0007@192.0.2.1:5060>;expires=0")), "200 OK")
		expectStatus(t, line, true, "")
		line.dial(Invite{To: "5000", MediaPort: 20000})
		s.expect("INVITE").has(t, "c=IN IP4 203.0.113.5", "@203.0.113.5:61000>")
	})
}

func TestPublicAddressIsNotForLoopback(t *testing.T) {
	simulateWith(t, Options{PublicAddr: netip.MustParseAddr("198.51.100.7")}, func(t *testing.T, r *rig) {
		line, local := r.registering("secret"), r.peer("127.0.0.1:5080")
		r.server.reply(throughNAT(r.server.expect("REGISTER").has(t, "@198.51.100.7:5060>")), "200 OK")
		expectStatus(t, line, true, "")
		addLine(t, r.agent, AccountConfig{Number: "1", Server: local.addr.String()}).dial(Invite{To: "5000", MediaPort: 20000})
		local.expect("INVITE").lacks(t, "198.51.100.7")
	})
}

func TestLinesShareKeepAlives(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		for i := range 20 {
			addLine(t, r.agent, AccountConfig{Number: strconv.Itoa(i), Server: serverAddr, Register: true, KeepAlive: defaultKeepAlive})
			r.server.reply(r.server.expect("REGISTER"), "200 OK")
		}
		for range 5 {
			if got := r.server.during(defaultKeepAlive); len(got) != 1 || got[0].text != ping {
				t.Fatalf("want one keep-alive, got %v", got)
			}
		}
	})
}

func TestTrunkStatusFollowsOptions(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, s := addLine(t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, KeepAlive: defaultKeepAlive}), r.server
		expectStatus(t, line, true, "")
		s.during(10 * time.Minute)
		if len(line.statuses) > 0 {
			t.Fatalf("a server that ignores OPTIONS gave %+v", <-line.statuses)
		}
		s.reply(s.expectWithin(time.Minute, "OPTIONS"), "405 Not Here")
		s.during(time.Minute)
		expectStatus(t, line, false, "no answer from "+serverAddr)

		c, _ := line.dial(Invite{To: "5000", MediaPort: 20000})
		s.reply(s.await("INVITE"), "486 Busy")
		c.HangUp()
		s.await("ACK")
		s.reply(s.expectWithin(time.Minute, "OPTIONS"), "503 Full")
		expectStatus(t, line, true, "")
	})
}

func TestFieldCaseLargeInviteOverUDP(t *testing.T) {
	t.Parallel()
	a := listen(t, "127.0.0.1:0")
	s := udpPeer(t, a)
	addLine(t, a, AccountConfig{Number: lobbyNumber, Password: "secret", Server: s.addr.String()}).dial(Invite{To: "5000", MediaPort: 20000})
	nonce := strings.Repeat("n", 4000)
	s.reply(s.await("INVITE"), "407 Who", `Proxy-Authenticate: Digest realm="r", nonce="`+nonce+`"`)
	s.await("ACK")
	s.await("INVITE").has(t, nonce, "m=audio 20000")
}

func TestTraceMasksSecrets(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		traces := make(chan Trace, 16)
		r.agent.SetTrace(func(tr Trace) { traces <- tr })
		line := addLine(t, r.agent, AccountConfig{Number: "1", Password: "secret", Server: serverAddr, Dialect: Dialect{SRTP: "required"}})
		line.dial(Invite{To: "5000", MediaPort: 20000})
		r.server.reply(r.server.expect("INVITE"), "401 Who", `WWW-Authenticate: Digest realm="r", nonce="n"`)
		invite := r.server.await("INVITE")
		for _, sent := range []bool{true, false, true} {
			if got := receive(t, traces); got.Sent != sent || got.Peer != serverAddr || got.Transport != "UDP" || got.CallID != invite.header("Call-ID") {
				t.Errorf("got %+v", got)
			}
		}
		_, digest, _ := strings.Cut(invite.text, `response="`)
		_, key, _ := strings.Cut(invite.text, "inline:")
		wire{text: receive(t, traces).Text}.has(t, `response="***"`, "inline:***", `nonce="n"`).lacks(t, digest[:8], key[:8])

		r.server.sendRaw("not SIP \x1b[2J RESPONSE = abc")
		wire{text: receive(t, traces).Text}.has(t, "not SIP").lacks(t, "\x1b", "abc")

		r.agent.SetTrace(nil)
		r.server.sendRaw("more")
		if synctest.Wait(); len(traces) > 0 {
			t.Error("the trace went on")
		}
	})
}

func TestFieldCaseRefreshReachesAnIdleCallBehindNAT(t *testing.T) {
	const natMemory = 30 * time.Second
	for name, register := range map[string]bool{"registered": true, "trunk": false} {
		t.Run(name, func(t *testing.T) {
			simulate(t, func(t *testing.T, r *rig) {
				line := addLine(t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, Register: register, KeepAlive: defaultKeepAlive})
				if register {
					r.server.reply(r.server.expect("REGISTER"), "200 OK")
				}
				far, _, _ := r.answered(line)
				far.request("ACK", 1)
				for start := time.Now(); time.Since(start) < 900*time.Second; {
					if w := r.server.expectWithin(natMemory, ""); w.text != ping {
						r.server.reply(w, "200 OK")
					}
				}
				far.request("INVITE", 2, audio(4000, "0"))
				far.expect("200")
			})
		})
	}
}

func TestFieldCaseRequestsLeaveFromTheListeningPort(t *testing.T) {
	t.Parallel()
	a := listen(t, "127.0.0.1:0")
	s, contact := udpPeer(t, a), udpPeer(t, a)
	line := addLine(t, a, AccountConfig{Number: lobbyNumber, Server: s.addr.String(), Register: true})
	register := s.await("REGISTER")
	s.reply(register, "200 OK")
	c, _ := line.dial(Invite{To: "5000", MediaPort: 20000})
	invite := s.await("INVITE")
	s.reply(invite, "200 OK", contact.contact(), audio(4000, "0"))
	ack := contact.await("ACK")
	c.HangUp()
	for _, w := range []wire{register, invite, ack, contact.await("BYE")} {
		if w.from != a.Addr() {
			t.Errorf("%s came from %v, want %v", w.startLine(), w.from, a.Addr())
		}
	}
}
