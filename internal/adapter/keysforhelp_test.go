package adapter_test

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
)

// dialInGroups presses groups of keys, with a pause after each but the last.
func dialInGroups(r *rig.Rig, phone *rig.Phone, pause time.Duration, groups ...string) {
	r.T.Helper()
	for i, keys := range groups {
		if i > 0 {
			r.Until("the keys are out", func() bool { return !phone.Active() })
			r.Pass(pause)
		}
		phone.Keys(keys)
	}
}

func TestAHotlineStaysLiveInARehearsal(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: red, role: dedicated, hotline: 119}]", func(_ *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Rehearse("")
		red.PickUp()
		call := r.NextWithin(atOnce, "119")
		call.Answer()
		r.Converse(call, red)
		putDown(r, call, red)

		red.PickUp() // now to wait for the callback
		r.NoCallFor(5 * time.Second)
		red.Flash()
		r.Converse(r.AnswerNext("119"), red)
	})
}

func TestAnEmergencyNumberIsDialledOverAnAnnouncement(t *testing.T) {
	for name, announce := range announcements {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, rig.Lobby+"\n    ports: [{name: desk}]\npaging: {ring_for: 30s}\nquake: {area: 東京都２３区}", func(_ *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", false)
				announce(r)
				desk.Await(phoneport.BellOn)
				desk.PickUp()
				desk.Keys("119")
				call := r.NextWithin(atOnce, "119")
				call.Answer()
				r.Converse(call, desk)
			})
		})
	}
}

func TestAnEmergencyNumberIsDialledOverARelativesCallback(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    ports: [{name: red, role: dedicated}, {name: hall}]
    emergency: {report: {to: `+relative+`, message: message.wav, repeats: 1}}`, func(_ *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Press()
		hearOut(r, relative)
		red.PickUp()
		son := r.CallFrom(relative)
		r.Converse(son, red)
		r.Pass(35 * time.Second) // the other phones have stopped ringing

		hall := liftAndDial(r, "hall", "119")
		centre := r.NextWithin(atOnce, "119")
		centre.Answer()
		r.Converse(centre, hall)
		r.Converse(son, red)
	})
}

func TestAnEmergencyNumberIsNotFoundInsideAnother(t *testing.T) {
	for _, groups := range [][]string{{"03", "5550", "1105"}, {"03", "5550", "110", "5"}} {
		rig.Run(t, rig.Lobby+"\n    ports: [{name: hall}]", func(_ *testing.T, r *rig.Rig) {
			hall := liftAndDial(r, "hall", "119")
			r.AnswerNext("119").HangUp()
			r.Pass(time.Second)
			dialInGroups(r, hall, 1200*time.Millisecond, groups...)
			r.NoCallFor(15 * time.Second)

			hall.Keys("110") // the phone was being listened to all along
			r.Converse(r.AnswerNext("110"), hall)
		})
	}
}

func TestACallAbroadMayBeginLikeAnEmergencyNumber(t *testing.T) {
	for keys, sent := range map[string]string{"00011442079460000#": "00011442079460000", "000": "0000", "000#": "0000", "0000": "0000"} {
		t.Run(keys, func(t *testing.T) {
			rig.Run(t, rig.Lobby+"\n    emergency: {prefix: 0}\n    ports: [{name: hall}]\nregion: au", func(_ *testing.T, r *rig.Rig) {
				hall := liftAndDial(r, "hall", keys)
				r.Converse(r.AnswerNext(sent), hall)
				expectWindow(r, "lobby", sent == "0000")
			})
		})
	}
}

func TestAnEmergencyNumberMayBeDialledSlowly(t *testing.T) {
	for _, pause := range []time.Duration{4600 * time.Millisecond, 9 * time.Second} {
		rig.Run(t, rig.Lobby+"\n    ports: [{name: hall}]", func(_ *testing.T, r *rig.Rig) {
			hall := r.Attach("hall", false)
			hall.PickUp()
			dialInGroups(r, hall, pause, "1", "1", "9")
			r.Converse(r.AnswerNext("119"), hall)
		})
	}
}

func TestEverySpellingOfAnEmergencyNumberCallsItAndOpensTheWindow(t *testing.T) {
	for _, c := range []struct {
		region, dialled, sent string
		analog                bool
	}{
		{"us", "9911", "911", true},
		{"us", "1911", "911", true},
		{"us", "9911", "911", false},
		{"us", "1911", "911", false},
		{"jp", "119#", "119", false},
		{"uk", "+44999", "999", false},
		{"us", "urn:service:sos", "911", false},
		{"jp", "urn:service:sos.fire", "119", false},
		{"jp", "urn:service:sos.police", "110", false},
	} {
		for _, role := range []string{"general", "dedicated"} {
			t.Run(c.region+" "+c.dialled+" "+role, func(t *testing.T) {
				settings := "role: " + role
				if !c.analog {
					settings += ", type: sip, password: " + rig.Password
				}
				rig.Run(t, rig.Lobby+deskIn(c.region, settings), func(_ *testing.T, r *rig.Rig) {
					var phone rig.Voice
					if c.analog {
						phone = liftAndDial(r, "desk", c.dialled)
					} else {
						phone = r.Register("desk").Dial(c.dialled)
					}
					call := r.NextWithin(atOnce, c.sent)
					call.Answer()
					r.Converse(call, phone)
					expectWindow(r, "lobby", true)
					call.HangUp()
					r.Pass(time.Second)
					r.Converse(r.CallFrom(c.sent), phone)
				})
			})
		}
	}
}
