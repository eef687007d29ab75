package phoneport

import (
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
)

// wholeSound plays a source, and adds a pause.
func wholeSound(t testing.TB, source media.Source, err error) []int16 {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	samples := make([]int16, 8*media.SampleRate)
	return samples[:source.Fill(samples)+media.SampleRate/10]
}

func soundOf(t testing.TB, m fsk.Message) []int16 {
	t.Helper()
	source, err := Sound(m)
	return wholeSound(t, source, err)
}

func soundOfKeys(t testing.TB, keys string) []int16 {
	t.Helper()
	source, err := media.DTMF(keys)
	return wholeSound(t, source, err)
}

func TestReaderTellsTheStandardsApartInOneStream(t *testing.T) {
	t.Parallel()
	var stream []int16
	var want []fsk.Decoded
	for _, s := range slices.Backward(fsk.Standards()) {
		for _, m := range []fsk.Message{
			{Standard: s, Number: strings.Repeat("90", 10), Name: strings.Repeat("N", 50), Called: "1234", Date: "12210930"},
			{Standard: s, Absent: fsk.Private},
			{Standard: s, Lamp: fsk.LampOn},
		} {
			start := int64(len(stream))
			stream = append(stream, soundOf(t, m.Fit())...)
			want = append(want, fsk.Decoded{Message: m.Fit(), Start: start, End: int64(len(stream))})
		}
	}
	for _, size := range []int{37, media.FrameSamples, len(stream)} {
		var got []fsk.Decoded
		r := NewReader()
		for piece := range slices.Chunk(stream, size) {
			got = append(got, r.Read(piece)...)
		}
		if !slices.EqualFunc(got, want, func(g, w fsk.Decoded) bool {
			return g.Message == w.Message && g.Start >= w.Start-80 && g.Start < g.End && g.End <= w.End
		}) {
			t.Errorf("pieces of %d:\n got %+v\nwant %+v", size, got, want)
		}
	}
}

func TestReaderIgnoresStandardsThatWereNotAskedFor(t *testing.T) {
	t.Parallel()
	for sent, wanted := range map[fsk.Standard]fsk.Standard{fsk.DTMF: fsk.NTT, fsk.NTT: fsk.DTMF} {
		if got := NewReader(wanted).Read(soundOf(t, fsk.Message{Standard: sent, Number: "123"})); got != nil {
			t.Errorf("a reader for %s read %+v", wanted, got)
		}
	}
}

func TestDTMFThatLostAKeyIsNotAWrongNumber(t *testing.T) {
	t.Parallel()
	const keys, cycle = "A0301234D567C", 160 * media.SampleRate / 1000
	for lost := range len(keys) {
		audio := soundOfKeys(t, keys)
		clear(audio[lost*cycle:][:cycle])
		got := NewReader(fsk.DTMF).Read(slices.Concat(audio, make([]int16, keyedPause), soundOfKeys(t, keys)))
		if len(got) != 1 || got[0].Number != "0301234" || got[0].Start < int64(len(audio)) {
			t.Errorf("without key %d, and then whole: read %+v", lost, got)
		}
	}
}

func TestDiallingIsNotCallerID(t *testing.T) {
	t.Parallel()
	if got := NewReader().Read(soundOfKeys(t, "0301234567#*67#D")); got != nil {
		t.Errorf("read %+v", got)
	}
}

func TestSoundRefusesWhatCannotBeSent(t *testing.T) {
	t.Parallel()
	for _, s := range append(fsk.Standards(), "morse") {
		if source, err := Sound(fsk.Message{Standard: s, Number: "12C"}); err == nil || source != nil {
			t.Errorf("%s: got %v, %v", s, source, err)
		}
	}
}
