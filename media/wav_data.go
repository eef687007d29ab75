package media

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strings"
)

const chunkHeaderBytes = 8

// trailers begin what editors and taggers append to a file, often without
// correcting its length.
var trailers = []string{"LIST", "id3 ", "ID3", "TAG", "APETAGEX", "cue ", "bext", "iXML", "smpl", "JUNK"}

// wavData reads the data chunk, and does not trust its length. A recorder that
// writes to a pipe, or that was killed, leaves zero, a guess or an early figure
// there. So the audio ends with the file, or where the length says if another
// chunk begins there.
type wavData struct {
	file    *bufio.Reader
	left    int64 // by the length field
	padded  bool  // the length is odd, so a pad byte should follow
	trailer int64 // how much comes after the audio, by the file's own length
}

func (d *wavData) Read(p []byte) (int, error) {
	if d.left == 0 {
		next, err := d.file.Peek(1 + chunkHeaderBytes)
		if err != nil && !endedEarly(err) {
			return 0, err
		}
		if d.endsBefore(next) || d.padded && d.endsBefore(next[1:]) {
			return 0, io.EOF
		}
		d.left = math.MaxInt64
	}
	n, err := d.file.Read(p[:min(int64(len(p)), d.left)])
	d.left -= int64(n)
	return n, err
}

// endsBefore reports whether next is something other than more audio.
func (d *wavData) endsBefore(next []byte) bool {
	begins := func(trailer string) bool { return strings.HasPrefix(string(next), trailer) }
	if len(next) == 0 || slices.ContainsFunc(trailers, begins) {
		return true
	}
	// Quiet 8-bit audio can spell a name, but hardly a size that fits as well.
	unprintable := func(b byte) bool { return b < ' ' || b > '~' }
	return len(next) >= chunkHeaderBytes && !slices.ContainsFunc(next[:4], unprintable) &&
		chunkHeaderBytes+int64(binary.LittleEndian.Uint32(next[4:])) <= min(d.trailer, maxPreamble)
}
