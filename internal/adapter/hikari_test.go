package adapter_test

import (
	"crypto/md5"
	"fmt"
	"strings"
	"testing"

	"github.com/zaf/g711"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
)

const hikariFile = `
lines:
  - name: lobby
    number: 0355550100
    profile: hikari
    server: %s
    username: 7
    auth_user: 0007
    password: secret
    ports: [{name: red, role: dedicated}]
`

// The gateway behaves as field reports say that NTT's does.
func TestHikariProfileCarriesACallAndItsCallback(t *testing.T) {
	rig.Prepare(t, func(t *testing.T, r *rig.Rig) {
		g := newGateway(r)
		r.Launch(fmt.Sprintf(hikariFile, g.sip.LocalAddr()))

		g.takeRegistration()
		r.Until("the line is up", func() bool { return r.Line().Status().Up })
		red := r.Attach("red", false)
		red.PickUp()
		red.Keys("119")
		g.reply(g.await("INVITE sip:119@"), "500 Server Internal Error", "", "")
		invite := g.await("INVITE sip:119@")
		g.wantsPCMUAndTimer(invite)
		g.reply(invite, "200 OK", "Require: timer\nx: 300;refresher=uas\n", g.sdp("0", ""))
		r.Await(exchange.PortConnected, "red")
		red.Keys("5")
		g.echoUntil("the tones of key 5 arrive", func(ear *audiocheck.Recorder) bool {
			last := ear.Samples()
			last = last[max(0, len(last)-320):]
			return audiocheck.Peak(last, 770) > 1000 && audiocheck.Peak(last, 1336) > 1000
		})
		g.request("BYE", invite.find("^Contact: *<(.*)>"), invite.header("To")+";tag=gateway", invite.header("From"), invite.header("Call-ID"), "", "")
		g.await("SIP/2.0 200")
		r.Await(exchange.CallEnded, "")

		uri, centre := "sip:7@"+g.line.String(), "<sip:0355550199@127.0.0.1>;tag=centre"
		g.request("INVITE", uri, centre, "<sip:7@127.0.0.1>", "callback", "k: timer\nx: 300\nMin-SE: 300\n",
			g.sdp("8 0 101", "a=rtpmap:101 telephone-event/8000\n"))
		answer := g.await("SIP/2.0 200")
		g.wantsPCMUAndTimer(answer)
		g.request("ACK", uri, centre, answer.header("To"), "callback", "", "")
		red.Say(audiocheck.Tone(rig.PhoneHz))
		g.echoUntil("the phone hears its echo", func(*audiocheck.Recorder) bool { return red.Heard().Heard(rig.PhoneHz) })
	})
}

func (g *gateway) takeRegistration() {
	g.reply(g.await("REGISTER"), "401 Unauthorized", `WWW-Authenticate: Digest realm="127.0.0.1", domain="domain", nonce="n1", algorithm=MD5`+"\n", "")
	register := g.await("REGISTER")
	hash := func(parts ...string) string { return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":")))) }
	want := hash(hash("0007", "127.0.0.1", "secret"), "n1", hash("REGISTER", register.find(`^REGISTER (\S+)`)))
	if register.find(`^From:.*sip:(\w+)@`) != "7" || register.find(`username="(\w+)"`) != "0007" || register.find(`response="(\w+)"`) != want {
		g.rig.T.Fatalf("want extension 7, signed by 0007 for the Request-URI:\n%s", register)
	}
	g.reply(register, "200 OK", "Expires: 3600\n", "")
}

func (g *gateway) wantsPCMUAndTimer(m sipText) {
	g.rig.T.Helper()
	if m.find(`^m=audio \d+ (.*)$`) != "RTP/AVP 0" || m.find(`^Session-Expires: *(\d+)`) != "300" {
		g.rig.T.Fatalf("want PCMU alone and a 300 s timer:\n%s", m)
	}
}

// echoUntil returns the line's audio to it, which must be 20 ms of PCMU a packet.
func (g *gateway) echoUntil(what string, done func(*audiocheck.Recorder) bool) {
	g.rig.T.Helper()
	const header, samples = 12, 160
	for ear, packet := new(audiocheck.Recorder), make([]byte, 1500); !done(ear); {
		n, from, err := g.rtp.ReadFromUDPAddrPort(packet)
		if err != nil || n != header+samples || packet[1]&0x7f != 0 {
			g.rig.T.Fatalf("waiting until %s: got % x, %v", what, packet[:n], err)
		}
		var frame media.Frame
		for i := range frame {
			frame[i] = g711.DecodeUlawFrame(packet[header+i])
		}
		ear.WriteFrame(&frame)
		packet[header-1] ^= 1 // another SSRC
		_, err = g.rtp.WriteToUDPAddrPort(packet[:n], from)
		g.rig.Must(err)
	}
}
