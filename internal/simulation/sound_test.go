package simulation

import (
	"bytes"
	"math"
	"math/cmplx"
	"slices"
	"sync"
	"time"

	"github.com/zaf/g711"

	"github.com/ata/ata/media"
)

// A sound is a tone that only one source makes. All are multiples of 100 Hz, so
// each can be told from any mixture of them, and lie above the telephone's own tones.
type sound int

const (
	// A phone's handset has one sound, and the room around it another.
	redHandset sound = iota
	hallHandset
	deskHandset
	flatHandset
	officeHandset
	redRoom
	hallRoom
	deskRoom
	flatRoom
	officeRoom
	buttonMessage
	pendantMessage
	smokeMessage
	doorMessage
	flatMessage
	farVoice
	soundCount
)

const (
	soundLevel  = 2500
	soundPeriod = media.SampleRate / 100
	// steadyFrames in a row of one level and phase are a sound, and not speech or a click.
	steadyFrames = 3
)

var (
	soundFrames   [soundCount]media.Frame
	soundPayloads [soundCount][]byte
	soundWaves    [soundCount][soundPeriod]complex128
)

func init() {
	for s := range soundCount {
		for i := range soundFrames[s] {
			wave := cmplx.Rect(1, 2*math.Pi*float64(2300+100*s)*float64(i)/media.SampleRate)
			soundWaves[s][i%soundPeriod], soundFrames[s][i] = wave, int16(soundLevel*real(wave))
			soundPayloads[s] = append(soundPayloads[s], g711.EncodeUlawFrame(soundFrames[s][i]))
		}
	}
}

func (s sound) room() sound { return s + redRoom }

// sounds is a set.
type sounds uint32

func (set sounds) has(s sound) bool { return set&(1<<s) != 0 }

// hearing is what one frame held.
type hearing struct {
	at time.Time
	sounds
}

// ear picks the sounds out of audio. Any goroutine may feed it.
type ear struct {
	mu      sync.Mutex
	payload []byte
	frame   media.Frame
	levels  [soundCount]complex128
	steady  [soundCount]int
	heard   []hearing
}

func (e *ear) hearPCMU(payload []byte) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !bytes.Equal(payload, e.payload) {
		e.payload = append(e.payload[:0], payload...)
		for i, code := range payload {
			e.frame[i] = g711.DecodeUlawFrame(code)
		}
		e.measure()
	}
	e.count()
}

func (e *ear) hear(f *media.Frame) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if *f != e.frame {
		e.frame = *f
		e.measure()
	}
	e.count()
}

func (e *ear) measure() {
	// A sixth difference keeps the sounds, and leaves too little of dial tone and
	// the like to be worth the transform.
	f, treble := &e.frame, 0
	for i := 6; i < soundPeriod; i++ {
		d := int(f[i]) + int(f[i-6]) - 6*(int(f[i-1])+int(f[i-5])) + 15*(int(f[i-2])+int(f[i-4])) - 20*int(f[i-3])
		treble = max(treble, d)
	}
	if treble < 4*soundLevel {
		e.levels = [soundCount]complex128{}
		return
	}
	var folded [soundPeriod]float64
	for i := range folded {
		folded[i] = (float64(f[i]) + float64(f[i+soundPeriod])) / soundPeriod
	}
	for s := range soundCount {
		var re, im float64
		for i, wave := range &soundWaves[s] {
			re, im = re+folded[i]*real(wave), im+folded[i]*imag(wave)
		}
		level := complex(re, im)
		if power(level-e.levels[s]) > power(level)/25 {
			e.steady[s] = 0
		}
		e.levels[s] = level
	}
}

func power(level complex128) float64 { return real(level)*real(level) + imag(level)*imag(level) }

func (e *ear) count() {
	var set sounds
	for s := range soundCount {
		e.steady[s]++
		if power(e.levels[s]) < soundLevel*soundLevel/9 {
			e.steady[s] = 0
		}
		if e.steady[s] >= steadyFrames {
			set |= 1 << s
		}
	}
	if set != 0 {
		e.heard = append(e.heard, hearing{time.Now(), set})
	}
}

// take returns what has been heard since it was last called.
func (e *ear) take() []hearing {
	e.mu.Lock()
	defer e.mu.Unlock()
	heard := slices.Clone(e.heard)
	e.heard = e.heard[:0]
	return heard
}

// Every source sounds in bursts, as a frame costs as much as a SIP message.
const (
	burstTime = 7 * media.FrameTime
	burstGap  = 500 * time.Millisecond
)

// chorus says when the handsets, rooms and far ends make their sounds.
type chorus struct {
	until, next time.Time
}

// sing starts a burst now, for a moment at which something may be connected only briefly.
func (w *world) sing() {
	c := &w.chorus
	c.until = time.Now().Add(burstTime)
	c.next = c.until.Add(burstGap)
	time.AfterFunc(burstTime+burstGap, func() { w.Post(func() {}) })
}

func (w *world) singing() bool { return time.Now().Before(w.chorus.until) }

// conduct keeps the bursts coming for as long as anybody could hear one.
func (w *world) conduct(bool) (busy bool) {
	audience := slices.ContainsFunc(w.centre.calls, (*farCall).reachable) || len(w.desk.Calls) > 0 || w.paging
	if audience && !time.Now().Before(w.chorus.next) {
		w.sing()
	}
	return w.singing()
}
