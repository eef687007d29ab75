package sip

import (
	"net/netip"
	"testing"
	"time"
)

// expectAfter checks that nothing arrives for exactly d, and then a message does.
func (p *scriptedPeer) expectAfter(d time.Duration, start string) wire {
	p.t.Helper()
	began := time.Now()
	w := p.expectWithin(d+time.Second, start)
	if got := time.Since(began); got != d {
		p.t.Fatalf("%s came after %v, want %v", start, got, d)
	}
	return w
}

func TestTimerIsRefreshedAfterAnEarlySession(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far := r.server
		c, ev := dialCentre(r.trunk())
		invite := far.expect("INVITE").lacks(t, "Session-Expires")
		far.reply(invite, "183 Progress", audio(4000, "0"))
		far.reply(invite, "200 OK", far.contact(), "Require: timer", "Session-Expires: 120;refresher=uac")
		far.expect("ACK")
		ev.expect(t, MediaChanged, Answered)
		for range 3 {
			refresh := far.expectAfter(time.Minute, "INVITE").has(t, "Session-Expires: 120;refresher=uac", invite.body())
			for range 2 { // the second is a retransmission
				far.reply(refresh, "200 OK", "Session-Expires: 120;refresher=uac", audio(4000, "0"))
				far.expect("ACK")
			}
		}
		c.HangUp()
		far.reply(far.expect("BYE").has(t, "CSeq: 5 BYE"), "200 OK")
		ev.expectEnd(t, 0)
		r.expectNothingKept()
	})
}

func TestDirectNGNGetsRingingAndATimer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunk(), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "k: timer,100rel", "x: 300;refresher=uac", "Min-SE: 300", audio(4000, "0", "rtpmap:0 PCMU/8000/1"))
		c, ev := line.incoming(t)
		c.Ring()
		c.Answer(20000)
		far.expect("180")
		far.final("200").has(t, "Session-Expires: 300;refresher=uac", "Require: timer")
		far.request("ACK", 1)
		far.expectSilence(150 * time.Second)
		far.request("UPDATE", 2, "k: timer", "x: 300;refresher=uac")
		far.expect("200").has(t, "Session-Expires: 300;refresher=uac").lacks(t, "m=audio")

		far.reply(far.expectAfter(268*time.Second, "BYE"), "200 OK") // no refresh came
		ev.expect(t, MediaChanged)
		ev.expectEnd(t, 408)
		r.expectNothingKept()
	})
}

func TestWeRefreshForACallerWithoutTimers(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunkSpeaking(Dialect{SessionExpires: 300 * time.Second}), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "Allow: INVITE, UPDATE", audio(4000, "0", "sendonly"))
		receive(t, line.calls).Answer(20000)
		answer := far.final("200").has(t, "Session-Expires: 300;refresher=uas").lacks(t, "Require")
		far.request("ACK", 1)
		far.reply(far.expectAfter(150*time.Second, "UPDATE").lacks(t, "m=audio"), "200 OK")
		far.reply(far.expectAfter(150*time.Second, "UPDATE"), "405 Not After All")
		far.expect("INVITE").has(t, answer.body(), "a=recvonly")
	})
}

func TestIntervalTooSmall(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunkSpeaking(Dialect{SessionExpires: 300 * time.Second}), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "Supported: timer", "Session-Expires: 30", audio(4000, "0"))
		far.final("422").has(t, "Min-SE: 90")
		far.sameBranch("ACK", 1)

		_, ev := dialCentre(line)
		far.reply(far.expect("INVITE").has(t, "Session-Expires: 300\r\n"), "422 Too Small", "Min-SE: 1800")
		far.expect("ACK")
		far.reply(far.expect("INVITE").has(t, "Session-Expires: 1800\r\n", "Min-SE: 1800", "CSeq: 2 "), "422 Too Small", "Min-SE: 1800")
		far.expect("ACK")
		ev.expectEnd(t, 422)
		r.expectNothingKept()
	})
}

func TestGlare(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, _, ev := r.connected(r.trunk(), "Session-Expires: 120;refresher=uac")
		ours := far.expectAfter(time.Minute, "INVITE")
		far.request("INVITE", 1, audio(4002, "0"))
		far.expect("491")
		far.sameBranch("ACK", 1)
		far.reply(ours, "491 Request Pending")
		far.expect("ACK")
		far.expectSilence(2 * time.Second)
		far.reply(far.expectWithin(2*time.Second, "INVITE"), "200 OK", audio(4004, "0"))
		far.expect("ACK")
		ev.expectPort(t, 4004)
	})
}

func TestFailedRefresh(t *testing.T) {
	for status, want := range map[string]struct {
		lasts time.Duration
		code  int
	}{
		"481 Gone":   {150 * time.Second, 481},
		"503 Away":   {300 * time.Second, 408},
		"100 Trying": {300 * time.Second, 408},
	} {
		t.Run(status, func(t *testing.T) {
			simulate(t, func(t *testing.T, r *rig) {
				far, _, ev := r.connected(r.trunk(), "Session-Expires: 300;refresher=uac")
				start := time.Now()
				for w := far.expectWithin(time.Hour, ""); w.startLine()[:3] != "BYE"; w = far.expectWithin(time.Hour, "") {
					if w.startLine()[:3] != "ACK" {
						far.reply(w, status)
					}
				}
				if time.Since(start) != want.lasts {
					t.Errorf("the call lasted %v, want %v", time.Since(start), want.lasts)
				}
				ev.expectEnd(t, want.code)
				r.expectNothingKept()
			})
		})
	}
}

func TestRefusedRefreshKeepsTheCall(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, _, _ := r.connected(r.trunk(), "Session-Expires: 120;refresher=uac")
		for range 4 {
			far.reply(far.expectAfter(time.Minute, "INVITE"), "488 No")
			far.expect("ACK")
		}
	})
}

func TestHoldOldAndNew(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, _, ev := r.connected(r.trunk())
		for i, step := range []struct {
			offer, direction string
			send, receive    bool
		}{
			{audio(4000, "0", "sendonly"), "recvonly", false, true},
			{audio(4000, "0", "inactive"), "inactive", false, false},
			{audio(4000, "0", "recvonly"), "sendonly", true, false},
			{"v=0\r\nc=IN IP4 0.0.0.0\r\nm=audio 4000 RTP/AVP 0\r\n", "recvonly", false, true},
			{audio(4000, "0"), "sendrecv", true, true},
		} {
			method := []string{"INVITE", "UPDATE"}[i%2]
			far.request(method, i+1, step.offer)
			far.expect("200").has(t, "a="+step.direction)
			if method == "INVITE" {
				far.request("ACK", i+1)
			}
			if m := ev.expect(t, MediaChanged).Media; m.Send != step.send || m.Receive != step.receive {
				t.Errorf("step %d: media is %v", i, m)
			}
		}
	})
}

func TestReinviteStraightAfterAckHasThePublicAddress(t *testing.T) {
	simulateWith(t, Options{PublicAddr: netip.MustParseAddr("203.0.113.5")}, func(t *testing.T, r *rig) {
		far, _, ev := r.answered(r.trunk())
		for seq := 1; seq < 100; seq++ {
			far.request("ACK", seq)
			far.request("INVITE", seq+1, audio(4000+2*seq, "0"))
			far.expect("200").has(t, "c=IN IP4 203.0.113.5").lacks(t, "IP4 192.0.2.1")
			ev.expectPort(t, uint16(4000+2*seq))
		}
	})
}
