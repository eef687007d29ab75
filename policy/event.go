package policy

import (
	"errors"
	"time"
)

// CallID names a call for as long as it lasts. Zero is no call.
type CallID uint64

// ReportID names a report among those of a line.
type ReportID uint64

// Event is something that happened to a line. Events about an unknown phone
// or a call that has ended are ignored, as they may have crossed an action.
type Event interface {
	apply(l *Line) error
}

// Refusals of a request.
var (
	ErrEmergencyNumber = errors.New("a rehearsal may not call an emergency number")
	ErrNoTransfer      = errors.New("the call cannot be transferred there")
	ErrNoMicrophone    = errors.New("no hands-free phone is available")
	ErrBusy            = errors.New("the line is handling an emergency")
)

// Events from phones.
type (
	// Plugged says that a phone is attached and on hook.
	Plugged struct{ Phone string }
	// Unplugged says that a phone has gone.
	Unplugged struct {
		Phone string
		// Ago is how long the phone has been gone, if it was given time to return.
		Ago time.Duration
	}
	// Lifted says that a person took the handset. Answering CAR is not lifting.
	Lifted struct{ Phone string }
	// MissedKeys follows Lifted if the handset had been off for a while, in which
	// the line took it for a terminal's answer to CAR and heard no keys.
	MissedKeys struct{ Phone string }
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
	// PhoneQuiet says that nothing has come from a phone within 3 s of a ping,
	// or, if Quiet is false, that something has.
	PhoneQuiet struct {
		Phone string
		Quiet bool
	}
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
	// PhoneHeld says whether the phone's leg for a call, or for none, is on hold.
	PhoneHeld struct {
		Phone string
		Call  CallID
		Held  bool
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
	// Incoming is a new call, under an ID from [Line.NewCallID]. From is the
	// number that the network asserts, even if it may not be shown, or else empty.
	Incoming struct {
		Call CallID
		From string
		// ClaimsCallback is the caller's unverified word that this is a callback.
		ClaimsCallback bool
		// Attendant, if set, offers to take the call if no person does.
		Attendant *Attendant
		// PhonesOnly keeps the call from the attendant, and refuses rather than
		// forwards an ordinary call that no phone can take.
		PhonesOnly bool
		// Borrowed says that it came on the backup line, and Shared that another
		// line is offered it too. See [Line.Share].
		Borrowed, Shared bool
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
	// FarHeld says whether the far end has stopped receiving, as it does on hold.
	FarHeld struct {
		Call CallID
		Held bool
	}
	// FarKey says that the far end pressed a key.
	FarKey struct{ Call CallID }
	// Referred asks whether a call may be replaced by one to another number, as
	// its far end wishes. It is refused with [ErrNoTransfer].
	Referred struct {
		Call CallID
		To   string
	}
	// Freed says that the network has confirmed the end of a displaced call.
	Freed struct{ Call CallID }
)

// Station is a phone to summon, with an ID from [Line.NewCallID].
type Station struct {
	Phone string
	Call  CallID
}

// Attendant is a part of the adapter that answers calls, as a machine does.
type Attendant struct {
	After time.Duration
	// Discreet also answers, at once, the calls of a silent window.
	Discreet bool
}

// Requests, and the results of earlier actions.
type (
	// Report is a message for one destination, whose numbers are tried in turn
	// until one has heard it. While a report goes on, another with its ID is ignored.
	Report struct {
		ID ReportID
		To []string
		// Connect keeps the call after the message if a dedicated phone is lifted.
		Connect bool
		// NeedsAck counts it delivered only if its message ends without failing.
		NeedsAck bool
		// Confirm counts it delivered only if the listener presses a key too.
		Confirm bool
		// Secondary is not the main destination: it ranks lower, and has no listeners.
		Secondary bool
		// Silent keeps the phones quiet, for its callback too.
		Silent bool
		// Trigger and Again are as in [Expect].
		Trigger Trigger
		Again   bool
		// EarlyAnswer takes early media for an answer.
		EarlyAnswer bool
		// BackupFirst starts with the backup line.
		BackupFirst bool
		// Supersedes is a report that this one replaces.
		Supersedes ReportID
	}
	// Summon calls phones for the adapter, each in a call of its own, and rings
	// them For at most so long. A Warning also reaches phones that are off hook,
	// and gives way to any incoming call.
	Summon struct {
		Stations []Station
		For      time.Duration
		Warning  bool
		// AutoAnswer asks the phones that can to answer by themselves.
		AutoAnswer bool
	}
	// Expect opens the window for a report that goes by some other way.
	Expect struct {
		Silent  bool
		Trigger Trigger
		// Again says that the trigger is not news, and leaves an open window as
		// silent or as loud as it has become since.
		Again bool
	}
	// Monitor connects the hands-free phones, on hook, to a silent report or an
	// attended call, and says whether they hear it. SpeakerOnly connects no more.
	Monitor struct {
		Call                 CallID
		Speaker, SpeakerOnly bool
	}
	// Rehearse opens the window for five minutes, and reports to To if it is set.
	Rehearse struct {
		To      string
		Connect bool
	}
	// CancelReport stops the message and the redialling, of Only or of all reports.
	CancelReport struct{ Only ReportID }
	// CloseWindow stops expecting a callback.
	CloseWindow struct{}
	// Reconfigure replaces the line's settings. Calls, the report and the window
	// go on; a phone that is no longer listed is unplugged.
	Reconfigure struct{ Config Config }
	// Restore reopens a window that was stored before a restart.
	Restore struct{ Window Window }
	// CutOff says that an analog phone's emergency call was lost in a crash, or
	// with another node. Send it after [Restore], before the phone is back.
	CutOff struct{ Phone, Number string }
	// RestorePreferences brings back what was stored before a restart.
	RestorePreferences struct{ Preferences }
	// MessageEnded says that what [PlayMessage] or [Attend] began is over, or the
	// adapter's part in a service call or a summons.
	MessageEnded struct {
		Call   CallID
		Failed bool
		Aside  bool
	}
	// Played says that one whole pass of a message has been sent, and if it was the Last.
	Played struct {
		Call   CallID
		Report ReportID
		Last   bool
	}
	// RingHeard says that the listener started by [AwaitRing] recognised IR.
	RingHeard struct{ Call CallID }
	// Tick only lets time pass. Send it at [Line.Deadline].
	Tick struct{}
)
