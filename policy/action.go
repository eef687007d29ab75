package policy

import "time"

// Action is something that the line wants done. Carry actions out in order.
type Action interface{ action() }

// Kind is the line's verdict on a call.
type Kind string

// The kinds of call.
const (
	OrdinaryCall   Kind = "ordinary"
	EmergencyCall  Kind = "emergency"       // dialled on a phone
	ReportCall     Kind = "report"          // placed for the report button
	Callback       Kind = "callback"        // in the window, from any number
	MarkedCallback Kind = "marked-callback" // in the window, known to be the centre
	MarkedCall     Kind = "marked"          // known to be the centre, outside the window
	ExtensionCall  Kind = "extension"       // between two phones of the line
	ServiceCall    Kind = "service"         // between phones and the adapter itself
	SummonsCall    Kind = "summons"         // the adapter's call to a phone: a page or a warning
)

// Urgent reports whether the far end is the centre or a report's destination. A
// flash cannot lose such a call. Its [Rank] says what may displace it.
func (k Kind) Urgent() bool {
	return k == EmergencyCall || k == ReportCall || k == MarkedCallback || k == MarkedCall
}

// Routine reports whether the call has nothing to do with an emergency.
func (k Kind) Routine() bool { return !k.Urgent() && k != Callback }

// Local reports whether the call stays inside the adapter and takes no channel.
func (k Kind) Local() bool { return k == ExtensionCall || k.ownCall() }

// ownCall reports whether the adapter is the far end. Such a call cannot be
// held or handed on.
func (k Kind) ownCall() bool { return k == ServiceCall || k == SummonsCall }

// Tone is a call-progress tone. The empty one is silence.
type Tone string

// The tones.
const (
	DialTone        Tone = "dial"
	RingbackTone    Tone = "ringback"
	BusyTone        Tone = "busy"
	CongestionTone  Tone = "congestion" // no channel, or a number that the plan refuses
	HowlerTone      Tone = "howler"     // the handset was left off
	WarningTone     Tone = "warning"    // the call gave way to an emergency
	CallWaitingTone Tone = "call-waiting"
	WaitingTone     Tone = "waiting" // a soft pip: stay on, the centre will call
)

// Service is all that a phone is being given. The zero value is an idle line.
type Service struct {
	// Ring is the call for which the phone rings.
	Ring CallID
	// CallerID sends the number before that ring.
	CallerID bool
	// AutoAnswer asks a phone that can to answer that ring by itself.
	AutoAnswer bool
	// Call is the call that the phone hears and, unless Muted, speaks in.
	Call  CallID
	Muted bool
	// Monitor connects a hands-free phone although it is on hook, and Deaf
	// keeps its speaker off.
	Monitor, Deaf bool
	// Reversed tells the phone that the call it dialled has been answered.
	Reversed bool
	// EarlyMedia says that the call has audio although it is not answered yet.
	EarlyMedia bool
	// Tone is heard by this phone alone.
	Tone Tone
	// Overlay is a warning that it hears in place of the tone, and over its call.
	Overlay CallID
	// Waiting is the call that a flash would take, and Held the one on hold.
	Waiting, Held CallID
	// Offered has a phone that keeps its calls apart ring for the waiting one.
	Offered bool
	// Dialling says that the phone may dial for help in its call, so that a
	// break as short as a dial pulse is a digit rather than a flash.
	Dialling bool
}

// Cause says why a call is ended.
type Cause string

// The causes.
const (
	Cleared     Cause = "cleared"     // our last phone hung up, or the message ended
	Busy        Cause = "busy"        // no free phone or channel
	Unavailable Cause = "unavailable" // no phone is attached
	NoAnswer    Cause = "no answer"
	Displaced   Cause = "displaced"   // it gave way to an emergency
	Merged      Cause = "transferred" // its phones moved to another call
)

// ReportStage is how far a report has come.
type ReportStage string

// A report ends in one of the last four stages.
const (
	ReportQueued     ReportStage = "waiting for a channel"
	ReportDialling   ReportStage = "dialling"
	ReportRedialling ReportStage = "waiting to redial"
	ReportPlaying    ReportStage = "playing"
	ReportTalking    ReportStage = "talking"
	ReportDelivered  ReportStage = "delivered"
	ReportCalledBack ReportStage = "called back"
	ReportCancelled  ReportStage = "cancelled"
	ReportFailed     ReportStage = "failed"
)

// Final reports whether the report is over.
func (s ReportStage) Final() bool {
	return s == ReportDelivered || s == ReportCalledBack || s == ReportCancelled || s == ReportFailed
}

