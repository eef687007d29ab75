package media

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ata/ata/internal/testenv"
)

func readTracks(t *testing.T, r io.Reader) (all [3][]int16) {
	t.Helper()
	wav, err := NewWAVReader(r)
	for err == nil {
		var tracks [][]int16
		tracks, err = wav.Next()
		for i, track := range tracks {
			all[i] = append(all[i], track...)
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return all
}

// Each channel must come out as sox decodes it. The fade takes ADPCM through
// all of its steps.
func TestEncodingsAgreeWithSox(t *testing.T) {
	t.Parallel()
	sox, path := testenv.Program(t, "sox"), filepath.Join(t.TempDir(), "noise.wav")
	for _, encoding := range []string{
		"-b 8", "-b 16", "-b 24", "-b 32", "-e float -b 32", "-e float -b 64", "-e a-law", "-e mu-law", "-e ima-adpcm",
	} {
		write := slices.Concat(strings.Fields("-R -r 8000 -c 2 -n "+encoding), []string{path},
			strings.Fields("synth 0.5 whitenoise sine 100-3000 fade l 0.4"))
		if out, err := exec.Command(sox, write...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		want, err := exec.Command(sox, "-D", path, "-L", "-t", "s16", "-").Output()
		if err != nil {
			t.Fatal(err)
		}
		file, _ := os.ReadFile(path)
		tracks := readTracks(t, iotest.OneByteReader(bytes.NewReader(file)))
		if n := len(tracks[0]); n < 4000 || n != len(want)/4 {
			t.Fatalf("%s: %d samples, and sox has %d", encoding, n, len(want)/4)
		}
		for i := range len(want) / 2 {
			got, theirs := int(tracks[1+i%2][i/2]), int(int16(binary.LittleEndian.Uint16(want[2*i:])))
			if got < theirs-1 || got > theirs+1 { // halves round either way
				t.Fatalf("%s: sample %d is %d, and sox has %d", encoding, i, got, theirs)
			}
		}
	}
}

func TestWAVReaderDoesNotWaitForMore(t *testing.T) {
	soFar := riff(format(1, 1, 16, 8000), chunk("data", make([]byte, 8000)))[:44+320]
	wav, err := NewWAVReader(io.MultiReader(bytes.NewReader(soFar), iotest.ErrReader(errors.New("read too far"))))
	if err != nil {
		t.Fatal(err)
	}
	if tracks, err := wav.Next(); err != nil || len(tracks[0]) != 160-filterReach {
		t.Errorf("%d samples, %v", len(tracks[0]), err)
	}
}
