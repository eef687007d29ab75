package exchange

import (
	"cmp"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// StreamConfig turns the result of an offer and answer into a stream's settings.
func StreamConfig(agreed sip.Media) media.StreamConfig {
	return media.StreamConfig{
		Remote: agreed.Remote, Signaller: agreed.Signaller,
		Codec: media.Codec(agreed.Codec), PayloadType: agreed.PayloadType, EventType: agreed.EventType,
		Send: agreed.Send, Receive: agreed.Receive,
		Suite: agreed.Suite, LocalKey: agreed.LocalKey, RemoteKey: agreed.RemoteKey,
	}
}

// dialler is a line's account or a SIP phone.
type dialler interface {
	Dial(sip.Invite, func(sip.Event)) *sip.Call
}

// sipCall is a SIP call with its audio, towards the network or towards a phone.
// It deals with media and digits itself, and runs its hooks on the line's
// goroutine until it is closed.
type sipCall struct {
	*sip.Call
	line    *Line
	fork    *fork // nil unless other lines are offered the call too
	keys    media.KeyMode
	timeout time.Duration

	onEvent func(sip.Event)
	onKey   func(key byte) // optional
	onDead  func()
	// onCleared, if set, runs on any goroutine once the network has confirmed end.
	onCleared func()

	stream *media.Stream // nil until there is audio
	party  *media.Party
	agreed sip.Media
	closed bool
	broken bool // by a panic
}

// post runs a job on the line's goroutine, unless the call has closed by then.
func (c *sipCall) post(job func()) {
	c.line.mailbox.post(func() {
		defer contain(c.faulted)
		if !c.closed {
			job()
		}
	})
}

// adopt takes charge of an incoming call.
func (c *sipCall) adopt(call *sip.Call) {
	c.Call = call
	if c.fork != nil {
		c.fork.join(c)
	} else {
		call.Handle(c.receive)
	}
}

func (c *sipCall) dial(via dialler, invite sip.Invite) error {
	if err := c.openAudio(); err != nil {
		return err
	}
	invite.MediaPort = c.stream.Port()
	c.Call = via.Dial(invite, c.receive)
	return nil
}

func (c *sipCall) answer() error {
	if err := c.openAudio(); err != nil {
		return err
	}
	if c.fork != nil && !c.fork.win(c) {
		return errTaken
	}
	c.Answer(c.stream.Port())
	return nil
}

func (c *sipCall) openAudio() error {
	if c.stream != nil {
		return nil
	}
	options := c.line.exchange.options
	stream, err := options.RTP.Open()
	if err != nil {
		c.line.Publish(Event{Kind: Alarm, Detail: "a call cannot have audio: " + err.Error()})
		return err
	}
	c.stream, c.party = stream, media.NewParty(options.Clock, stream)
	stream.Notify(c.hooks())
	stream.Receive(c.party)
	return nil
}

func (c *sipCall) hooks() media.Hooks {
	hooks := media.Hooks{
		SendKey:  func(key byte) { c.post(func() { c.SendKey(key) }) },
		Dead:     func() { c.line.mailbox.post(c.die) },
		Panicked: c.faulted,
	}
	if c.onKey != nil {
		hooks.Key = func(key byte) { c.post(func() { c.onKey(key) }) }
	}
	return hooks
}

func (c *sipCall) receive(event sip.Event) {
	c.post(func() {
		switch {
		case c.stream == nil:
		case event.Kind == sip.MediaChanged:
			c.agreed = event.Media
			c.configure()
		case event.Kind == sip.KeyPressed:
			c.stream.Press(event.Key)
		}
		c.onEvent(event)
	})
}

func (c *sipCall) die() {
	if !c.closed {
		c.onDead()
	}
}

func (c *sipCall) configure() {
	config := StreamConfig(c.agreed)
	config.Keys, config.Timeout = c.keys, c.timeout
	c.stream.Configure(config)
}

// end refuses the call with a status if it is incoming and unanswered, and
// otherwise clears it.
func (c *sipCall) end(status int) {
	if c.closed {
		return
	}
	if c.Call != nil && (c.fork == nil || c.fork.leave(c)) {
		c.Reject(cmp.Or(status, statusUnavailable))
		if c.onCleared != nil {
			c.HangUpThen(c.onCleared)
		} else {
			c.HangUp()
		}
	}
	c.closed = true
	if c.stream != nil {
		c.party.Close()
		c.stream.Close()
	}
}
