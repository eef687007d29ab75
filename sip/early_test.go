package sip

import (
	"fmt"
	"testing"
	"time"
)

// connected returns an outgoing call, answered with the extra lines, and the far end's side of it.
func (r *rig) connected(l testLine, extra ...string) (*scriptedCall, *Call, events) {
	r.t.Helper()
	c, ev := dialCentre(l)
	invite := r.server.expect("INVITE")
	r.server.reply(invite, "200 OK", append(extra, r.server.contact(), audio(4000, "0"))...)
	r.server.expect("ACK")
	ev.expect(r.t, MediaChanged, Answered)
	return r.server.callee(invite, "far"), c, ev
}

// callee returns the dialog in which the peer answers an INVITE.
func (p *scriptedPeer) callee(invite wire, tag string) *scriptedCall {
	far := p.newCall(lobbyNumber)
	far.from, far.to, far.callID = invite.header("To")+";tag="+tag, invite.header("From"), invite.header("Call-ID")
	return far
}

func (r *rig) trunkSpeaking(dialect Dialect) testLine {
	l := r.trunk()
	r.agent.queue.post(func() { l.local.dialect = dialect })
	return l
}

func (ev events) expectPort(t *testing.T, port uint16) {
	t.Helper()
	if m := ev.expect(t, MediaChanged).Media; m.Remote.Port() != port {
		t.Fatalf("media is %v, want port %d", m, port)
	}
}

func rackFor(res wire) string { return "RAck: " + res.header("RSeq") + " 1 INVITE" }

func TestForkedInviteGetsOnePrackForEachTag(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := dialCentre(r.trunk())
		invite := r.server.expect("INVITE").has(t, "Supported: 100rel")
		for i, tag := range []string{"a", "b"} {
			fork := r.peer(fmt.Sprintf("192.0.2.%d:5060", 20+i))
			for range 2 { // the second is a retransmission
				r.server.replyAs(tag, invite, "180 Ringing", fork.contact(), "Require: 100rel", "RSeq: 7", audio(4000+2*i, "0"))
			}
			fork.reply(fork.expect("PRACK sip:far@"+fork.addr.String()).has(t, ";tag="+tag+"\r\n", "RAck: 7 1 INVITE"), "200 OK")
			fork.expectSilence(time.Second)
		}
		ev.expect(t, Ringing, MediaChanged)
		ev.expectPort(t, 4002)
		r.server.replyAs("a", invite, "200 OK", r.server.contact())
		r.server.expect("ACK")
		ev.expectPort(t, 4000) // that of the fork that answered
		ev.expect(t, Answered)
	})
}

func TestByeAfterPrackHasANewCSeq(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		c, ev := dialCentre(r.trunk())
		invite := r.server.expect("INVITE").has(t, "CSeq: 1 INVITE")
		r.server.reply(invite, "183 Progress", r.server.contact(), "Require: 100rel", "RSeq: 1", audio(4000, "0"))
		r.server.reply(r.server.expect("PRACK").has(t, "CSeq: 2 PRACK"), "200 OK")
		r.server.reply(invite, "200 OK", r.server.contact())
		r.server.expect("ACK").has(t, "CSeq: 1 ACK")
		ev.expect(t, MediaChanged, Answered)
		c.HangUp()
		r.server.reply(r.server.expect("BYE").has(t, "CSeq: 3 BYE"), "200 OK")
		r.expectNothingKept()
	})
}

func TestEarlyUpdateOutlivesARepeatedAnswer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := dialCentre(r.trunk())
		invite := r.server.expect("INVITE")
		far := r.server.callee(invite, "far")
		far.reply(invite, "180 Ringing", far.contact())
		far.request("UPDATE", 1, audio(4002, "0"))
		far.expect("491")
		far.reply(invite, "183 Progress", audio(4000, "0"))
		far.request("UPDATE", 2, audio(4002, "0"))
		far.expect("200").has(t, "m=audio 20000 RTP/AVP 0\r\n")
		far.reply(invite, "200 OK", far.contact(), audio(4000, "0"))
		far.expect("ACK")
		if m := ev.expect(t, Ringing, MediaChanged, MediaChanged, Answered).Media; m.Remote.Port() != 4002 {
			t.Errorf("media is %v, want that of the UPDATE", m)
		}
	})
}

