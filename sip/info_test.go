package sip

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func (w wire) body() string {
	_, body, _ := strings.Cut(w.text, "\r\n\r\n")
	return body
}

// requestWithBody sends a request with any kind of body, and in compact headers.
func (c *scriptedCall) requestWithBody(method string, seq int, contentType, body string) string {
	text := fmt.Sprintf("%s %s SIP/2.0\r\nv: SIP/2.0/UDP %s;branch=z9hG4bK%s\r\nf: %s\r\nt: %s\r\ni: %s\r\nCSeq: %d %s\r\nm: <sip:far@%s>\r\nc: %s\r\nl: %d\r\n\r\n%s",
		method, c.uri, c.addr, newToken(), c.from, c.to, c.callID, seq, method, c.addr, contentType, len(body), body)
	c.sendRaw(text)
	return text
}

func TestKeysByInfoComeOnceEach(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, _, ev := r.connected(r.trunk())
		for i, info := range [][2]string{
			{"application/dtmf-relay", "Signal=1\r\nDuration=160\r\n"},
			{"Application/DTMF-Relay", "Duration=100\nsignal = 1"},
			{"application/dtmf-relay", "Signal=10"},
			{"application/dtmf-relay", "Signal=17"},
			{"application/media_control+xml", "<x/>"},
			{"application/dtmf", "#"},
			{"application/dtmf", "d\r\n"},
			{"application/dtmf-relay", "Signal=16"},
			{"application/hook-flash", "signal=hf"},
		} {
			far.sendRaw(far.requestWithBody("INFO", i+1, info[0], info[1])) // and a retransmission
			far.expect("200")
			far.expect("200")
		}
		far.request("NOTIFY", 20, "Event: talk")
		far.expect("200")
		var keys []byte
		for synctest.Wait(); len(ev) > 0; {
			keys = append(keys, ev.expect(t, KeyPressed).Key)
		}
		if string(keys) != "11*#D!!" {
			t.Errorf("got keys %q", keys)
		}
	})
}

func TestKeysAreSentInOrderAndFlashIsNot(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, c, _ := r.connected(r.trunk())
		for _, key := range []byte("1!\n#1") {
			c.SendKey(key)
		}
		for _, key := range "1#1" {
			info := far.expect("INFO").has(t, "Content-Type: application/dtmf-relay", "Signal="+string(key)+"\r\n")
			far.expectSilence(100 * time.Millisecond)
			far.reply(info, "200 OK")
		}
		far.expectSilence(time.Minute)
	})
}

func multipartBody(boundary string, parts ...string) string {
	return "--" + boundary + "\r\n" + strings.Join(parts, "\r\n--"+boundary+"\r\n") + "\r\n--" + boundary + "--\r\n"
}

func TestMultipartOffers(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		offer := "content-type: application/sdp\r\n\r\n" + audio(4000, "8")
		location := "Content-Type: application/pidf+xml\r\n\r\n" + strings.Repeat("<place/>", 300)
		for _, tc := range []struct{ kind, body, formats string }{
			{"multipart/mixed;boundary=b", multipartBody("b", location, offer), "8"},
			{`Multipart/Mixed; boundary="a, b"`, multipartBody("a, b", offer, location), "8"},
			{"multipart/mixed;boundary=--=_1", multipartBody("--=_1", offer), "8"},
			{"multipart/mixed;boundary=b", "--b\r\n" + offer, "8"},
			{"multipart/mixed;boundary=b", multipartBody("b", "Content-Type: multipart/alternative;boundary=c\r\n\r\n"+multipartBody("c", offer)), "8"},
			{"multipart/mixed;boundary=b", multipartBody("b", location), "0 8 101"}, // a late offer
		} {
			far := r.server.newCall(lobbyNumber)
			far.requestWithBody("INVITE", 1, tc.kind, tc.body)
			receive(t, line.calls).Answer(20000)
			far.final("200").has(t, "RTP/AVP "+tc.formats+"\r\n")
			far.request("ACK", 1, audio(4000, "8"))
		}
	})
}

func FuzzBody(f *testing.F) {
	f.Add("multipart/mixed;boundary=b", multipartBody("b", "Content-Type: application/sdp\r\n\r\nv=0"))
	f.Add(dtmfRelayType, "Signal=11\r\n")
	f.Fuzz(func(t *testing.T, kind, body string) {
		if found := findSDP(kind, []byte(body), maxNesting); len(found) > len(body) {
			t.Errorf("found %q in %q", found, body)
		}
		if key, ok := parseInfo(kind, body); ok && !strings.Contains(keypad+"!", string(key)) {
			t.Errorf("%q was read as key %q", body, key)
		}
	})
}

// FuzzWithinACall sends any request, with any headers, into a call that is up.
func FuzzWithinACall(f *testing.F) {
	f.Add("REFER", "r: <sip:1@pbx?Replaces=1%3Bto-tag%3D2>")
	f.Add("UPDATE", "k: timer\r\nx: 99999999999;refresher=uas\r\nMin-SE: 90")
	f.Add("PRACK", "RAck: 1 1 INVITE")
	f.Fuzz(func(t *testing.T, method, headers string) {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{})
			far, c, _ := r.connected(r.trunk())
			far.request(method, 1, headers, "Subject: fuzz")
			time.Sleep(time.Minute)
			c.HangUp()
			time.Sleep(transactionTimeout)
			r.expectNothingKept()
			r.logged().lacks(t, "recovered from a panic")
		})
	})
}
