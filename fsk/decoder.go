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
	etsiOrBT  bool // ETSI's receiver serves both
}

// NewDecoder returns a decoder for the given standards, or for all if none is
// given. DTMF, or a standard that this package does not know, matches no audio.
//
// ETSI and BT differ so little that a decoder for one reads the other as its
// own. A decoder for both judges by the lead-in and the call-type parameter.
func NewDecoder(standards ...Standard) *Decoder {
	wanted := func(s Standard) bool { return len(standards) == 0 || slices.Contains(standards, s) }
	d := &Decoder{etsiOrBT: wanted(ETSI) && wanted(BT)}
	for i := range standardTable {
		if s := &standardTable[i]; s.modem != nil && wanted(s.name) && (s.name != BT || !d.etsiOrBT) {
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
	for i := range found {
		if d.etsiOrBT && found[i].Standard == ETSI && soundsBritish(found[i]) {
			found[i].Standard = BT
		}
	}
	return found
}
