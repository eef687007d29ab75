package media

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

const maxClipTime = 10 * time.Minute

// ReadWAV reads a recording of up to 10 minutes: 8-bit or 16-bit PCM, mono or
// stereo, at 4 to 192 kHz. It mixes the channels and resamples to 8 kHz.
func ReadWAV(r io.Reader) (Clip, error) {
	wav, err := newWAVReader(r)
	if err != nil {
		return nil, err
	}
	var clip Clip
	for {
		samples, err := wav.next()
		clip = append(clip, samples...)
		switch {
		case clip.Duration() > maxClipTime:
			return nil, fmt.Errorf("the WAV file is longer than the limit of %.0f minutes", maxClipTime.Minutes())
		case err == nil:
		case !errors.Is(err, io.EOF):
			return nil, fmt.Errorf("reading the WAV file: %w", err)
		case len(clip) == 0:
			return nil, errors.New("the WAV file holds no audio")
		default:
			return clip, nil
		}
	}
}

// wavReader turns a WAV file into 8 kHz mono, a piece at a time.
type wavReader struct {
	data      io.Reader
	header    wavHeader
	encoding  wavEncoding
	resampler *resampler

	raw     []byte
	decoded []float32
	samples []int16
}

func newWAVReader(r io.Reader) (*wavReader, error) {
	header, data, err := findWAVData(bufio.NewReader(r))
	if err != nil {
		return nil, err
	}
	encoding, err := header.encoding()
	if err != nil {
		return nil, err
	}
	const pieceBytes = 8192
	block := int(header.BlockSize)
	return &wavReader{
		data: data, header: header, encoding: encoding,
		resampler: newResampler(int(header.Rate)),
		raw:       make([]byte, block*max(1, pieceBytes/block)),
	}, nil
}

// next returns samples that are valid until the next call. The last piece comes
// with io.EOF.
func (w *wavReader) next() ([]int16, error) {
	n, err := io.ReadFull(w.data, w.raw)
	w.decoded = w.encoding.decode(w.decoded[:0], w.raw[:n-n%int(w.header.BlockSize)])
	w.samples = w.resampler.convert(w.samples[:0], mixDown(w.decoded, int(w.header.Channels)))
	if endedEarly(err) {
		return w.resampler.flush(w.samples), io.EOF
	}
	return w.samples, err
}

func endedEarly(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

// mixDown averages interleaved channels, in place.
func mixDown(samples []float32, channels int) []float32 {
	mono := samples[:len(samples)/channels]
	for i := range mono {
		var total float32
		for _, sample := range samples[i*channels:][:channels] {
			total += sample
		}
		mono[i] = total / float32(channels)
	}
	return mono
}

// WriteWAV writes samples as a file of 16-bit mono PCM at 8 kHz.
func WriteWAV(w io.Writer, samples []int16) error {
	const headerBytes = 36 // that the RIFF length covers
	size := 2 * int64(len(samples))
	if size > math.MaxUint32-headerBytes {
		return errors.New("the audio exceeds a WAV file's limit of 4 GiB")
	}
	header := wavHeader{Tag: tagPCM, Channels: 1, Rate: SampleRate, ByteRate: 2 * SampleRate, BlockSize: 2, Bits: 16}
	for _, part := range []any{
		[]byte("RIFF"), uint32(headerBytes + size), []byte("WAVE"),
		[]byte("fmt "), uint32(binary.Size(header)), header,
		[]byte("data"), uint32(size), samples,
	} {
		if err := binary.Write(w, binary.LittleEndian, part); err != nil {
			return fmt.Errorf("writing the WAV file: %w", err)
		}
	}
	return nil
}
