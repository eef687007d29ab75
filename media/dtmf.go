package media

import (
	"fmt"
	"math"
	"strings"
)

const (
	// keypad lists the keys row by row.
	keypad = "123A456B789C*0#D"
	// groupSize is the number of rows, and of columns.
	groupSize = 4

	// The generator keeps to Japan's rules for senders, which other regions
	// accept: a cycle of at least 120 ms and the high tone a little louder.
	keySamples    = 80 * SampleRate / 1000
	cycleSamples  = 2 * keySamples
	rowLevel      = -10 // dBm0
	columnLevel   = -8
	maxKeysToDial = 256
)

// dtmfHertz lists the rows' frequencies, then the columns'.
var dtmfHertz = [2 * groupSize]float64{697, 770, 852, 941, 1209, 1336, 1477, 1633}

// amplitude returns the peak of a sine wave of the given level. G.711 puts full
// scale at +3.14 dBm0.
func amplitude(dBm0 float64) float64 {
	return math.MaxInt16 * math.Pow(10, (dBm0-3.14)/20)
}

// radians returns how far a tone turns in one sample.
func radians(hertz float64) float64 {
	return 2 * math.Pi * hertz / SampleRate
}

// DTMF returns the sound of dialling up to 256 keys (0-9, *, # and A-D): for
// each, 80 ms of tone and 80 ms of silence.
func DTMF(keys string) (Source, error) {
	for _, key := range keys {
		if !strings.ContainsRune(keypad, key) {
			return nil, fmt.Errorf("%q is not a DTMF key: use 0-9, *, # or A-D", key)
		}
	}
	if len(keys) > maxKeysToDial {
		return nil, fmt.Errorf("%d DTMF keys are too many: the limit is %d", len(keys), maxKeysToDial)
	}
	return &dialler{keys: keys}, nil
}

type dialler struct {
	keys        string // the current key and those to come
	position    int    // within the current key's cycle
	row, column oscillator
}

func (d *dialler) Fill(dst []int16) int {
	for i := range dst {
		if d.keys == "" {
			return i
		}
		if d.position == 0 {
			d.row, d.column = keyOscillators(d.keys[0])
		}
		dst[i] = 0
		if d.position < keySamples {
			dst[i] = int16(d.row.next() + d.column.next())
		}
		if d.position++; d.position == cycleSamples {
			d.keys, d.position = d.keys[1:], 0
		}
	}
	return len(dst)
}

// oscillator makes a sine wave from its two previous samples.
type oscillator struct {
	factor, last, beforeLast float64
}

func newOscillator(hertz, dBm0 float64) oscillator {
	sin, cos := math.Sincos(radians(hertz))
	return oscillator{factor: 2 * cos, beforeLast: -amplitude(dBm0) * sin}
}

func (o *oscillator) next() float64 {
	o.last, o.beforeLast = o.factor*o.last-o.beforeLast, o.last
	return o.last
}
