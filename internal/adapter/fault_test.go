package adapter_test

import (
	"context"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

// mine panics when it is played or spoken to.
type mine struct{}

func (mine) Fill([]int16) int        { panic("planted") }
func (mine) WriteFrame(*media.Frame) { panic("planted") }

func TestPanicEndsOnlyItsOwnCall(t *testing.T) {
	const doomed = "0355550199"
	hold := func(ctx context.Context, _ *exchange.Session) error { <-ctx.Done(); return nil }
	for name, test := range map[string]struct {
		script exchange.Script
		event  exchange.EventKind // whose subscriber panics
	}{
		"script":        {script: func(context.Context, *exchange.Session) error { panic("planted") }},
		"clock":         {script: func(ctx context.Context, s *exchange.Session) error { return s.Play(ctx, mine{}) }},
		"RTP reader":    {script: func(ctx context.Context, s *exchange.Session) error { s.Listen(mine{}); return hold(ctx, s) }},
		"line's events": {script: hold, event: exchange.CallAnswered},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", false)
				desk.PickUp()
				desk.Keys("0312345678#")
				other := r.AnswerNext("0312345678")
				r.Converse(other, desk)

				r.Adapter.Exchange().Subscribe(func(e exchange.Event) {
					if e.Kind == test.event && e.Number == doomed {
						panic("planted")
					}
				})
				_, err := r.Line().Deliver(exchange.Delivery{To: []string{doomed}, Script: test.script, Secondary: true})
				r.Must(err)
				call := r.AnswerNext(doomed)
				call.Say(audiocheck.Tone(rig.CentreHz))
				r.AwaitEnd(call)
				r.Converse(other, desk)
			})
		})
	}
}

func TestPanicInAnActionLeavesTheLineWorking(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Adapter.Exchange().Subscribe(func(e exchange.Event) {
			if e.Kind == exchange.CallIncoming && e.Number == "0355550199" {
				panic("planted")
			}
		})
		r.Attach("desk", false)
		r.Refused(r.CallFrom("0355550199"), 500)
		r.Until("nothing rings", func() bool { return !r.Line().Status().Ports[1].Ringing })
		r.Rehearse("")
		red.PickUp()
		r.Converse(r.CallFrom("119"), red)
	})
}

func TestCallbackOutlivesItsPhonesSocket(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Rehearse("")
		red.PickUp()
		call := r.CallFrom("119")
		r.Converse(call, red)
		if kind := r.Line().Status().Calls[0].Kind; kind != policy.MarkedCallback {
			t.Fatalf("the call is %q", kind)
		}
		red.Close()
		r.Pass(time.Minute)
		red = r.Attach("red", false)
		red.Await(phoneport.BellOn)
		red.PickUp()
		r.Converse(call, red)
	})
}
