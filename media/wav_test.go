package media

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/ata/ata/internal/testenv"
)

func chunk(id string, body []byte) []byte {
	return slices.Concat([]byte(id), binary.LittleEndian.AppendUint32(nil, uint32(len(body))), body, make([]byte, len(body)%2))
}

func format(tag, channels, bits uint16, rate uint32) []byte {
	block := channels * bits / 8
	body, _ := binary.Append(nil, binary.LittleEndian, wavHeader{tag, channels, rate, rate * uint32(block), block, bits})
	return chunk("fmt ", body)
}

func riff(chunks ...[]byte) []byte {
	return chunk("RIFF", append([]byte("WAVE"), slices.Concat(chunks...)...))
}

func mustRead(t *testing.T, file []byte) Clip {
	t.Helper()
	clip, err := ReadWAV(iotest.HalfReader(bytes.NewReader(file)))
	if err != nil {
		t.Fatal(err)
	}
	return clip
}

func TestReadWAVLayouts(t *testing.T) {
	mono, data := format(1, 1, 16, 8000), chunk("data", []byte{1, 0, 0, 0x80})
	extensible := chunk("fmt ", slices.Concat(format(0xFFFE, 1, 16, 8000)[8:], make([]byte, 8), []byte{1}, make([]byte, 15)))
	for name, c := range map[string]struct {
		file []byte
		want Clip
	}{
		"8-bit":            {riff(format(1, 1, 8, 8000), chunk("data", []byte{0, 128, 255})), Clip{-32768, 0, 32512}},
		"stereo":           {riff(format(1, 2, 16, 8000), chunk("data", []byte{10, 0, 20, 0})), Clip{15}},
		"extra chunks":     {riff(chunk("JUNK", []byte{1}), mono, chunk("LIST", []byte("abc")), data, chunk("id3 ", []byte("ab"))), Clip{1, -32768}},
		"extensible":       {riff(extensible, data), Clip{1, -32768}},
		"unknown length":   {riff(mono, []byte("data\x00\x00\x00\x00\x05\x00")), Clip{5}},
		"short length":     {riff(mono, []byte("data\x02\x00\x00\x00\x05\x00\x06\x00\x07\x00")), Clip{5, 6, 7}},
		"odd length":       {riff(mono, []byte("data\x01\x00\x00\x00\x05\x00\x06\x00")), Clip{5, 6}},
		"letters as audio": {riff(format(6, 1, 8, 8000), []byte("data\x00\x00\x00\x00UUUUUUUU")), slices.Repeat(Clip{-8}, 8)},
		"unknown trailer":  {riff(mono, data, chunk("abcd", []byte("ab"))), Clip{1, -32768}},
		"appended tag":     {append(riff(mono, data), "ID3\x04\x00\x00\x00\x00\x00\x00"...), Clip{1, -32768}},
		"no pad byte":      {riff(format(1, 1, 8, 8000), chunk("data", []byte{129})[:9], chunk("LIST", nil)), Clip{256}},
		"RF64":             {slices.Concat([]byte("RF64\xff\xff\xff\xffWAVE"), chunk("ds64", make([]byte, 28)), mono, []byte("data\xff\xff\xff\xff\x05\x00")), Clip{5}},
		"NaN and infinity": {riff(format(3, 1, 32, 8000), chunk("data", []byte{0, 0, 0xc0, 0x7f, 0, 0, 0x80, 0xff})), Clip{0, -32768}},
		"cut short":        {riff(mono, data[:11])[:47], Clip{1}},
	} {
		if got := mustRead(t, c.file); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestReadWAVNamesTheCause(t *testing.T) {
	data := chunk("data", make([]byte, 12))
	for want, file := range map[string][]byte{
		"not a WAV file":      nil,
		"is MP3":              []byte("ID3\x04"),
		"12-bit PCM":          riff(format(1, 1, 12, 8000), data),
		"GSM 06.10":           riff(format(0x31, 1, 0, 8000), data),
		"block size of 0":     riff(format(0x11, 1, 4, 8000), data),
		"format 0x1234":       riff(format(0x1234, 1, 0, 8000), data),
		"6 channels":          riff(format(1, 6, 16, 8000), data),
		"rate of 0 Hz":        riff(format(1, 1, 16, 0), data),
		"no format chunk":     riff(data),
		"too short":           riff(chunk("fmt ", nil), data),
		"ends before":         riff(format(1, 1, 16, 8000)),
		"holds no audio":      riff(format(1, 1, 16, 8000), chunk("data", nil)),
		"limit of 16 MiB":     riff(chunk("JUNK", make([]byte, 16<<20))),
		"limit of 10 minutes": riff(format(1, 1, 8, 8000), chunk("data", make([]byte, 601*8000))),
	} {
		if _, err := ReadWAV(bytes.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	broken := io.MultiReader(bytes.NewReader(riff(format(1, 1, 16, 8000), data)[:48]), iotest.ErrReader(os.ErrPermission))
	if _, err := ReadWAV(broken); err == nil {
		t.Error("a failed read passed for the end of the file")
	}
}

// A tone in the telephone band must match the same tone sampled at 8 kHz, and
// one above 4 kHz must vanish, each to 60 dB.
func TestResampling(t *testing.T) {
	const peak = 30000
	for _, rate := range []int{4000, 8001, 11025, 16000, 44100, 48000, 192000} {
		for _, hertz := range []float64{300, 1633, 3400, 4100, 5000, 15000} {
			if hertz > 0.43*float64(rate) {
				continue
			}
			var data []byte
			for i := range rate / 2 {
				data = binary.LittleEndian.AppendUint16(data, uint16(int16(peak*math.Sin(2*math.Pi*hertz*float64(i)/float64(rate)))))
			}
			clip := mustRead(t, riff(format(1, 1, 16, uint32(rate)), chunk("data", data)))
			worst := 0.0
			for i := 100; i < len(clip)-100; i++ {
				want := 0.0
				if hertz < 4000 {
					want = peak * math.Sin(2*math.Pi*hertz*float64(i)/8000)
				}
				worst = max(worst, math.Abs(float64(clip[i])-want))
			}
			if len(clip) != 4000 || worst > peak/1000 {
				t.Errorf("%v Hz at %d Hz: %d samples, wrong by up to %.0f", hertz, rate, len(clip), worst)
			}
		}
	}
}

func TestWAVThroughSox(t *testing.T) {
	sox := testenv.Program(t, "sox")
	source, _ := DTMF(allKeys)
	var ours bytes.Buffer
	if err := WriteWAV(&ours, drain(source)); err != nil {
		t.Fatal(err)
	}
	for _, options := range []string{"-r 44100 -c 2 -b 16", "-r 11025 -c 1 -b 8", "-r 96000 -b 24", "-r 22075 -e float"} {
		path := filepath.Join(t.TempDir(), "keys.wav")
		cmd := exec.Command(sox, slices.Concat([]string{"-t", "wav", "-"}, strings.Fields(options), []string{path})...)
		cmd.Stdin = bytes.NewReader(ours.Bytes())
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		clip := readFile(t, path)
		if got := detect(clip); got != allKeys || clip.Duration() != 2560*time.Millisecond {
			t.Errorf("%s: read %q in %v", options, got, clip.Duration())
		}
	}
}

func readFile(t *testing.T, path string) Clip {
	t.Helper()
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return mustRead(t, file)
}

func TestClipRepeat(t *testing.T) {
	if got := drain(Clip{1, 2}.Repeat(3, 2*sampleTime)); !slices.Equal(got, []int16{1, 2, 0, 0, 1, 2, 0, 0, 1, 2}) {
		t.Errorf("played %v", got)
	}
	if got := slices.Concat(drain(Clip{}.Repeat(math.MaxInt, 0)), drain(Clip{1}.Repeat(0, 0))); len(got) > 0 {
		t.Errorf("played %v", got)
	}
}

func FuzzReadWAV(f *testing.F) {
	f.Add(riff(format(1, 2, 16, 44100), chunk("LIST", []byte("a")), chunk("data", make([]byte, 40))))
	f.Add(riff(chunk("fmt ", []byte("\x11\x00\x02\x00\x40\x1f\x00\x00\x00\x00\x00\x00\x10\x00\x04\x00")), chunk("data", make([]byte, 43))))
	f.Add(riff(format(1, 1, 8, 8000), chunk("data", []byte{1, 2, 3})))
	f.Fuzz(func(t *testing.T, file []byte) {
		clip, err := ReadWAV(bytes.NewReader(file))
		if err != nil {
			return
		}
		var again bytes.Buffer
		if err := WriteWAV(&again, clip); err != nil || !slices.Equal(mustRead(t, again.Bytes()), clip) {
			t.Errorf("the clip did not survive being written: %v", err)
		}
	})
}
