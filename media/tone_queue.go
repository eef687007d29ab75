package media

import (
	"slices"
	"strings"
)

// overhang is how far a tone runs past the length last reported for it, while
// its end is awaited. It bridges late packets, and ends a key whose end is lost.
const overhang = 6 * FrameSamples

// toneQueue plays keys one after another, each as one tone and a pause.
type toneQueue struct {
	waiting     []tone // the first is playing
	lastID      uint64
	played      uint32 // samples of the first tone
	paused      uint32 // samples of the pause after it
	row, column oscillator
}

type tone struct {
	id      uint64
	key     byte
	samples uint32
	open    bool // it may yet grow
}

func (q *toneQueue) busy() bool { return len(q.waiting) > 0 }

// push returns an id for extend, or 0 if the queue is full.
func (q *toneQueue) push(key byte, samples uint32, open bool) (id uint64) {
	if len(q.waiting) == maxKeysToDial {
		return 0
	}
	if q.busy() {
		q.waiting[len(q.waiting)-1].open = false
	}
	q.lastID++
	q.waiting = append(q.waiting, tone{q.lastID, key, samples, open})
	return q.lastID
}

func (q *toneQueue) extend(id uint64, samples uint32, end bool) {
	if !q.busy() {
		return
	}
	if t := &q.waiting[len(q.waiting)-1]; t.id == id && t.open {
		t.samples, t.open = max(t.samples, samples), !end
	}
}

func (q *toneQueue) fill(f *Frame) {
	for i := range f {
		f[i] = q.next()
	}
}

func (q *toneQueue) next() int16 {
	if !q.busy() {
		return 0
	}
	t := &q.waiting[0]
	if q.played == 0 {
		q.row, q.column = keyOscillators(t.key)
	}
	if q.paused == 0 && q.played < t.length() {
		q.played++
		return int16(q.row.next() + q.column.next())
	}
	if q.paused++; q.paused == minPauseSamples {
		q.waiting, q.played, q.paused = slices.Delete(q.waiting, 0, 1), 0, 0
	}
	return 0
}

func (t *tone) length() uint32 {
	if t.open {
		return t.samples + overhang
	}
	return max(t.samples, minKeySamples)
}

func keyOscillators(key byte) (row, column oscillator) {
	i := strings.IndexByte(keypad, key)
	return newOscillator(dtmfHertz[i/groupSize], rowLevel), newOscillator(dtmfHertz[groupSize+i%groupSize], columnLevel)
}
