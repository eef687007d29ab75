package sip

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestAnswerListsOnlyWhatWasOffered(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for offer, want := range map[string]string{
			audio(4000, "0"): "0",
			audio(4000, "18 8 0 96", "rtpmap:96 telephone-event/8000", "fmtp:96 0-16"):                            "8 96",
			audio(4000, "0 2 8 18 100 101", "rtpmap:100 NSE/8000", "rtpmap:101 telephone-event/8000", "ptime:30"): "0 101",
		} {
			far := r.server.newCall(lobbyNumber)
			far.request("INVITE", 1, offer)
			receive(t, line.calls).Answer(20000)
			far.final("200").has(t, "m=audio 20000 RTP/AVP "+want+"\r\n", "a=ptime:20").lacks(t, "0-16")
			far.request("ACK", 1)
		}
	})
}

func TestAnswerIsRepeatedUntilGivenUp(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, _, ev := r.answered(r.trunk())
		start := time.Now()
		for _, ms := range []int64{500, 1500, 3500, 7500, 11500, 15500, 19500, 23500, 27500, 31500} {
			if r.server.expect("200"); time.Since(start).Milliseconds() != ms {
				t.Fatalf("the 200 was repeated at %v, want %d ms", time.Since(start), ms)
			}
		}
		r.server.expect("BYE")
		ev.expectEnd(t, 408)
		r.expectNothingKept()
	})
}

func TestByeWaitsForAck(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, c, ev := r.answered(r.trunk(), "Record-Route: <sip:192.0.2.2;lr>", "Record-Route: <sip:192.0.2.7;lr>")
		c.HangUp()
		ev.expectEnd(t, 0)
		far.expectSilence(100 * time.Millisecond)
		far.sameBranch("ACK", 1) // some peers reuse the INVITE's branch
		far.reply(far.expect("BYE").has(t, "Route: <sip:192.0.2.2;lr>\r\nRoute: <sip:192.0.2.7;lr>", "From: "+far.to), "200 OK")
		r.expectNothingKept()
	})
}

func TestCancelStraightAfterInvite(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for range 100 {
			far := r.server.newCall(lobbyNumber)
			far.request("INVITE", 1, audio(4000, "0"))
			far.sameBranch("CANCEL", 1)
			far.expect("200").has(t, "1 CANCEL")
			far.final("487")
			c, ev := line.incoming(t)
			c.Answer(20000) // too late
			far.sameBranch("ACK", 1)
			ev.expectEnd(t, 487)
		}
		r.server.expectSilence(time.Minute)
		r.expectNothingKept()
	})
}

func TestRetransmittedInviteRingsOnce(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		far := r.server.newCall(lobbyNumber)
		invite := far.request("INVITE", 1, audio(4000, "0"))
		c, _ := line.incoming(t)
		c.Ring()
		to := far.expect("180").header("To")
		far.sendRaw(invite.text)
		far.expect("180")
		far.expectWithin(ringingPeriod+time.Second, "180")
		c.HangUp()
		far.expect("480").has(t, to)
		if len(line.calls) > 0 {
			t.Error("the retransmission became a call")
		}
	})
}

func TestRequestsWithinACall(t *testing.T) {
	simulateWith(t, Options{PublicAddr: netip.MustParseAddr("203.0.113.5")}, func(t *testing.T, r *rig) {
		far, _, ev := r.answered(r.trunk())
		far.request("ACK", 1)
		far.request("INVITE", 2, audio(4002, "8 0", "sendonly"))
		moved := far.expect("200").has(t, "c=IN IP4 203.0.113.5", "@203.0.113.5:5060>", "a=recvonly").lacks(t, "IP4 192.0.2.1")
		far.request("ACK", 2)
		if m := ev.expect(t, MediaChanged).Media; m.Remote.Port() != 4002 || m.Codec != "PCMU" || m.Send || !m.Receive {
			t.Errorf("media %+v", m)
		}
		far.request("INVITE", 3, audio(4002, "8 0", "sendonly"))
		far.expect("200").has(t, moved.text[strings.Index(moved.text, "v=0"):])
		far.request("ACK", 3)
		far.request("INVITE", 4, audio(4004, "18"))
		far.expect("488")
		far.sameBranch("ACK", 4)
		far.request("INVITE", 5)
		far.expect("200").has(t, "a=sendrecv")
		far.request("ACK", 5, audio(4006, "0"))
		if m := ev.expect(t, MediaChanged).Media; m.Remote.Port() != 4006 || !m.Send {
			t.Errorf("media %+v", m)
		}
		far.request("OPTIONS", 6)
		far.expect("200")
		far.request("BYE", 2)
		far.expect("500")
		bye := far.request("BYE", 7)
		far.expect("200")
		far.sendRaw(bye.text)
		far.expect("200")
		far.request("BYE", 8)
		far.expect("481")
		ev.expectEnd(t, 0)
		r.expectNothingKept()
	})
}

