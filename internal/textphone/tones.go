package textphone

import (
	"math"
	"slices"

	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// What a listener can hear, beside the region's tones.
const (
	silence = "silence"
	sound   = "sound"
)

const (
	framesASecond = media.SampleRate / media.FrameSamples
	// A pattern is measured at several offsets in each frame, since a tone may
	// start anywhere in one.
	offsets       = 4
	patternFrames = 12 * framesASecond

	quietLevel     = 35.0 // dB over one PCM step, about -49 dBm0
	levelTolerance = 3.0  // dB
	pitchTolerance = 12.0 // Hz

	// These count frames.
	shortestTone  = 15
	clearLead     = 5  // over every other tone
	longestTie    = 60 // of unbroken sound, after which the commoner tone is named
	shortestSound = 10
	longestPause  = 75 // within speech
)

// tones lists the commoner tones first.
var tones = [...]struct {
	name string
	tone ringcadence.Tone
}{
	{"dial", ringcadence.Dial}, {"ringback", ringcadence.Ringback}, {"busy", ringcadence.Busy},
	{"congestion", ringcadence.Congestion}, {"call-waiting", ringcadence.CallWaiting},
	{"waiting", ringcadence.Waiting}, {"howler", ringcadence.Howler},
}

// timbre describes 20 ms of audio.
type timbre struct {
	level, pitch float64
	broken       bool // partly silent, so the pitch means little
}

func (t timbre) quiet() bool { return t.level == quietLevel }

// measure finds the pitch from x[n-1] + x[n+1] = 2 cos(ω) x[n], which is exact
// for a sine and gives a mean for a chord.
func measure(x []int16) timbre {
	var energy, neighbours float64
	zeros := 0
	for n := 1; n < len(x)-1; n++ {
		energy += float64(x[n]) * float64(x[n])
		neighbours += float64(x[n]) * (float64(x[n-1]) + float64(x[n+1]))
		if x[n] == 0 && x[n-1] == 0 {
			zeros++
		}
	}
	cosine := max(-1, min(1, neighbours/(2*energy+1)))
	return timbre{
		level:  max(quietLevel, 10*math.Log10(energy/float64(len(x)))),
		pitch:  math.Acos(cosine) * media.SampleRate / (2 * math.Pi),
		broken: zeros > 4,
	}
}

// span holds the timbres that can lie between two neighbours in a pattern.
type span struct{ softest, loudest, lowest, highest float64 }

func between(a, b timbre) span {
	s := span{min(a.level, b.level) - levelTolerance, max(a.level, b.level) + levelTolerance, 0, media.SampleRate}
	if !a.broken && !b.broken {
		s.lowest, s.highest = min(a.pitch, b.pitch)-pitchTolerance, max(a.pitch, b.pitch)+pitchTolerance
	}
	return s
}

func (s *span) holds(t timbre) bool {
	return t.level >= s.softest && t.level <= s.loudest && t.pitch >= s.lowest && t.pitch <= s.highest
}

// pattern follows one tone from every possible starting point at once.
type pattern struct {
	spans []span
	runs  []int // frames matched in a row, ending at each span
}

func newPattern(tone media.Source) pattern {
	const hop = media.FrameSamples / offsets
	audio := make([]int16, (patternFrames+1)*media.FrameSamples)
	tone.Fill(audio[media.FrameSamples:])
	p := pattern{spans: make([]span, patternFrames*offsets), runs: make([]int, patternFrames*offsets)}
	last := measure(audio[:media.FrameSamples])
	for i := range p.spans {
		next := measure(audio[(i+1)*hop:][:media.FrameSamples])
		p.spans[i], last = between(last, next), next
	}
	return p
}

// follow takes the next frame, and returns the longest run that it extends.
func (p pattern) follow(t timbre) (longest int) {
	copy(p.runs[offsets:], p.runs)
	clear(p.runs[:offsets])
	for i, run := range p.runs {
		if (run > 0 || !t.quiet()) && p.spans[i].holds(t) {
			p.runs[i], longest = run+1, max(longest, run+1)
		} else {
			p.runs[i] = 0
		}
	}
	return longest
}

// listener names what is on the line by comparing it with the region's own
// tones, so that a new region needs nothing here.
type listener struct {
	patterns      [len(tones)]pattern
	runs          [len(tones)]int
	hearing       string
	tone          int // the index of hearing in tones, or -1
	strange       int // frames of sound that no tone explains
	pause, steady int // frames since the last sound, and since the last silence
}

func newListener(region *ringcadence.Region) *listener {
	l := &listener{hearing: silence, tone: -1}
	for i, t := range tones {
		l.patterns[i] = newPattern(region.Tone(t.tone))
	}
	return l
}

func (l *listener) reset() {
	*l = listener{patterns: l.patterns, hearing: silence, tone: -1}
	for _, p := range l.patterns {
		clear(p.runs)
	}
}

// hear takes a frame and returns the name of a tone, sound or silence.
func (l *listener) hear(f *media.Frame) string {
	t, best := measure(f[:]), 0
	ended := false
	for i, p := range l.patterns {
		run := p.follow(t)
		ended = ended || i == l.tone && run < shortestTone
		if l.runs[i] = run; run > l.runs[best]+clearLead {
			best = i
		}
	}
	if ended {
		l.tone = -1
	}
	if t.quiet() {
		l.pause, l.steady = l.pause+1, 0
		if l.tone < 0 && (l.hearing != sound || l.pause > longestPause) && l.pause > 1 {
			l.hearing, l.strange = silence, 0
		}
		return l.hearing
	}
	// A tone is named only while it sounds: a dial tone that stops is not busy.
	l.pause, l.steady = 0, l.steady+1
	switch {
	case min(l.runs[best], l.steady) >= longestTie || l.runs[best] >= shortestTone && l.leads(best):
		l.tone, l.hearing, l.strange = best, tones[best].name, 0
	case l.tone < 0 && l.runs[best] < clearLead:
		if l.strange++; l.strange >= shortestSound {
			l.hearing = sound
		}
	}
	return l.hearing
}

func (l *listener) leads(best int) bool {
	for i, run := range l.runs {
		if run+clearLead >= l.runs[best] && !l.same(i, best) {
			return false
		}
	}
	return true
}

// hears reports whether what is on the line goes by this name. In some regions
// two tones, such as busy and congestion, are the same sound.
func (l *listener) hears(name string) bool {
	for i, t := range tones {
		if t.name == name && l.tone >= 0 {
			return l.same(i, l.tone)
		}
	}
	return l.hearing == name
}

func (l *listener) same(a, b int) bool {
	return a == b || slices.Equal(l.patterns[a].spans, l.patterns[b].spans)
}
