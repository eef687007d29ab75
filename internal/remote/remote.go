// Package remote lets the far end of a call listen through a line's hands-free
// phones, talk through them, and switch automatic reporting: after a silent
// report, or on a call from a listed number that gives the PIN.
package remote

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/internal/dialling"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Used is the kind of event that tells of a [Use]. Its detail is the action.
const Used exchange.EventKind = "remote"

// defaultLimit applies to a silent report on a line without settings.
const defaultLimit = 30 * time.Minute

// ErrNotListening refuses to switch a speaker that is in no call.
var ErrNotListening = errors.New("no hands-free phone of this line is being listened to")

// Settings say who may call a line to control it.
type Settings struct {
	From           []string
	Dialling       dialling.Conventions
	PIN            string
	AnswerAfter    time.Duration
	Attempts       int
	Lockout, Limit time.Duration
}

// Reporting is the switch for automatic reports, which keeps its own state.
type Reporting interface {
	Automatic(line string) bool
	SetAutomatic(line string, on bool, by string)
}

// Options are what a controller works with.
type Options struct {
	Store     exchange.Store
	Reporting Reporting
	Log       *slog.Logger
}

// Line is what a controller needs of an [exchange.Line].
type Line interface {
	// ID is the key of its settings and of its record.
	ID() string
	Publish(exchange.Event)
}

// session is what it needs of an [exchange.Session].
type session interface {
	Caller() sip.Identity
	FarKeys() <-chan byte
	PlayToFarEnd(context.Context, media.Clip)
	OpenMicrophone() bool
	Monitored() bool
	SetSpeaker(on bool)
}

// Controller serves every line. It is safe for concurrent use.
type Controller struct {
	options Options

	mu       sync.Mutex // never held while calling a line
	settings map[string]Settings
	calls    []*call // those that may give commands
}

// New returns a controller that answers no caller.
func New(options Options) *Controller { return &Controller{options: options} }

// Configure replaces the settings, by the ID of the line. Calls that are past
// their PIN go on.
func (c *Controller) Configure(settings map[string]Settings) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.settings = settings
}

func (c *Controller) settingsOf(line string) Settings {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.settings[line]
}

// AfterMessage is the [exchange.Script] that follows a silent report's message.
// It opens the microphones and obeys the far end until the call ends or falls
// idle. With no hands-free phone it returns at once. It never fails: the report
// has been made by then.
func (c *Controller) AfterMessage(ctx context.Context, s *exchange.Session) error {
	c.newCall(s.Line(), s).followReport(ctx)
	return nil
}

// AfterConfirmedMessage is AfterMessage for a listener who is asked to press a
// key. One who presses 1 twice must not turn automatic reporting off.
func (c *Controller) AfterConfirmedMessage(ctx context.Context, s *exchange.Session) error {
	call := c.newCall(s.Line(), s)
	call.commandsFrom = time.Now().Add(confirmTime)
	call.followReport(ctx)
	return nil
}

// Attendant takes a line's unanswered calls from listed numbers. During a
// lock-out they ring like any other.
func (c *Controller) Attendant(line string) exchange.Attendant {
	script := func(ctx context.Context, s *exchange.Session) error { return c.newCall(s.Line(), s).attend(ctx) }
	return func(caller sip.Identity) (exchange.Attendance, bool) {
		c.mu.Lock()
		defer c.mu.Unlock()
		settings, on := c.settings[line]
		isCaller := func(number string) bool { return settings.Dialling.IsCaller(caller.Number, number) }
		listed := on && caller.Absent == "" && slices.ContainsFunc(settings.From, isCaller)
		offer := exchange.Attendance{After: settings.AnswerAfter, Discreet: true, Script: script}
		return offer, listed && !c.load(line).locked()
	}
}
