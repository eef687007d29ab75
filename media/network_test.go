package media

import (
	"bytes"
	"crypto/aes"
	stdcipher "crypto/cipher"
	"crypto/hmac"
	"crypto/sha1"
	"encoding/binary"
	"encoding/hex"
	"net"
	"net/netip"
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

// These addresses are only compared: the streams that see them have no socket.
func TestSymmetricRTP(t *testing.T) {
	const private, public, nat, other = "192.168.1.5:4000", "192.0.2.1:4000", "198.51.100.1:7000", "203.0.113.9:7000"
	for name, c := range map[string]struct {
		signalled, signaller string
		senders              []string // five packets each; "" is a long silence
		want                 string
	}{
		"behind NAT":                     {private, "198.51.100.1", []string{nat, other}, nat},
		"behind NAT and a proxy":         {private, "192.0.2.1", []string{nat, other}, nat},
		"a stranger comes first":         {private, "198.51.100.1", []string{other, nat, other}, nat},
		"the NAT forgets":                {private, "198.51.100.1", []string{nat, "", "198.51.100.1:7002"}, "198.51.100.1:7002"},
		"a stranger waits for silence":   {private, "198.51.100.1", []string{nat, "", other}, nat},
		"no NAT on a private network":    {private, "192.168.1.5", []string{other, "192.168.1.6:4000"}, private},
		"no NAT on a public address":     {public, "192.0.2.2", []string{other}, public},
		"only the port is translated":    {public, "192.0.2.1", []string{"192.0.2.1:9000"}, "192.0.2.1:9000"},
		"the signalled address is final": {public, "192.0.2.1", []string{"192.0.2.1:9000", public, "", "192.0.2.1:9000"}, public},
	} {
		t.Run(name, func(t *testing.T) {
			withClock(t, func(t *testing.T, clock *Clock) {
				config := StreamConfig{Remote: netip.MustParseAddrPort(c.signalled), Signaller: netip.MustParseAddr(c.signaller), Receive: true}
				s, _ := socketless(clock, new(wire), config)
				for _, from := range c.senders {
					if from == "" {
						time.Sleep(time.Minute)
						continue
					}
					for n := range 5 {
						s.receiver.accept(numbered(uint16(n), n), netip.MustParseAddrPort(from))
					}
				}
				if s.Configure(config); s.sender.config.Remote.String() != c.want {
					t.Errorf("sending to %v, want %v", s.sender.config.Remote, c.want)
				}
			})
		})
	}
}

func TestFieldCaseNoVoiceAfterRTPPortChange(t *testing.T) {
	s, heard := socketless(stoppedClock(), new(wire), receiveEvents)
	moved := netip.AddrPortFrom(loopback, 5000)
	s.receiver.accept(numbered(1, 1), remote)
	s.Configure(StreamConfig{Remote: moved, Receive: true})
	s.receiver.accept(numbered(2, 2), remote)
	s.receiver.accept(numbered(900, 3), moved)
	if len(heard.samples) != 2*FrameSamples || heard.samples[FrameSamples] != 24 || s.sender.config.Remote != moved {
		t.Errorf("heard %d samples, and sending to %v", len(heard.samples), s.sender.config.Remote)
	}
}

func TestFieldCasePtime30InAnd20OutWithContinuousTimestamps(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		w := new(wire)
		in, _ := socketless(c, new(wire), receiveEvents)
		out, _ := socketless(c, w, sendConfig)
		in.Receive(out)
		for n := range uint32(60) {
			source := n / 20 // each has its own law, numbering and timestamps
			d := datagram(byte(source%2*8), uint16(n+source*9000), 240*n+source<<28, bytes.Repeat([]byte{0x90}, 240))
			d[8] = byte(source)
			in.receiver.accept(d, remote)
			time.Sleep(30 * time.Millisecond)
		}
		out.sender.close()
		if speech, silence := w.check(t, FrameTime); speech != 90 || silence != 0 || len(w.packets[89]) != 172 {
			t.Errorf("sent %d frames of speech and %d of silence", speech, silence)
		}
	})
}

func TestDeadCallTimeout(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		config := StreamConfig{Remote: remote, Receive: true, Timeout: time.Minute}
		s, heard := socketless(c, new(wire), config)
		var deaths atomic.Int32
		s.Notify(Hooks{Dead: func() { deaths.Add(1) }})
		after := func(d time.Duration, want int32) {
			t.Helper()
			if time.Sleep(d); deaths.Load() != want {
				t.Fatalf("reported dead %d times, want %d", deaths.Load(), want)
			}
		}
		after(50*time.Second, 0)
		s.receiver.accept(datagram(13, 1, 0, []byte{60}), remote) // comfort noise
		after(50*time.Second, 0)
		s.receiver.accept([]byte{0x80, 201, 0, 1, 1, 2, 3, 4}, remote) // an empty receiver report
		after(50*time.Second, 0)
		s.receiver.accept(numbered(2, 1), netip.AddrPortFrom(loopback, 9))
		after(11*time.Second, 1)
		after(time.Hour, 1)
		config.Receive = false
		s.Configure(config)
		after(time.Hour, 1)
		if len(heard.samples) != 0 {
			t.Errorf("%d samples were played", len(heard.samples))
		}
	})
}

