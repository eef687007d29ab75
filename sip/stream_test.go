package sip

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"
)

// streamSocket lets a scripted peer speak over a connection. Blank lines that
// arrive together count as a message.
type streamSocket struct {
	net.Conn
	r *bufio.Reader
}

func (s streamSocket) ReadFromUDPAddrPort(buf []byte) (int, netip.AddrPort, error) {
	var text string
	for !strings.HasSuffix(text, "\r\n\r\n") && (text != "\r\n" || s.r.Buffered() > 0) {
		line, err := s.r.ReadString('\n')
		if err != nil {
			return 0, netip.AddrPort{}, err
		}
		text += line
	}
	size, _ := strconv.Atoi(wire{text: text}.header("Content-Length"))
	n := copy(buf, text)
	_, err := io.ReadFull(s.r, buf[n:n+size])
	return n + size, addrOf(s.RemoteAddr()), err
}

func (s streamSocket) WriteToUDPAddrPort(data []byte, _ netip.AddrPort) (int, error) {
	return s.Write(data)
}

func peerOn(t testing.TB, conn net.Conn) *scriptedPeer {
	return newPeer(t, streamSocket{conn, bufio.NewReader(conn)}, addrOf(conn.LocalAddr()), addrOf(conn.RemoteAddr()))
}

// pipeEnd is a connection in memory, with addresses.
type pipeEnd struct {
	net.Conn
	local, remote netip.AddrPort
}

func (p pipeEnd) LocalAddr() net.Addr  { return net.TCPAddrFromAddrPort(p.local) }
func (p pipeEnd) RemoteAddr() net.Addr { return net.TCPAddrFromAddrPort(p.remote) }

func pipeBetween(a, b netip.AddrPort) (atA, atB net.Conn) {
	x, y := net.Pipe()
	return pipeEnd{x, a, b}, pipeEnd{y, b, a}
}

// tcpServer returns the far end of each connection that the agent makes. They
// leave from port 40000, then 40001.
func (r *rig) tcpServer() chan net.Conn {
	accepted, ports := make(chan net.Conn, 64), make(chan uint16, 64)
	for i := range uint16(cap(ports)) {
		ports <- 40000 + i
	}
	r.agent.dial = func(_ context.Context, to netip.AddrPort) (net.Conn, error) {
		near, far := pipeBetween(netip.AddrPortFrom(r.agent.Addr().Addr(), <-ports), to)
		accepted <- far
		return near, nil
	}
	return accepted
}

func (r *rig) connectFrom(addr string) net.Conn {
	near, far := pipeBetween(r.agent.Addr(), netip.MustParseAddrPort(addr))
	r.agent.adopt(near, nil)
	return far
}

func (r *rig) registeredOverTCP(accepted chan net.Conn, keepAlive time.Duration) (testLine, *scriptedPeer) {
	line := addLine(r.t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, Transport: "tcp", Register: true, KeepAlive: keepAlive})
	s := peerOn(r.t, receive(r.t, accepted))
	s.reply(s.expect("REGISTER").has(r.t, "SIP/2.0/TCP"), "200 OK")
	s.reply(s.expect("REGISTER").has(r.t, "@192.0.2.1:40000;transport=tcp>"), "200 OK")
	expectStatus(r.t, line, true, "")
	return line, s
}

func TestOneConnectionCarriesCallsBothWays(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		accepted := r.tcpServer()
		line, s := r.registeredOverTCP(accepted, 0)
		s.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		in, _ := line.incoming(t)
		in.Ring()
		s.expect("180").has(t, ";transport=tcp>")

		out, ev := line.dial(Invite{To: "5000", MediaPort: 20000})
		invite := s.expect("INVITE")
		s.expectSilence(3 * time.Second) // TCP does the repeating
		s.reply(invite, "200 OK", "Contact: <sip:far@192.0.2.50:5070>", audio(4000, "0"))
		ev.expect(t, MediaChanged, Answered)
		s.expect("ACK")
		out.HangUp()
		s.expect("BYE")
		if len(accepted) > 0 {
			t.Error("a second connection was made")
		}

		other := peerOn(t, r.connectFrom("192.0.2.2:33333"))
		other.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		other.expect("40")
	})
}

func TestRegistersAgainWhenTheConnectionDrops(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		accepted := r.tcpServer()
		_, s := r.registeredOverTCP(accepted, 0)
		synctest.Wait()
		dropped := time.Now()
		_ = s.socket.Close()
		s = peerOn(t, receive(t, accepted))
		s.reply(s.expect("REGISTER").has(t, ":40000;transport=tcp>;expires=0"), "200 OK")
		s.expect("REGISTER").has(t, ":40001;transport=tcp>\r\n")
		if took := time.Since(dropped); took > firstRetry {
			t.Errorf("it took %v", took)
		}
	})
}

