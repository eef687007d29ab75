package phoneport

import (
	"slices"
	"testing"

	"github.com/zaf/g711"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/media"
)

func recite(t *testing.T, id fsk.Message) []int16 {
	t.Helper()
	audio := make([]int16, 10*media.SampleRate)
	n := NewRecital(japan(t), id).Fill(audio)
	if n == len(audio) {
		t.Fatal("the recital is not over after 10 s")
	}
	return audio[:n]
}

func TestRecitalCarriesTheNumberThroughG711(t *testing.T) {
	id := fsk.Message{Standard: fsk.NTT, Number: "0355550100"}
	for name, carry := range map[string]func(int16) int16{
		"linear": func(s int16) int16 { return s },
		"PCMU":   func(s int16) int16 { return g711.DecodeUlawFrame(g711.EncodeUlawFrame(s)) },
		"PCMA":   func(s int16) int16 { return g711.DecodeAlawFrame(g711.EncodeAlawFrame(s)) },
	} {
		t.Run(name, func(t *testing.T) {
			audio := recite(t, id)
			for i, s := range audio {
				audio[i] = carry(s)
			}
			if got := fsk.NewDecoder().Decode(audio); len(got) != 1 || got[0].Message != id {
				t.Errorf("we read %+v", got)
			}
			if got := spandsp.ReadCallerID(t, "ntt", audio); len(got) != 1 || got[0].Number != id.Number {
				t.Errorf("spandsp read %+v", got)
			}
		})
	}
}

func TestRecitalOfANameSaysUnavailable(t *testing.T) {
	got := fsk.NewDecoder().Decode(recite(t, fsk.Message{Standard: fsk.NTT, Number: "desk"}))
	if len(got) != 1 || got[0].Absent != fsk.Unavailable {
		t.Errorf("we read %+v", got)
	}
}

func TestRecitalIsClickCARModemAndOneCycleOfIR(t *testing.T) {
	audio := recite(t, fsk.Message{Standard: fsk.NTT, Absent: fsk.Private})
	var parts []string
	frames := map[string]int{}
	for frame := range slices.Chunk(audio, media.FrameSamples) {
		part := "pause"
		switch {
		case len(parts) == 0 && slices.Max(frame) > 8000:
			part = "click"
		case audiocheck.Peak(frame, ringCarrierHz) > 400:
			part = "ring"
		case slices.Max(frame) > 2000:
			part = "modem"
		}
		if len(parts) == 0 || parts[len(parts)-1] != part {
			parts, frames[part] = append(parts, part), 0
		}
		frames[part]++
	}
	if want := []string{"click", "pause", "ring", "pause", "modem", "pause", "ring", "pause"}; !slices.Equal(parts, want) {
		t.Fatalf("heard %v, want %v", parts, want)
	}
	if on, off := frames["ring"], frames["pause"]; on < 49 || on > 51 || off < 99 || off > 101 {
		t.Errorf("IR is %d frames on and %d off, want 1 s and 2 s", on, off)
	}
	t.Logf("%v in all", media.Clip(audio).Duration())
}