func TestRefusals(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for _, tc := range []struct {
			peer                 *scriptedPeer
			method, user, status string
			extra                []string
		}{
			{r.peer("198.51.100.1:5060"), "INVITE", lobbyNumber, "403", []string{"Priority: psap-callback", audio(4000, "0")}},
			{r.peer("192.0.2.2:5061"), "INVITE", lobbyNumber, "403", []string{audio(4000, "0")}},
			{r.server, "INVITE", "9999", "404", []string{audio(4000, "0")}},
			{r.server, "INVITE", lobbyNumber, "488", []string{audio(4000, "18")}},
			{r.server, "INVITE", lobbyNumber, "420", []string{"Require: unheard-of", audio(4000, "0")}},
			{r.server, "CANCEL", lobbyNumber, "481", nil},
			{r.server, "PUBLISH", lobbyNumber, "405", nil},
			{r.server, "OPTIONS", "", "200", nil},
		} {
			far := tc.peer.newCall(tc.user)
			far.request(tc.method, 1, tc.extra...)
			far.final(tc.status)
			far.sameBranch("ACK", 1)
		}
		r.server.send("OPTIONS sip:192.0.2.1 SIP/2.0", "Via: SIP/2.0/UDP 192.0.2.2;branch=z9hG4bKx", "CSeq: 1 OPTIONS")
		r.server.expect("400")
		r.logged().has(t, "source=198.51.100.1:5060", "add 198.51.100.1/32 to the line's trust", "no G.711 among payload types 18")
		if len(line.calls) > 0 {
			t.Error("a refused call rang")
		}
		r.expectNothingKept()
	})
}

func TestLogIsNeitherFloodedNorToldSecrets(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.server.sendRaw("REGISTER hunter2\r\nAuthorization: hunter2\r\n\r\n")
		for i := range 100 {
			stranger := r.peer(fmt.Sprintf("198.51.100.%d:5060", i))
			for range 3 {
				stranger.newCall("100").request("OPTIONS", 1)
				stranger.expect("403")
			}
		}
		if n := strings.Count(r.logged().has(t, "not valid SIP").lacks(t, "hunter2").text, "\n"); n != warningsPerPeriod {
			t.Errorf("%d lines were logged, want %d", n, warningsPerPeriod)
		}
		time.Sleep(warningPeriod)
		r.server.sendRaw("nonsense")
		r.logged().has(t, "earlier_warnings_suppressed=245") // 81 whole sources, and two repeats from the one before
	})
}

func TestLineMatching(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		rung := make(chan string, 1)
		for _, cfg := range []AccountConfig{
			{Name: "lobby", Number: lobbyNumber, Username: "1001", Server: serverAddr},
			{Name: "same login", Number: "0355550101", Username: "1001", Server: serverAddr},
			{Name: "gate", Number: "0355550102", Username: "1002", Server: serverAddr, Trust: []netip.Prefix{netip.MustParsePrefix("198.51.100.0/24")}},
			{Name: "elsewhere", Number: "0355550103", Username: "1002", Server: "192.0.2.3"},
			{Name: "any", Server: "192.0.2.3"},
		} {
			cfg.OnCall = func(*Call) { rung <- cfg.Name }
			addLine(t, r.agent, cfg)
		}
		other, trusted := r.peer("192.0.2.3:5060"), r.peer("198.51.100.7:40000")
		for _, tc := range []struct {
			peer           *scriptedPeer
			user, to, want string
		}{
			{r.server, "1002", lobbyNumber, "gate"},
			{r.server, "1001", "0355550101", "same login"},
			{r.server, "s", "0355550102", "gate"},
			{r.server, "+81355550100;npdi", "x", "lobby"},
			{other, "1002", "1002", "elsewhere"},
			{other, lobbyNumber, lobbyNumber, "any"},
			{trusted, "1002", "1002", "gate"},
		} {
			far := tc.peer.newCall(tc.user)
			far.to = "<sip:" + tc.to + "@example.net>"
			far.request("INVITE", 1, audio(4000, "0"))
			if got := receive(t, rung); got != tc.want {
				t.Errorf("%s to %s rang %q, want %q", tc.user, tc.to, got, tc.want)
			}
		}
		trusted.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		trusted.expect("404") // only the gate trusts it
	})
}

