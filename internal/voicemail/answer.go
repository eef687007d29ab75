package voicemail

import (
	"context"
	"errors"
	"math"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// session is what the machine needs of an [exchange.Session].
type session interface {
	Caller() sip.Identity
	Play(context.Context, media.Source) error
	Listen(media.Sink)
	Keys() <-chan byte
}

// call is a session with a line's machine.
type call struct {
	session
	box      *Box
	settings *Settings
}

// play stops early only when the call does, which every later step notices too.
func (c call) play(ctx context.Context, clip media.Clip) { _ = c.Play(ctx, clip.Repeat(1, 0)) }

func (c call) say(ctx context.Context, phrase string) { c.play(ctx, c.settings.Phrases.Say(phrase)) }

// answer takes a message. A caller is never invited to leave one that cannot be kept.
func answer(ctx context.Context, c call) error {
	t, err := c.box.newTape(c.settings, c.Caller())
	if err == nil {
		c.greet(ctx)
		c.Listen(t)
		err = t.record(ctx, c.Keys())
		c.Listen(nil)
		err = errors.Join(err, t.eject())
	}
	if err != nil {
		c.box.alarm("cannot record", err)
		c.say(ctx, "machine-cannot")
		return nil // the call itself has not failed
	}
	c.play(ctx, beep())
	return nil
}

// greet lets a caller skip to the beep with #.
func (c call) greet(ctx context.Context) {
	greeting := c.settings.Greeting
	if greeting == nil {
		greeting = c.settings.Phrases.Say("machine-greeting")
	}
	c.playUntil(ctx, greeting, string(finishKey))
	c.play(ctx, beep())
}

// beep is 400 ms of 1 kHz, after a pause.
func beep() media.Clip {
	const hertz, peak, pause, length = 1000, 7200, media.SampleRate / 5, media.SampleRate * 2 / 5
	clip := make(media.Clip, pause+length)
	for i := range length {
		clip[pause+i] = int16(peak * math.Sin(2*math.Pi*hertz*float64(i)/media.SampleRate))
	}
	return clip
}
