package fsk

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"testing"

	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/internal/testenv"
)

// contender is a decoder, which returns the numbers that it finds in audio.
type contender struct {
	name string
	read func(t *testing.T, s Standard, audio []int16) (numbers []string)
}

func readByUs(_ *testing.T, s Standard, audio []int16) (numbers []string) {
	for _, m := range NewDecoder(s).Decode(audio) {
		numbers = append(numbers, m.Number)
	}
	return numbers
}

func readBySpandsp(t *testing.T, s Standard, audio []int16) (numbers []string) {
	for _, m := range spandsp.ReadCallerID(t, string(s), audio) {
		numbers = append(numbers, m.Number)
	}
	return numbers
}

func readByMultimon(t *testing.T, _ Standard, audio []int16) (numbers []string) {
	raw, err := binary.Append(nil, binary.NativeEndian, audio)
	if err != nil {
		t.Fatal(err)
	}
	raw = pipe(t, raw, "sox", "-R", "-t", "s16", "-r", "8000", "-c", "1", "-", "-t", "s16", "-r", "22050", "-")
	text := pipe(t, raw, "multimon-ng", "-q", "-c", "-a", "CLIPFSK", "-t", "raw", "-")
	for _, match := range regexp.MustCompile(`CID=(\d+)`).FindAllSubmatch(text, -1) {
		numbers = append(numbers, string(match[1]))
	}
	return numbers
}

func pipe(t *testing.T, input []byte, program string, args ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v", program, err)
	}
	return output
}

// recording is a number of calls in a row.
type recording struct {
	audio []int16
	sent  []string
}

func record(t *testing.T, l line, calls int) (r recording) {
	for rng := seeded(8); len(r.sent) < calls; {
		m := l.call(rng)
		r.audio, r.sent = append(r.audio, l.carry(wireOf(t, m), rng)...), append(r.sent, m.Number)
	}
	return r
}

func (r recording) judge(numbers []string) (right, wrong int) {
	for _, number := range numbers {
		if slices.Contains(r.sent, number) {
			right++
		}
	}
	return right, len(numbers) - right
}

// TestNoiseTable plays the same audio to every decoder. With -v it prints the
// table that is in docs/performance.md.
func TestNoiseTable(t *testing.T) {
	t.Parallel()
	ours, spandsp := contender{"fsk", readByUs}, contender{"spandsp", readBySpandsp}
	table := "\n| Decoder | 10 dB | 8 dB | 6 dB | 4 dB | Wrong numbers |\n| --- | --- | --- | --- | --- | --- |\n"
	table += noiseRows(t, NTT, ours, spandsp)
	table += noiseRows(t, Bellcore, ours, spandsp, contender{"multimon-ng", readByMultimon})
	t.Log(table)
}

// noiseRows fails the test if the first contender is beaten, or reads a wrong number.
func noiseRows(t *testing.T, s Standard, contenders ...contender) (rows string) {
	calls := 50 * *effort
	cells, wrongs := make([]string, len(contenders)), make([]int, len(contenders))
	for _, snr := range []float64{10, 8, 6, 4} {
		r, rights := record(t, line{standard: s, snr: snr}, calls), make([]int, len(contenders))
		for i, c := range contenders {
			right, wrong := r.judge(c.read(t, s, r.audio))
			rights[i], wrongs[i] = right, wrongs[i]+wrong
			cells[i] += fmt.Sprintf(" %.1f |", 100*float64(right)/float64(calls))
			if snr == 10 && right < calls/2 {
				t.Errorf("%s reads only %d of %d %s bursts at 10 dB: the comparison is unfair", c.name, right, calls, s)
			}
		}
		if rights[0] < slices.Max(rights) || wrongs[0] > 0 {
			t.Errorf("%s at %v dB: right %v, wrong %v", s, snr, rights, wrongs)
		}
	}
	for i, c := range contenders {
		rows += fmt.Sprintf("| %s, %s |%s %d |\n", c.name, s, cells[i], wrongs[i])
	}
	return rows
}

// BenchmarkAgainstSpandsp reports how many times as fast as spandsp we are.
// Like spandsp, the decoder listens for one standard.
func BenchmarkAgainstSpandsp(b *testing.B) {
	burst, piece := new(Burst), make([]int16, 160)
	send, _ := spandsp.Speed(b, "ntt", forSpandsp(tokyo))
	race(b, "modulate", send, len(audioOf(b, tokyo)), func() { play(b, burst, piece) })

	for _, s := range []Standard{NTT, Bellcore} {
		m := Message{Standard: s, Number: tokyo.Number}
		_, read := spandsp.Speed(b, string(s), forSpandsp(m))
		audio, d := audioOf(b, m), NewDecoder(s)
		race(b, "decode "+string(s), read, len(audio), func() {
			for frame := range slices.Chunk(audio, 160) {
				d.Decode(frame)
			}
		})
	}
}

// race times oneBurst against spandsp's nanoseconds a sample.
func race(b *testing.B, name string, theirs float64, samples int, oneBurst func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			oneBurst()
		}
		ours := float64(b.Elapsed()) / float64(b.N*samples)
		b.ReportMetric(ours, "ns/sample")
		b.ReportMetric(theirs, "spandsp-ns/sample")
		b.ReportMetric(theirs/ours, "times-as-fast")
	})
}
