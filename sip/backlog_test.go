package sip

import (
	"io"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
)

const strangerOptions = "OPTIONS sip:a@b SIP/2.0\r\nVia: SIP/2.0/TCP b;branch=z9hG4bK1\r\n" +
	"From: <sip:b@b>;tag=1\r\nTo: <sip:a@b>\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\nl: 0\r\n"

func TestOneSourceCannotFillTheBacklog(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, stranger := r.trunk(), r.peer("192.0.2.66:5060")
		large := strangerOptions + "X: " + strings.Repeat(";", 60_000) + "\r\n\r\n"
		busy := make(chan struct{})
		r.agent.queue.post(func() { <-busy })
		for _, message := range []string{large, strangerOptions + "X: " + strings.Repeat(";", 2000) + "\r\n\r\n"} {
			for range 40 {
				stranger.sendRaw(message)
				synctest.Wait()
			}
		}
		if held := r.agent.backlog.total; held > maxBacklogPerSource || held < maxBacklogPerSource/2 {
			t.Errorf("%d bytes are waiting", held)
		}
		r.server.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		synctest.Wait()
		close(busy)
		line.incoming(t)
		if synctest.Wait(); r.agent.backlog.total != 0 || len(r.agent.backlog.bySource) != 0 {
			t.Errorf("%d bytes are still counted", r.agent.backlog.total)
		}
	})
}

func TestStrangersDisplaceOnlyEachOther(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk()
		server := r.connectFrom(serverAddr)
		_, _ = io.WriteString(server, strangerOptions+"\r\n")
		synctest.Wait()
		first := r.connectFrom("192.0.2.65:1000")
		for n := range maxStrangers {
			r.connectFrom("192.0.2." + strconv.Itoa(66+n%2) + ":" + strconv.Itoa(1000+n))
		}
		synctest.Wait()
		if _, err := io.WriteString(first, pong); err == nil {
			t.Error("the oldest stranger is still connected")
		}
		if kept := r.agent.streams.accepted; kept != maxStrangers+1 {
			t.Errorf("%d connections are open, want the server's and %d", kept, maxStrangers)
		}
		peerOn(t, server).expect("200")
	})
}

func TestLittleWaitsForAStrangerWhoDoesNotRead(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		deaf := r.connectFrom("192.0.2.66:1000")
		long := strings.Replace(strangerOptions, "Call-ID: ", "Call-ID: "+strings.Repeat("x", maxUnsentToStranger/4), 1)
		for range 8 {
			_, _ = io.WriteString(deaf, long+"\r\n")
			synctest.Wait()
		}
		if s := r.agent.streams.find(peer{transport: transportTCP, addr: addrOf(deaf.LocalAddr())}); s.ctx.Err() == nil {
			t.Error("the connection has not been given up")
		}
	})
}
