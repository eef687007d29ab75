package media

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// WAVReader turns a WAV file of any length into 8 kHz audio, a piece at a time.
//
// It takes mono or stereo at 4 to 192 kHz: PCM of 8, 16, 24 or 32 bits, floating
// point, G.711 or IMA ADPCM. It never seeks, and a wrong length field does not
// stop it, so the file may be a pipe that a recorder is still writing.
type WAVReader struct {
	data       *bufio.Reader
	block      int // bytes that can only be decoded together
	decode     wavDecoder
	resamplers []*resampler // one for each channel

	interleaved, channel []float32
	tracks               [][]int16
}

// NewWAVReader reads up to the start of the audio. If it cannot read the
// format, its error names it.
func NewWAVReader(r io.Reader) (*WAVReader, error) {
	header, data, err := findWAVData(bufio.NewReader(r))
	if err != nil {
		return nil, err
	}
	decode, err := header.decoder()
	if err != nil {
		return nil, err
	}
	const pieceBytes = 8192
	block := int(header.BlockSize)
	w := &WAVReader{data: bufio.NewReaderSize(data, max(block, pieceBytes)), block: block, decode: decode}
	for range header.Channels {
		w.resamplers = append(w.resamplers, newResampler(int(header.Rate)))
		w.tracks = append(w.tracks, nil)
	}
	if header.Channels > 1 {
		w.tracks = append(w.tracks, nil)
	}
	return w, nil
}

// Next returns as much audio as has arrived, which is valid until the next
// call. The first track is the recording in mono. For a stereo file, the left
// and right channels follow it. The last piece comes with an error, which is
// io.EOF if nothing went wrong.
func (w *WAVReader) Next() (tracks [][]int16, err error) {
	raw, err := w.data.Peek(w.block)
	if err == nil {
		raw, _ = w.data.Peek(w.data.Buffered() / w.block * w.block)
	}
	w.interleaved = w.decode(w.interleaved[:0], raw)
	_, _ = w.data.Discard(len(raw)) // they are in the buffer

	channels := w.tracks[len(w.tracks)-len(w.resamplers):]
	for c, resampler := range w.resamplers {
		channels[c] = resampler.convert(channels[c][:0], w.pick(c))
		if err != nil {
			channels[c] = resampler.flush(channels[c])
		}
	}
	if len(channels) > 1 {
		w.tracks[0] = appendMean(w.tracks[0][:0], channels[0], channels[1])
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("reading the WAV file: %w", err)
	}
	return w.tracks, err
}

// pick returns one channel's samples.
func (w *WAVReader) pick(channel int) []float32 {
	stride := len(w.resamplers)
	w.channel = w.channel[:0]
	for i := 0; i+stride <= len(w.interleaved); i += stride {
		w.channel = append(w.channel, w.interleaved[i+channel])
	}
	return w.channel
}

func appendMean(dst, left, right []int16) []int16 {
	for i := range left {
		dst = append(dst, int16((int32(left[i])+int32(right[i]))/2))
	}
	return dst
}
