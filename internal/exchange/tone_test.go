package exchange_test

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/testutil/rig"
)

// The tones of the United States, unlike Japan's, differ in pitch.
const american = "region: us" + house + `    dial_plan: "(2xxx)"`

func TestEachToneReachesTheEarpieceInItsCadence(t *testing.T) {
	for name, c := range map[string]struct {
		cause   func(*rig.Rig, *rig.Phone)
		tones   []float64
		on, off int
	}{
		"ringback":   {func(r *rig.Rig, p *rig.Phone) { p.Keys("2001#"); r.Next("2001").Ring() }, []float64{440, 480}, 2000, 4000},
		"busy":       {func(r *rig.Rig, p *rig.Phone) { p.Keys("2001#"); r.Next("2001").Reject(486) }, []float64{480, 620}, 500, 500},
		"congestion": {func(_ *rig.Rig, p *rig.Phone) { p.Keys("5#") }, []float64{480, 620}, 250, 250},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, american, func(t *testing.T, r *rig.Rig) {
				hall := r.Attach("hall", false)
				hall.PickUp()
				c.cause(r, hall)
				r.Pass(13 * time.Second)
				near := func(got, want int) bool { return got >= want-50 && got <= want+50 }
				if got := bursts(hall.Heard(), c.tones...); len(got) < 2 || !near(got[0], c.on) || !near(got[1], c.off) {
					t.Errorf("%v Hz was on and off for %v ms, want %d and %d", c.tones, got, c.on, c.off)
				}
			})
		})
	}
}

func TestDialToneLastsUntilTheFirstKey(t *testing.T) {
	rig.Run(t, american, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.PickUp()
		r.Pass(3 * time.Second)
		if !sounding(hall.Heard(), 350, 440) || len(bursts(hall.Heard(), 350, 440)) > 0 {
			t.Fatal("there is no steady dial tone")
		}
		hall.Keys("2")
		r.Pass(300 * time.Millisecond)
		hall.Heard().Reset()
		r.Pass(time.Second)
		if sounding(hall.Heard(), 350) {
			t.Error("dial tone goes on after a key")
		}
	})
}

func TestRingbackStopsAtTheAnswer(t *testing.T) {
	rig.Run(t, american, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.PickUp()
		hall.Keys("2001#")
		call := r.Next("2001")
		call.Ring()
		r.Until("ringback sounds", func() bool { return sounding(hall.Heard(), 440, 480) })
		call.Answer()
		r.Converse(call, hall)
		hall.Heard().Reset()
		for range 35 { // more than a whole cadence
			if r.Pass(200 * time.Millisecond); sounding(hall.Heard(), 440, 480) {
				t.Fatal("ringback goes on in the call")
			}
		}
	})
}

func TestATransferredCallerHearsRingbackUntilThePhoneIsLifted(t *testing.T) {
	rig.Run(t, american, func(t *testing.T, r *rig.Rig) {
		hall, desk := r.Attach("hall", false), r.Register("desk")
		leg := desk.Dial("2001")
		call := r.AnswerNext("2001")
		desk.Refer(leg, "sip:hall@127.0.0.1")
		r.Until("ringback sounds", func() bool { return sounding(call.Heard(), 440, 480) })
		hall.PickUp()
		r.Converse(call, hall)
		call.Heard().Reset()
		if r.Pass(500 * time.Millisecond); sounding(call.Heard(), 440, 480) {
			t.Error("ringback goes on in the call")
		}
	})
}

func TestOnlyOurOwnPhoneHearsCallWaiting(t *testing.T) {
	rig.Run(t, american, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		first := callOut(r, hall, "2001")
		hall.Heard().Reset()
		r.CallFrom("2025550123")
		r.Until("the tone sounds over the speech", func() bool { return sounding(hall.Heard(), 440, rig.CentreHz) })
		if sounding(first.Heard(), 440) || !sounding(first.Heard(), rig.PhoneHz) {
			t.Error("the far end hears the tone, or has lost the speech")
		}
	})
}
