package media

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"
)

// badNetwork loses 5% of packets and delays each by up to 60 ms, which reorders them.
type badNetwork struct {
	random  *rand.Rand
	arrived chan []byte
}

func (n *badNetwork) WriteToUDPAddrPort(b []byte, _ netip.AddrPort) (int, error) {
	if b := slices.Clone(b); n.random.IntN(100) >= 5 {
		time.AfterFunc(time.Duration(n.random.Int64N(int64(60*time.Millisecond))), func() { n.arrived <- b })
	}
	return len(b), nil
}

// deliver does the work of a stream's socket until the network falls silent.
func (n *badNetwork) deliver(r *receiver) {
	for {
		wait := time.Second
		if deadline := r.reorder.deadline(); !deadline.IsZero() {
			wait = time.Until(deadline)
		}
		select {
		case b := <-n.arrived:
			r.accept(b, remote)
		case <-time.After(wait):
			if r.reorder.held == 0 {
				return
			}
			r.reorder.giveUp()
		}
	}
}

// impairedCall returns what is sent on when samples come over a bad network.
func impairedCall(t *testing.T, seed uint64, mode KeyMode, mixed bool, samples []int16) (audio []int16, stats Stats) {
	withClock(t, func(t *testing.T, c *Clock) {
		network, onward := &badNetwork{rand.New(rand.NewPCG(seed, 0)), make(chan []byte, 99)}, new(wire)
		far, _ := socketless(c, network, StreamConfig{Remote: remote, EventType: eventType, Send: true, Keys: mode})
		in, _ := socketless(c, new(wire), receiveEvents)
		out, _ := socketless(c, onward, sendConfig)
		room, parties := NewRoom(c), []*Party{NewParty(c, in), NewParty(c, out)}
		if in.Receive(parties[0]); mixed {
			parties = append(parties, NewParty(c, new(tape)))
		}
		for _, p := range parties {
			p.Join(room)
			defer p.Close()
		}
		go func() {
			speak(far, samples)
			far.sender.close()
		}()
		network.deliver(in.receiver)
		out.sender.close()
		audio, _ = onward.split(t)
		stats = in.Stats()
	})
	return audio, stats
}

func loudFrames(samples []int16) (n int) {
	for frame := range slices.Chunk(samples, FrameSamples) {
		if slices.Max(frame) > 1000 {
			n++
		}
	}
	return n
}

func TestLossJitterAndReorderingKeepAudioAndDigits(t *testing.T) {
	const keys, voiced = "1190055*#2", 150
	for _, c := range []struct {
		name string
		mode KeyMode
		ms   int
	}{{"in-band", KeysInBand, 100}, {"events", KeysAuto, 100}, {"events at Contact ID speed", KeysAuto, 50}} {
		for _, mixed := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s, mixed %v", c.name, mixed), func(t *testing.T) {
				for seed := range uint64(5) {
					audio, stats := impairedCall(t, seed, c.mode, mixed, append(vowel(voiced), dial(keys, 1000, c.ms, c.ms)...))
					if got := detect(audio); got != keys {
						t.Errorf("seed %d: read %q", seed, got)
					}
					if stats.Lost == 0 || stats.Reordered == 0 || stats.Jitter < 10*time.Millisecond {
						t.Errorf("seed %d: the network was too kind: %+v", seed, stats)
					}
				}
			})
		}
	}
	for _, mixed := range []bool{false, true} {
		audio, stats := impairedCall(t, 1, KeysAuto, mixed, vowel(500))
		if n := loudFrames(audio); n < 495 || n > 505 {
			t.Errorf("mixed %v: %d of 500 frames have a voice; %+v", mixed, n, stats)
		}
	}
}

func TestConcealmentKeepsEveryKeyInPhase(t *testing.T) {
	for _, key := range []byte(keypad) {
		tone := dial(string(key), 0, 60, 0)
		var codes [FrameSamples]byte
		var last Frame
		muLaw.encode(&codes, (*Frame)(tone))
		muLaw.decode(last[:], codes[:])
		var c concealer
		c.begin(&last)
		var signal, noise float64
		for _, want := range tone[FrameSamples : 2*FrameSamples] {
			miss := float64(c.next(1)) - float64(want)
			signal, noise = signal+float64(want)*float64(want), noise+miss*miss
		}
		if noise > signal/10 {
			t.Errorf("key %c: the error has %.2f of the tone's power", key, noise/signal)
		}
	}
}
