package media

import "github.com/zaf/g711"

// Codec is an audio encoding, named as in SDP.
type Codec string

// The two laws of G.711.
const (
	PCMU Codec = "PCMU"
	PCMA Codec = "PCMA"
)

// The payload types that RFC 3551 fixes.
const (
	payloadPCMU = 0
	payloadPCMA = 8
)

// law is G.711 as tables.
type law struct {
	codes   [1 << 14]byte // by a sample's top 14 bits: neither law uses more
	samples [256]int16
}

var (
	muLaw = newLaw(g711.EncodeUlawFrame, g711.DecodeUlawFrame)
	aLaw  = newLaw(g711.EncodeAlawFrame, g711.DecodeAlawFrame)
)

func newLaw(encode func(int16) uint8, decode func(uint8) int16) *law {
	l := new(law)
	for i := range l.codes {
		l.codes[i] = encode(int16(i << 2))
	}
	for i := range l.samples {
		l.samples[i] = decode(uint8(i))
	}
	return l
}

func (c Codec) law() *law {
	if c == PCMA {
		return aLaw
	}
	return muLaw
}

func (l *law) encode(dst *[FrameSamples]byte, f *Frame) {
	for i, sample := range f {
		dst[i] = l.codes[uint16(sample)>>2]
	}
}

// decode fills as much of dst as it can, and returns how much that is.
func (l *law) decode(dst []int16, codes []byte) int {
	n := min(len(dst), len(codes))
	for i, code := range codes[:n] {
		dst[i] = l.samples[code]
	}
	return n
}
