package sip

import (
	"net/url"
	"strings"
	"testing"
	"time"
)

// replaces returns the Replaces value that names the dialog to the agent.
func (c *scriptedCall) replaces() string {
	_, ours, _ := strings.Cut(c.to, ";tag=")
	return c.callID + ";to-tag=" + ours + ";from-tag=far"
}

func TestBlindTransfer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, c, ev := r.connected(r.trunk())
		far.request("REFER", 1)
		far.expect("400")
		far.request("REFER", 2, "r: <sip:%2A10@pbx.example.net>")
		far.expect("202")
		far.reply(far.expect("NOTIFY").has(t, "Event: refer;id=2", "State: active", "message/sipfrag", "\r\n\r\nSIP/2.0 100 Trying"), "200 OK")
		if e := ev.expect(t, Referred); e.Target != "*10" || e.Replaces != nil {
			t.Errorf("event %+v", e)
		}
		far.request("REFER", 3, "Refer-To: <tel:5001>")
		far.expect("491")
		far.request("BYE", 4)
		far.expect("200")
		c.ReferResult(486)
		c.ReferResult(200)
		far.reply(far.expect("NOTIFY").has(t, "State: terminated", "\r\n\r\nSIP/2.0 486 Busy Here"), "200 OK")
		far.expectSilence(time.Hour)
		r.expectNothingKept()
	})
}

func TestTransferWithNoOutcomeTimesOut(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, _, _ := r.connected(r.trunk())
		far.request("REFER", 1, "Refer-To: <tel:5001>")
		far.expect("202")
		far.reply(far.expect("NOTIFY"), "200 OK")
		far.expectAfter(referLifetime, "NOTIFY").has(t, "reason=timeout")
	})
}

func TestAttendedTransferNamesOnlyTheSameLinesCalls(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		far, c, ev := r.connected(line)
		consulted, second, _ := r.connected(line)
		foreign, _, _ := r.connected(addLine(t, r.agent, AccountConfig{Number: "0355550101", Server: serverAddr}))
		for i, step := range []struct {
			named *scriptedCall
			want  *Call
		}{{consulted, second}, {foreign, nil}, {far, nil}} {
			far.request("REFER", i+1, "Refer-Sub: false", "Refer-To: <sip:5001@192.0.2.1?Replaces="+url.QueryEscape(step.named.replaces())+">")
			far.expect("202").has(t, "Refer-Sub: false")
			if e := ev.expect(t, Referred); e.Replaces != step.want || e.Target != "5001" {
				t.Errorf("step %d: replaces %p, want %p; target %q", i, e.Replaces, step.want, e.Target)
			}
			c.ReferResult(200)
			far.expectSilence(time.Second)
		}
	})
}

func TestInviteWithReplacesMovesTheCall(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		old, c, ev := r.connected(line)
		stray := r.server.newCall(lobbyNumber)
		stray.request("INVITE", 1, "Replaces: "+old.replaces()+"x", audio(4002, "0"))
		stray.final("481")
		stray.sameBranch("ACK", 1)

		far := r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, "Require: replaces", "Replaces: "+old.replaces(), audio(4002, "0"))
		far.final("200").has(t, "m=audio 20000")
		far.reply(far.expect("BYE").has(t, old.callID), "200 OK")
		far.request("ACK", 1)
		ev.expectPort(t, 4002)
		c.HangUp()
		far.reply(far.expect("BYE").has(t, far.callID), "200 OK")
		ev.expectEnd(t, 0)
		if len(line.calls) > 0 {
			t.Error("the replacement rang")
		}
		r.expectNothingKept()
	})
}

