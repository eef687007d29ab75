package psap

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// leg is a network's call with one subscriber.
type leg struct {
	*Call
	id     int64
	far    subscriber
	placed time.Time

	recording, echoing atomic.Bool
}

func (n *Network) newLeg(id int64, far subscriber, call *Call) *leg {
	g := &leg{Call: call, id: id, far: far, placed: time.Now()}
	if call.stream != nil {
		call.stream.Receive(g)
		call.stream.Notify(media.Hooks{Key: func(key byte) { n.tell(KeyPressed, id, string(key), "%s presses %c", far, key) }})
	}
	return g
}

// WriteFrame takes the subscriber's voice.
func (g *leg) WriteFrame(f *media.Frame) {
	if g.recording.Load() {
		g.heard.WriteFrame(f)
	}
	if g.echoing.Load() {
		g.stream.WriteFrame(f)
	} else {
		g.mouth.WriteFrame(f)
	}
}

func (n *Network) dial(id int64, to subscriber, invite sip.Invite) *leg {
	n.tell(Routed, id, to.name, "ringing %s %s", to, describeCaller(invite))
	var via dialler = n.centre.trunk.Load()
	if !to.onTrunk {
		phone, known := n.centre.agent.Phone(to.name)
		if !known {
			return n.newLeg(id, to, failedCall(&sip.StatusError{Code: 480, Reason: "Not Registered"}))
		}
		via = phone
	}
	return n.newLeg(id, to, n.centre.place(via, invite))
}

// awaitAnswer waits until an outgoing leg is answered, or else clears it.
func (n *Network) awaitAnswer(ctx context.Context, g *leg) error {
	ctx, cancel := context.WithTimeoutCause(ctx, maxRinging, fmt.Errorf("it rang for %v", maxRinging))
	defer cancel()
	at, err := g.WaitAnswered(ctx)
	if err != nil {
		g.HangUp()
		n.tell(Failed, g.id, g.far.name, "%s did not answer: %v", g.far, err)
		return err
	}
	n.tell(Answered, g.id, g.far.name, "%s answers after %d ms", g.far, max(0, at.Sub(g.placed)).Milliseconds())
	return nil
}

// connect joins a caller to a leg that is being called, until either ends. It
// reports whether they spoke.
func (n *Network) connect(from, to *leg) bool {
	defer from.HangUp()
	defer to.HangUp()
	ctx, cancel := context.WithCancelCause(n.closing)
	defer cancel(nil)
	go func() {
		if _, err := to.WaitRinging(ctx); err == nil {
			from.Ring()
		}
	}()
	go func() {
		_ = from.WaitEnded(ctx) // however it ended, the ringing must stop
		cancel(errors.New("the caller gave up"))
	}()
	if err := n.awaitAnswer(ctx, to); err != nil {
		from.Reject(refusalFor(err))
		return false
	}
	room := media.NewRoom(n.centre.clock)
	from.mouth.Join(room)
	to.mouth.Join(room)
	from.Answer()
	select {
	case <-from.ended.reached:
		n.tellEnd(from)
	case <-to.ended.reached:
		n.tellEnd(to)
	case <-n.closing.Done():
	}
	return true
}

// refusalFor passes on only the statuses that mean the same on the caller's leg.
func refusalFor(err error) int {
	if status, ok := errors.AsType[*sip.StatusError](err); ok {
		switch status.Code {
		case 404, 486, 600, 603:
			return status.Code
		}
	}
	return 480
}

func (n *Network) tellEnd(g *leg) {
	if g.err != nil {
		n.tell(Ended, g.id, g.far.name, "the call with %s broke off: %v", g.far, g.err)
	} else {
		n.tell(Ended, g.id, g.far.name, "%s hangs up", g.far)
	}
}
