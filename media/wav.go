package media

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

const maxClipTime = 10 * time.Minute

// ReadWAV reads a recording of up to 10 minutes, in any format that a
// [WAVReader] takes, as 8 kHz mono.
func ReadWAV(r io.Reader) (Clip, error) {
	wav, err := NewWAVReader(r)
	if err != nil {
		return nil, err
	}
	var clip Clip
	for {
		tracks, err := wav.Next()
		clip = append(clip, tracks[0]...)
		switch {
		case clip.Duration() > maxClipTime:
			return nil, fmt.Errorf("the WAV file is longer than the limit of %.0f minutes", maxClipTime.Minutes())
		case err == nil:
		case !errors.Is(err, io.EOF):
			return nil, err
		case len(clip) == 0:
			return nil, errors.New("the WAV file holds no audio")
		default:
			return clip, nil
		}
	}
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
