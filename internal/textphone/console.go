// Package textphone puts a telephone in a terminal: it turns what a
// [handset.Phone] notices into events, and works the phone from a keyboard or a
// script.
package textphone

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/ringcadence"
)

const (
	// ringMemory outlasts the pause between two rings of any region.
	ringMemory = 5 * time.Second
	// mostKeys is how many dialled or heard keys are remembered.
	mostKeys = 64
)

// Options describe a console. Mic and Speaker are optional, and carry 16-bit
// little-endian mono at 8 kHz.
type Options struct {
	Phone   handset.Options // without callbacks
	Mic     io.Reader
	Speaker io.Writer
	// Show gets every event in order, on a goroutine of its own: a slow
	// terminal never delays the line.
	Show func(Event)
}

// Console is a telephone that is plugged in.
type Console struct {
	phone   *handset.Phone
	opened  time.Time
	mic     media.Source
	speaker chan media.Frame
	events  chan Event
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu        sync.Mutex
	state     state
	listener  *listener
	keys      media.DTMFDetector
	heardTo   time.Time // how far the earpiece has been fed
	bellPhase int
	recording *recording
}

// state is what a person at the telephone knows.
type state struct {
	down                         string // why the line is down
	lifted, bell, reversed, lamp bool
	monitored                    bool      // the adapter is listening on hook
	rang                         time.Time // when the bell last stopped
	caller                       *Caller
	hearing, dialled, heardKeys  string
}

func (s *state) ringing() bool { return s.bell || time.Since(s.rang) < ringMemory }

// Open plugs a telephone in. ctx limits only the connecting.
func Open(ctx context.Context, o Options) (*Console, error) {
	region, ok := ringcadence.Lookup(o.Phone.Region)
	if !ok {
		return nil, fmt.Errorf("unknown region %q", o.Phone.Region)
	}
	const eventBacklog = 4096
	c := &Console{listener: newListener(region), events: make(chan Event, eventBacklog), state: state{hearing: silence}}
	c.opened = time.Now()
	if o.Speaker != nil {
		c.speaker = make(chan media.Frame, speakerBacklog)
	}
	c.emit(Event{Kind: "line", Value: "up"})
	o.Phone.Ear, o.Phone.OnEvent, o.Phone.OnLink, o.Phone.Reconnect = earpiece{c}, c.notice, c.link, true
	o.Phone.OnMonitor = c.monitor
	var err error
	if c.phone, err = handset.Attach(ctx, o.Phone); err != nil {
		return nil, err
	}

	ctx, c.stop = context.WithCancel(context.WithoutCancel(ctx))
	c.workers.Go(func() { c.keepTime(ctx) })
	c.workers.Go(func() { c.showEvents(ctx, o.Show) })
	// Nothing waits for these two: a pipe can block for ever.
	if o.Mic != nil {
		mic := make(microphone, micBacklog)
		c.mic = mic
		c.phone.Say(mic) // for a hands-free port: it is not read until the microphone is live
		go func() { c.lose("mic", mic.listen(ctx, o.Mic)) }()
	}
	if o.Speaker != nil {
		go func() { c.lose("speaker", playTo(ctx, o.Speaker, c.speaker)) }()
	}
	return c, nil
}

// Close hangs up and unplugs. No event is shown after it returns.
func (c *Console) Close() {
	c.hangUp()
	c.phone.Close()
	c.stop()
	c.workers.Wait()
}

func (c *Console) showEvents(ctx context.Context, show func(Event)) {
	for ctx.Err() == nil || len(c.events) > 0 {
		select {
		case e := <-c.events:
			show(e)
		case <-ctx.Done():
		}
	}
}

func (c *Console) emit(e Event) {
	e.At = math.Round(time.Since(c.opened).Seconds()*100) / 100
	select {
	case c.events <- e:
	default: // nobody has been reading for many minutes
	}
}

// lose reports a failed audio pipe. The call goes on without it.
func (c *Console) lose(pipe string, err error) {
	if err != nil {
		c.emit(Event{Kind: pipe, Value: "closed", Reason: err.Error()})
	}
}

func (c *Console) locked(f func(s *state)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f(&c.state)
}

func (c *Console) link(err error) {
	c.locked(func(s *state) {
		switch {
		case err == nil:
			s.down = ""
			c.emit(Event{Kind: "line", Value: "up"})
		case s.down != rootCause(err):
			s.down = rootCause(err)
			c.emit(Event{Kind: "line", Value: "down", Reason: s.down})
		}
	})
}

func (c *Console) monitor(on bool) {
	c.locked(func(s *state) {
		if s.monitored = on; !on && !s.lifted {
			s.hearing = silence
			c.listener.reset()
		}
		c.emit(Event{Kind: "monitor", Value: onOff(on)})
	})
}

// rootCause leaves out the layers of transport that an error has passed through.
func rootCause(err error) string {
	if goodbye, ok := errors.AsType[websocket.CloseError](err); ok && goodbye.Reason != "" {
		return goodbye.Reason
	}
	if errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) {
		return "the connection broke"
	}
	if inner := errors.Unwrap(err); inner != nil {
		return rootCause(inner)
	}
	return err.Error()
}

func (c *Console) notice(e handset.Event) {
	c.locked(func(s *state) {
		switch e.Kind {
		case phoneport.BellOn:
			s.bell = true
			c.emit(Event{Kind: "ring"})
		case phoneport.BellOff:
			if s.bell = false; !s.lifted {
				s.rang = time.Now()
			}
		case phoneport.SawReverse:
			s.reversed = true
			c.emit(Event{Kind: "polarity", Value: "reverse"})
		case phoneport.SawNormal:
			s.reversed, s.rang = false, time.Time{}
			c.emit(Event{Kind: "polarity", Value: "normal"})
		case phoneport.ShowedCaller:
			m := e.Caller
			s.caller = &Caller{string(m.Standard), m.Number, m.Name, string(m.Absent), m.Waiting}
			c.emit(Event{Kind: "caller", Caller: *s.caller})
		case phoneport.LampLit, phoneport.LampOut:
			s.lamp = e.Kind == phoneport.LampLit
			c.emit(Event{Kind: "lamp", Value: onOff(s.lamp)})
		}
	})
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func lastKeys(keys string) string { return keys[max(0, len(keys)-mostKeys):] }
