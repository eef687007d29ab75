package media

import (
	"encoding/binary"
	"slices"
)

// A block of IMA ADPCM is made of words, which the channels take in turn. A
// channel's first word holds a whole sample and the step index, and each later
// one holds eight codes, lowest first.
const (
	imaBits      = 4
	imaWordBytes = 4
	imaWordCodes = 8
)

var (
	imaIndexChanges = [8]int{-1, -1, -1, -1, 2, 4, 6, 8}
	imaSteps        = [89]int32{
		7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97,
		107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796,
		876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428,
		4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350,
		22385, 24623, 27086, 29794, 32767,
	}
)

func (h wavHeader) imaDecoder() (wavDecoder, error) {
	if h.BlockSize == 0 || h.BlockSize%(imaWordBytes*h.Channels) != 0 {
		return nil, h.blockError()
	}
	return func(dst []float32, blocks []byte) []float32 {
		for block := range slices.Chunk(blocks, int(h.BlockSize)) {
			dst = appendIMABlock(dst, block, int(h.Channels))
		}
		return dst
	}, nil
}

func appendIMABlock(dst []float32, block []byte, channels int) []float32 {
	round := imaWordBytes * channels
	if len(block) < round {
		return dst
	}
	var states [maxWAVChannels]imaState
	for c := range channels {
		word := block[c*imaWordBytes:]
		states[c] = imaState{sample: int16(binary.LittleEndian.Uint16(word)), index: min(int(word[2]), len(imaSteps)-1)}
		dst = append(dst, float32(states[c].sample))
	}
	for block = block[round:]; len(block) >= round; block = block[round:] {
		for i := range imaWordCodes {
			for c := range channels {
				states[c].advance(block[c*imaWordBytes+i/2] >> (i % 2 * imaBits))
				dst = append(dst, float32(states[c].sample))
			}
		}
	}
	return dst
}

type imaState struct {
	sample int16
	index  int // in imaSteps
}

// advance takes a code in the low four bits: a sign, and a change in quarter steps.
func (s *imaState) advance(code byte) {
	step := imaSteps[s.index]
	change := step >> 3
	for bit := range 3 {
		if code&(4>>bit) != 0 {
			change += step >> bit
		}
	}
	if code&8 != 0 {
		change = -change
	}
	s.sample = saturate(int32(s.sample) + change)
	s.index = min(max(s.index+imaIndexChanges[code&7], 0), len(imaSteps)-1)
}
