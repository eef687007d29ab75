package exchange_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
)

// runScript returns the call in which a script has begun to run.
func runScript(r *rig.Rig, script exchange.Script) *psap.Call {
	r.T.Helper()
	_, err := r.Line().Deliver(exchange.Delivery{To: []string{"2001"}, Script: script})
	r.Must(err)
	call := r.AnswerNext("2001")
	r.Await(exchange.CallAnswered, "")
	return call
}

func TestAScriptSpeaksListensAndGetsKeysUntilItsCallEnds(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		var (
			ear     audiocheck.Recorder
			keys    rig.Journal[byte]
			stopped rig.Journal[error]
		)
		call := runScript(r, func(ctx context.Context, s *exchange.Session) error {
			s.Listen(&ear)
			for range 3 {
				select {
				case key := <-s.Keys():
					keys.Add(key)
				case <-ctx.Done():
				}
			}
			err := s.Play(ctx, audiocheck.Tone(rig.MessageHz))
			stopped.Add(err)
			return err
		})
		call.Say(audiocheck.Tone(rig.CentreHz))
		r.Hears(&ear, rig.CentreHz)
		tones, err := media.DTMF("11#")
		r.Must(err)
		call.Say(tones)
		r.Hears(call.Heard(), rig.MessageHz)
		if got := string(keys.All()); got != "11#" || ear.Heard(rig.MessageHz) {
			t.Errorf("the script got the keys %q, and hears itself: %t", got, ear.Heard(rig.MessageHz))
		}

		call.HangUp()
		r.Within(time.Second, "the script is stopped", func() bool { return len(stopped.All()) > 0 })
	})
}

func TestAnAnnouncementIsRepeatedWithPausesAndThenCleared(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		message := make(media.Clip, media.SampleRate/2)
		audiocheck.Tone(rig.MessageHz).Fill(message)
		call := runScript(r, exchange.Announcement(message, 3))
		r.AwaitEnd(call)

		loud := 0
		for rest := call.Heard().Samples(); len(rest) > 0; rest = rest[media.FrameSamples:] {
			if audiocheck.Peak(rest[:media.FrameSamples], rig.MessageHz) > 3000 {
				loud += media.FrameSamples
			}
		}
		if loud != 3*len(message) {
			t.Errorf("%d samples of the message arrived, want %d", loud, 3*len(message))
		}
		got := bursts(call.Heard(), rig.MessageHz)
		if len(got) < 2 || got[len(got)-2] < 950 || got[len(got)-2] > 1050 {
			t.Errorf("the message was on and off for %v ms, want pauses of a second", got)
		}
	})
}

func TestALineThatHasStoppedRefusesRequests(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		line := r.Line()
		r.Stop()
		if err := line.Rehearse(""); !errors.Is(err, exchange.ErrStopped) {
			t.Errorf("a rehearsal got %v", err)
		}
		r.NoCallFor(time.Second)
	})
}
