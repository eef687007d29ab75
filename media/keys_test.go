package media

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"testing"
	"time"
)

const eventType = 101

// tape keeps all that a sink is given, and the keys that a hook is.
type tape struct {
	mu      sync.Mutex
	samples []int16
	keys    []byte
}

func (p *tape) WriteFrame(f *Frame) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.samples = append(p.samples, f[:]...)
}

func (p *tape) key(key byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.keys = append(p.keys, key)
}

func (p *tape) expect(t *testing.T, tones, hooked string) {
	t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	if got := detect(p.samples); got != tones || string(p.keys) != hooked {
		t.Errorf("heard %q and was told %q, want %q and %q", got, p.keys, tones, hooked)
	}
}

// socketless returns a stream that sends to w and is fed through its receiver.
func socketless(c *Clock, w packetWriter, config StreamConfig) (*Stream, *tape) {
	s, heard := &Stream{sender: newSender(c, w)}, new(tape)
	s.receiver = newReceiver(s.sender)
	s.Receive(heard)
	s.Notify(Hooks{Key: heard.key, SendKey: heard.key})
	s.Configure(config)
	return s, heard
}

var receiveEvents = StreamConfig{Remote: remote, EventType: eventType, Receive: true}

// dial returns whole frames of keys with the given timing, after a lead in samples.
func dial(keys string, lead, onMS, offMS int) []int16 {
	samples := make([]int16, lead)
	for _, key := range []byte(keys) {
		row, column := keyOscillators(key)
		for range onMS * 8 {
			samples = append(samples, int16(row.next()+column.next()))
		}
		samples = append(samples, pause(offMS)...)
	}
	return append(samples, make([]int16, 4*FrameSamples-len(samples)%FrameSamples)...)
}

func speak(to Sink, samples []int16) {
	for frame := range slices.Chunk(samples, FrameSamples) {
		to.WriteFrame((*Frame)(frame))
		ticks(1)
	}
}

// eventPacket follows figure 1 of RFC 4733.
type eventPacket struct {
	timestamp uint32
	code      byte
	duration  uint16
	flags     string // M for the marker, E for the end, L if it is lost
}

func (e eventPacket) datagram(sequence uint16) []byte {
	d := datagram(eventType, sequence, e.timestamp, []byte{e.code, 10, byte(e.duration >> 8), byte(e.duration)})
	if bytes.ContainsRune([]byte(e.flags), 'M') {
		d[1] |= 0x80
	}
	if bytes.ContainsRune([]byte(e.flags), 'E') {
		d[13] |= 0x80
	}
	return d
}

func receiveKeys(t *testing.T, packets []eventPacket, tones, hooked string) {
	withClock(t, func(t *testing.T, c *Clock) {
		s, heard := socketless(c, new(wire), receiveEvents)
		for i, p := range packets {
			if p.flags != "L" {
				s.receiver.accept(p.datagram(uint16(i)), remote)
			}
			ticks(1)
		}
		s.receiver.reorder.restart(0)
		ticks(30)
		heard.expect(t, tones, hooked)
		expectIdle(t, c)
	})
}

func TestEventsGiveEachKeyOnce(t *testing.T) {
	for name, c := range map[string]struct {
		packets       []eventPacket
		tones, hooked string
	}{
		"start lost":        {[]eventPacket{{0, 5, 160, "M"}, {0, 5, 400, "E"}, {flags: "L"}, {800, 5, 400, "E"}}, "55", "55"},
		"end lost":          {[]eventPacket{{0, 11, 160, "M"}, {flags: "L"}, {flags: "L"}, {800, 11, 320, ""}}, "##", "##"},
		"fixed timestamp":   {[]eventPacket{{0, 1, 160, "M"}, {0, 1, 400, "E"}, {0, 1, 160, "M"}, {0, 1, 400, "E"}}, "11", "11"},
		"moving timestamp":  {[]eventPacket{{0, 10, 160, "M"}, {160, 10, 320, ""}, {320, 10, 480, "E"}}, "*", "*"},
		"interleaved end":   {[]eventPacket{{0, 1, 400, "ME"}, {800, 2, 160, "M"}, {0, 1, 400, "E"}, {800, 2, 400, "E"}}, "12", "12"},
		"flash and unknown": {[]eventPacket{{0, 16, 800, "ME"}, {0, 16, 800, "E"}, {4000, 36, 800, "ME"}}, "", "!"},
	} {
		t.Run(name, func(t *testing.T) { receiveKeys(t, c.packets, c.tones, c.hooked) })
	}
}

func TestFieldCaseRepeatedEndPacketsWithNewTimestamps(t *testing.T) {
	packets := []eventPacket{{0, 7, 160, "M"}}
	for n := range uint16(8) {
		packets = append(packets, eventPacket{0, 7, 320 + 160*n, ""})
	}
	for n := range uint32(3) {
		packets = append(packets, eventPacket{160 * n, 7, 1600, "E"})
	}
	receiveKeys(t, packets, "7", "7")
}

