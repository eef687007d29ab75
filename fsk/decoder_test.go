package fsk

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"
)

var tokyo = Message{Standard: NTT, Number: "0312345678"}

// everyKind has each reason and each length of number.
func everyKind() (all []Message) {
	for _, reason := range []Reason{Private, Unavailable, Payphone, Conflict} {
		all = append(all, Message{Standard: NTT, Absent: reason})
	}
	rng := seeded(3)
	for digits := 1; digits <= 20; digits++ {
		all = append(all, randomNumber(rng, digits))
	}
	return all
}

func TestDecoderFindsEveryMessageInAStream(t *testing.T) {
	var stream []int16
	var want []Decoded
	for i, m := range everyKind() {
		stream = append(stream, make([]int16, i*37)...)
		wire, start := wireOf(t, m), int64(len(stream))
		want = append(want, Decoded{m, start, start + int64(78+10*len(wire))*8000/1200, wire})
		stream = append(stream, audioOf(t, m)...)
	}
	for _, size := range []int{1, 7, 40, 160, 161, len(stream)} {
		var got []Decoded
		d := NewDecoder(NTT)
		for piece := range slices.Chunk(stream, size) {
			got = append(got, d.Decode(piece)...)
		}
		if len(got) != len(want) {
			t.Fatalf("pieces of %d: %d messages, want %d", size, len(got), len(want))
		}
		for i, w := range want {
			g := got[i]
			if g.Message != w.Message || !bytes.Equal(g.Bytes, w.Bytes) ||
				math.Abs(float64(g.Start-w.Start)) > 80 || math.Abs(float64(g.End-w.End)) > 2 {
				t.Errorf("pieces of %d: got %+v, want %+v", size, g, w)
			}
		}
	}
}

func TestDecoderAnswersWithin3msOfTheLastByte(t *testing.T) {
	for _, m := range everyKind() {
		end := (78 + 10*len(wireOf(t, m))) * 8000 / 1200
		// Not even the tail is needed.
		audio := append(audioOf(t, m)[:end], make([]int16, 24)...)
		if got := NewDecoder().Decode(audio); len(got) != 1 {
			t.Errorf("%+v: read %v", m, got)
		}
	}
}

func TestDecoderRecoversFromABurstCutAnywhere(t *testing.T) {
	other := audioOf(t, Message{Standard: NTT, Number: "119"})
	for cut := 0; cut < len(other)-160; cut += 7 {
		for _, gap := range []int{0, 200} {
			got := NewDecoder().Decode(slices.Concat(other[:cut], make([]int16, gap), audioOf(t, tokyo)))
			if len(got) != 1 || got[0].Message != tokyo {
				t.Fatalf("cut at %d, gap of %d: read %v", cut, gap, got)
			}
		}
	}
}

func TestDecoderKeepsItsPrecisionOnALongLoudLine(t *testing.T) {
	loud, d := make([]int16, sampleRate), NewDecoder()
	for i := range loud {
		loud[i] = int16(32000 * (i%2*2 - 1))
	}
	for range 200 {
		d.Decode(loud)
	}
	if energy := d.receivers[0].at(d.receivers[0].end).energy; energy > rebaseEnergy {
		t.Errorf("the running total has grown to %g", energy)
	}
	if got := d.Decode(line{level: -22}.carry(wireOf(t, tokyo), seeded(4))); len(got) != 1 {
		t.Errorf("read %v", got)
	}
}

func TestDecoderForAnUnknownStandardReadsNothing(t *testing.T) {
	if got := NewDecoder("morse").Decode(audioOf(t, tokyo)); got != nil {
		t.Errorf("read %v", got)
	}
}

func noise(samples int) []int16 {
	rng, audio := seeded(5), make([]int16, samples)
	for i := range audio {
		audio[i] = int16(2000 * rng.NormFloat64())
	}
	return audio
}

func TestDecoderDropsDamageWithoutAllocating(t *testing.T) {
	audio, rng := noise(sampleRate), seeded(6)
	for bit := range 8 * len(wireOf(t, tokyo)) {
		wire := wireOf(t, tokyo)
		wire[bit/8] ^= 1 << (bit % 8)
		audio = append(audio, line{}.carry(wire, rng)...)
	}
	d := NewDecoder()
	allocations := testing.AllocsPerRun(10, func() {
		if got := d.Decode(audio); got != nil {
			t.Errorf("read %v", got)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// FuzzDecode checks that no audio stops the decoder from reading what follows.
func FuzzDecode(f *testing.F) {
	burst := audioOf(f, tokyo)
	seed, err := binary.Append(nil, binary.LittleEndian, burst[400:1000])
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		audio := slices.Clone(burst[:400])
		for ; len(data) >= 2; data = data[2:] {
			audio = append(audio, int16(binary.LittleEndian.Uint16(data)))
		}
		got := NewDecoder().Decode(slices.Concat(audio, make([]int16, 400), burst))
		if len(got) == 0 || got[len(got)-1].Message != tokyo {
			t.Errorf("read %v", got)
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	for _, c := range []struct {
		name  string
		audio []int16
	}{
		{"burst", audioOf(b, tokyo)},
		{"noisy burst", line{snr: 6}.carry(wireOf(b, tokyo), seeded(7))},
		{"noise", noise(sampleRate)},
		{"silence", make([]int16, sampleRate)},
	} {
		b.Run(c.name, func(b *testing.B) {
			d := NewDecoder()
			b.ReportAllocs()
			for b.Loop() {
				for frame := range slices.Chunk(c.audio, 160) {
					d.Decode(frame)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(c.audio)), "ns/sample")
		})
	}
}