func TestCallSurvivesAConnectionThatProvesDead(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		accepted := r.tcpServer()
		line := addLine(t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr + ";transport=tcp"})
		_, ev := line.dial(Invite{To: "5000", MediaPort: 20000})
		for range 2 {
			s := peerOn(t, receive(t, accepted))
			s.expect("INVITE")
			_ = s.socket.Close()
		}
		ev.expectEnd(t, 503)
		r.expectNothingKept()
	})
}

func TestMissingPongEndsTheConnection(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		accepted := r.tcpServer()
		_, s := r.registeredOverTCP(accepted, defaultKeepAlive)
		s.expectWithin(30*time.Second, "") // unanswered, which some servers always leave it
		for range 2 {
			s.expectWithin(30*time.Second, "").has(t, ping)
			s.sendRaw(pong)
		}
		s.expectWithin(30*time.Second, "").has(t, ping)
		if len(accepted) > 0 {
			t.Fatal("a live connection was replaced")
		}
		time.Sleep(pongTimeout)
		peerOn(t, receive(t, accepted)).expect("REGISTER")
	})
}

func TestStreamAnswersPingsAndOutlivesABadMessage(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk()
		s := peerOn(t, r.connectFrom(serverAddr))
		s.sendRaw("\r\n")
		s.sendRaw("\r\n")
		if got := s.expect("").text; got != pong {
			t.Fatalf("a ping got %q", got)
		}
		s.send("OPTIONS sip:a@b SIP/2.0", "CSeq: many")
		s.newCall(lobbyNumber).request("OPTIONS", 1)
		s.expect("200")
	})
}

func TestSlowPeerBlocksNobody(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk()
		deaf := r.connectFrom("192.0.2.66:1000")
		for range 100 {
			_, _ = io.WriteString(deaf, ping+"OPTIONS sip:a@b SIP/2.0\r\nVia: SIP/2.0/TCP b;branch=z9hG4bK1\r\n\r\n")
		}
		start := time.Now()
		r.server.newCall(lobbyNumber).request("OPTIONS", 1)
		r.server.expect("200")
		if time.Since(start) > 0 {
			t.Error("another peer had to wait")
		}
		time.Sleep(writeTimeout + time.Second)
		if _, err := io.WriteString(deaf, ping); err == nil {
			t.Error("the connection is still open")
		}
	})
}

func TestConnectionLimit(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		for port := range maxAcceptedPerSource {
			r.connectFrom("192.0.2.66:" + strconv.Itoa(1000+port))
		}
		open := func(from string) bool {
			_, err := io.WriteString(r.connectFrom(from), pong)
			return err == nil
		}
		if open("192.0.2.66:9000") || !open("192.0.2.67:9000") {
			t.Error("want only the address that is at its limit refused")
		}
		time.Sleep(transactionTimeout + time.Second)
		if !open("192.0.2.66:9001") {
			t.Error("silent connections kept their places")
		}
	})
}

func TestFraming(t *testing.T) {
	const start = "OPTIONS sip:a@b SIP/2.0\r\n"
	messages := []string{start + "l : 4\r\n\r\n\r\n\r\n", start + "\r\n", start + "X: " + strings.Repeat("x", 9000) + "\r\nCONTENT-LENGTH:2\r\n\r\nhi"}
	r := bufio.NewReader(iotest.OneByteReader(strings.NewReader(strings.Join(messages, ""))))
	for _, want := range messages {
		if got, err := readFrame(r); string(got) != want || err != nil {
			t.Fatalf("got %q, %v, want %q", got, err, want)
		}
	}
	for _, bad := range []string{"GET / HTTP/1.1\r\n", start + "l: -1\r\n\r\n", start + "l: 70000\r\n\r\n", start + strings.Repeat("x", 70000)} {
		if _, err := readFrame(bufio.NewReader(strings.NewReader(bad))); !errors.Is(err, errFraming) {
			t.Errorf("%.40q gave %v", bad, err)
		}
	}
}

func FuzzFrame(f *testing.F) {
	f.Add([]byte("SIP/2.0 200 OK\r\nl: 2\r\n\r\nhimore"))
	f.Fuzz(func(t *testing.T, data []byte) {
		frame, err := readFrame(bufio.NewReader(bytes.NewReader(data)))
		if err == nil && (len(frame) > maxMessage || !bytes.HasPrefix(data, frame)) {
			t.Errorf("%q was framed as %q", data, frame)
		}
	})
}
