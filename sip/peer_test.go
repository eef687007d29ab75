package sip

import (
	"bytes"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// network carries datagrams in memory, so that tests can run on synctest's clock.
type network struct{ sockets sync.Map }

type datagram struct {
	data []byte
	from netip.AddrPort
}

type memorySocket struct {
	network *network
	addr    netip.AddrPort
	inbox   chan datagram
	closed  chan struct{}
}

func (n *network) listen(addr netip.AddrPort) *memorySocket {
	s := &memorySocket{n, addr, make(chan datagram, 1024), make(chan struct{})}
	n.sockets.Store(addr, s)
	return s
}

func (s *memorySocket) ReadFromUDPAddrPort(buf []byte) (int, netip.AddrPort, error) {
	select {
	case d := <-s.inbox:
		return copy(buf, d.data), d.from, nil
	case <-s.closed:
		return 0, netip.AddrPort{}, net.ErrClosed
	}
}

func (s *memorySocket) WriteToUDPAddrPort(data []byte, to netip.AddrPort) (int, error) {
	if far, ok := s.network.sockets.Load(to); ok {
		select {
		case far.(*memorySocket).inbox <- datagram{bytes.Clone(data), s.addr}:
		default:
		}
	}
	return len(data), nil
}

func (s *memorySocket) Close() error {
	close(s.closed)
	return nil
}

// wire is a SIP message as text. Tests read it without the parser under test.
type wire struct {
	text string
	from netip.AddrPort
}

func (w wire) startLine() string { return strings.SplitN(w.text, "\r\n", 2)[0] }

func (w wire) headers(name string) (values []string) {
	head, _, _ := strings.Cut(w.text, "\r\n\r\n")
	for line := range strings.SplitSeq(head, "\r\n") {
		if value, ok := strings.CutPrefix(line, name+": "); ok {
			values = append(values, value)
		}
	}
	return values
}

func (w wire) header(name string) string { return strings.Join(w.headers(name), ", ") }

// has checks that the message contains each text.
func (w wire) has(t testing.TB, texts ...string) wire {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(w.text, text) {
			t.Fatalf("want %q in\n%s", text, w.text)
		}
	}
	return w
}

func (w wire) lacks(t testing.TB, texts ...string) wire {
	t.Helper()
	for _, text := range texts {
		if strings.Contains(w.text, text) {
			t.Fatalf("do not want %q in\n%s", text, w.text)
		}
	}
	return w
}

// scriptedPeer is the far end of a test: it sends and expects raw text.
type scriptedPeer struct {
	t      testing.TB
	socket packetSocket
	addr   netip.AddrPort
	agent  netip.AddrPort
	inbox  chan wire
}

func newPeer(t testing.TB, socket packetSocket, addr, agent netip.AddrPort) *scriptedPeer {
	p := &scriptedPeer{t, socket, addr, agent, make(chan wire, 4096)}
	go func() {
		buf := make([]byte, maxDatagram)
		for {
			n, from, err := socket.ReadFromUDPAddrPort(buf)
			if err != nil {
				return
			}
			p.inbox <- wire{string(buf[:n]), from}
		}
	}()
	t.Cleanup(func() { _ = socket.Close() })
	return p
}

// udpPeer returns a peer on a real loopback socket.
func udpPeer(t testing.TB, a *Agent) *scriptedPeer {
	loopback := netip.MustParseAddr("127.0.0.1")
	conn, err := listenUDP(netip.AddrPortFrom(loopback, 0))
	if err != nil {
		t.Fatal(err)
	}
	return newPeer(t, conn, conn.LocalAddr().(*net.UDPAddr).AddrPort(), netip.AddrPortFrom(loopback, a.Addr().Port()))
}

func (p *scriptedPeer) sendRaw(text string) {
	p.t.Helper()
	if _, err := p.socket.WriteToUDPAddrPort([]byte(text), p.agent); err != nil {
		p.t.Fatal(err)
	}
}

// send writes a message. A last line that begins "v=" is its SDP body.
func (p *scriptedPeer) send(lines ...string) wire {
	p.t.Helper()
	var body string
	if last := len(lines) - 1; strings.HasPrefix(lines[last], "v=") {
		body, lines[last] = lines[last], "Content-Type: application/sdp"
	} else if header, content, ok := strings.Cut(lines[last], "\r\n\r\n"); ok {
		body, lines[last] = content, header
	}
	text := strings.Join(lines, "\r\n") + "\r\nContent-Length: " + strconv.Itoa(len(body)) + "\r\n\r\n" + body
	p.sendRaw(text)
	return wire{text: text}
}

// expect returns the next message other than a 100, which must begin with a method or status.
func (p *scriptedPeer) expect(start string) wire {
	p.t.Helper()
	return p.expectWithin(patience, start)
}

func (p *scriptedPeer) expectWithin(wait time.Duration, start string) wire {
	p.t.Helper()
	for timeout := time.After(wait); ; {
		select {
		case w := <-p.inbox:
			line := strings.TrimPrefix(w.startLine(), "SIP/2.0 ")
			if strings.HasPrefix(line, start) {
				return w
			}
			if !strings.HasPrefix(line, "100 ") {
				p.t.Fatalf("want %s, got\n%s", start, w.text)
			}
		case <-timeout:
			p.t.Fatalf("no %s arrived", start)
		}
	}
}

// await skips to a message. On the real clock, retransmissions may come between.
func (p *scriptedPeer) await(start string) wire {
	p.t.Helper()
	for {
		if w := p.expect(""); strings.HasPrefix(strings.TrimPrefix(w.startLine(), "SIP/2.0 "), start) {
			return w
		}
	}
}

