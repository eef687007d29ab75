package phoneport

import (
	"bytes"
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
)

const peerDate, peerNumber = "12210930", "5551234567"

// spandspForms pairs our messages with spandsp's view of them.
var spandspForms = []struct {
	ours     fsk.Message
	theirs   spandsp.Message
	readOnly bool // we never send this form
}{
	{ours: fsk.Message{Standard: fsk.NTT, Number: peerNumber, Called: "1234"}, theirs: spandsp.Message{Type: 0x40, Number: peerNumber, Called: "1234"}},
	{ours: fsk.Message{Standard: fsk.NTT, Number: peerNumber, Waiting: true}, theirs: spandsp.Message{Type: 0x41, Number: peerNumber}},

	{ours: fsk.Message{Standard: fsk.Bellcore, Date: peerDate, Number: peerNumber, Name: "ALICE"}, theirs: spandsp.Message{Type: 0x80, Date: peerDate, Number: peerNumber, Name: "ALICE"}},
	{ours: fsk.Message{Standard: fsk.Bellcore, Number: peerNumber, Waiting: true}, theirs: spandsp.Message{Type: 0x80, Number: peerNumber}},
	{ours: fsk.Message{Standard: fsk.Bellcore, Date: peerDate, Absent: fsk.Private}, theirs: spandsp.Message{Type: 0x80, Date: peerDate, Absent: "P"}},
	{ours: fsk.Message{Standard: fsk.Bellcore, Date: peerDate, Number: peerNumber, Short: true}, theirs: spandsp.Message{Type: 0x04, Body: peerDate + peerNumber}},
	{ours: fsk.Message{Standard: fsk.Bellcore, Date: peerDate, Absent: fsk.Unavailable, Short: true}, theirs: spandsp.Message{Type: 0x04, Body: peerDate + "O"}},
	{ours: fsk.Message{Standard: fsk.Bellcore, Lamp: fsk.LampOn}, theirs: spandsp.Message{Type: 0x82, Lamp: "\xff"}},
	{ours: fsk.Message{Standard: fsk.Bellcore, Lamp: fsk.LampOff, Short: true}, theirs: spandsp.Message{Type: 0x06, Body: "ooo"}},

	{ours: fsk.Message{Standard: fsk.ETSI, Date: peerDate, Number: peerNumber, Called: "12", Name: "Anna"}, theirs: spandsp.Message{Type: 0x80, Date: peerDate, Number: peerNumber, Called: "12", Name: "Anna"}},
	{ours: fsk.Message{Standard: fsk.ETSI, Lamp: fsk.LampOff}, theirs: spandsp.Message{Type: 0x82, Lamp: "\x00"}},
	{ours: fsk.Message{Standard: fsk.BT, Date: peerDate, Number: peerNumber}, theirs: spandsp.Message{Type: 0x80, Other: "\x01", Date: peerDate, Number: peerNumber}},
	{ours: fsk.Message{Standard: fsk.BT, Lamp: fsk.LampOn}, theirs: spandsp.Message{Type: 0x82, Other: "\x81", Lamp: "\xff"}},

	{ours: fsk.Message{Standard: fsk.DTMF, Number: peerNumber}, theirs: spandsp.Message{Type: 'C', Number: peerNumber}},
	{ours: fsk.Message{Standard: fsk.DTMF, Absent: fsk.Private}, theirs: spandsp.Message{Type: 'C', Absent: "10"}},
	{ours: fsk.Message{Standard: fsk.DTMF, Number: peerNumber}, theirs: spandsp.Message{Type: 'C', Number: peerNumber, Other: "12"}, readOnly: true},
	{ours: fsk.Message{Standard: fsk.DTMF, Number: peerNumber}, theirs: spandsp.Message{Type: '#', Number: peerNumber}, readOnly: true},
	{ours: fsk.Message{Standard: fsk.DTMF, Absent: fsk.Private}, theirs: spandsp.Message{Type: '#', Other: "1"}, readOnly: true},
}

func TestSpandspReadsEveryStandard(t *testing.T) {
	t.Parallel()
	for _, form := range spandspForms {
		if form.readOnly {
			continue
		}
		got := spandsp.ReadCallerID(t, string(form.ours.Standard), soundOf(t, form.ours))
		for i := range got {
			got[i].Bytes = nil
		}
		if !reflect.DeepEqual(got, []spandsp.Message{form.theirs}) {
			t.Errorf("sent %+v, spandsp read %+v", form.ours, got)
		}
	}
}

func TestWeReadEveryStandardFromSpandsp(t *testing.T) {
	t.Parallel()
	for _, form := range spandspForms {
		want := form.ours
		want.Waiting = want.Waiting && want.Standard == fsk.NTT
		audio := spandsp.WriteCallerID(t, string(want.Standard), form.theirs)
		if got := NewReader().Read(append(audio, make([]int16, media.FrameSamples)...)); len(got) != 1 || got[0].Message != want {
			t.Errorf("spandsp sent %+v, we read %+v", form.theirs, got)
		}
	}
}

var (
	longForm  = fsk.Message{Standard: fsk.Bellcore, Date: peerDate, Number: peerNumber, Name: "ALICE"}
	shortForm = fsk.Message{Standard: fsk.Bellcore, Date: peerDate, Number: peerNumber, Short: true}
)

func runPeer(t *testing.T, input []byte, program string, args ...string) []byte {
	t.Helper()
	var complaint bytes.Buffer
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &complaint
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &complaint)
	}
	return out
}

func TestMinimodemReadsOurBellcore(t *testing.T) {
	t.Parallel()
	for m, lines := range map[fsk.Message][]string{
		longForm:  {"CALLER-ID", "12/21 09:30", "555-123-4567", "ALICE"},
		shortForm: {"CALLER-ID", "12/21 09:30", "555-123-4567"},
	} {
		var wav bytes.Buffer
		path := filepath.Join(t.TempDir(), "burst.wav")
		if err := media.WriteWAV(&wav, slices.Concat(make([]int16, 800), soundOf(t, m))); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, wav.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		out := string(runPeer(t, nil, "minimodem", "--rx", "--quiet", "--file", path, "callerid"))
		for _, want := range lines {
			if !strings.Contains(out, want) {
				t.Errorf("%+v: no %q in %q", m, want, out)
			}
		}
	}
}

func TestMultimonReadsOurBellcoreAndETSI(t *testing.T) {
	t.Parallel()
	for _, standard := range []fsk.Standard{fsk.Bellcore, fsk.ETSI} {
		m := longForm
		m.Standard = standard
		raw, err := binary.Append(nil, binary.NativeEndian, soundOf(t, m))
		if err != nil {
			t.Fatal(err)
		}
		raw = runPeer(t, raw, "sox", "-R", "-t", "s16", "-r", "8000", "-c", "1", "-", "-t", "s16", "-r", "22050", "-")
		out := string(runPeer(t, raw, "multimon-ng", "-q", "-t", "raw", "-a", "CLIPFSK", "-"))
		for _, want := range []string{"DATE=" + peerDate, "CID=" + peerNumber, "CNT=ALICE"} {
			if !strings.Contains(out, want) {
				t.Errorf("%s: no %q in %q", standard, want, out)
			}
		}
	}
}
