package media

import (
	"bytes"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"
)

var loopback = netip.MustParseAddr("127.0.0.1")

func openStream(t *testing.T, ports *Ports) *Stream {
	t.Helper()
	s, err := ports.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// stoppedClock adds no silence, which leaves a test in charge of every packet.
func stoppedClock() *Clock {
	c := NewClock()
	c.Close()
	return c
}

func listen(t *testing.T) (*net.UDPConn, netip.AddrPort) {
	t.Helper()
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: loopback.AsSlice()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn, conn.LocalAddr().(*net.UDPAddr).AddrPort()
}

// datagram lays out RTP as RFC 3550 draws it.
func datagram(payloadType byte, sequence uint16, timestamp uint32, payload []byte) []byte {
	return append([]byte{
		0x80, payloadType, byte(sequence >> 8), byte(sequence),
		byte(timestamp >> 24), byte(timestamp >> 16), byte(timestamp >> 8), byte(timestamp), 1, 2, 3, 4,
	}, payload...)
}

func TestStreamOverLoopback(t *testing.T) {
	t.Parallel()
	s := openStream(t, NewPorts(stoppedClock(), loopback, 0, 0))
	peer, peerAddr := listen(t)
	stranger, _ := listen(t)
	heard := make(chan int16, 10)
	s.Receive(sinkFunc(func(f *Frame) { heard <- f[0] }))
	s.Configure(StreamConfig{Remote: peerAddr, Codec: PCMA, PayloadType: 8, Send: true, Receive: true})

	send := func(from *net.UDPConn, sequence uint16, code byte) {
		d := datagram(8, sequence, 160*uint32(sequence), bytes.Repeat([]byte{code}, 160))
		if _, err := from.WriteToUDPAddrPort(d, netip.AddrPortFrom(loopback, s.Port())); err != nil {
			t.Fatal(err)
		}
	}
	send(stranger, 1, 0x2A)
	send(peer, 1, 0xAA)
	send(peer, 3, 0xD5) // only the hold's timeout can release this
	for _, want := range []int16{32256, 32256, 8} {
		select {
		case got := <-heard:
			if got != want {
				t.Errorf("heard %d, want %d", got, want)
			}
		case <-time.After(10 * time.Second):
			t.Fatalf("never heard %d", want)
		}
	}

	s.WriteFrame(level(-32768))
	buffer := make([]byte, 999)
	_ = peer.SetReadDeadline(time.Now().Add(10 * time.Second))
	n, from, err := peer.ReadFromUDPAddrPort(buffer)
	if err != nil || n != 172 || from.Port() != s.Port() || buffer[0] != 0x80 || buffer[1] != 0x88 || buffer[171] != 0x2A {
		t.Errorf("read % x from %v: %v", buffer[:n], from, err)
	}
	got := s.Stats()
	if want := (Stats{Sent: 1, Received: 2, Lost: 1, Ignored: 1, Jitter: got.Jitter}); got != want {
		t.Errorf("stats %+v, want %+v", got, want)
	}
}

func TestStreamsAllocateNothing(t *testing.T) {
	ports := NewPorts(stoppedClock(), loopback, 0, 0)
	a, b := openStream(t, ports), openStream(t, ports)
	a.Configure(StreamConfig{Remote: netip.AddrPortFrom(loopback, b.Port()), Send: true})
	b.Configure(StreamConfig{Remote: netip.AddrPortFrom(loopback, a.Port()), Receive: true})
	heard, f := make(chan struct{}, 1), level(1)
	b.Receive(sinkFunc(func(*Frame) { heard <- struct{}{} }))
	if n := testing.AllocsPerRun(15, func() { a.WriteFrame(f); <-heard }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestPortsAreEvenAndSkipBusyOnes(t *testing.T) {
	var busy uint16
	for busy == 0 || busy%2 == 1 || busy > 65000 {
		_, addr := listen(t)
		busy = addr.Port()
	}
	ports := NewPorts(stoppedClock(), loopback, busy-1, busy+100)
	first, second := openStream(t, ports).Port(), openStream(t, ports).Port()
	if first <= busy || second <= first || first%2+second%2 != 0 {
		t.Errorf("with %d busy, got %d and %d", busy, first, second)
	}
	for want, first := range map[string]uint16{"is free": busy, "there is no even port": busy + 1} {
		if _, err := NewPorts(stoppedClock(), loopback, first, busy+1).Open(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