func TestCallerIdentity(t *testing.T) {
	const anonymous = " <sip:anonymous@anonymous.invalid>"
	const asserted = `P-Asserted-Identity: "Doe, J" <sip:0355550199@example.net>, <tel:+81355550199>`
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for _, tc := range []struct {
			from    string
			headers []string
			want    Identity
		}{
			{"<tel:+81-3-5555-0199>", nil, Identity{Number: "+81355550199"}},
			{"Desk <sip:0355550199;cpc=ordinary@example.net;user=phone>", []string{"Privacy: none"}, Identity{Number: "0355550199", Name: "Desk"}},
			{"<sip:1@example.net>", []string{asserted}, Identity{Number: "0355550199", Name: "Doe, J"}},
			{"<sip:0355550199@example.net>", []string{asserted, "Privacy: critical; ID"}, Identity{Absent: "private"}},
			{"<sip:0355550199@example.net>", []string{"Remote-Party-ID: <sip:0355550199@example.net>;privacy=full"}, Identity{Absent: "private"}},
			{`"0355550199"` + anonymous, []string{asserted}, Identity{Absent: "private"}},
			{`"Anonymous" <sip:0355550199@example.net>`, nil, Identity{Absent: "private"}},
			{`"Unavailable"` + anonymous, nil, Identity{Absent: "unavailable"}},
			{`"Interaction with other service"` + anonymous, nil, Identity{Absent: "conflict"}},
			{`"Anonymous"` + anonymous, []string{`P-Asserted-Identity: "Coin line/payphone"` + anonymous}, Identity{Absent: "payphone"}},
			{"<sip:example.net>", nil, Identity{Absent: "unavailable"}},
		} {
			far := r.server.newCall(lobbyNumber)
			far.from = tc.from + ";TAG=1"
			far.request("INVITE", 1, slices.Concat(tc.headers, []string{audio(4000, "0")})...)
			if got := receive(t, line.calls).Caller(); got != tc.want {
				t.Errorf("%s %q: got %+v, want %+v", tc.from, tc.headers, got, tc.want)
			}
		}
	})
}

func TestAssertedNumberOutlivesPrivacy(t *testing.T) {
	const anonymous = "<sip:anonymous@anonymous.invalid>"
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for _, tc := range []struct{ from, header, want string }{
			{anonymous, "P-Asserted-Identity: <sip:0355550199@example.net>", "0355550199"},
			{"<sip:1@example.net>", "P-Asserted-Identity: <sip:centre@example.net>, <tel:%2B81-3-5555-0199>", "+81355550199"},
			{"<sip:1@example.net>", "P-Asserted-Identity: <sip:centre@example.net>", "centre"},
			{"<sip:0355550199@example.net>", "P-Asserted-Identity: " + anonymous, "0355550199"},
			{anonymous, "Remote-Party-ID: <sip:0355550199@example.net>;privacy=full;screen=yes", "0355550199"},
			{anonymous, "Remote-Party-ID: <sip:0355550199@example.net>;privacy=full", ""},
			{anonymous, "Remote-Party-ID: <sip:0355550199@example.net>;party=called;screen=yes", ""},
			{anonymous, "P-Preferred-Identity: <sip:0355550199@example.net>", ""},
			{"<sip:restricted@example.net>", "P-Asserted-Identity: <sip:unknown@example.net>", ""},
		} {
			far := r.server.newCall(lobbyNumber)
			far.from = tc.from + ";tag=1"
			far.request("INVITE", 1, tc.header, "Privacy: id", audio(4000, "0"))
			if c := receive(t, line.calls); c.Asserted() != tc.want || c.Caller() != (Identity{Absent: "private"}) {
				t.Errorf("%s, %s: asserts %q and shows %+v; want %q, withheld", tc.from, tc.header, c.Asserted(), c.Caller(), tc.want)
			}
		}
		r.logged().lacks(t, "55550199")

		r.server.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		if got := receive(t, line.calls).Asserted(); got != "5000" {
			t.Errorf("a caller who withholds nothing asserts %q", got)
		}
	})
}

func TestPanicEndsOnlyItsCall(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		healthy, _, ev := r.answered(line)
		healthy.request("ACK", 1)

		addLine(t, r.agent, AccountConfig{Number: "2", Server: serverAddr, OnCall: func(*Call) { panic("in OnCall") }})
		far := r.server.newCall("2")
		far.request("INVITE", 1, audio(4000, "0"))
		far.final("500")
		far.sameBranch("ACK", 1)

		line.Dial(Invite{To: "5000", MediaPort: 20002}, func(Event) { panic("in a handler") })
		r.server.reply(r.server.expect("INVITE"), "200 OK", r.server.contact(), audio(4000, "0"))
		r.server.expect("ACK")
		r.server.reply(r.server.expect("BYE").lacks(t, healthy.callID), "200 OK")

		healthy.request("BYE", 2)
		healthy.expect("200")
		ev.expectEnd(t, 0)
		r.logged().has(t, "in OnCall", "in a handler")
		r.expectNothingKept()
	})
}
