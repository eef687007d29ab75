package media

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"
)

var sendConfig = StreamConfig{Remote: netip.AddrPortFrom(loopback, 4000), Send: true}

// wire keeps packets in place of a socket.
type wire struct {
	mu      sync.Mutex
	packets [][]byte
	times   []time.Time
}

func (w *wire) WriteToUDPAddrPort(b []byte, _ netip.AddrPort) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.packets, w.times = append(w.packets, slices.Clone(b)), append(w.times, time.Now())
	return len(b), nil
}

// check demands one stream whose timestamps stay within slack of real time.
func (w *wire) check(t *testing.T, slack time.Duration) (speech, silence int) {
	t.Helper()
	w.mu.Lock()
	defer w.mu.Unlock()
	sequence := func(i int) uint16 { return binary.BigEndian.Uint16(w.packets[i][2:]) }
	timestamp := func(i int) uint32 { return binary.BigEndian.Uint32(w.packets[i][4:]) }
	for i, p := range w.packets {
		if sequence(i) != sequence(0)+uint16(i) || !slices.Equal(p[8:12], w.packets[0][8:12]) {
			t.Fatalf("packet %d breaks the stream: % x", i, p[:12])
		}
		if jumped := i == 0 || timestamp(i)-timestamp(i-1) != 160; jumped != (p[1] >= 0x80) {
			t.Fatalf("packet %d: jumped is %v, but the marker disagrees", i, jumped)
		}
		if off := time.Duration(timestamp(i)-timestamp(0))*sampleTime - w.times[i].Sub(w.times[0]); off.Abs() > slack {
			t.Fatalf("packet %d is %v from real time", i, off)
		}
		if p[12] == 0xFF {
			silence++
		} else {
			speech++
		}
	}
	return speech, silence
}

func withSender(t *testing.T, test func(*testing.T, *sender, *wire)) {
	withClock(t, func(t *testing.T, c *Clock) {
		w := new(wire)
		s := newSender(c, w)
		s.configure(sendConfig)
		test(t, s, w)
		s.close()
		s.configure(sendConfig)
		expectIdle(t, c)
	})
}

func TestSenderIsContinuousAcrossFeeds(t *testing.T) {
	withSender(t, func(t *testing.T, s *sender, w *wire) {
		ticks(5)
		if _, silence := w.check(t, 0); silence != 5 {
			t.Errorf("%d packets in the first 5 ticks", silence)
		}
		for range 20 {
			time.Sleep(7 * time.Millisecond) // so that feeds start at every phase of the clock
			for range 25 {
				s.write(level(1000))
				ticks(1)
			}
			ticks(25)
		}
		// Of each pause of 500 ms, the first 200 ms go unfilled.
		if speech, silence := w.check(t, 2*FrameTime); speech != 500 || silence < 20*15 {
			t.Errorf("sent %d frames of speech and %d of silence", speech, silence)
		}
	})
}

func TestSenderKeepsTimeThroughHold(t *testing.T) {
	withSender(t, func(t *testing.T, s *sender, w *wire) {
		ticks(2)
		s.configure(StreamConfig{})
		s.write(level(1000))
		ticks(500)
		s.configure(sendConfig)
		ticks(2)
		if speech, silence := w.check(t, FrameTime); speech != 0 || silence != 4 {
			t.Errorf("sent %d frames of speech and %d of silence", speech, silence)
		}
	})
}

func TestSenderBoundsABurst(t *testing.T) {
	withSender(t, func(t *testing.T, s *sender, w *wire) {
		for range 100 {
			s.write(level(1000))
		}
		ticks(50)
		var stats Stats
		s.report(&stats)
		if speech, silence := w.check(t, maxLead); speech != 21 || speech+silence != 51 || stats.Overrun != 79 {
			t.Errorf("sent %d frames of speech and %d of silence; %+v", speech, silence, stats)
		}
	})
}
