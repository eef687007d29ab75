// Package policy makes every decision about the calls of one line: which call
// is the emergency centre's callback, which phones ring, and who is connected.
//
// A [Line] is a pure state machine. Events and the time go into [Line.Step]
// and actions come out; it has no goroutine, socket or clock, so half an hour
// of callback window is tested in microseconds.
//
// Handlers only record what happened. After each of them the line works out
// afresh what every phone should be given, and reports the differences. That is
// why the order of events cannot strand a callback: a phone that becomes free,
// by whatever route, is found by the same few rules.
package policy

import "time"

// Config describes a line. Numbers are digits as the line's phones dial them.
type Config struct {
	Phones []Phone
	// Channels is the number of calls that the line carries at once.
	Channels int
	// Reserved is how many of them ordinary calls may not take.
	Reserved int
	// NoPreempt never ends an ordinary call for its channel. A report then waits,
	// and a person's emergency call waits only if the network refuses it.
	NoPreempt bool
	// BusyOnLift gives busy tone in place of dial tone while no channel is
	// free. A flash still gives dial tone.
	BusyOnLift bool
	// Pool, if set, shares the channels with other lines of the same limits.
	// When one of those needs something of this line, Wake is called, from any
	// goroutine. It must not block, and should cause a [Tick].
	Pool *Pool
	Wake func()
	// Backup is another line by which reports are tried.
	Backup *Backup

	Numbering Numbering
	Callback  CallbackRules
	// Plan says when a number is complete. Without one, # or a pause sends it.
	Plan    DialPlan
	Forward Forwarding
	// LocalCodes has the line act on the codes for forwarding, do-not-disturb
	// and withholding. Otherwise they go to the network like any number.
	LocalCodes bool
}

// Backup is what must be known of another line in order to call by it.
type Backup struct {
	Pool   *Pool
	Prefix string
}

// Forwarding sends ordinary calls on to other numbers. It is off in the
// callback window, and never reaches an emergency number.
type Forwarding struct {
	// Busy also applies when no phone is attached or will be disturbed.
	Always, Busy, NoAnswer string
	// After is how long phones ring before a call goes to NoAnswer.
	After time.Duration
}

// Phone describes one port. Analog and SIP phones look the same from here.
type Phone struct {
	Name string
	// Extension is a number by which the line's other phones call this one.
	// They can also dial its name.
	Extension string
	// Dedicated marks the emergency handset: ordinary calls do not ring it,
	// and it dials only for help.
	Dedicated bool
	// CallerID marks a telephone that reads the caller's number before it rings.
	CallerID bool
	// NoCallbacks keeps callbacks away, as from a fax machine, unless this
	// phone made the emergency call.
	NoCallbacks bool
	// CallWaiting tells the phone of an ordinary call while it is in another.
	CallWaiting bool
	// DoNotDisturb keeps ordinary calls away, except in the callback window.
	DoNotDisturb bool
	// Withhold hides the line's number in the phone's ordinary calls.
	Withhold bool
	// HandsFree marks a phone whose microphone and speaker work on hook.
	HandsFree bool
	// AutoAnswer marks a phone that may be asked to answer a callback by itself.
	AutoAnswer bool
	// Hotline is dialled once the phone has been lifted for HotlineDelay
	// without a key being pressed.
	Hotline      string
	HotlineDelay time.Duration
}

// CallbackRules say which call is a callback and how it reaches a person.
type CallbackRules struct {
	// Window is how long a callback is expected after the last emergency call.
	Window   time.Duration
	Strategy Strategy
	// From lists numbers that mark a callback, beside the emergency numbers.
	From []string
	// MarkedOnly treats an unmarked call in the window as an ordinary one.
	MarkedOnly bool
	// TrustPriority lets a caller's own claim mark a call. Anyone can forge it.
	TrustPriority bool
	// RingOthers is how long phones go on ringing after an off-hook phone took
	// the call, since that handset may have been dropped.
	RingOthers time.Duration
	// FirstOnly connects one of several off-hook phones instead of all.
	FirstOnly bool
}

// Strategy says who answers the short ring (CAR) that precedes a callback.
type Strategy string

// Direct is the product. The others reproduce what alarm diallers do behind an
// analog converter, and hold the callback until the real ring (IR) is heard.
const (
	Direct  Strategy = "direct"  // nobody needs to; also the zero value's meaning
	Fast    Strategy = "fast"    // a built-in terminal
	Display Strategy = "display" // an on-hook caller-ID phone, or else as Fast
	Wait    Strategy = "wait"    // nobody: CAR times out
)
