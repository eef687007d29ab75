package media

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
)

// maxPreamble bounds what may come before the audio, such as cover art.
const maxPreamble = 16 << 20

// wavHeader is the start of the "fmt " chunk.
type wavHeader struct {
	Tag, Channels   uint16
	Rate, ByteRate  uint32
	BlockSize, Bits uint16
}

// otherFiles are what people mistake for WAV files, by their first bytes.
var otherFiles = []struct {
	offset      int
	magic, name string
}{
	{0, "ID3", "MP3"}, {0, "\xff\xfb", "MP3"}, {0, "\xff\xf3", "MP3"}, {0, "\xff\xe3", "MP3"},
	{0, "OggS", "Ogg"}, {0, "fLaC", "FLAC"}, {0, "FORM", "AIFF"}, {0, ".snd", "Sun AU"},
	{0, "caff", "Core Audio"}, {0, "#!AMR", "AMR"}, {4, "ftyp", "MP4 or M4A"},
	{0, "RIFX", "big-endian RIFX"}, {0, "riff", "Wave64"}, {8, "AVI ", "AVI"}, {0, "wvpk", "WavPack"},
	{0, "\xff\xfa", "MP3"}, {0, "\xff\xf2", "MP3"}, {0, "\xff\xf1", "AAC"}, {0, "\xff\xf9", "AAC"},
	{0, "\x1a\x45\xdf\xa3", "WebM or Matroska"}, {0, "\x30\x26\xb2\x75", "Windows Media"},
	{0, "NIST_1A", "NIST SPHERE"}, {0, "Creative", "Creative VOC"},
	{0, "PK\x03\x04", "a ZIP archive"}, {0, "\x1f\x8b", "a gzip archive"},
	{0, "\xd4\xc3\xb2\xa1", "a packet capture"}, {0, "\n\r\r\n", "a packet capture"},
}

// findWAVData reads up to the audio, and returns its format and its bytes.
func findWAVData(r *bufio.Reader) (wavHeader, io.Reader, error) {
	fileSize, err := readSignature(r)
	if err != nil {
		return wavHeader{}, nil, err
	}
	preamble := &io.LimitedReader{R: r, N: maxPreamble}
	header, size, err := readChunks(preamble)
	switch {
	case endedEarly(err) && preamble.N == 0:
		return header, nil, fmt.Errorf("the WAV file has no audio within the limit of %d MiB from its start", maxPreamble>>20)
	case endedEarly(err):
		return header, nil, errors.New("the WAV file ends before its audio begins")
	case err != nil:
		return header, nil, fmt.Errorf("reading the WAV file: %w", err)
	}
	trailer := int64(fileSize) - int64(len("WAVE")) - (maxPreamble - preamble.N) - int64(size)
	return header, &wavData{file: r, left: int64(size), padded: size%2 == 1, trailer: trailer}, nil
}

// readSignature returns the length that the file claims for the rest of itself.
func readSignature(r io.Reader) (uint32, error) {
	var buffer [12]byte
	switch n, err := io.ReadFull(r, buffer[:]); {
	case err != nil && !endedEarly(err):
		return 0, fmt.Errorf("reading the WAV file: %w", err)
	case n == 0:
		return 0, errors.New("not a WAV file: it is empty")
	}
	start := string(buffer[:])
	if kind := start[:4]; start[8:] == "WAVE" && (kind == "RIFF" || kind == "RF64" || kind == "BW64") {
		return binary.LittleEndian.Uint32(buffer[4:]), nil
	}
	for _, other := range otherFiles {
		if strings.HasPrefix(start[other.offset:], other.magic) {
			return 0, fmt.Errorf("the file is %s, not WAV: save it as 16-bit PCM WAV", other.name)
		}
	}
	return 0, errors.New("not a WAV file: it has no RIFF WAVE header")
}

func endedEarly(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

// readChunks stops at the start of the data chunk, whose size it returns.
func readChunks(r io.Reader) (header wavHeader, dataSize uint32, err error) {
	for haveHeader := false; ; {
		var chunk [8]byte
		if _, err := io.ReadFull(r, chunk[:]); err != nil {
			return header, 0, err
		}
		size := binary.LittleEndian.Uint32(chunk[4:])
		unread := int64(size) + int64(size%2)
		switch string(chunk[:4]) {
		case "data":
			if !haveHeader {
				return header, 0, errors.New("no format chunk comes before the audio")
			}
			return header, size, nil
		case "fmt ":
			body := make([]byte, min(size, extensibleBytes))
			if _, err := io.ReadFull(r, body); err != nil {
				return header, 0, err
			}
			if header, err = parseWAVHeader(body); err != nil {
				return header, 0, err
			}
			haveHeader, unread = true, unread-int64(len(body))
		}
		if _, err := io.CopyN(io.Discard, r, unread); err != nil {
			return header, 0, err
		}
	}
}

// An extensible header keeps its true tag further on.
const (
	extensibleBytes = 40
	extensibleTagAt = 24
)

func parseWAVHeader(body []byte) (header wavHeader, err error) {
	if _, err := binary.Decode(body, binary.LittleEndian, &header); err != nil {
		return header, fmt.Errorf("a format chunk of %d bytes is too short", len(body))
	}
	if header.Tag == tagExtensible && len(body) == extensibleBytes {
		header.Tag = binary.LittleEndian.Uint16(body[extensibleTagAt:])
	}
	return header, nil
}
