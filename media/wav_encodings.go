package media

import (
	"encoding/binary"
	"fmt"
	"math"
)

const (
	tagPCM        = 0x0001
	tagFloat      = 0x0003
	tagALaw       = 0x0006
	tagMuLaw      = 0x0007
	tagIMA        = 0x0011
	tagExtensible = 0xFFFE

	minWAVRate, maxWAVRate = 4000, 192000
	maxWAVChannels         = 2
)

// wavDecoder appends the interleaved samples of some blocks, on int16's scale.
// Only a file's last block may be incomplete.
type wavDecoder func(dst []float32, blocks []byte) []float32

// wavEncodings are the ways of storing one sample in a number of bytes.
var wavEncodings = []struct {
	tag, bits, bytes uint16
	value            func([]byte) float32
}{
	{tagPCM, 8, 1, func(b []byte) float32 { return (float32(b[0]) - 128) * 256 }},
	{tagPCM, 16, 2, func(b []byte) float32 { return float32(int16(binary.LittleEndian.Uint16(b))) }},
	{tagPCM, 24, 3, pcm24},
	{tagPCM, 24, 4, pcm24}, // ALSA's S24_LE, whose top byte is padding
	{tagPCM, 32, 4, func(b []byte) float32 { return float32(int32(binary.LittleEndian.Uint32(b))) / (1 << 16) }},
	{tagFloat, 32, 4, func(b []byte) float32 { return fromFloat(float64(math.Float32frombits(binary.LittleEndian.Uint32(b)))) }},
	{tagFloat, 64, 8, func(b []byte) float32 { return fromFloat(math.Float64frombits(binary.LittleEndian.Uint64(b))) }},
	{tagALaw, 8, 1, func(b []byte) float32 { return float32(aLaw.samples[b[0]]) }},
	{tagMuLaw, 8, 1, func(b []byte) float32 { return float32(muLaw.samples[b[0]]) }},
}

var wavTagNames = map[uint16]string{
	tagPCM: "PCM", tagFloat: "floating point", tagALaw: "A-law", tagMuLaw: "mu-law", tagIMA: "IMA ADPCM",
	0x0002: "Microsoft ADPCM", 0x0010: "OKI ADPCM", 0x0022: "TrueSpeech", 0x0031: "GSM 06.10", 0x0040: "G.721",
	0x0042: "G.723.1", 0x0045: "G.726", 0x0064: "G.726", 0x0050: "MPEG", 0x0055: "MP3", 0x0083: "G.729",
	0x00FF: "AAC", 0x0161: "Windows Media", 0x0065: "G.722", 0x028F: "G.722", 0x2000: "AC-3", 0xF1AC: "FLAC",
}

func pcm24(b []byte) float32 {
	return float32(int32(int8(b[2]))<<16|int32(b[1])<<8|int32(b[0])) / (1 << 8)
}

// fromFloat clips at full scale. Left alone, one NaN would spread through the filter.
func fromFloat(sample float64) float32 {
	if math.IsNaN(sample) {
		return 0
	}
	return float32(min(max(sample, -1), 1) * (1 << 15))
}

func eachSample(size int, value func([]byte) float32) wavDecoder {
	return func(dst []float32, blocks []byte) []float32 {
		for ; len(blocks) >= size; blocks = blocks[size:] {
			dst = append(dst, value(blocks))
		}
		return dst
	}
}

// decoder returns how to decode the file, or why that cannot be done.
func (h wavHeader) decoder() (wavDecoder, error) {
	switch {
	case h.Channels < 1 || h.Channels > maxWAVChannels:
		return nil, fmt.Errorf("the WAV file has %d channels: it must be mono or stereo", h.Channels)
	case h.Rate < minWAVRate || h.Rate > maxWAVRate:
		return nil, fmt.Errorf("the WAV file's rate of %d Hz is outside %d to %d Hz", h.Rate, minWAVRate, maxWAVRate)
	case h.Tag == tagIMA && h.Bits == imaBits:
		return h.imaDecoder()
	}
	refusal := fmt.Errorf("the WAV file holds %s, which is not supported: save it as 16-bit PCM", h.encodingName())
	for _, e := range wavEncodings {
		if e.tag != h.Tag || e.bits != h.Bits {
			continue
		}
		if h.BlockSize == h.Channels*e.bytes {
			return eachSample(int(e.bytes), e.value), nil
		}
		refusal = h.blockError()
	}
	return nil, refusal
}

func (h wavHeader) encodingName() string {
	name, known := wavTagNames[h.Tag]
	if !known {
		name = fmt.Sprintf("format 0x%04X", h.Tag)
	}
	if h.Bits > 0 {
		name = fmt.Sprintf("%d-bit %s", h.Bits, name)
	}
	return name
}

func (h wavHeader) blockError() error {
	return fmt.Errorf("the WAV file's block size of %d does not fit %d channels of %s", h.BlockSize, h.Channels, h.encodingName())
}