func TestAnswerRepeatsOurEarlyMedia(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunk(), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "Supported: 100rel", audio(4000, "8"))
		c, ev := line.incoming(t)
		c.Progress(20000)
		early := far.expect("183").has(t, "m=audio 20000 RTP/AVP 8").lacks(t, "RSeq")
		ev.expectPort(t, 4000)
		c.Answer(20002)
		far.expect("200").has(t, early.body())
		if c.ID() != far.callID {
			t.Errorf("ID is %q, want %q", c.ID(), far.callID)
		}
	})
}

func TestReliableResponsesGoOneAtATime(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunk(), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "Require: 100rel", audio(4000, "0"))
		c, ev := line.incoming(t)
		c.Ring()
		c.Progress(20000)
		ringing := far.final("180").has(t, "Require: 100rel")
		far.expect("180").has(t, "RSeq: "+ringing.header("RSeq"))
		far.request("PRACK", 2, "RAck: 0 1 INVITE")
		far.expect("481")
		far.request("PRACK", 3, rackFor(ringing))
		far.expect("200").has(t, "3 PRACK")
		early := far.expect("183").lacks(t, "RSeq: "+ringing.header("RSeq"))
		c.Answer(20000)
		far.expectSilence(400 * time.Millisecond)
		far.request("PRACK", 4, rackFor(early), audio(4002, "0"))
		far.expect("200").has(t, "4 PRACK", "m=audio 20000")
		far.expect("200").has(t, "1 INVITE")
		far.request("ACK", 1)
		ev.expectPort(t, 4000)
		ev.expectPort(t, 4002)
		far.expectSilence(time.Minute)
	})
}

func TestMissingPrackDoesNotStopTheAnswer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunk(), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "Require: 100rel", audio(4000, "0"))
		c, _ := line.incoming(t)
		c.Progress(20000)
		c.Answer(20000)
		start := time.Now()
		if far.await("200").has(t, "m=audio 20000"); time.Since(start) != prackPatience {
			t.Errorf("the answer took %v", time.Since(start))
		}
	})
}

func TestLateOffer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunk(), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1)
		c, ev := line.incoming(t)
		c.Progress(20000)
		far.expect("180").lacks(t, "m=audio")
		c.Answer(20000)
		far.final("200").has(t, "m=audio 20000 RTP/AVP 0 8 101")
		far.request("ACK", 1, audio(4000, "8"))
		ev.expectPort(t, 4000)
	})
}

func TestLateOfferInAReliableResponse(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunk(), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "k: 100rel")
		c, ev := line.incoming(t)
		c.Progress(20000)
		early := far.final("183").has(t, "m=audio 20000 RTP/AVP 0 8 101")
		far.request("PRACK", 2, rackFor(early), audio(4000, "8"))
		far.expect("200")
		ev.expectPort(t, 4000)
		far.request("UPDATE", 3, audio(4002, "8"))
		far.expect("200").has(t, "m=audio 20000 RTP/AVP 8\r\n")
		ev.expectPort(t, 4002)
		c.Answer(20000)
		far.expect("200").has(t, "1 INVITE").lacks(t, "m=audio")
		far.request("ACK", 1)
		far.expectSilence(time.Minute)
	})
}

func TestSimultaneousInvitesAreBothAnswered(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		callers := []*scriptedCall{r.server.newCall(lobbyNumber), r.server.newCall(lobbyNumber)}
		for _, far := range callers {
			far.request("INVITE", 1, audio(4000, "0"))
		}
		for _, far := range callers {
			receive(t, line.calls).Answer(20000)
			far.final("200").has(t, far.callID)
		}
	})
}

func TestEmergencyRequestURIIsTheDialledNumber(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk().dial(Invite{To: "119", MediaPort: 20000})
		r.server.expect("INVITE sip:119@192.0.2.2").lacks(t, "urn:")
	})
}
