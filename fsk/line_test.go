package fsk

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"
)

// line is a sender and a telephone line, with their faults. It is a plain sine
// oscillator that shares nothing with the modulator. Its zero value is perfect.
type line struct {
	standard Standard // for the tones and the lead-in; empty is NTT

	level     float64 // dB from -14 dBm0
	twist     float64 // dB by which space is louder than mark
	tilt      float64 // twist from a filter, with its phase shift: y = x + tilt × the previous x
	frequency float64 // relative error
	baud      float64 // relative error
	jitter    float64 // the most that an edge is moved, in bits
	extraStop float64 // bits
	lead      int     // bits; 0 is the standard's
	seizure   int     // bits; 0 is the standard's, and below 0 is none
	snr       float64 // dB over 0-4 kHz; 0 is no noise
	clip      float64 // share of the peak that is left; 0 is all
	dc, hum   float64 // sample values
	ringing   bool    // at full scale, until the burst begins
	clicks    int     // of 1 ms each, louder than the tones
	gaps      int     // of up to 10 ms each
}

type element struct {
	bit int
	end float64 // seconds
}

func (l line) elements(wire []byte, rng *rand.Rand) (all []element) {
	elapsed := 0.0
	add := func(bit int, bits float64) {
		elapsed += bits
		all = append(all, element{bit, (elapsed + l.jitter*(2*rng.Float64()-1)) / (1200 * (1 + l.baud))})
	}
	seizure, lead := 0, 78
	if l.summed() {
		seizure, lead = cmp.Or(l.seizure, 300), 180
	}
	for i := range seizure {
		add(i%2, 1)
	}
	add(1, float64(cmp.Or(l.lead, lead)))
	for _, b := range wire {
		add(0, 1)
		for i := range 8 {
			add(int(b>>i&1), 1)
		}
		add(1, 1+l.extraStop)
	}
	add(1, 12)
	return all
}

func (l line) summed() bool { return l.standard != "" && l.standard != NTT }

// tones returns the hertz of space and mark.
func (l line) tones() [2]float64 {
	if l.standard == Bellcore {
		return [2]float64{2200, 1200}
	}
	return [2]float64{2100, 1300}
}

// call has a random number of ten digits, and a date and name if they can be sent.
func (l line) call(rng *rand.Rand) Message {
	m := randomNumber(rng, 10)
	if l.summed() {
		m.Standard, m.Date, m.Name = l.standard, "12210930", "ALICE"
	}
	return m
}

func (l line) peak() float64 { return 4550 * math.Pow(10, l.level/20) }

// modulate returns the burst alone, starting at a phase given in cycles.
func (l line) modulate(wire []byte, phase float64, rng *rand.Rand) (signal []float64) {
	elements, began := l.elements(wire, rng), 0.0
	signal = make([]float64, 0, int(elements[len(elements)-1].end*8000)+1)
	peaks := [2]float64{l.peak() * math.Pow(10, l.twist/40), l.peak() * math.Pow(10, -l.twist/40)}
	for _, e := range elements {
		hertz := l.tones()[e.bit] * (1 + l.frequency)
		for now := float64(len(signal)) / 8000; now < e.end; now = float64(len(signal)) / 8000 {
			signal = append(signal, peaks[e.bit]*math.Sin(2*math.Pi*(phase+hertz*(now-began))))
		}
		phase += hertz * (e.end - began)
		began = e.end
	}
	return signal
}

// interrupt puts the line's clicks and gaps at random places in a burst.
func (l line) interrupt(burst []float64, rng *rand.Rand) {
	for range l.clicks {
		click := burst[rng.IntN(len(burst)-8):][:8]
		for i := range click {
			click[i] += 2 * l.peak() * rng.NormFloat64()
		}
	}
	for range l.gaps {
		clear(burst[rng.IntN(len(burst)-80):][:1+rng.IntN(80)])
	}
}

// carry returns the burst as it arrives, with a pause before and after.
func (l line) carry(wire []byte, rng *rand.Rand) []int16 {
	burst := l.modulate(wire, rng.Float64(), rng)
	energy, previous := 0.0, 0.0
	for i, x := range burst {
		x, previous = x+l.tilt*previous, x
		if l.clip != 0 {
			x = max(-l.clip*l.peak(), min(x, l.clip*l.peak()))
		}
		burst[i] = x
		energy += x * x
	}
	noise := 0.0
	if l.snr != 0 {
		noise = math.Sqrt(energy/float64(len(burst))) / math.Pow(10, l.snr/20)
	}

	l.interrupt(burst, rng)

	pause := 400 + rng.IntN(160)
	samples := make([]int16, pause+len(burst)+160)
	for i := range samples {
		x := l.dc + noise*rng.NormFloat64()
		if l.hum != 0 {
			x += l.hum * math.Sin(2*math.Pi*60*float64(i)/8000)
		}
		if i < pause && l.ringing {
			x += 40000 * math.Sin(2*math.Pi*16*float64(i)/8000)
		}
		if i >= pause && i-pause < len(burst) {
			x += burst[i-pause]
		}
		samples[i] = int16(math.Round(max(-32768, min(x, 32767))))
	}
	return samples
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func randomNumber(rng *rand.Rand, digits int) Message {
	number := make([]byte, digits)
	for i := range number {
		number[i] = '0' + byte(rng.IntN(10))
	}
	return Message{Standard: NTT, Number: string(number)}
}

func wireOf(t testing.TB, m Message) []byte {
	t.Helper()
	wire, err := m.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return wire
}

func audioOf(t testing.TB, m Message) []int16 {
	t.Helper()
	b, err := NewBurst(m)
	if err != nil {
		t.Fatal(err)
	}
	samples := make([]int16, 2*sampleRate)
	return samples[:b.Fill(samples)]
}

// readOver sends ten-digit numbers over l and counts those that are read. A
// wrong one fails the test.
func readOver(t *testing.T, l line, bursts int) (read int) {
	t.Helper()
	rng, d := seeded(1), NewDecoder(cmp.Or(l.standard, NTT))
	for range bursts {
		m := l.call(rng)
		for _, got := range d.Decode(l.carry(wireOf(t, m), rng)) {
			if got.Message != m {
				t.Errorf("sent %+v, read %+v", m, got.Message)
				continue
			}
			read++
		}
	}
	return read
}
