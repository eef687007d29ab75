package exchange

import (
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

// leg is one call with the network, and the room in which phones meet it.
type leg struct {
	line     *Line
	id       policy.CallID
	kind     policy.Kind
	incoming bool
	far      sip.Identity

	started, answered time.Time

	call  *sip.Call
	audio *rtpAudio
	room  *media.Room
	// stopAwaiting ends the wait for IR that a strategy started.
	stopAwaiting func()
}

func (l *Line) newLeg(id policy.CallID, far sip.Identity) *leg {
	g := &leg{
		line: l, id: id, far: far, started: time.Now(),
		room: media.NewRoom(l.exchange.options.Clock), stopAwaiting: func() {},
	}
	l.legs[id] = g
	return g
}

func (l *Line) incoming(call *sip.Call) {
	if l.stopped {
		call.Reject(statusFor(policy.Unavailable))
		return
	}
	g := l.newLeg(l.policy.NewCallID(), national(call.Caller()))
	g.incoming, g.call, g.kind = true, call, policy.OrdinaryCall
	call.Handle(g.receive)
	l.notify(policy.Incoming{Call: g.id, From: g.far.Number, ClaimsCallback: call.ClaimsCallback()})
}

func (l *Line) place(order policy.Place) {
	g := l.newLeg(order.Call, sip.Identity{Number: order.Number})
	g.kind = order.Kind
	l.publish(Event{Kind: CallPlaced, Call: g.id, Port: order.Phone, Number: order.Number, Detail: string(g.kind)})
	if g.openAudio() {
		g.call = l.account.Dial(sip.Invite{To: order.Number, MediaPort: g.audio.port()}, g.receive)
	}
}

// openAudio gives the call an RTP stream, or ends it.
func (g *leg) openAudio() bool {
	audio, err := openRTP(g.line.exchange.options)
	if err != nil {
		g.line.publish(Event{Kind: Alarm, Call: g.id, Detail: "a call cannot have audio: " + err.Error()})
		g.end(policy.Unavailable)
		g.line.tell(policy.Ended{Call: g.id})
		return false
	}
	g.audio = audio
	audio.party.Join(g.room)
	return true
}

// receive takes an event from the SIP side, on that side's goroutine.
func (g *leg) receive(event sip.Event) {
	g.line.mailbox.post(func() {
		g.line.withLeg(g.id, func(*leg) { g.handle(event) })
	})
}

func (g *leg) handle(event sip.Event) {
	switch event.Kind {
	case sip.Ringing:
		g.line.notify(policy.Progress{Call: g.id})
	case sip.MediaChanged:
		g.audio.configure(event.Media)
		if !g.incoming && g.answered.IsZero() {
			g.line.notify(policy.Progress{Call: g.id, EarlyMedia: true})
		}
	case sip.Answered:
		g.noteAnswer()
		g.line.notify(policy.Answered{Call: g.id})
	case sip.Ended:
		why := "cleared by the far end"
		if event.Err != nil {
			why = event.Err.Error()
		}
		g.release(why)
		g.line.notify(policy.Ended{Call: g.id})
	}
}

func (g *leg) alert(kind policy.Kind) {
	g.kind = kind
	g.call.Ring()
	g.line.publish(Event{Kind: CallIncoming, Call: g.id, Number: g.far.Number, Detail: string(kind)})
}

func (g *leg) answer() {
	g.stopAwaiting()
	if g.openAudio() {
		g.call.Answer(g.audio.port())
		g.noteAnswer()
	}
}

func (g *leg) noteAnswer() {
	g.answered = time.Now()
	g.line.publish(Event{Kind: CallAnswered, Call: g.id, Number: g.far.Number})
}

// comfort tells a caller who was answered too soon that a phone still rings.
func (g *leg) comfort(on bool) {
	if on {
		g.audio.party.Play(g.line.config.Region.Tone(ringcadence.Ringback), nil)
	} else {
		g.audio.party.Play(nil, nil)
	}
}

func (g *leg) end(cause policy.Cause) {
	switch {
	case g.call == nil:
	case g.incoming && g.answered.IsZero():
		g.call.Reject(statusFor(cause))
	default:
		g.call.HangUp()
	}
	g.release(string(cause))
}

func (g *leg) release(why string) {
	delete(g.line.legs, g.id)
	g.stopAwaiting()
	g.room.Play(nil, nil)
	if g.audio != nil {
		g.audio.close()
	}
	g.line.publish(Event{Kind: CallEnded, Call: g.id, Number: g.far.Number, Detail: why})
}

// statusFor returns the SIP status that refuses a call.
func statusFor(cause policy.Cause) int {
	if cause == policy.Busy {
		return 486
	}
	return 480
}
