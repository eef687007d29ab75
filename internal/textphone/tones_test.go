package textphone

import (
	"math"
	"slices"
	"testing"

	"github.com/zaf/g711"

	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// listen returns each change in what l hears of audio that has been through G.711.
func listen(l *listener, audio []int16) (heard []string) {
	last := l.hearing
	for chunk := range slices.Chunk(audio, media.FrameSamples) {
		var f media.Frame
		for i, sample := range chunk {
			f[i] = g711.DecodeUlawFrame(g711.EncodeUlawFrame(sample))
		}
		if now := l.hear(&f); now != last {
			heard, last = append(heard, now), now
		}
	}
	return heard
}

func TestEveryToneIsNamedOnceAndRightly(t *testing.T) {
	t.Parallel()
	for _, name := range ringcadence.Names() {
		region, _ := ringcadence.Lookup(name)
		l := newListener(region)
		for i, tone := range tones {
			l.reset()
			audio := make([]int16, 14*media.SampleRate)
			region.Tone(tone.tone).Fill(audio[23*i:])
			heard := listen(l, audio)
			if len(heard) > 1 && tone.name == "howler" && heard[0] == "dial" {
				heard = heard[1:] // some howlers begin as dial tone
			}
			if len(heard) != 1 || !l.hears(tone.name) || tone.name != "dial" && l.hears("dial") {
				t.Errorf("%s %s: heard %q", name, tone.name, heard)
			}
		}
	}
}

func TestACallFromDialToneToBusy(t *testing.T) {
	t.Parallel()
	region, _ := ringcadence.Lookup("jp")
	var audio []int16
	add := func(tone ringcadence.Tone, seconds int) []int16 {
		audio = append(audio, make([]int16, seconds*media.SampleRate)...)
		part := audio[len(audio)-seconds*media.SampleRate:]
		region.Tone(tone).Fill(part)
		return part
	}
	add(ringcadence.Dial, 2)
	add(ringcadence.Silence, 2)
	add(ringcadence.Ringback, 4)
	glide := add(ringcadence.Silence, 2)
	for i := range glide { // through 400 Hz at the tones' level
		glide[i] = int16(2500 * math.Sin(float64(i)*(0.1+float64(i)/40000)))
	}
	add(ringcadence.Busy, 3)
	want := []string{"dial", silence, "ringback", sound, "busy"}
	if got := listen(newListener(region), audio); !slices.Equal(got, want) {
		t.Errorf("heard %q, want %q", got, want)
	}
}
