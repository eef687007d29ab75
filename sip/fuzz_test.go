package sip

import (
	"testing"
	"testing/synctest"
	"time"
)

// FuzzDatagram feeds packets from a line's server to a whole agent, which answers any call.
func FuzzDatagram(f *testing.F) {
	const rest = " sip:0355550100@192.0.2.1 SIP/2.0\r\nv: SIP/2.0/UDP 192.0.2.2;branch=z9hG4bK1;rport\r\n" +
		"f: \"A\" <tel:+81355550199>;tag=1\r\nt: <sip:1001@pbx>\r\ni: 1\r\nm: <sip:a@192.0.2.2>\r\n" +
		"Record-Route: <sip:192.0.2.2;lr>\r\nP-Asserted-Identity: \"B\" <sip:%31@pbx>, <tel:1>\r\nPrivacy: none\r\n"
	f.Add("INVITE" + rest + "CSeq: 1 INVITE\r\nc: application/sdp\r\nl: 41\r\n\r\nc=IN IP4 192.0.2.9\nm=audio 4000 RTP/AVP 0")
	f.Add("CANCEL" + rest + "CSeq: 1 CANCEL\r\nl: 0\r\n\r\n")
	f.Add("SIP/2.0 200 OK\r\nv: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1\r\nCSeq: 1 INVITE\r\n\r\n")
	f.Fuzz(func(t *testing.T, packet string) {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{})
			addLine(t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, OnCall: func(c *Call) { c.Answer(20000) }})
			r.server.sendRaw(packet)
			time.Sleep(transactionTimeout)
			r.expectNothingKept()
			r.logged().lacks(t, "recovered from a panic")
		})
	})
}

func FuzzServer(f *testing.F) {
	f.Add("pbx.example.net:5060")
	f.Add("sip:[2001:db8::1]")
	f.Fuzz(func(t *testing.T, server string) {
		uri, _, err := parseServer(server)
		if err == nil && (uri.Host == "" || uri.Port > 0xffff || printable(uri.String()) != uri.String()) {
			t.Errorf("%q was read as %q", server, uri.String())
		}
	})
}
