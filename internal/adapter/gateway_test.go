package adapter_test

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strings"
	"time"

	"github.com/ata/ata/internal/netseam"
	"github.com/ata/ata/internal/testutil/rig"
)

// gateway is a SIP server that a test scripts as text, so that it shares no code with ours.
type gateway struct {
	rig      *rig.Rig
	sip, rtp netseam.Conn
	line     netip.AddrPort
	seen     map[sipText]bool
}

// sipText is one message.
type sipText string

// find returns a pattern's group, matched line by line, or "".
func (m sipText) find(pattern string) string {
	if match := regexp.MustCompile("(?mi)" + pattern).FindStringSubmatch(strings.ReplaceAll(string(m), "\r", "")); match != nil {
		return match[1]
	}
	return ""
}

func (m sipText) header(name string) string { return m.find("^" + name + ": *(.*)$") }

func newGateway(r *rig.Rig) *gateway {
	listen := func() netseam.Conn {
		conn := r.Socket()
		r.Must(conn.SetReadDeadline(time.Now().Add(2 * rig.Patience)))
		return conn
	}
	return &gateway{rig: r, sip: listen(), rtp: listen(), seen: map[sipText]bool{}}
}

// await returns the next new message that starts with prefix. It refuses OPTIONS on the way.
func (g *gateway) await(prefix string) sipText {
	g.rig.T.Helper()
	for packet := make([]byte, 4096); ; {
		n, from, err := g.sip.ReadFromUDPAddrPort(packet)
		if err != nil {
			g.rig.T.Fatalf("waiting for %s: %v", prefix, err)
		}
		m := sipText(packet[:n])
		switch g.line = from; {
		case strings.HasPrefix(string(m), "OPTIONS"):
			g.reply(m, "405 Method Not Allowed", "", "")
		case strings.HasPrefix(string(m), prefix) && !g.seen[m]:
			g.seen[m] = true
			return m
		}
	}
}

// send takes lines that end in \n.
func (g *gateway) send(head, sdp string) {
	g.rig.T.Helper()
	crlf := strings.NewReplacer("\n", "\r\n")
	if sdp = crlf.Replace(sdp); sdp != "" {
		head += "c: application/sdp\n"
	}
	head += fmt.Sprintf("m: <sip:%s>\nl: %d\n\n", g.sip.LocalAddr(), len(sdp))
	_, err := g.sip.WriteToUDPAddrPort([]byte(crlf.Replace(head)+sdp), g.line)
	g.rig.Must(err)
}

func (g *gateway) reply(to sipText, status, headers, sdp string) {
	g.rig.T.Helper()
	g.send(fmt.Sprintf("SIP/2.0 %s\nv: %s\nf: %s\nt: %s;tag=gateway\ni: %s\nCSeq: %s\n%s",
		status, to.header("Via"), to.header("From"), to.header("To"), to.header("Call-ID"), to.header("CSeq"), headers), sdp)
}

func (g *gateway) request(method, uri, from, to, callID, headers, sdp string) {
	g.rig.T.Helper()
	g.send(fmt.Sprintf("%s %s SIP/2.0\nv: SIP/2.0/UDP %s;branch=z9hG4bK%[1]s\nMax-Forwards: 70\nf: %[4]s\nt: %s\ni: %s\nCSeq: 1 %[1]s\n%[7]s",
		method, uri, g.sip.LocalAddr(), from, to, callID, headers), sdp)
}

func (g *gateway) sdp(payloads, attributes string) string {
	return fmt.Sprintf("v=0\no=- 1 1 IN IP4 127.0.0.1\ns=-\nc=IN IP4 127.0.0.1\nt=0 0\nm=audio %d RTP/AVP %s\na=rtpmap:0 PCMU/8000/1\n%s",
		g.rtp.LocalAddr().(*net.UDPAddr).Port, payloads, attributes)
}
