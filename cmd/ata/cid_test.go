package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/ata/ata/internal/testenv"
)

func encodeBurst(t *testing.T, flags string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "burst.wav")
	expectRun(t, exitOK, "", append(strings.Fields("cid encode "+flags), "-o", path)...)
	return path
}

func decodeFile(t *testing.T, args ...string) (found []decodedJSON) {
	t.Helper()
	for line := range strings.Lines(expectRun(t, exitOK, "", append([]string{"cid", "decode", "--json"}, args...)...)) {
		var m decodedJSON
		if err := json.Unmarshal([]byte(line), &m); err != nil {
			t.Fatal(err)
		}
		found = append(found, m)
	}
	return found
}

// throughSox returns the file that sox makes of some others.
func throughSox(t *testing.T, inputs []string, format, effects string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "sox.wav")
	args := slices.Concat([]string{"-R"}, inputs, strings.Fields(format), []string{path}, strings.Fields(effects))
	if out, err := exec.Command(testenv.Program(t, "sox"), args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

func TestCIDFlagsReachTheWire(t *testing.T) {
	t.Parallel()
	for flags, want := range map[string]string{
		"--number 0355550100":                                            `{"standard":"ntt","number":"0355550100","name":"","absent":"","at":0.1`,
		"--absent payphone --called 0355550101 --waiting":                `"called":"0355550101","waiting":true`,
		"--standard Bellcore --number 2025550143 --name DESK":            `"bellcore","number":"2025550143","name":"DESK"`,
		"--standard bellcore --number 2025550143 --sdmf --date 12312359": `"date":"12312359","sdmf":true`,
		"--standard bellcore --number 2025550143 --sdmf":                 `"sdmf":true`,
		"--standard etsi --lamp on":                                      `"lamp":"on"`,
		"--standard bt --absent private --date now":                      `"bt","number":"","name":"","absent":"private"`,
		"--standard dtmf --number 0355550100":                            `"dtmf","number":"0355550100"`,
	} {
		expectRun(t, exitOK, want, "cid", "decode", "--json", encodeBurst(t, flags))
	}
}

func TestCIDFindsEveryMessageInARecording(t *testing.T) {
	t.Parallel()
	standards := []string{"ntt", "bellcore", "etsi", "bt", "dtmf", "ntt", "ntt"}
	seizure := map[string]float64{"bellcore": 0.25, "etsi": 0.25, "bt": 0.25} // 300 bits before the marks
	var bursts []string
	var starts []float64
	length := 0.0
	for _, standard := range standards {
		path := encodeBurst(t, "--number 0355550100 --standard "+standard)
		info, _ := os.Stat(path)
		bursts, starts, length = append(bursts, path), append(starts, length+0.1+seizure[standard]), length+float64(info.Size()-44)/16000
	}
	for format, effects := range map[string]string{
		"-r 44100 -b 24":        "remix 1 1",
		"-r 11025 -e float":     "remix 1 1v-1", // the mix is silent
		"-r 16000 -e ima-adpcm": "remix 0 1",
		"-e mu-law":             "",
	} {
		found := decodeFile(t, throughSox(t, bursts, format, effects))
		if len(found) != len(standards) {
			t.Fatalf("%s: found %+v", format, found)
		}
		for i, m := range found {
			if string(m.Standard) != standards[i] || m.Number != "0355550100" || math.Abs(m.At-starts[i]) > 0.03 {
				t.Errorf("%s: got %+v, want %s at %.3f", format, m, standards[i], starts[i])
			}
		}
	}
	if found := decodeFile(t, throughSox(t, bursts, "", ""), "--standard", "dtmf"); len(found) != 1 {
		t.Errorf("DTMF alone: found %+v", found)
	}
}

func TestCIDAtTheEndOfAFile(t *testing.T) {
	t.Parallel()
	burst := encodeBurst(t, "--number 0355550100")
	wav, _ := os.ReadFile(burst)
	end := 44 + 2*int(decodeFile(t, burst)[0].End*8000)
	expectRun(t, exitOK, "ntt       0355550100\n", "cid", "decode", saveFile(t, t.TempDir(), "tight.wav", string(wav[:end+8])))
	cut := saveFile(t, t.TempDir(), "cut.wav", string(wav[:end-400]))
	expectRun(t, exitOK, "No caller ID in 0.", "cid", "decode", cut)
	if found := decodeFile(t, cut); len(found) > 0 {
		t.Errorf("found %+v", found)
	}
}

// The bubble fails the test if decode waits for the pipe to close.
func TestCIDDecodePrintsWhileItListens(t *testing.T) {
	wav := expectRun(t, exitOK, "RIFF", "cid", "encode", "--number", "0355550100", "-o", "-")
	synctest.Test(t, func(t *testing.T) {
		stdin, recorder := io.Pipe()
		defer recorder.Close()
		lines, stdout := io.Pipe()
		cmd := newCIDCommand()
		cmd.SetArgs([]string{"decode", "-"})
		cmd.SetIn(stdin)
		cmd.SetOut(stdout)
		go func() { stdout.CloseWithError(cmd.Execute()) }()
		go func() { _, _ = io.WriteString(recorder, wav) }()
		if line, err := bufio.NewReader(lines).ReadString('\n'); !strings.Contains(line, "0355550100") {
			t.Errorf("read %q, %v", line, err)
		}
	})
}

func TestCIDPlot(t *testing.T) {
	t.Parallel()
	ring := throughSox(t, []string{"-n"}, "-r 8000 -b 16", "synth 0.5 sine 20 vol 0.8")
	line := throughSox(t, []string{ring, encodeBurst(t, "--standard bellcore --number 2025550143 --name A<B"), ring}, "", "")
	path := filepath.Join(t.TempDir(), "line.svg")
	decodeFile(t, line, "--plot", path)
	svg, _ := os.ReadFile(path)
	for part, want := range map[string]int{`class="ring"`: 2, `class="burst"`: 1, ">80<": 1, ">number 2025550143<": 1, ">name A&lt;B<": 1} {
		if got := bytes.Count(svg, []byte(part)); got != want {
			t.Errorf("%s is drawn %d times, want %d", part, got, want)
		}
	}
}

func TestCIDRefusals(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"":                                   "encode or decode",
		"decode":                             "name one WAV file",
		"decode a.wav --plot a.wav":          ".svg",
		"decode a.wav --standard v23":        "ntt, bellcore",
		"encode --number 1":                  "-o FILE",
		"encode -o -":                        "--number, --absent or --lamp",
		"encode -o - --number 03-5555":       "digits",
		"encode -o - --number 1 --name DESK": "name",
		"encode -o - --number 1 --absent private": "absent",
	} {
		expectRun(t, exitUsage, want, strings.Fields("cid "+args)...)
	}
	expectRun(t, exitFailure, "call.wav: the file is MP3", "cid", "decode", saveFile(t, t.TempDir(), "call.wav", "ID3\x04"))
}
