package announce

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/media"
)

// transcribe plays a voice in simulated time and returns its words. Each phrase
// keeps its real length, but is one level that tells it from the others.
func transcribe(t *testing.T, language string, b *bulletin, eachFrame func()) string {
	const firstLevel = 2 * alertPeak
	built, err := prompts.Load(language, "")
	if err != nil {
		t.Fatal(err)
	}
	var names, words []string
	b.prompts = prompts.Set{}
	for name, clip := range built {
		b.prompts[name] = slices.Repeat(media.Clip{int16(firstLevel + len(names))}, len(clip))
		names = append(names, strings.TrimPrefix(name, "quake-"))
	}
	v, last := &voice{latest: func() *bulletin { return b }}, int16(0)
	for frame, n := new(media.Frame), media.FrameSamples; n == media.FrameSamples; time.Sleep(media.FrameTime) {
		eachFrame()
		n = v.Fill(frame[:])
		for _, x := range frame[:n] {
			if x >= firstLevel && x != last {
				word := names[x-firstLevel]
				counted := !strings.HasSuffix(strings.Join(words, " "), "intensity")
				if number, err := strconv.Atoi(word); err == nil && counted {
					if spare := time.Until(b.arrival).Seconds() - float64(number); spare < -0.15 || spare > 1 {
						t.Errorf("%d was said with %v left", number, time.Until(b.arrival))
					}
				}
				words = append(words, word)
			}
			last = x
		}
	}
	return strings.Join(words, " ")
}

func TestWhatIsSaid(t *testing.T) {
	const strong = "drill warning intensity 5 upper or-more"
	for _, c := range []struct {
		bulletin
		seconds time.Duration
		want    string
	}{
		{bulletin{class: quake.Class4}, 25, "warning intensity 4 20 seconds warning intensity 4 10 9 8 7 6 5 4 3 2 1 protect warning intensity 4 protect"},
		{bulletin{class: quake.Class5Upper, orMore: true, drill: true}, -3, strong + " strong protect " + strong + " strong protect"},
		{bulletin{class: quake.Class7, cancelled: true}, 25, "cancelled cancelled"},
	} {
		for _, language := range []string{"ja", "en"} {
			synctest.Test(t, func(t *testing.T) {
				c.edition, c.arrival = 1, time.Now().Add(c.seconds*time.Second)
				got := transcribe(t, language, &c.bulletin, func() {})
				// The shorter Japanese headline fits twice between two numbers.
				if got = strings.Replace(got, "4 warning intensity 4", "4", 1); got != c.want {
					t.Errorf("%s:\n got %s\nwant %s", language, got, c.want)
				}
			})
		}
	}
}

func TestANewEditionCutsTheCountdownShort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &bulletin{edition: 1, class: quake.Class4, arrival: time.Now().Add(15 * time.Second)}
		got := transcribe(t, "en", b, func() {
			if time.Until(b.arrival) < 9200*time.Millisecond {
				b.edition, b.cancelled = 2, true
			}
		})
		if want := "warning intensity 4 10 9 cancelled cancelled"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}