// during returns all that arrives in a span of simulated time.
func (p *scriptedPeer) during(d time.Duration) (got []wire) {
	time.Sleep(d)
	synctest.Wait()
	for len(p.inbox) > 0 {
		got = append(got, <-p.inbox)
	}
	return got
}

func (p *scriptedPeer) expectSilence(d time.Duration) {
	p.t.Helper()
	if got := p.during(d); len(got) > 0 {
		p.t.Fatalf("want silence, got\n%s", got[0].text)
	}
}

func (p *scriptedPeer) contact() string { return fmt.Sprintf("Contact: <sip:far@%s>", p.addr) }

func (p *scriptedPeer) reply(req wire, status string, extra ...string) {
	p.t.Helper()
	p.replyAs("far", req, status, extra...)
}

func (p *scriptedPeer) replyAs(tag string, req wire, status string, extra ...string) {
	p.t.Helper()
	to := req.header("To")
	if !strings.Contains(to, ";tag=") {
		to += ";tag=" + tag
	}
	p.send(append([]string{"SIP/2.0 " + status, "Via: " + req.header("Via"), "From: " + req.header("From"),
		"To: " + to, "Call-ID: " + req.header("Call-ID"), "CSeq: " + req.header("CSeq")}, extra...)...)
}

// scriptedCall is a dialog seen from the peer's side.
type scriptedCall struct {
	*scriptedPeer
	uri, from, to, callID, branch string
}

func (p *scriptedPeer) newCall(user string) *scriptedCall {
	uri := fmt.Sprintf("sip:%s@%s", user, p.agent)
	return &scriptedCall{scriptedPeer: p, uri: uri, from: "<sip:5000@example.net>;tag=far", to: "<" + uri + ">", callID: newToken()}
}

// request sends a request on a new branch.
func (c *scriptedCall) request(method string, seq int, extra ...string) wire {
	c.t.Helper()
	c.branch = newToken()
	return c.sameBranch(method, seq, extra...)
}

func (c *scriptedCall) sameBranch(method string, seq int, extra ...string) wire {
	c.t.Helper()
	return c.send(append([]string{
		method + " " + c.uri + " SIP/2.0", fmt.Sprintf("Via: SIP/2.0/UDP %s;branch=z9hG4bK%s", c.addr, c.branch),
		"From: " + c.from, "To: " + c.to, "Call-ID: " + c.callID, fmt.Sprintf("CSeq: %d %s", seq, method), c.contact(),
	}, extra...)...)
}

// final expects a final response, and adopts its To tag.
func (c *scriptedCall) final(status string) wire {
	c.t.Helper()
	res := c.expect(status)
	c.to = res.header("To")
	return res
}

func audio(port int, formats string, attributes ...string) string {
	body := fmt.Sprintf("v=0\r\no=- 1 1 IN IP4 192.0.2.9\r\ns=-\r\nc=IN IP4 192.0.2.9\r\nt=0 0\r\nm=audio %d RTP/AVP %s\r\n", port, formats)
	for _, attribute := range attributes {
		body += "a=" + attribute + "\r\n"
	}
	return body
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

// rig is an agent and its server on a simulated network and clock.
type rig struct {
	t       *testing.T
	network network
	agent   *Agent
	server  *scriptedPeer
	log     logBuffer
}

const (
	lobbyNumber = "0355550100"
	serverAddr  = "192.0.2.2:5060"
)

func simulate(t *testing.T, script func(*testing.T, *rig)) { simulateWith(t, Options{}, script) }

func simulateWith(t *testing.T, opts Options, script func(*testing.T, *rig)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) { script(t, newRig(t, opts)) })
}

func newRig(t *testing.T, opts Options) *rig {
	r := &rig{t: t}
	opts.Addr = netip.MustParseAddrPort("192.0.2.1:5060")
	opts.Logger = slog.New(slog.NewTextHandler(&r.log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	r.agent = newAgent(opts, r.network.listen(opts.Addr))
	t.Cleanup(func() { abandon(r.agent) })
	r.server = r.peer(serverAddr)
	return r
}

func (r *rig) peer(addr string) *scriptedPeer {
	at := netip.MustParseAddrPort(addr)
	return newPeer(r.t, r.network.listen(at), at, r.agent.Addr())
}

func (r *rig) trunk() testLine {
	return addLine(r.t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, Username: "1001", Password: "secret"})
}

func (r *rig) logged() wire {
	synctest.Wait()
	r.log.mu.Lock()
	defer r.log.mu.Unlock()
	return wire{text: r.log.text.String()}
}

// answered returns an incoming call whose 200 is not yet acknowledged.
func (r *rig) answered(l testLine, extra ...string) (*scriptedCall, *Call, events) {
	r.t.Helper()
	far := r.server.newCall(lobbyNumber)
	far.request("INVITE", 1, append(extra, audio(4000, "0"))...)
	c, ev := l.incoming(r.t)
	c.Answer(20000)
	far.final("200")
	ev.expect(r.t, MediaChanged)
	return far, c, ev
}

// expectNothingKept lets every timer run out, and checks that no state is left.
func (r *rig) expectNothingKept() {
	r.t.Helper()
	r.server.during(transactionTimeout + time.Second)
	left := make(chan [4]int)
	a := r.agent
	a.queue.post(func() { left <- [4]int{len(a.calls), len(a.clients), len(a.servers), a.awaited} })
	if got := <-left; got != [4]int{} {
		r.t.Errorf("calls, client and server transactions, and awaited responses left: %v", got)
	}
}
