package media

import (
	"bytes"
	"net"
	"net/netip"
	"testing"
	"time"
)

// sweptPorts behaves as if it were busy already.
func sweptPorts(ip netip.Addr) *Ports {
	ports := NewPorts(stoppedClock(), ip, 0, 0)
	ports.awaited.Store(maxAwaited)
	return ports
}

func isSwept(s *Stream) bool {
	_, swept := s.conn.(*sweptSocket)
	return swept
}

func firstSamples(s *Stream) <-chan int16 {
	heard := make(chan int16, 100)
	s.Receive(sinkFunc(func(f *Frame) { heard <- f[0] }))
	return heard
}

func expectSamples(t *testing.T, heard <-chan int16, samples ...int16) {
	t.Helper()
	for _, want := range samples {
		select {
		case got := <-heard:
			if got != want {
				t.Errorf("heard %d, want %d", got, want)
			}
		case <-time.After(20 * time.Second):
			t.Fatalf("never heard %d", want)
		}
	}
}

// The peer is package net's, so it checks our layout of addresses.
func TestSweptStreamInEachFamily(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ ours, peers netip.Addr }{
		"IPv4":               {loopback, loopback},
		"IPv6":               {netip.IPv6Loopback(), netip.IPv6Loopback()},
		"IPv4 on both kinds": {netip.Addr{}, loopback},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			peer, err := net.ListenUDP("udp", &net.UDPAddr{IP: c.peers.AsSlice()})
			if err != nil {
				t.Skip(err)
			}
			defer peer.Close()
			s := openStream(t, sweptPorts(c.ours))
			heard := firstSamples(s)
			s.Configure(StreamConfig{Remote: netip.AddrPortFrom(c.peers, portOf(peer)), Codec: PCMA, PayloadType: 8, Send: true, Receive: true})
			for _, d := range [][]byte{
				datagram(8, 1, 160, bytes.Repeat([]byte{0xAA}, 160)),
				datagram(8, 2, 320, make([]byte, 3000)),              // too long
				datagram(8, 3, 480, bytes.Repeat([]byte{0xD5}, 160)), // only the hold's timeout can release this
			} {
				if _, err := peer.WriteToUDPAddrPort(d, netip.AddrPortFrom(c.peers, s.Port())); err != nil {
					t.Fatal(err)
				}
			}
			expectSamples(t, heard, 32256, 32256, 8)

			s.WriteFrame(level(-32768))
			b := make([]byte, 999)
			_ = peer.SetReadDeadline(time.Now().Add(20 * time.Second))
			if n, from, err := peer.ReadFromUDPAddrPort(b); err != nil || n != 172 || from.Port() != s.Port() || b[171] != 0x2A {
				t.Errorf("read % x from %v: %v", b[:n], from, err)
			}
			got := s.Stats()
			if want := (Stats{Sent: 1, Received: 2, Lost: 1, Ignored: 1, Jitter: got.Jitter}); got != want || !isSwept(s) {
				t.Errorf("stats %+v, want %+v; swept: %v", got, want, isSwept(s))
			}
		})
	}
}

func TestSweptStreamReportsThoughNothingArrives(t *testing.T) {
	t.Parallel()
	ports := sweptPorts(loopback)
	s := openStream(t, ports)
	for s.control == nil {
		s = openStream(t, ports)
	}
	var peer *net.UDPConn
	for peer == nil {
		_, addr := listen(t)
		peer = ports.listenAbove(addr.Port())
	}
	defer peer.Close()
	s.Configure(StreamConfig{Remote: netip.AddrPortFrom(loopback, portOf(peer)-1), Receive: true})
	b := make([]byte, 999)
	_ = peer.SetReadDeadline(time.Now().Add(20 * time.Second))
	if n, from, err := peer.ReadFromUDPAddrPort(b); err != nil || from.Port() != s.Port()+1 || b[1] != 201 {
		t.Errorf("read % x from %v: %v", b[:n], from, err)
	}
}

func sweptPair(t *testing.T, ports *Ports) (from, to *Stream) {
	from, to = openStream(t, ports), openStream(t, ports)
	from.Configure(StreamConfig{Remote: netip.AddrPortFrom(loopback, to.Port()), Send: true})
	to.Configure(StreamConfig{Remote: netip.AddrPortFrom(loopback, from.Port()), Receive: true})
	return from, to
}

func TestSweptStreamsAllocateNothing(t *testing.T) {
	a, b := sweptPair(t, sweptPorts(loopback))
	heard, f := firstSamples(b), level(1)
	if n := testing.AllocsPerRun(15, func() { a.WriteFrame(f); <-heard }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestSweptStreamMayBeClosedByItsSink(t *testing.T) {
	t.Parallel()
	ports := sweptPorts(loopback)
	a, b := sweptPair(t, ports)
	c, d := sweptPair(t, ports)
	closed := make(chan int16, 1)
	b.Receive(sinkFunc(func(*Frame) { b.Close(); closed <- 1 }))
	a.WriteFrame(level(8))
	expectSamples(t, closed, 1)

	heard := firstSamples(d)
	c.WriteFrame(level(8))
	expectSamples(t, heard, 8)
}

func TestSweepersComeAndGoWithTheLoad(t *testing.T) {
	t.Parallel()
	ports := NewPorts(stoppedClock(), loopback, 0, 0)
	var streams []*Stream
	for len(ports.sweepers.running) < 2 {
		if len(streams) > maxAwaited+maxSwept {
			t.Fatalf("%d streams have %d sweepers", len(streams), len(ports.sweepers.running))
		}
		streams = append(streams, openStream(t, ports))
	}
	a, b := sweptPair(t, ports)
	heard := firstSamples(b)
	a.WriteFrame(level(8))
	expectSamples(t, heard, 8)

	for _, s := range append(streams, a, b) {
		s.Close()
		s.Close()
	}
	if isSwept(streams[0]) || len(ports.sweepers.running) != 0 || ports.awaited.Load() != 0 {
		t.Errorf("%d sweepers and %d awaited sockets are left", len(ports.sweepers.running), ports.awaited.Load())
	}
}

func TestLinkLocalZonesKeepTheirNames(t *testing.T) {
	address := netip.MustParseAddrPort("[fe80::1%lo]:4000") // only encoded, never sent to
	encoded := (&rawSocket{ipv6: true}).encode(address)
	if got := (&rawSocket{ipv6: true}).decode(&encoded); got != address {
		t.Errorf("%v came back as %v", address, got)
	}
}