func TestAKeyThatComesInTwoWaysIsOneKey(t *testing.T) {
	for _, delay := range []int{-8, -4, -1, 0, 1, 3, 6, 9} { // of the signal after the tone, in frames
		withClock(t, func(t *testing.T, c *Clock) {
			s, heard := socketless(c, new(wire), receiveEvents)
			const lead, cycle = 10, 25
			for n, frame := range slices.Collect(slices.Chunk(dial("55#", lead*FrameSamples, 100, 400), FrameSamples)) {
				if since := n - lead - delay; since >= 0 && since%cycle == 0 && since < 3*cycle {
					s.Press("55#"[since/cycle])
				}
				var codes [FrameSamples]byte
				muLaw.encode(&codes, (*Frame)(frame))
				s.receiver.accept(datagram(0, uint16(n), uint32(160*n), codes[:]), remote)
				ticks(1)
			}
			s.Press('x')
			heard.expect(t, "55#", "55#")
		})
	}
}

// split returns the audio that was sent, and the keys whose events ended.
func (w *wire) split(t *testing.T) (audio []int16, codes []byte) {
	w.mu.Lock()
	defer w.mu.Unlock()
	var start uint32
	ends := endPackets
	for _, p := range w.packets {
		if timestamp := binary.BigEndian.Uint32(p[4:]); p[1]&0x7F != eventType {
			var f Frame
			audio = append(audio, f[:muLaw.decode(f[:], p[12:])]...)
		} else if p[1] >= 0x80 && ends == endPackets {
			start, ends, codes = timestamp, 0, append(codes, p[12])
		} else if timestamp != start || p[1] >= 0x80 {
			t.Fatalf("an event changed its timestamp or lacked three ends: % x", p)
		} else if p[13] >= 0x80 {
			ends++
		}
	}
	return audio, codes
}

func TestKeysLeaveInOneWay(t *testing.T) {
	const keys = "1100*#AD9"
	for lead := 0; lead < FrameSamples; lead += 13 {
		for mode, want := range map[KeyMode]struct{ tones, codes, signalled string }{
			KeysAuto:      {codes: "\x01\x01\x00\x00\x0a\x0b\x0c\x0f\x09"},
			KeysInBand:    {tones: keys},
			KeysOutOfBand: {signalled: keys},
		} {
			withClock(t, func(t *testing.T, c *Clock) {
				w := new(wire)
				s, told := socketless(c, w, StreamConfig{Remote: remote, EventType: eventType, Send: true, Keys: mode})
				speak(s, dial(keys, lead, 50, 50))
				s.sender.close()
				audio, codes := w.split(t)
				if tones := detect(audio); tones != want.tones || string(codes) != want.codes {
					t.Errorf("mode %d, lead %d: tones %q and events %v", mode, lead, tones, codes)
				}
				told.expect(t, "", want.signalled)
				loud := len(slices.DeleteFunc(audio, func(sample int16) bool { return sample == 0 }))
				if mode != KeysInBand && loud > len(keys)*FrameSamples {
					t.Errorf("mode %d, lead %d: %d samples of tone escaped", mode, lead, loud)
				}
			})
		}
	}
}

// vowel has a wavering pitch and falling harmonics.
func vowel(frames int) []int16 {
	samples, phase := make([]int16, frames*FrameSamples), 0.0
	for i := range samples {
		phase += radians(140 + 30*math.Sin(float64(i)/2000))
		for h := 1.0; h <= 12; h++ {
			samples[i] += int16(4000 / h * math.Sin(h*phase))
		}
	}
	return samples
}

func TestOnlyWhatLooksLikeAKeyIsHeldBack(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		w := new(wire)
		s, _ := socketless(c, w, StreamConfig{Remote: remote, EventType: eventType, Send: true})
		speak(s, vowel(100))
		if speech, _ := w.check(t, 0); speech < 95 || s.Stats().Sent != 100 {
			t.Errorf("sent %d frames of speech; %+v", speech, s.Stats())
		}
		speak(s, dial("5", 0, 20, 0)[:2*FrameSamples])
		if w.check(t, FrameTime); s.Stats().Sent != 102 {
			t.Errorf("a blip that was no key was not passed on: %+v", s.Stats())
		}
		speak(s, dial("5", 0, 100, 0)[:5*FrameSamples])
		time.Sleep(time.Second)
		s.sender.mu.Lock()
		pressed := s.sender.cutter.key
		s.sender.mu.Unlock()
		if _, codes := w.split(t); len(codes) != 1 || pressed != 0 {
			t.Errorf("a key whose feed stopped was not ended: %v", codes)
		}
		s.sender.close()
	})
}
