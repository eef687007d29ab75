package rig

import (
	"fmt"
	"sync/atomic"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// SoftCall is a call of a [Softphone], with its audio.
type SoftCall struct {
	*sip.Call
	// Events holds what has happened to the call and no test has taken.
	Events Journal[sip.Event]

	rig    *Rig
	stream *media.Stream
	agreed atomic.Pointer[sip.Media]
	mouth  *media.Party
	ear    audiocheck.Recorder
	keys   Journal[byte]
}

func (p *Softphone) newCall() *SoftCall {
	stream, err := p.ports.Open()
	if err != nil {
		panic(err) // may run outside the test's goroutine
	}
	call := &SoftCall{rig: p.rig, stream: stream, mouth: media.NewParty(p.clock, stream)}
	stream.Receive(&call.ear)
	stream.Notify(media.Hooks{Key: call.keys.Add})
	return call
}

func (c *SoftCall) handle(event sip.Event) {
	switch event.Kind {
	case sip.MediaChanged:
		c.agreed.Store(&event.Media)
		c.stream.Configure(exchange.StreamConfig(event.Media))
	case sip.Ended:
		c.mouth.Close()
		c.stream.Close()
	}
	c.Events.Add(event)
}

// Say speaks into the call, in place of anything said before.
func (c *SoftCall) Say(voice media.Source) { c.mouth.Play(voice, nil) }

// SendRTP stops or restarts the packets of an answered call, as silence suppression does.
func (c *SoftCall) SendRTP(on bool) {
	config := exchange.StreamConfig(*c.agreed.Load())
	config.Send = on
	c.stream.Configure(config)
}

// Heard returns what the far end has said.
func (c *SoftCall) Heard() *audiocheck.Recorder { return &c.ear }

// Accept answers the call, and returns it.
func (c *SoftCall) Accept() *SoftCall {
	c.Answer(c.stream.Port())
	return c
}

// Keys starts to press keys.
func (c *SoftCall) Keys(keys string) {
	c.rig.T.Helper()
	tones, err := media.DTMF(keys)
	c.rig.Must(err)
	c.Say(tones)
}

// SoundKeys is Keys as tones in the audio, from now on.
func (c *SoftCall) SoundKeys(keys string) {
	c.rig.T.Helper()
	config := exchange.StreamConfig(*c.agreed.Load())
	config.Keys = media.KeysInBand
	c.stream.Configure(config)
	c.Keys(keys)
}

// Pressed returns the keys that have come from the far end.
func (c *SoftCall) Pressed() string { return string(c.keys.All()) }

// Await waits for an event of the call that no test has awaited.
func (c *SoftCall) Await(kind sip.EventKind) sip.Event {
	c.rig.T.Helper()
	return takeFrom(c.rig, &c.Events, fmt.Sprint("SIP event ", kind), func(e sip.Event) bool { return e.Kind == kind })
}

// Refused waits until the call has ended with a SIP status.
func (c *SoftCall) Refused(code int) {
	c.rig.T.Helper()
	c.rig.wantStatus(c.Await(sip.Ended).Err, code)
}
