package exchange_test

import (
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

const (
	customer = "0355550123"
	house    = rig.Lobby + `
    ports:
      - {name: hall, extension: 21}
      - {name: bed, extension: 22, caller_id: true}
      - {name: desk, extension: 23, type: sip, password: ` + rig.Password + `}
`
)

// callOut has a phone call a number, and returns once the two are talking.
func callOut(r *rig.Rig, phone *rig.Phone, number string) *psap.Call {
	r.T.Helper()
	phone.PickUp()
	phone.Keys(number + "#")
	call := r.AnswerNext(number)
	r.Converse(call, phone)
	return call
}

// callIn has a number call a phone without caller ID, and returns once the two are talking.
func callIn(r *rig.Rig, number string, phone *rig.Phone) *psap.Call {
	r.T.Helper()
	call := r.CallFrom(number)
	phone.Await(phoneport.BellOn)
	phone.PickUp()
	r.Converse(call, phone)
	return call
}

func hangUp(r *rig.Rig, phone *rig.Phone) {
	r.T.Helper()
	phone.HangUp()
	r.Await(exchange.PortHungUp, phone.Port)
}

// bursts returns how many milliseconds some frequencies, all together, were on and
// then off in turn. It leaves out the first and last spell, which are not whole.
func bursts(ear *audiocheck.Recorder, tones ...float64) (lengths []int) {
	const step, floor = media.SampleRate / 20, 300 // 50 ms tells 440 Hz from 480 Hz
	was, run, whole := false, 0, false
	for rest := ear.Samples(); len(rest) >= step; rest = rest[step:] {
		on := true
		for _, hz := range tones {
			on = on && audiocheck.Peak(rest[:step], hz) > floor
		}
		if on != was {
			if whole {
				lengths = append(lengths, run)
			}
			whole = whole || on && run > 0
			was, run = on, 0
		}
		run += 50
	}
	return lengths
}

// sounding reports whether some frequencies are all in the last fifth of a second.
func sounding(ear *audiocheck.Recorder, tones ...float64) bool {
	last := ear.Samples()
	last = last[max(0, len(last)-media.SampleRate/5):]
	for _, hz := range tones {
		if audiocheck.Peak(last, hz) < 300 {
			return false
		}
	}
	return true
}
