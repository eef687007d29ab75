package media

import (
	"encoding/binary"
	"fmt"
)

const (
	tagPCM        = 0x0001
	tagExtensible = 0xFFFE

	minWAVRate, maxWAVRate = 4000, 192000
	maxWAVChannels         = 2
)

// wavEncoding is a way of storing samples that can be read.
type wavEncoding struct {
	tag, bits uint16
	// decode appends the interleaved samples of whole blocks, on int16's scale.
	decode func(dst []float32, blocks []byte) []float32
}

var wavEncodings = []wavEncoding{
	{tagPCM, 8, eachSample(1, func(b []byte) float32 { return (float32(b[0]) - 128) * 256 })},
	{tagPCM, 16, eachSample(2, func(b []byte) float32 { return float32(int16(binary.LittleEndian.Uint16(b))) })},
}

var wavTagNames = map[uint16]string{
	tagPCM: "PCM", 0x0002: "Microsoft ADPCM", 0x0003: "floating point", 0x0006: "A-law", 0x0007: "mu-law",
	0x0011: "IMA ADPCM", 0x0031: "GSM 06.10", 0x0050: "MPEG", 0x0055: "MP3", 0x028F: "G.722",
}

func eachSample(size int, value func([]byte) float32) func([]float32, []byte) []float32 {
	return func(dst []float32, blocks []byte) []float32 {
		for ; len(blocks) >= size; blocks = blocks[size:] {
			dst = append(dst, value(blocks))
		}
		return dst
	}
}

// encoding returns how to decode the file, or why that cannot be done.
func (h wavHeader) encoding() (wavEncoding, error) {
	for _, e := range wavEncodings {
		if e.tag == h.Tag && e.bits == h.Bits {
			return e, h.checkLayout()
		}
	}
	name, known := wavTagNames[h.Tag]
	if !known {
		name = fmt.Sprintf("format 0x%04X", h.Tag)
	}
	if h.Bits > 0 {
		name = fmt.Sprintf("%d-bit %s", h.Bits, name)
	}
	return wavEncoding{}, fmt.Errorf("the WAV file holds %s, which is not supported: save it as 16-bit PCM", name)
}

func (h wavHeader) checkLayout() error {
	switch {
	case h.Channels < 1 || h.Channels > maxWAVChannels:
		return fmt.Errorf("the WAV file has %d channels: it must be mono or stereo", h.Channels)
	case h.Rate < minWAVRate || h.Rate > maxWAVRate:
		return fmt.Errorf("the WAV file's rate of %d Hz is outside %d to %d Hz", h.Rate, minWAVRate, maxWAVRate)
	case h.BlockSize != h.Channels*h.Bits/8:
		return fmt.Errorf("the WAV file's block size of %d does not fit %d channels of %d bits", h.BlockSize, h.Channels, h.Bits)
	}
	return nil
}