func TestRedirectGoesThroughTheSameServer(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, elsewhere := r.server, r.peer("198.51.100.7:5060")
		_, ev := dialCentre(r.trunk())
		far.reply(far.expect("INVITE"), "302 Moved", "Contact: <sip:6000@pbx>;q=0.1, <sip:5001@198.51.100.7?Subject=x>;q=0.9")
		far.expect("ACK")
		far.reply(far.expect("INVITE sip:5001@198.51.100.7 "), "301 Moved", "m: <tel:50-02>")
		far.expect("ACK")
		far.reply(far.expect("INVITE sip:5002@192.0.2.2").has(t, "To: <sip:5000@"), "200 OK", far.contact(), audio(4000, "0"))
		far.expect("ACK").has(t, "CSeq: 3 ACK")
		ev.expect(t, MediaChanged, Answered)
		elsewhere.expectSilence(time.Second)
	})
}

// barring refuses one number, and notes all that it was asked about.
type barring struct {
	number string
	asked  chan string
}

func (b barring) MayFollow(user string) bool {
	b.asked <- user
	return user != b.number
}

func TestGuardSkipsTheRedirectsThatItRefuses(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, guard := r.server, barring{"119#", make(chan string, 10)}
		_, ev := r.trunk().dial(Invite{To: "5000", MediaPort: 20000, Redirects: guard})
		far.reply(far.expect("INVITE"), "302 Moved", "Contact: <sip:5001@pbx>;q=0.1, <sip:119%23@pbx>, <tel:1-1-9%23;phone-context=+81>")
		far.expect("ACK")
		far.reply(far.expect("INVITE sip:5001@pbx "), "301 Moved", "Contact: <sip:%31-19%23;npdi@pbx;user=phone>, <urn:service:sos>")
		far.expect("ACK")
		ev.expectEnd(t, 301)
		far.expectSilence(time.Minute)
		for _, want := range []string{"119#", "119#", "5001", "119#"} {
			if got := receive(t, guard.asked); got != want {
				t.Errorf("asked about %q, want %q", got, want)
			}
		}
		r.expectNothingKept()
	})
}

func TestTransferTargetsAreSpeltPlainly(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for uri, want := range map[string]string{"sip:119%23@pbx": "119#", "tel:%31-19": "119", "urn:service:SOS.fire": "urn:service:sos.fire"} {
			far, _, ev := r.connected(line)
			far.request("REFER", 1, "Refer-Sub: false", "Refer-To: <"+uri+">")
			far.expect("202")
			if got := ev.expect(t, Referred).Target; got != want {
				t.Errorf("%s: got %q, want %q", uri, got, want)
			}
		}
	})
}

func TestRedirectsAreBounded(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, line := r.server, r.trunk()
		for _, users := range []string{"121", "123456"} { // a loop, and a chain
			_, ev := dialCentre(line)
			for _, user := range users {
				far.reply(far.expect("INVITE"), "302 Moved", "Contact: <sip:"+string(user)+"@pbx>")
				far.expect("ACK")
			}
			ev.expectEnd(t, 302)
		}
		r.expectNothingKept()
	})
}

func TestAlertHeaders(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		for invite, want := range map[Invite][]string{
			{AutoAnswer: true}:                       {">;answer-after=0", "Answer-Mode: Auto", ">;info=alert-autoanswer"},
			{AlertInfo: "urn:alert:priority:high"}:   {"Alert-Info: <urn:alert:priority:high>"},
			{AlertInfo: "<sip:a@pbx>;info=x"}:        {"Alert-Info: <sip:a@pbx>;info=x"},
			{AlertInfo: "Bellcore-dr2\r\nInjected1"}: {">;info=Bellcore-dr2Injected1\r\n"},
		} {
			invite.To, invite.MediaPort = "5000", 20000
			line.dial(invite)
			r.server.expect("INVITE").has(t, want...)
		}
	})
}

func TestPhoneCannotForwardACall(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		phone, far := r.desk(), r.device("192.0.2.30:5060")
		far.register("200")
		_, ev := phone.dial(Invite{Callback: true})
		far.reply(far.expect("INVITE"), "302 Moved", "Contact: <sip:voicemail@pbx>")
		far.expect("ACK")
		ev.expectEnd(t, 302)
	})
}
