package ringcadence

import (
	"slices"
	"strconv"
)

// Tone names a call-progress tone by what it tells the listener.
type Tone uint8

// The tones that every region has.
const (
	Silence Tone = iota
	Dial
	Ringback
	Busy
	Congestion
	CallWaiting
	Waiting // a soft pip every 5 s: the line is alive and a callback is expected
	Howler
	Warning // a call was ended to free its channel for an emergency
	toneCount
)

func (t Tone) String() string {
	if t >= toneCount {
		return "tone " + strconv.Itoa(int(t))
	}
	return [...]string{"silence", "dial", "ringback", "busy", "congestion", "call waiting", "waiting", "howler", "warning"}[t]
}

// plan is a tone as the region table writes it: intro once, then loop for ever.
type plan struct{ intro, loop []step }

type step struct {
	milliseconds int
	wave         wave
}

func pause(milliseconds int) step { return step{milliseconds: milliseconds} }

// score is a plan with its waves rendered.
type score struct {
	notes  []note
	repeat int // the note that follows the last
}

type note struct {
	table   []int16
	samples int
}

func (p plan) render() score {
	if len(p.loop) == 0 {
		p.loop = []step{pause(1000)}
	}
	s := score{repeat: len(p.intro)}
	for _, st := range slices.Concat(p.intro, p.loop) {
		s.notes = append(s.notes, note{st.wave.table(), st.milliseconds * ms})
	}
	return s
}

// Generator plays one tone without end. Get one from [Region.Tone].
type Generator struct {
	table []int16 // of the present note
	phase int     // position in the first half of table
	left  int     // samples until the next note
	next  int
	score *score
}

// Tone starts a tone from its beginning. An unknown tone is silence.
func (r *Region) Tone(t Tone) *Generator {
	r.render.Do(func() {
		for i, p := range r.plans {
			r.scores[i] = p.render()
		}
	})
	if t >= toneCount {
		t = Silence
	}
	return &Generator{score: &r.scores[t]}
}

// Fill writes the next len(dst) samples and returns that number. It allocates
// nothing.
func (g *Generator) Fill(dst []int16) int {
	for rest := dst; len(rest) > 0; {
		if g.left == 0 {
			g.startNote()
		}
		n := min(len(rest), g.left)
		if g.table == nil {
			clear(rest[:n])
		} else {
			half := len(g.table) / 2
			n = min(n, half)
			copy(rest[:n], g.table[g.phase:])
			if g.phase += n; g.phase >= half {
				g.phase -= half
			}
		}
		g.left -= n
		rest = rest[n:]
	}
	return len(dst)
}

func (g *Generator) startNote() {
	n := g.score.notes[g.next]
	g.table, g.phase, g.left = n.table, 0, n.samples
	if g.next++; g.next == len(g.score.notes) {
		g.next = g.score.repeat
	}
}
