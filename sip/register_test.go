package sip

import (
	"crypto/md5"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func (r *rig) registering(password string) testLine {
	return addLine(r.t, r.agent, AccountConfig{Number: lobbyNumber, Username: "0007", Password: password, Server: serverAddr, Register: true})
}

func expectStatus(t *testing.T, l testLine, up bool, reason string) {
	t.Helper()
	if got := receive(t, l.statuses); got.Up != up || !strings.Contains(got.Reason, reason) {
		t.Fatalf("status %+v, want up %v with %q", got, up, reason)
	}
}

func TestFieldCase401Then423Then401(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		password := strings.Repeat("p", 128)
		line, s := r.registering(password), r.server
		first := s.expect("REGISTER sip:" + serverAddr)
		s.reply(first, "401 Who", `WWW-Authenticate: Digest realm="r", nonce="one"`)
		sum := func(s string) string { return fmt.Sprintf("%x", md5.Sum([]byte(s))) }
		want := sum(sum("0007:r:"+password) + ":one:" + sum("REGISTER:sip:"+serverAddr))
		s.reply(s.expect("REGISTER").has(t, want), "423 Too Brief", "Min-Expires: 500")
		s.reply(s.expect("REGISTER").has(t, "Expires: 500"), "401 Who", `WWW-Authenticate: Digest realm="r", nonce="two"`)
		last := s.expect("REGISTER").has(t, `nonce="two"`, "CSeq: 4 ", first.header("Call-ID"))
		s.reply(last, "200 OK", "Contact: <sip:0007@192.0.2.77>;expires=9, "+last.header("Contact")+";expires=120", "Expires: 500")
		expectStatus(t, line, true, "")

		s.expectSilence(79 * time.Second)
		s.reply(s.expectWithin(2*time.Second, "REGISTER"), "200 OK")
		synctest.Wait()

		closed := make(chan error)
		go func() { closed <- r.agent.Close(t.Context()) }()
		s.reply(s.expect("REGISTER").has(t, "Expires: 0"), "401 Who", `WWW-Authenticate: Digest realm="r", nonce="three"`)
		s.reply(s.expect("REGISTER").has(t, "Expires: 0", `nonce="three"`), "200 OK")
		if err := receive(t, closed); err != nil {
			t.Error(err)
		}
		r.logged().lacks(t, password)
	})
}

func TestFieldCaseRegistrationOutlivesAnOutage(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, s := r.registering("secret"), r.server
		s.during(time.Hour)
		expectStatus(t, line, false, "no answer from "+serverAddr)
		for _, status := range []string{"480 Later", "503 Later", "200 OK"} {
			s.reply(s.expectWithin(lastRetry+t2, "REGISTER"), status)
		}
		expectStatus(t, line, false, "480")
		expectStatus(t, line, false, "503")
		expectStatus(t, line, true, "")
	})
}

func TestWrongPasswordIsRetriedSlowly(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, s := r.registering("wrong"), r.server
		for range 3 * 2 {
			s.reply(s.expect("REGISTER"), "401 Who", `WWW-Authenticate: Digest realm="r", nonce="same"`)
		}
		expectStatus(t, line, false, "check the username and password")
		s.expectSilence(refusedRetry)
		s.expect("REGISTER")
	})
}

func TestFieldCaseRegisterStraightAfterStartUp(t *testing.T) {
	t.Parallel()
	for range 100 {
		a := listen(t, "127.0.0.1:0")
		server := udpPeer(t, a)
		line := addLine(t, a, AccountConfig{Number: lobbyNumber, Server: server.addr.String(), Register: true})
		server.reply(server.await("REGISTER"), "200 OK")
		expectStatus(t, line, true, "")
		abandon(a)
		_ = server.socket.Close()
	}
}

func TestServerByName(t *testing.T) {
	t.Parallel()
	a := listen(t, "127.0.0.1:0")
	server := udpPeer(t, a)
	host := fmt.Sprintf("localhost:%d", server.addr.Port())
	line := addLine(t, a, AccountConfig{Number: lobbyNumber, Server: host})
	dialCentre(line)
	server.await("INVITE sip:5000@" + host)
	expectStatus(t, line, true, "")
}

func TestIdleAccountsCostNoGoroutine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, Options{})
		before := runtime.NumGoroutine()
		for i := range 500 {
			addLine(t, r.agent, AccountConfig{Number: strconv.Itoa(i), Server: serverAddr, Register: true})
			r.server.reply(r.server.expect("REGISTER"), "200 OK")
		}
		synctest.Wait()
		// A few that have finished may not yet have left the count.
		if grown := runtime.NumGoroutine() - before; grown > 10 {
			t.Errorf("500 idle accounts hold %d goroutines", grown)
		}
	})
}

func TestBadAccounts(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		for _, cfg := range []AccountConfig{
			{Server: ""}, {Server: "a b"}, {Server: "pbx:0"}, {Server: "pbx:70000"}, {Server: "pbx\r\nVia: x"}, {Server: "pbx", Register: true},
		} {
			if _, err := r.agent.AddAccount(cfg); err == nil {
				t.Errorf("%+v was accepted", cfg)
			}
		}
	})
}
