package textphone

import (
	"errors"
	"time"
)

var errOnHook = errors.New("the handset is on its hook: lift it first")

func (c *Console) lifted() (lifted bool) {
	c.locked(func(s *state) { lifted = s.lifted })
	return lifted
}

// live reports whether the microphone works.
func (c *Console) live() (live bool) {
	c.locked(func(s *state) { live = s.lifted || s.monitored })
	return live
}

func (c *Console) lift() {
	if c.lifted() {
		return
	}
	c.locked(func(s *state) {
		s.lifted, s.bell, s.rang = true, false, time.Time{}
		c.emit(Event{Kind: "lift"})
	})
	c.phone.Lift()
	c.phone.Say(c.mic)
}

func (c *Console) hangUp() {
	if !c.lifted() {
		return
	}
	c.locked(func(s *state) {
		*s = state{down: s.down, reversed: s.reversed, lamp: s.lamp, monitored: s.monitored, hearing: silence}
		c.listener.reset()
		c.emit(Event{Kind: "hangup"})
	})
	c.phone.HangUp()
	c.phone.Say(c.mic)
}

func (c *Console) flash() error {
	if !c.lifted() {
		return errOnHook
	}
	c.locked(func(s *state) { s.dialled = "" })
	c.emit(Event{Kind: "flash"})
	c.phone.Flash()
	return nil
}

// dial sends DTMF, or pulses if perSecond is not 0.
func (c *Console) dial(keys string, perSecond int) (err error) {
	kind := "dial"
	switch {
	case !c.lifted():
		return errOnHook
	case perSecond == 0:
		err = c.phone.Dial(keys)
	default:
		kind, err = "pulse", c.phone.Pulse(keys, perSecond)
	}
	if err == nil {
		c.locked(func(s *state) { s.dialled = lastKeys(s.dialled + keys) })
		c.emit(Event{Kind: kind, Value: keys})
	}
	return err
}