// Window is the state of the callback window, as it must be stored.
type Window struct {
	// Until is when it closes unless an emergency call is up. Zero is closed.
	Until     time.Time
	Rehearsal bool
	// Marks lists the numbers that were called for help; their calls are marked.
	Marks []Mark
	// Dialled lists those numbers alone. [Restore] reads it if there are no Marks.
	Dialled []string
	// Callers lists the phones that made an emergency call, latest first.
	Callers []string
	// Silent keeps the phones from making any sound. If it is BySensor rather
	// than by a person's wish, it holds only for callbacks.
	Silent, BySensor bool
	// Backup says that a report went by the backup line, to which the centre
	// will therefore call back.
	Backup bool
}

// Actions.
type (
	// Serve replaces what a phone is given.
	Serve struct {
		Phone string
		Service
	}
	// Place calls a number. Phone is who dialled it, if anyone did.
	Place struct {
		Call   CallID
		Number string
		Kind   Kind
		Rank   Rank
		Phone  string
		// Withheld hides the line's number.
		Withheld bool
		// Backup calls by the backup line.
		Backup bool
		// Queued sends nothing until [Dial], as no channel is free.
		Queued bool
	}
	// Dial sends a call that was queued.
	Dial struct{ Call CallID }
	// Attend hands an answered call to its [Attendant].
	Attend struct{ Call CallID }
	// Alert admits an incoming call or a summons, and tells the caller that it rings.
	Alert struct {
		Call CallID
		Kind Kind
		Rank Rank
	}
	// Answer takes an incoming call, or says that an extension was picked up.
	Answer struct{ Call CallID }
	// End clears, cancels or refuses a call. The line has already forgotten it.
	// For one that is Displaced, send [Freed] when the network confirms.
	End struct {
		Call  CallID
		Cause Cause
	}
	// Bridge moves a call's far end into the audio of another call, or back
	// into its own.
	Bridge struct{ Call, Into CallID }
	// Comfort gives ringback to an answered caller for whom phones ring again.
	Comfort struct {
		Call CallID
		On   bool
	}
	// PlayMessage starts a report's message from its beginning.
	PlayMessage struct {
		Call   CallID
		Report ReportID
		// Aside plays it to the far end alone, beside whatever else goes on.
		Aside bool
	}
	// StopMessage cuts it short, or dismisses an attendant.
	StopMessage struct {
		Call  CallID
		Aside bool
	}
	// HangUp clears a phone that answered by itself. It counts as on hook already.
	HangUp struct{ Phone string }
	// Ping asks a phone for a sign of life. Send [PhoneQuiet] with the result.
	Ping struct{ Phone string }
	// Contacted says that a person here has talked in a callback or a call for
	// help. Number is the far end's as it was called, or empty if it was not.
	Contacted struct {
		Number string
		Rank   Rank
	}
	// AwaitRing asks for [RingHeard] when the line sequence reaches IR: on
	// Phone's own line, or else on a built-in one, whose terminal answers CAR
	// if AnswerCAR is set. It replaces an earlier request for the same call.
	AwaitRing struct {
		Call      CallID
		Phone     string
		AnswerCAR bool
	}
	// WindowChanged carries the window's new state.
	WindowChanged struct{ Window }
	// ReportChanged carries the report's progress.
	ReportChanged struct {
		ID        ReportID
		Stage     ReportStage
		Number    string
		Attempt   int
		Rehearsal bool
		// CutShort says that Number keeps clearing before it has heard the message.
		CutShort bool
	}
	// PreferencesChanged carries what a person has set by a local code.
	PreferencesChanged struct{ Preferences }
	// NoPhone is the alarm for a callback that no attached phone may take.
	NoPhone struct{ Call CallID }
	// PhoneLost is the alarm for a phone that was unplugged from its person's emergency call.
	PhoneLost struct {
		Call  CallID
		Phone string
	}
)

func (Serve) action()              {}
func (Place) action()              {}
func (Dial) action()               {}
func (Attend) action()             {}
func (Alert) action()              {}
func (Answer) action()             {}
func (End) action()                {}
func (Bridge) action()             {}
func (Comfort) action()            {}
func (PlayMessage) action()        {}
func (StopMessage) action()        {}
func (HangUp) action()             {}
func (Ping) action()               {}
func (Contacted) action()          {}
func (AwaitRing) action()          {}
func (WindowChanged) action()      {}
func (ReportChanged) action()      {}
func (PreferencesChanged) action() {}
func (NoPhone) action()            {}
func (PhoneLost) action()          {}
