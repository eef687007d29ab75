package sip

import (
	"bytes"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// maxCapture is as much of one message as a capture holds.
const maxCapture = 8 << 10

// Capture is a message of a call, cheap to take and to keep: the work of
// masking its secrets waits until somebody reads it.
type Capture struct {
	Time   time.Time
	CallID string

	sent bool
	peer peer
	data []byte
}

// Len returns how many bytes of the message are held, which is 8 KiB at most.
func (c Capture) Len() int { return len(c.data) }

// Trace returns the message as [Agent.SetTrace] would have given it, except
// that an INFO has no body, because its keys may be a PIN.
func (c Capture) Trace() Trace {
	return Trace{
		Time: c.Time, Sent: c.sent, Peer: c.peer.String(), Transport: c.peer.transport,
		CallID: c.CallID, Text: maskSecrets(string(c.data)),
	}
}

// SetCapture gives f every message from now on but those of REGISTER, OPTIONS
// and SUBSCRIBE. Unlike other callbacks, f is called from many goroutines, before
// the message is sent or acted on. It must not block. Nil turns capturing off.
func (a *Agent) SetCapture(f func(Capture)) {
	if f == nil {
		a.capturer.Store(nil)
		return
	}
	a.capturer.Store(&f)
}

func (a *Agent) capture(sent bool, p peer, msg sipgo.Message, data []byte) {
	f := a.capturer.Load()
	if f == nil || msg.CSeq() == nil || msg.CallID() == nil {
		return
	}
	switch msg.CSeq().MethodName {
	case sipgo.REGISTER, sipgo.OPTIONS, sipgo.SUBSCRIBE:
		return
	case sipgo.INFO:
		data, _, _ = bytes.Cut(data, []byte("\r\n\r\n"))
	}
	(*f)(Capture{
		Time: time.Now(), CallID: strings.Clone(clip(printable(msg.CallID().Value()))),
		sent: sent, peer: p, data: bytes.Clone(data[:min(len(data), maxCapture)]),
	})
}
