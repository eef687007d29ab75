package contactid

import (
	"math"

	"github.com/ata/ata/media"
)

// Times are counts of samples.
const ms = media.SampleRate / 1000

// pitch is one of the receiver's two tones, in hertz, or 0 for anything else.
type pitch int

const (
	low  pitch = 1400
	high pitch = 2300
)

const (
	block     = 10 * ms
	tolerance = 0.05
	purity    = 0.7 // more than either tone of a DTMF key has, so an echo is no tone
	quietest  = 90  // rms, about -45 dBm0

	// A tone outlasts a lost packet. One of 40 ms is bridged too.
	longestDropout = 50 * ms
	// The handshake's three parts are nominally 100 ms each.
	shortestPart, longestPart = 50 * ms, 200 * ms
	shortestKissOff           = 400 * ms
)

// listener finds the handshake and the kiss-off in a receiver's audio.
type listener struct {
	now       int
	tone      burst // the one sounding, if any
	previous  burst
	handshake bool // one has ended
}

// burst is a stretch of one tone.
type burst struct {
	pitch      pitch
	start, end int
}

func (b burst) length() int { return b.end - b.start }

func (b burst) isHandshakePart(p pitch) bool {
	return b.pitch == p && b.length() >= shortestPart && b.length() <= longestPart
}

func (b burst) isKissOff() bool { return b.pitch == low && b.length() >= shortestKissOff }

func (l *listener) hear(f *media.Frame) {
	for i := 0; i < len(f); i += block {
		l.step(pitchOf(f[i : i+block]))
	}
}

func (l *listener) step(p pitch) {
	l.now += block
	switch {
	case p != 0 && p == l.tone.pitch:
		l.tone.end = l.now
	case p != 0:
		l.endTone()
		l.tone = burst{p, l.now - block, l.now}
	case l.now-l.tone.end > longestDropout:
		l.endTone()
	}
}

func (l *listener) endTone() {
	if l.tone.length() >= shortestPart {
		if l.previous.isHandshakePart(low) && l.tone.isHandshakePart(high) && l.tone.start-l.previous.end <= longestPart {
			l.handshake = true
		}
		l.previous = l.tone
	}
	l.tone = burst{}
}

func pitchOf(samples []int16) pitch {
	var energy float64
	for _, x := range samples {
		energy += float64(x) * float64(x)
	}
	if energy < quietest*quietest*block {
		return 0
	}
	const probes = 3 // on each side of the nominal frequency
	for _, p := range [...]pitch{low, high} {
		for i := -probes; i <= probes; i++ {
			if energyAt(samples, float64(p)*(1+tolerance*float64(i)/probes)) >= purity*energy {
				return p
			}
		}
	}
	return 0
}

// energyAt is Goertzel's algorithm.
func energyAt(samples []int16, hertz float64) float64 {
	factor := 2 * math.Cos(2*math.Pi*hertz/media.SampleRate)
	var a, b float64
	for _, x := range samples {
		a, b = float64(x)+factor*a-b, a
	}
	return 2 * (a*a + b*b - factor*a*b) / float64(len(samples))
}
