package announce

import (
	"math"
	"strconv"
	"time"

	"github.com/ata/ata/media"
)

const (
	// The alert is a warble of our own: the broadcasters' chimes belong to them.
	alertLow, alertHigh = 900, 1200 // Hz; both fit a note in whole cycles
	alertNote           = media.SampleRate / 10
	alertSamples        = 8 * alertNote
	alertPeak           = 10000

	breath    = media.SampleRate / 10
	firstMark = 60 // seconds; from here the tens are called, and from 10 each second
)

// voice reads a bulletin to one listener: the headline, the countdown, and
// then advice, the headline and advice again. It chooses each phrase when the
// last has ended, so the count follows the clock and every revision.
type voice struct {
	latest  func() *bulletin
	edition int
	closing bool
	called  int // the last number said

	alert int        // samples of the alert tone still to play
	pause int        // then of silence
	clip  media.Clip // then what is left of a phrase
	queue []string   // and then these phrases
}

// Fill implements [media.Source].
func (v *voice) Fill(dst []int16) int {
	b := v.latest()
	if b.edition != v.edition {
		*v = voice{latest: v.latest, edition: b.edition}
		v.open(b)
	}
	for i := range dst {
		for v.alert+v.pause+len(v.clip) == 0 {
			if len(v.queue) > 0 {
				v.pause, v.clip, v.queue = breath, b.prompts[v.queue[0]], v.queue[1:]
			} else if !v.plan(b, time.Until(b.arrival)) {
				return i
			}
		}
		dst[i] = v.sample()
	}
	return len(dst)
}

func (v *voice) sample() (x int16) {
	switch {
	case v.alert > 0:
		v.alert--
		hz := [...]float64{alertLow, alertHigh}[v.alert/alertNote%2]
		x = int16(alertPeak * math.Sin(2*math.Pi*hz*float64(v.alert)/media.SampleRate))
	case v.pause > 0:
		v.pause--
	default:
		x, v.clip = v.clip[0], v.clip[1:]
	}
	return x
}

func (v *voice) open(b *bulletin) {
	if v.queue = b.headline(); !b.cancelled {
		v.alert = alertSamples
	}
}

// plan chooses what comes next, or returns false at the end. Seconds are
// rounded down: the count never promises more time than there is.
func (v *voice) plan(b *bulletin, left time.Duration) bool {
	seconds := int(left / time.Second)
	nextMark := min((seconds-1)/10*10, firstMark)
	switch {
	case v.closing:
		return false
	case seconds < 1 || b.cancelled:
		v.closing = true
		v.queue = append(append(b.advice(), b.headline()...), b.advice()...)
	case seconds <= 10 && seconds != v.called:
		v.called, v.queue = seconds, []string{strconv.Itoa(seconds)}
	case seconds <= firstMark && seconds%10 == 0 && seconds != v.called:
		v.called, v.queue = seconds, []string{strconv.Itoa(seconds), "quake-seconds"}
	case seconds > 10 && time.Duration(seconds-nextMark)*time.Second > b.headlineTime():
		v.open(b)
	default:
		v.pause = media.FrameSamples
	}
	return true
}

func (b *bulletin) headlineTime() time.Duration {
	samples := alertSamples
	for _, phrase := range b.headline() {
		samples += breath + len(b.prompts[phrase])
	}
	return time.Duration(samples) * time.Second / media.SampleRate
}
