package remote

import (
	"slices"
	"time"
)

const byAPI = "api"

// State is a line's remote control as it stands.
type State struct {
	Automatic   bool       `json:"automatic"`
	Listening   bool       `json:"listening"`
	Speaker     bool       `json:"speaker"`
	LockedUntil *time.Time `json:"locked_until"`
	Uses        []Use      `json:"uses"` // newest first
}

// State describes a line.
func (c *Controller) State(line Line) State {
	r := c.load(line.ID())
	state := State{Automatic: c.options.Reporting.Automatic(line.ID()), Uses: append([]Use{}, r.Uses...)}
	slices.Reverse(state.Uses)
	if r.locked() {
		state.LockedUntil = &r.LockedUntil
	}
	for _, listener := range c.listeners(line.ID()) {
		state.Listening, state.Speaker = true, state.Speaker || listener.speaker.Load()
	}
	return state
}

// SetSpeaker does for the API what 21 and 20 do, except that it never opens a
// microphone.
func (c *Controller) SetSpeaker(line Line, on bool) error {
	listeners := c.listeners(line.ID())
	if len(listeners) == 0 {
		return ErrNotListening
	}
	for _, listener := range listeners {
		listener.switchSpeaker(on, byAPI)
	}
	return nil
}

// SetAutomatic does for the API what 10 and 11 do.
func (c *Controller) SetAutomatic(line Line, on bool) { c.setAutomatic(line, byAPI, on) }

func (c *Controller) setAutomatic(line Line, by string, on bool) {
	c.options.Reporting.SetAutomatic(line.ID(), on, by)
	c.note(line, by, either(on, AutomaticOn, AutomaticOff))
}

// Unlock ends a lock-out and forgets the wrong PINs.
func (c *Controller) Unlock(line Line) {
	c.update(line.ID(), func(r *record) { r.guard = guard{} })
	c.note(line, byAPI, Unlocked)
}
