package virtual

import (
	"bytes"
	"fmt"
	"net/netip"
	"regexp"
	"sync"

	"github.com/ata/ata/internal/netseam"
)

// Hold puts a connected call on hold, or takes it off, by an UPDATE. The loop runs
// done with the final status. A call may have one such request at a time.
func (c *Call) Hold(on bool, done func(status int)) {
	direction, addr := "sendrecv", c.socket.addr
	if on {
		direction = "sendonly"
	}
	c.offers++
	c.request(request{"UPDATE", "Content-Type: application/sdp", fmt.Sprintf(
		"v=0\r\no=- 1 %d IN IP4 %v\r\ns=-\r\nc=IN IP4 %[2]v\r\nt=0 0\r\nm=audio %d RTP/AVP 0\r\na=%s\r\n",
		c.offers, addr.Addr(), addr.Port(), direction)}, done)
}

// Refer asks the far end of a connected call to call a number instead, as [Call.Hold] asks for hold.
func (c *Call) Refer(number string, done func(status int)) {
	c.request(request{method: "REFER", header: fmt.Sprintf("Refer-To: <sip:%s@%v>", number, c.socket.addr.Addr())}, done)
}

func (c *Call) request(r request, done func(status int)) {
	c.signals.expect(c.ID(), r)
	c.Ping(func(status int) { c.peer.loop.Post(func() { done(status) }) })
}

type request struct{ method, header, body string }

// rewriter is a peer's SIP socket. The project's agent sends neither hold nor REFER, so
// a call sends a ping, with the right sequence and retransmission, and this rewrites it.
type rewriter struct {
	netseam.Conn
	host *Host

	mu       sync.Mutex
	requests map[string]request // by Call-ID
}

var (
	callID    = regexp.MustCompile(`\r\nCall-ID: (.*)\r\n`)
	rewritten = regexp.MustCompile(`(\r\nCSeq: \d+) (UPDATE|REFER)\r\n`)
)

func (r *rewriter) Listen(addr netip.AddrPort) (_ netseam.Conn, err error) {
	r.Conn, err = r.host.Listen(addr)
	return r, err
}

func (r *rewriter) expect(call string, next request) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.requests[call] = next
}

func (r *rewriter) WriteToUDPAddrPort(data []byte, to netip.AddrPort) (int, error) {
	if !bytes.HasPrefix(data, []byte("OPTIONS ")) {
		return r.Conn.WriteToUDPAddrPort(data, to)
	}
	r.mu.Lock()
	next, found := r.requests[string(callID.FindSubmatch(data)[1])]
	r.mu.Unlock()
	if !found {
		return r.Conn.WriteToUDPAddrPort(data, to)
	}
	text := bytes.Replace(data, []byte("OPTIONS "), []byte(next.method+" "), 1)
	text = bytes.Replace(text, []byte(" OPTIONS\r\n"), []byte(" "+next.method+"\r\n"), 1)
	text = bytes.Replace(text, []byte("Content-Length: 0\r\n"), fmt.Appendf(nil, "%s\r\nContent-Length: %d\r\n", next.header, len(next.body)), 1)
	_, err := r.Conn.WriteToUDPAddrPort(append(text, next.body...), to)
	return len(data), err
}

func (r *rewriter) ReadFromUDPAddrPort(buf []byte) (int, netip.AddrPort, error) {
	n, from, err := r.Conn.ReadFromUDPAddrPort(buf)
	text := buf[:n]
	if bytes.HasPrefix(text, []byte("SIP/2.0 ")) && (bytes.Contains(text, []byte(" UPDATE\r\n")) || bytes.Contains(text, []byte(" REFER\r\n"))) {
		n = copy(buf, rewritten.ReplaceAll(text, []byte("$1 OPTIONS\r\n")))
	}
	return n, from, err
}
