package rig

import (
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/media"
)

// The voices of [Rig.Converse].
const (
	CentreHz = 1900
	PhoneHz  = 1050
)

// Voice is anybody who can be in a call.
type Voice interface {
	Say(media.Source)
	Heard() *audiocheck.Recorder
}

// Converse checks that audio passes both ways. Both go on speaking afterwards.
func (r *Rig) Converse(centre, phone Voice) {
	r.T.Helper()
	centre.Heard().Reset()
	phone.Heard().Reset()
	centre.Say(audiocheck.Tone(CentreHz))
	phone.Say(audiocheck.Tone(PhoneHz))
	r.Hears(centre.Heard(), PhoneHz)
	r.Hears(phone.Heard(), CentreHz)
}

// Hears waits for some tones, and returns when the last of them began.
func (r *Rig) Hears(ear *audiocheck.Recorder, tones ...float64) (at time.Time) {
	r.T.Helper()
	for _, hz := range tones {
		var err error
		at, err = ear.Wait(r.Soon(), hz)
		r.Must(err)
	}
	return at
}

// NeverHears lets time pass, after which an ear must have had none of some tones since its last reset.
func (r *Rig) NeverHears(ear *audiocheck.Recorder, d time.Duration, tones ...float64) {
	r.T.Helper()
	r.Pass(d)
	for _, hz := range tones {
		if ear.Heard(hz) {
			r.T.Fatalf("the %g Hz tone was heard", hz)
		}
	}
}

// HearsRingback waits for Japan's: 400 Hz with the sidebands of its 16 Hz modulation.
func (r *Rig) HearsRingback(ear *audiocheck.Recorder) {
	r.T.Helper()
	r.Until("ringback is heard", func() bool {
		second := ear.Samples()
		second = second[max(0, len(second)-media.SampleRate):]
		return len(second) >= media.SampleRate/2 && audiocheck.Peak(second, 400) > 500 && audiocheck.Peak(second, 416) > 200
	})
}

// KeysIn returns the DTMF keys that an ear has heard.
func KeysIn(ear *audiocheck.Recorder) (keys string) {
	new(media.DTMFDetector).Detect(ear.Samples(), func(key byte) { keys += string(key) })
	return keys
}
