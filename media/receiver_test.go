package media

import (
	"bytes"
	"math"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"

	"github.com/zaf/g711"
)

var remote = netip.AddrPortFrom(loopback, 4000)

func listening(ear Sink) *receiver {
	r := newReceiver(newSender(stoppedClock(), new(wire)))
	r.configure(StreamConfig{Remote: remote, Receive: true})
	r.framer.sink.Store(&ear)
	return r
}

// numbered is a packet of 20 ms whose level is 8 times n, for n up to 15.
func numbered(sequence uint16, n int) []byte {
	return datagram(0, sequence, uint32(160*n), bytes.Repeat([]byte{0xFF - byte(n)}, 160))
}

func TestReceiverOrdersPackets(t *testing.T) {
	for _, c := range []struct {
		name  string
		order []int
		heard []int16
		stats Stats
	}{
		{"in order", []int{1, 2, 3}, []int16{8, 16, 24}, Stats{}},
		{"overtaken", []int{1, 4, 3, 2, 5}, []int16{8, 16, 24, 32, 40}, Stats{Reordered: 1}},
		{"duplicates", []int{1, 1, 3, 3, 2, 2}, []int16{8, 16, 24}, Stats{Reordered: 1, Discarded: 3}},
		{"lost, then late", []int{1, 3, 4, 5, 6, 7, 8, 9, 10, 2}, []int16{8, 8, 24, 32, 40, 48, 56, 64, 72, 80}, Stats{Lost: 1, Discarded: 1}},
		{"an outage is not filled", []int{1, 14, 15}, []int16{8, 112, 120}, Stats{Lost: 12}},
	} {
		t.Run(c.name, func(t *testing.T) {
			ear := new(recorder)
			r := listening(ear)
			for _, n := range c.order {
				r.accept(numbered(uint16(65533+n), n), remote)
			}
			ear.expect(t, c.heard...)
			var stats Stats
			r.report(&stats)
			stats.Jitter = 0 // these packets come all at once
			if c.stats.Received = uint64(len(c.order)); stats != c.stats {
				t.Errorf("stats %+v, want %+v", stats, c.stats)
			}
		})
	}
}

func TestReceiverFollowsRenumbering(t *testing.T) {
	ear := new(recorder)
	r := listening(ear)
	r.accept(numbered(100, 1), remote)
	r.accept(numbered(20000, 2), remote)
	otherSource := numbered(19990, 3)
	otherSource[8]++
	r.accept(otherSource, remote)
	r.accept(numbered(19000, 4), remote)
	for i := range uint16(maxStale) {
		r.accept(numbered(50+i, 5), remote)
	}
	ear.expect(t, 8, 16, 24, 32, 40)
}

func TestReceiverPlaysOnlyAudio(t *testing.T) {
	ear := new(recorder)
	r := listening(ear)
	r.accept(numbered(1, 1), remote)
	r.accept(numbered(2, 9), netip.AddrPortFrom(loopback, 4002))
	r.accept(make([]byte, 172), remote)
	r.accept([]byte{0x80}, remote)
	r.accept(datagram(200, 2, 0, make([]byte, 160)), remote)
	r.accept(datagram(0, 2, 0, make([]byte, maxPacket)), remote)
	r.accept(datagram(101, 2, 320, make([]byte, 160)), remote)
	r.accept(numbered(3, 3), remote)
	r.configure(StreamConfig{Remote: remote})
	r.accept(numbered(4, 4), remote)
	ear.expect(t, 8, 24)
	if ignored := r.ignored.Load(); ignored != 6 {
		t.Errorf("ignored %d packets, want 6", ignored)
	}
}

func TestReceiverReframesShuffledPacketsOfAnyLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var packets [][]byte
	var want, got []int16
	for sequence := range uint16(400) {
		payload := make([]byte, 1+random.IntN(1920))
		timestamp := uint32(len(want))
		for i := range payload {
			payload[i] = byte(random.Uint32())
			want = append(want, g711.DecodeUlawFrame(payload[i]))
		}
		packets = append(packets, datagram(0, sequence-200, timestamp, payload))
	}
	for group := range slices.Chunk(packets[1:], holdSlots) {
		random.Shuffle(len(group), func(i, j int) { group[i], group[j] = group[j], group[i] })
	}
	r := listening(sinkFunc(func(f *Frame) { got = append(got, f[:]...) }))
	for _, p := range packets {
		r.accept(p, remote)
	}
	if !slices.Equal(got, want[:len(want)-len(want)%FrameSamples]) {
		t.Errorf("%d samples came out changed, of %d", len(got), len(want))
	}
}

func TestLawTablesEqualTheLibrary(t *testing.T) {
	var codes [FrameSamples]byte
	var f Frame
	for sample := math.MinInt16; sample <= math.MaxInt16; sample++ {
		f[0] = int16(sample)
		if PCMU.law().encode(&codes, &f); codes[0] != g711.EncodeUlawFrame(f[0]) {
			t.Fatalf("mu-law of %d is %#x", sample, codes[0])
		}
		if PCMA.law().encode(&codes, &f); codes[0] != g711.EncodeAlawFrame(f[0]) {
			t.Fatalf("A-law of %d is %#x", sample, codes[0])
		}
	}
}

func FuzzReceiver(f *testing.F) {
	f.Add(slices.Concat(numbered(1, 1), numbered(3, 3), numbered(2, 2)), uint8(171))
	f.Fuzz(func(t *testing.T, data []byte, size uint8) {
		r := listening(sinkFunc(func(*Frame) {}))
		for d := range slices.Chunk(data, int(size)+1) {
			r.accept(d, remote)
		}
		r.accept(numbered(0, 0), remote)
		if r.reorder.restart(0); !r.reorder.deadline().IsZero() || r.reorder.held != 0 {
			t.Error("packets are held for ever")
		}
	})
}
