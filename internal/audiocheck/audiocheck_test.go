package audiocheck

import (
	"math/rand/v2"
	"testing"

	"github.com/ata/ata/media"
)

func record(frames int, sources ...media.Source) *Recorder {
	r := new(Recorder)
	for range frames {
		var mix, one media.Frame
		for _, s := range sources {
			s.Fill(one[:])
			for i := range mix {
				mix[i] += one[i]
			}
		}
		r.WriteFrame(&mix)
	}
	return r
}

type noise struct{ *rand.Rand }

func (n noise) Fill(dst []int16) int {
	for i := range dst {
		dst[i] = int16(n.IntN(40000) - 20000)
	}
	return len(dst)
}

func TestOnlyTheToneItselfIsHeard(t *testing.T) {
	for name, c := range map[string]struct {
		heard *Recorder
		want  bool
	}{
		"alone":        {record(5, Tone(1000)), true},
		"among others": {record(5, Tone(400), Tone(1000), Tone(1900)), true},
		"too short":    {record(4, Tone(1000)), false},
		"another tone": {record(50, Tone(1075)), false},
		"silence":      {record(50), false},
		"loud noise":   {record(500, noise{rand.New(rand.NewPCG(1, 2))}), false},
	} {
		if got := c.heard.Heard(1000); got != c.want {
			t.Errorf("%s: heard %v", name, got)
		}
	}
}
