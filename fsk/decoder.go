package fsk

import "slices"

// Decoded is a message that was found in audio.
type Decoded struct {
	Message
	// Start is where the lead-in begins, to within about 5 ms, and End is
	// where the last byte ends. Both count samples from the decoder's first.
	Start, End int64
	Bytes      []byte // the frame as it was on the wire
}

// Decoder finds caller-ID messages in a stream of audio of any length. It is
// not safe for concurrent use.
type Decoder struct {
	receivers []*receiver
}

// NewDecoder returns a decoder for the given standards, or for all if none is
// given. A standard that this package does not know matches no audio.
func NewDecoder(standards ...Standard) *Decoder {
	d := new(Decoder)
	for i := range standardTable {
		if s := &standardTable[i]; len(standards) == 0 || slices.Contains(standards, s.name) {
			d.receivers = append(d.receivers, newReceiver(s))
		}
	}
	return d
}

// Decode takes the next samples, in pieces of any size, and returns the
// messages that they complete. A message is complete once 3 ms of audio have
// followed its last byte. Frames that fail any check are dropped.
//
// Decode allocates only when it returns a message.
func (d *Decoder) Decode(samples []int16) []Decoded {
	var found []Decoded
	for len(samples) > 0 {
		n := min(len(samples), chunk)
		for _, r := range d.receivers {
			found = r.hear(samples[:n], found)
		}
		samples = samples[n:]
	}
	return found
}
