package webphone

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/phoneport"
)

// Command is what a person does to the telephone.
type Command struct {
	Hook  string `json:"hook"` // "off" or "on"
	Key   string `json:"key"`  // one DTMF key
	Flash bool   `json:"flash"`
}

// ParseCommand reads a text frame. Unknown keys are ignored.
func ParseCommand(text []byte) (Command, error) {
	var c Command
	switch err := json.Unmarshal(text, &c); {
	case err != nil:
		return Command{}, fmt.Errorf("text frame: %w", err)
	case c.Hook != "" && c.Hook != portwire.HookOff && c.Hook != portwire.HookOn:
		return Command{}, fmt.Errorf(`hook is %.20q: want "off" or "on"`, c.Hook)
	case len(c.Key) > 1:
		return Command{}, errors.New("key must be one of 0-9, *, # and A-D")
	}
	return c, nil
}

// Event is something that the telephone has to show.
type Event struct {
	Event  string  `json:"event"`
	Silent bool    `json:"silent,omitempty"` // the telephone worked the hook, not a person
	Volume int     `json:"volume,omitempty"` // of the bell, 1 to 10
	Caller *Caller `json:"caller,omitempty"`
	Reason string  `json:"reason,omitempty"` // why a command was refused
}

// The events beside those of [phoneport.TerminalEventKind].
const (
	eventAttached   = "attached"
	eventAlive      = "alive"
	eventRefused    = "refused"
	eventMonitorOn  = "monitor on"
	eventMonitorOff = "monitor off"
)

// Caller is what the display has decoded from the line's audio.
type Caller struct {
	Number  string     `json:"number,omitempty"`
	Name    string     `json:"name,omitempty"`
	Absent  fsk.Reason `json:"absent,omitempty"`
	Waiting bool       `json:"waiting,omitempty"`
}

// Refusal is the event that says why a frame was skipped.
func Refusal(why error) Event { return Event{Event: eventRefused, Reason: why.Error()} }

// Encode returns the event's text frame.
func (e Event) Encode() []byte {
	text, _ := json.Marshal(e) // numbers, booleans and strings always encode
	return text
}

func describe(e phoneport.TerminalEvent, volume int) Event {
	shown := Event{Event: e.Kind.String(), Silent: e.Silent}
	switch e.Kind {
	case phoneport.BellOn:
		shown.Volume = volume
	case phoneport.ShowedCaller:
		shown.Caller = &Caller{e.Caller.Number, e.Caller.Name, e.Caller.Absent, e.Caller.Waiting}
	default:
	}
	return shown
}