func TestRTCPReportsOnTheNextPort(t *testing.T) {
	t.Parallel()
	ports := NewPorts(stoppedClock(), loopback, 0, 0)
	s := openStream(t, ports)
	for s.control == nil {
		s = openStream(t, ports)
	}
	var peerRTP, peer *net.UDPConn
	for peer == nil {
		var addr netip.AddrPort
		peerRTP, addr = listen(t)
		peer = ports.listenAbove(addr.Port())
	}
	defer peer.Close()
	s.Configure(StreamConfig{Remote: netip.AddrPortFrom(loopback, portOf(peerRTP)), Receive: true})
	for _, sequence := range []uint16{65534, 65535, 1} {
		if _, err := peerRTP.WriteToUDPAddrPort(numbered(sequence, 1), netip.AddrPortFrom(loopback, s.Port())); err != nil {
			t.Fatal(err)
		}
	}
	b := make([]byte, 999)
	_ = peer.SetReadDeadline(time.Now().Add(20 * time.Second))
	n, from, err := peer.ReadFromUDPAddrPort(b)
	// RFC 3550, 6.4.2: the source, a quarter lost, one in all, and one cycle.
	want := []byte{1, 2, 3, 4, 64, 0, 0, 1, 0, 1, 0, 1}
	if err != nil || from.Port() != s.Port()+1 || b[0] != 0x81 || b[1] != 201 || !bytes.Equal(b[8:20], want) || b[33] != 202 {
		t.Errorf("read % x from %v: %v", b[:n], from, err)
	}
}

func unhex(s string) []byte {
	b, _ := hex.DecodeString(s)
	return b
}

// The master key and salt of RFC 3711, appendix B.3.
var masterKey = string(unhex("E1F97A0D3E018BE0D64FA32C06DE4139" + "0EC675AD498AFEEBB6960B3AABE6"))

// sealByRFC3711 protects a packet with the session keys that the appendix derives.
func sealByRFC3711(plain []byte, tagSize int) []byte {
	block, _ := aes.NewCipher(unhex("C61E7A93744F39EE10734AFE3FF7A087"))
	iv := unhex("30CBBC08863D8C85D49DB34A9AE1" + "0000")
	for i, b := range slices.Concat(plain[8:12], make([]byte, 4), plain[2:4]) {
		iv[4+i] ^= b
	}
	sealed := slices.Clone(plain)
	stdcipher.NewCTR(block, iv).XORKeyStream(sealed[12:], plain[12:])
	mac := hmac.New(sha1.New, unhex("CEBE321F6FF7716B6FD4AB49AF256A156D38BAA4"))
	mac.Write(append(slices.Clone(sealed), 0, 0, 0, 0))
	return append(sealed, mac.Sum(nil)[:tagSize]...)
}

func TestSRTPAgreesWithRFC3711(t *testing.T) {
	for suite, tagSize := range map[string]int{"AES_CM_128_HMAC_SHA1_80": 10, "AES_CM_128_HMAC_SHA1_32": 4} {
		w := new(wire)
		config := StreamConfig{Remote: remote, Send: true, Receive: true, Suite: suite, LocalKey: masterKey, RemoteKey: masterKey}
		s, heard := socketless(stoppedClock(), w, config)
		s.WriteFrame(new(Frame))
		if want := sealByRFC3711(slices.Concat(w.packets[0][:12], bytes.Repeat([]byte{0xFF}, 160)), tagSize); !bytes.Equal(w.packets[0], want) {
			t.Errorf("%s: sent % x, want % x", suite, w.packets[0], want)
		}

		s.receiver.accept(sealByRFC3711(numbered(1, 1), tagSize), remote)
		s.Configure(config)
		altered := sealByRFC3711(numbered(2, 2), tagSize)
		altered[20]++
		for _, refused := range [][]byte{sealByRFC3711(numbered(1, 1), tagSize), altered, numbered(2, 2)} {
			s.receiver.accept(refused, remote)
		}
		if !slices.Equal(heard.samples, level(8)[:]) || s.Stats().Ignored != 3 {
			t.Errorf("%s: heard %d samples; %+v", suite, len(heard.samples), s.Stats())
		}

		report, err := s.sender.compound(nil, time.Now())
		if err != nil || report[1] != 200 || binary.BigEndian.Uint32(report[20:]) == 1 || !s.receiver.acceptReport(report, remote) {
			t.Errorf("%s: the sender report % x is not SRTCP: %v", suite, report, err)
		}

		config.LocalKey, config.RemoteKey = "short", ""
		s.Configure(config)
		s.WriteFrame(new(Frame))
		s.receiver.accept(numbered(2, 2), remote)
		if stats := s.Stats(); stats.Sent != 1 || stats.Received != 1 {
			t.Errorf("%s: unusable keys let packets through: %+v", suite, stats)
		}
	}
}

func FuzzEventsAndReports(f *testing.F) {
	f.Add(eventPacket{0, 1, 160, "M"}.datagram(1), []byte{0x80, 201, 0, 1, 1, 2, 3, 4})
	f.Fuzz(func(t *testing.T, first, second []byte) {
		s, heard := socketless(stoppedClock(), new(wire), receiveEvents)
		s.receiver.accept(first, remote)
		s.receiver.accept(second, remote)
		s.receiver.framer.Tick()
		if len(bytes.Trim(heard.keys, eventKeys)) != 0 {
			t.Errorf("was told of keys %q", heard.keys)
		}
	})
}
