package policy

import (
	"errors"
	"time"
)

// CallID names a call for as long as it lasts. Zero is no call.
type CallID uint64

// Event is something that happened to a line. Events about an unknown phone
// or a call that has ended are ignored, as they may have crossed an action.
type Event interface {
	apply(l *Line) error
}

// Refusals of a request.
var (
	ErrEmergencyNumber = errors.New("a rehearsal may not call an emergency number")
	ErrNoTransfer      = errors.New("the call cannot be transferred there")
	ErrBusy            = errors.New("the line is handling an emergency")
)

// Events from phones.
type (
	// Plugged says that a phone is attached and on hook.
	Plugged struct{ Phone string }
	// Unplugged says that a phone has gone.
	Unplugged struct{ Phone string }
	// Lifted says that a person took the handset. Answering CAR is not lifting.
	Lifted struct{ Phone string }
	// HungUp says that the handset went down Ago before now. A line needs that
	// long to tell a hang-up from a flash.
	HungUp struct {
		Phone string
		Ago   time.Duration
	}
	// Flashed is a hook flash.
	Flashed struct{ Phone string }
	// Pressed is one key or dialled digit.
	Pressed struct {
		Phone string
		Key   byte
	}
	// Lingered says that a port answered CAR and is still off hook a second
	// after the caller-ID burst.
	Lingered struct{ Phone string }
	// Stalled says that a port answered CAR and never hung up, so it cannot be rung.
	Stalled struct{ Phone string }
)

// Events from phones that keep their calls apart themselves, as SIP phones do.
type (
	// Dialled is a whole number. A call that the phone is in goes on hold.
	Dialled struct{ Phone, Number string }
	// Took says that a phone answered a call, ringing or waiting. Unattended
	// means that it may have answered by itself.
	Took struct {
		Phone      string
		Call       CallID
		Unattended bool
	}
	// Declined says that a phone refused to ring, or could not be reached.
	Declined struct {
		Phone string
		Call  CallID
	}
	// Released says that a phone left one call and stays in its other one.
	Released struct {
		Phone string
		Call  CallID
	}
	// Transferred hands a phone's call to a number, or else joins it With the
	// phone's other call.
	Transferred struct {
		Phone      string
		Call, With CallID
		To         string
	}
)

// Events from the network.
type (
	// Incoming is a new call, under an ID from [Line.NewCallID]. From is empty
	// when the number is absent.
	Incoming struct {
		Call CallID
		From string
		// ClaimsCallback is the caller's unverified word that this is a callback.
		ClaimsCallback bool
	}
	// Progress says that a placed call is ringing, or sends its own audio.
	Progress struct {
		Call       CallID
		EarlyMedia bool
	}
	// Answered says that the far end took a placed call.
	Answered struct{ Call CallID }
	// Ended says that the far end cleared or refused a call.
	Ended struct{ Call CallID }
)

// Requests, and the results of earlier actions.
type (
	// Report is the report button. The numbers are tried in turn until one answers.
	Report struct {
		To []string
		// Connect keeps the call after the message if a dedicated phone is lifted.
		Connect bool
	}
	// Rehearse opens the window for five minutes, and reports to To if it is set.
	Rehearse struct {
		To      string
		Connect bool
	}
	// CancelReport stops the message and the redialling.
	CancelReport struct{}
	// CloseWindow stops expecting a callback.
	CloseWindow struct{}
	// Reconfigure replaces the line's settings. Calls, the report and the window
	// go on; a phone that is no longer listed is unplugged.
	Reconfigure struct{ Config Config }
	// Restore reopens a window that was stored before a restart.
	Restore struct{ Window Window }
	// RestorePreferences brings back what was stored before a restart.
	RestorePreferences struct{ Preferences }
	// MessageEnded says that the message of [PlayMessage] has run out.
	MessageEnded struct{ Call CallID }
	// RingHeard says that the listener started by [AwaitRing] recognised IR.
	RingHeard struct{ Call CallID }
	// Tick only lets time pass. Send it at [Line.Deadline].
	Tick struct{}
)
