package sip

import (
	"strings"
	"testing"
	"time"
)

func dialCentre(l testLine) (*Call, events) { return l.dial(Invite{To: "5000", MediaPort: 20000}) }

func TestEarlyMediaThenBodilessAnswer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for range 200 {
			_, ev := dialCentre(line)
			invite := r.server.expect("INVITE")
			r.server.reply(invite, "183 Session Progress", audio(4000, "8"))
			r.server.reply(invite, "200 OK", r.server.contact())
			r.server.expect("ACK")
			if m := ev.expect(t, MediaChanged, Answered).Media; m.Codec != "PCMA" || m.PayloadType != 8 || m.EventType != 0 {
				t.Fatalf("media %+v", m)
			}
		}
	})
}

func TestChallengesOnInviteAndBye(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		c, ev := dialCentre(r.trunk())
		r.server.reply(r.server.expect("INVITE"), "407 Who", `Proxy-Authenticate: Digest realm="edge", nonce="n1"`)
		r.server.expect("ACK")
		r.server.reply(r.server.expect("INVITE"), "401 Who", `WWW-Authenticate: Digest realm="core", nonce="n2", qop="auth"`)
		r.server.expect("ACK")
		invite := r.server.expect("INVITE").has(t, "CSeq: 3 INVITE", `realm="edge"`, `realm="core"`, `username="1001"`)
		r.server.reply(invite, "200 OK", r.server.contact(), audio(4000, "0"))
		r.server.expect("ACK").has(t, "CSeq: 3 ACK", invite.header("Authorization"))
		ev.expect(t, MediaChanged, Answered)

		c.HangUp()
		bye := r.server.expect("BYE").has(t, "CSeq: 4 BYE")
		r.server.reply(bye, "100 Trying")
		r.server.reply(bye, "407 Who", `Proxy-Authenticate: Digest realm="edge", nonce="n3"`)
		r.server.reply(r.server.expect("BYE").has(t, "CSeq: 5 BYE", `nonce="n3"`), "200 OK")
		ev.expectEnd(t, 0)
		r.expectNothingKept()
	})
}

func TestAnswerCrossesCancel(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		c, ev := dialCentre(r.trunk())
		invite := r.server.expect("INVITE")
		c.HangUp()
		ev.expectEnd(t, 487)
		r.server.expectSilence(100 * time.Millisecond)
		r.server.reply(invite, "180 Ringing")
		cancel := r.server.expect("CANCEL").has(t, invite.header("Via"), "CSeq: 1 CANCEL")
		r.server.reply(invite, "200 OK", r.server.contact(), audio(4000, "0"))
		r.server.reply(cancel, "481 Too Late")
		r.server.expect("ACK")
		r.server.reply(r.server.expect("BYE").has(t, "tag=far"), "200 OK")
		r.expectNothingKept()
		if len(ev) > 0 {
			t.Errorf("event after the end: %+v", <-ev)
		}
	})
}

func TestCancelWithout487(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		c, ev := dialCentre(r.trunk())
		r.server.reply(r.server.expect("INVITE"), "180 Ringing")
		ev.expect(t, Ringing)
		c.HangUp()
		ev.expectEnd(t, 487)
		r.server.reply(r.server.expect("CANCEL"), "200 OK")
		r.expectNothingKept()
	})
}

func TestSilentServer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := dialCentre(r.trunk())
		if n := len(r.server.during(transactionTimeout)); n != 7 {
			t.Errorf("the INVITE was sent %d times, want the 7 of RFC 3261", n)
		}
		ev.expectEnd(t, 408)
		r.expectNothingKept()
	})
}

func TestRepeatedRefusalIsAcknowledgedAtOnce(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := dialCentre(r.trunk())
		invite := r.server.expect("INVITE")
		for range 3 {
			r.server.reply(invite, "486 Busy Here")
			r.server.expectWithin(time.Millisecond, "ACK")
		}
		ev.expectEnd(t, 486)
		r.expectNothingKept()
	})
}

func TestRepeatedAndForkedAnswers(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := dialCentre(r.trunk())
		invite := r.server.expect("INVITE")
		for range 2 {
			r.server.replyAs("first", invite, "200 OK", r.server.contact(), audio(4000, "0"))
			r.server.expect("ACK").has(t, "tag=first")
		}
		r.server.replyAs("second", invite, "200 OK", r.server.contact(), audio(5000, "0"))
		r.server.expect("ACK").has(t, "tag=second")
		r.server.reply(r.server.expect("BYE").has(t, "tag=second"), "200 OK")
		r.server.expectSilence(time.Minute)
		if ev.expect(t, MediaChanged, Answered); len(ev) > 0 {
			t.Errorf("the second fork disturbed the call: %+v", <-ev)
		}
	})
}

