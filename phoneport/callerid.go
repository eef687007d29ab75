package phoneport

import (
	"cmp"
	"slices"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
)

// Sound returns the data of m in any standard, without an alert tone, or says
// why m cannot be sent.
func Sound(m fsk.Message) (media.Source, error) {
	if m.Standard == fsk.DTMF {
		keys, err := m.MarshalBinary()
		if err != nil {
			return nil, err
		}
		return media.DTMF(string(keys))
	}
	burst, err := fsk.NewBurst(m)
	if err != nil {
		return nil, err
	}
	return burst, nil
}

// Reader finds caller ID of any standard in a stream of audio. It is not safe
// for concurrent use.
type Reader struct {
	modem *fsk.Decoder
	keyed *keyedReader // nil unless DTMF is wanted
}

// NewReader returns a reader for the given standards, or for all if none is
// given.
func NewReader(standards ...fsk.Standard) *Reader {
	r := &Reader{modem: fsk.NewDecoder(standards...)}
	if len(standards) == 0 || slices.Contains(standards, fsk.DTMF) {
		r.keyed = new(keyedReader)
	}
	return r
}

// Read takes the next samples, in pieces of any size, and returns the messages
// that they complete, in order. The Bytes of a DTMF message are its keys, and
// its End is where the last of them was recognised, about 35 ms into the tone.
func (r *Reader) Read(samples []int16) []fsk.Decoded {
	found := r.modem.Decode(samples)
	if r.keyed != nil {
		found = r.keyed.read(samples, found)
	}
	slices.SortStableFunc(found, func(a, b fsk.Decoded) int { return cmp.Compare(a.End, b.End) })
	return found
}

// The timing of DTMF caller ID, in samples.
const (
	keyedStep  = 5 * media.SampleRate / 1000   // how finely keys are timed
	keyedDelay = 35 * media.SampleRate / 1000  // from a key's start to its detection
	keyedPause = 500 * media.SampleRate / 1000 // keys further apart are not one message

	maxKeyed = 64 // keys; the longest frame has fewer
)

// keyedReader gathers DTMF keys into frames.
type keyedReader struct {
	detector media.DTMFDetector
	now      int64

	keys              []byte
	first, last       int64 // when those keys were detected
	shortest, longest int64 // time from one key to the next
}

func (k *keyedReader) read(samples []int16, found []fsk.Decoded) []fsk.Decoded {
	for len(samples) > 0 {
		n := min(len(samples), keyedStep-int(k.now%keyedStep))
		k.now += int64(n)
		k.detector.Detect(samples[:n], func(key byte) {
			if k.add(key); key == 'C' || key == '#' {
				found = k.finish(found)
			}
		})
		samples = samples[n:]
	}
	return found
}

func (k *keyedReader) add(key byte) {
	if interval := k.now - k.last; len(k.keys) == 0 || interval > keyedPause {
		k.keys, k.first, k.shortest, k.longest = nil, k.now, keyedPause, 0
	} else {
		k.shortest, k.longest = min(k.shortest, interval), max(k.longest, interval)
	}
	if k.last = k.now; len(k.keys) < maxKeyed {
		k.keys = append(k.keys, key)
	}
}

// finish has no checksum to go by. But an exchange sends keys evenly, so one
// that was missed, or heard twice, shows as a break in the rhythm.
func (k *keyedReader) finish(found []fsk.Decoded) []fsk.Decoded {
	keys := k.keys
	k.keys = nil
	m, err := fsk.Parse(fsk.DTMF, keys)
	if err != nil || 4*k.longest > 7*k.shortest {
		return found
	}
	return append(found, fsk.Decoded{Message: m, Start: max(0, k.first-keyedDelay), End: k.now, Bytes: keys})
}
