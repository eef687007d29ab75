package sip

import (
	"strings"
	"testing"
)

func TestMessageSummary(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		told := make(chan bool, 8)
		addLine(t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, OnMessages: func(w bool) { told <- w }})
		notify := func(from *scriptedPeer, user, event, body, status string) {
			t.Helper()
			far := from.newCall(user)
			far.request("NOTIFY", 1, event, "Content-Type: application/simple-message-summary\r\n\r\n"+body)
			far.expect(status)
		}
		const summary, yes = "Event: message-summary", "Messages-Waiting: yes\r\nVoice-Message: 2/8 (0/2)\r\n"
		notify(r.server, lobbyNumber, summary, yes, "200")
		notify(r.server, lobbyNumber, "o: Message-Summary;id=1", "messages-waiting : NO\r\n", "200")
		notify(r.server, lobbyNumber, summary, "Voice-Message: 2/8\r\n", "400")
		notify(r.server, lobbyNumber, "Event: check-sync", yes, "489")
		notify(r.server, "0355550999", summary, yes, "404")
		notify(r.peer("192.0.2.77:5060"), lobbyNumber, summary, yes, "403")
		if !receive(t, told) || receive(t, told) || len(told) > 0 {
			t.Error("want yes, then no, then nothing")
		}
	})
}

func TestAlertInfoIsReported(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		const alert = "<http://example.net/r>;info=Bellcore-dr2"
		if _, c, _ := r.answered(r.trunk(), "Alert-Info: "+alert); c.AlertInfo() != alert {
			t.Errorf("got %q", c.AlertInfo())
		}
	})
}

func TestWithheldCallNamesTheLineToItsServerOnly(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk().Dial(Invite{To: "0355550199", From: &Identity{Absent: absentPrivate}, MediaPort: 20000}, func(Event) {})
		invite := r.server.expect("INVITE").has(t, "Privacy: id", "P-Preferred-Identity: <sip:"+lobbyNumber+"@")
		if from := invite.header("From"); !strings.Contains(from, "<sip:anonymous@anonymous.invalid>") {
			t.Errorf("From is %s", from)
		}
	})
}

func FuzzMessageSummary(f *testing.F) {
	f.Add([]byte("Messages-Waiting: yes\r\n"))
	f.Fuzz(func(t *testing.T, summary []byte) {
		if waiting, stated := messagesWaiting(summary); waiting && !stated {
			t.Error("messages wait in a summary that does not say so")
		}
	})
}