func TestAnswerWithoutG711(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := dialCentre(r.trunk())
		r.server.reply(r.server.expect("INVITE"), "200 OK", r.server.contact(), audio(4000, "18"))
		r.server.expect("ACK")
		r.server.expect("BYE")
		ev.expectEnd(t, 488)
	})
}

func TestRouteSets(t *testing.T) {
	for name, tc := range map[string]struct{ header, contact, hop, uri, routes string }{
		"loose": {"Record-Route: <sip:192.0.2.7;lr>, <sip:192.0.2.8:5070;lr=on>", "sip:far@192.0.2.9",
			"192.0.2.8:5070", "sip:far@192.0.2.9", "<sip:192.0.2.8:5070;lr=on>, <sip:192.0.2.7;lr>"},
		"strict":     {"Record-Route: <sip:192.0.2.8>", "sip:far@192.0.2.9", "192.0.2.8:5060", "sip:192.0.2.8", "<sip:far@192.0.2.9>"},
		"direct":     {"Subject: x", "sip:far@192.0.2.2:5080", "192.0.2.2:5080", "sip:far@192.0.2.2:5080", ""},
		"behind NAT": {"Subject: x", "sip:far@10.0.0.9", serverAddr, "sip:far@10.0.0.9", ""},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, func(t *testing.T, r *rig) {
				hop := r.server
				if tc.hop != serverAddr {
					hop = r.peer(tc.hop)
				}
				c, ev := dialCentre(r.trunk())
				r.server.reply(r.server.expect("INVITE"), "200 OK", tc.header, "Contact: <"+tc.contact+">", audio(4000, "0"))
				ev.expect(t, MediaChanged, Answered)
				c.HangUp()
				for _, method := range []string{"ACK ", "BYE "} {
					if got := hop.expect(method + tc.uri + " ").header("Route"); got != tc.routes {
						t.Errorf("%shas routes %q, want %q", method, got, tc.routes)
					}
				}
			})
		})
	}
}

func TestWithheldNumberIsNotSent(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk().dial(Invite{To: "5000", MediaPort: 20000, From: &Identity{Number: lobbyNumber, Name: "Lobby", Absent: "payphone"}})
		r.server.expect("INVITE").lacks(t, lobbyNumber, "Lobby").
			has(t, `From: "Coin line/payphone" <sip:anonymous@anonymous.invalid>`, "Privacy: id")
	})
}

func TestDialledTextIsEscaped(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for to, want := range map[string]string{"*72": "*72", "#31#": "%2331%23", "1@x\r\nA: b": "1%40x%0D%0AA%3A%20b"} {
			line.dial(Invite{To: to, MediaPort: 20000})
			r.server.expect("INVITE sip:" + want + "@" + serverAddr + " SIP/2.0")
		}
		_, ev := line.dial(Invite{MediaPort: 20000})
		ev.expectEnd(t, 484)
	})
}

func TestFieldCaseWildcardBindIsNeverAdvertised(t *testing.T) {
	t.Parallel()
	a := listen(t, "0.0.0.0:0")
	server, other := udpPeer(t, a), udpPeer(t, a)
	line := addLine(t, a, AccountConfig{Number: lobbyNumber, Password: "secret", Server: server.addr.String(), Register: true})
	register := server.await("REGISTER")
	server.reply(register, "200 OK")
	c, ev := dialCentre(line)
	nonce := strings.Repeat("n", 4000) // makes a request far above 1,300 bytes
	server.reply(server.await("INVITE"), "401 Who", `WWW-Authenticate: Digest realm="r", nonce="`+nonce+`"`)
	server.await("ACK")
	invite := server.await("INVITE").has(t, nonce, "c=IN IP4 127.0.0.1")
	server.reply(invite, "200 OK", other.contact(), audio(4000, "0"))
	ev.expect(t, MediaChanged, Answered)
	c.HangUp()
	for _, w := range []wire{register, invite, other.await("ACK"), other.await("BYE")} {
		if w.lacks(t, "0.0.0.0", "::").from != server.agent {
			t.Errorf("%s came from %s, not the listening socket", w.startLine(), w.from)
		}
	}
}
