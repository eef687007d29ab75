package media

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

type brokenSource struct{}

func (brokenSource) Fill([]int16) int { panic("planted") }

type frameCounter chan struct{}

func (c frameCounter) WriteFrame(*Frame) { c <- struct{}{} }

func TestPanicInOneRoomStopsNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		clock, reports := NewClock(), make(chan error, 10)
		defer clock.Close()
		clock.OnPanic(func(err error) { reports <- err })
		brokenEar, soundEar := make(frameCounter, 100), make(frameCounter, 100)
		broken, sound := NewParty(clock, brokenEar), NewParty(clock, soundEar)
		play := func(p *Party) { p.Play(make(Clip, 5*FrameSamples).Repeat(1, 0), nil) }
		broken.Play(brokenSource{}, nil)
		play(sound)
		time.Sleep(time.Second)
		if len(soundEar) < 5 || len(reports) != 1 || !strings.Contains((<-reports).Error(), "brokenSource") {
			t.Errorf("the other room played %d frames, or the panic was not reported once with its stack", len(soundEar))
		}
		play(broken)
		time.Sleep(time.Second)
		if len(brokenEar) < 5 {
			t.Errorf("afterwards the room played %d frames", len(brokenEar))
		}
	})
}
