package psap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Call is one of the centre's calls, with its audio.
type Call struct {
	sip    *sip.Call
	stream *media.Stream // nil if none could be opened: the call has then ended
	mouth  *media.Party
	heard  audiocheck.Recorder

	ringing, answered, ended milestone
	err                      error // set before ended
}

// milestone is something that happens to a call at most once.
type milestone struct {
	once    sync.Once
	at      time.Time
	reached chan struct{}
}

func (m *milestone) reach() {
	m.once.Do(func() {
		m.at = time.Now()
		close(m.reached)
	})
}

func (m *milestone) passed() bool {
	select {
	case <-m.reached:
		return true
	default:
		return false
	}
}

func blankCall() *Call {
	call := new(Call)
	for _, m := range []*milestone{&call.ringing, &call.answered, &call.ended} {
		m.reached = make(chan struct{})
	}
	return call
}

// failedCall returns a call that ended before it could be placed.
func failedCall(err error) *Call {
	call := blankCall()
	call.err = err
	call.ended.reach()
	return call
}

func (c *Centre) newCall() *Call {
	stream, err := c.ports.Open()
	if err != nil {
		return failedCall(err)
	}
	call := blankCall()
	call.stream = stream
	call.mouth = media.NewParty(c.clock, call.stream)
	call.stream.Receive(&call.heard)
	return call
}

func (c *Call) handle(event sip.Event) {
	if c.stream == nil {
		return
	}
	switch event.Kind {
	case sip.Ringing:
		c.ringing.reach()
	case sip.MediaChanged:
		c.stream.Configure(exchange.StreamConfig(event.Media))
	case sip.Answered:
		c.answered.reach()
	case sip.KeyPressed:
		c.stream.Press(event.Key)
	case sip.Referred:
		c.sip.ReferResult(603)
	case sip.Ended:
		c.mouth.Close()
		c.stream.Close()
		c.err = event.Err
		c.ended.reach()
	}
}

// ID returns the Call-ID.
func (c *Call) ID() string { return c.sip.ID() }

// Callee returns the number that an incoming call is for.
func (c *Call) Callee() string { return c.sip.Callee() }

// Caller returns who the call is from.
func (c *Call) Caller() sip.Identity { return c.sip.Caller() }

// Ring tells the caller that the centre is being alerted.
func (c *Call) Ring() { c.sip.Ring() }

// Progress starts early media in an incoming call.
func (c *Call) Progress() { c.sip.Progress(c.stream.Port()) }

// Answer takes an incoming call.
func (c *Call) Answer() {
	c.sip.Answer(c.stream.Port())
	c.answered.reach()
}

// Reject refuses an incoming call with a SIP status.
func (c *Call) Reject(status int) { c.sip.Reject(status) }

// HangUp ends the call.
func (c *Call) HangUp() {
	if c.sip != nil {
		c.sip.HangUp()
	}
}

// Say speaks into the call, in place of anything said before.
func (c *Call) Say(voice media.Source) {
	if c.mouth != nil {
		c.mouth.Play(voice, nil)
	}
}

// Heard returns what the far end has said.
func (c *Call) Heard() *audiocheck.Recorder { return &c.heard }

// WaitRinging waits until the far end is alerted, and returns when that was.
func (c *Call) WaitRinging(ctx context.Context) (time.Time, error) { return c.wait(ctx, &c.ringing) }

// WaitAnswered waits until the call is answered, and returns when that was.
func (c *Call) WaitAnswered(ctx context.Context) (time.Time, error) { return c.wait(ctx, &c.answered) }

func (c *Call) wait(ctx context.Context, m *milestone) (time.Time, error) {
	select {
	case <-m.reached:
	case <-c.ended.reached:
	case <-ctx.Done():
		return time.Time{}, context.Cause(ctx)
	}
	if !m.passed() {
		return time.Time{}, fmt.Errorf("the call ended first: %w", cmp.Or(c.err, errors.New("cleared")))
	}
	return m.at, nil
}

// WaitEnded waits for the call's end. Normal clearing is no error.
func (c *Call) WaitEnded(ctx context.Context) error {
	select {
	case <-c.ended.reached:
		return c.err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
