package adapter_test

import (
	"context"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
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
			r := start(t, redAndDesk)
			desk := r.attach("desk", false)
			desk.lift()
			desk.dial("0312345678#")
			other := r.answerNext("0312345678")
			r.converse(other, desk)

			r.adapter.Exchange().Subscribe(func(e exchange.Event) {
				if e.Kind == test.event && e.Number == doomed {
					panic("planted")
				}
			})
			_, err := r.line().Deliver(exchange.Delivery{To: []string{doomed}, Script: test.script, Secondary: true})
			r.must(err)
			call := r.answerNext(doomed)
			call.Say(audiocheck.Tone(centreHz))
			r.awaitEnd(call)
			r.converse(other, desk)
		})
	}
}

func TestPanicInAnActionLeavesTheLineWorking(t *testing.T) {
	r := start(t, redAndDesk)
	red := r.attach("red", false)
	r.adapter.Exchange().Subscribe(func(e exchange.Event) {
		if e.Kind == exchange.CallIncoming && e.Number == "0355550199" {
			panic("planted")
		}
	})
	r.attach("desk", false)
	r.refused(r.callFrom("0355550199"), 500)
	r.until("nothing rings", func() bool { return !r.line().Status().Ports[1].Ringing })
	r.rehearse("")
	red.lift()
	r.converse(r.callFrom("119"), red)
}

func TestCallbackEndsTenSecondsAfterItsSocket(t *testing.T) {
	r := start(t, redAndDesk)
	red := r.attach("red", false)
	r.rehearse("")
	red.lift()
	call := r.callFrom("119")
	r.converse(call, red)
	if kind := r.line().Status().Calls[0].Kind; kind != policy.MarkedCallback {
		t.Fatalf("the call is %q", kind)
	}
	dropped := time.Now()
	red.Close()
	r.awaitEnd(call)
	if waited := time.Since(dropped); waited < 10*time.Second {
		t.Errorf("the phone had %v to return", waited)
	}
}
