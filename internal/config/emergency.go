package config

import (
	"slices"
	"time"
)

// Emergency is how a line reaches the emergency centre and is called back.
type Emergency struct {
	Numbers    Numbers  `key:"numbers" range:"1..100" doc:"The emergency numbers; the region's if unset."`
	Prefix     Number   `key:"prefix" doc:"A PBX's outside-line digits: added when sending, optional when dialling."`
	Reserved   int      `key:"reserved" default:"0" range:"0..10000" doc:"Channels that ordinary calls may not take."`
	Preempt    bool     `key:"preempt" default:"true" doc:"End the newest ordinary call when a call for help finds no channel free; if false, a report waits, and a person's call goes above the limit."`
	BusyOnLift bool     `key:"busy_on_lift" default:"false" doc:"With no channel free, give busy tone in place of dial tone; a flash still gives dial tone."`
	Report     *Report  `key:"report" doc:"The report button."`
	Sensors    []Sensor `key:"sensors" range:"0..100" doc:"More triggers of reports."`
	Callback   Callback `key:"callback" doc:"The centre's call back."`

	SendLocation bool      `key:"send_location" default:"false" doc:"Put the GPS fix or the site in calls to the emergency numbers, as PIDF-LO."`
	ServiceURN   bool      `key:"service_urn" default:"false" doc:"Address those calls to urn:service:sos instead of the number."`
	Services     []Service `key:"services" range:"0..100" doc:"The sub-service of each number; in Japan, fire, police and marine if unset."`
}

// Callback is how the centre's call is recognised and delivered.
type Callback struct {
	Window        time.Duration `key:"window" default:"30m" range:"1s..24h" doc:"How long after an emergency call a callback is expected."`
	Strategy      Strategy      `key:"strategy" default:"direct" doc:"How a callback reaches a lifted handset."`
	From          Numbers       `key:"from" range:"0..1000" doc:"More numbers that mark a call as a callback."`
	Accept        Accept        `key:"accept" default:"any" doc:"Which calls in the window count as the callback."`
	TrustPriority bool          `key:"trust_priority" default:"false" doc:"The header Priority: psap-callback alone marks a call."`
	RingOthers    time.Duration `key:"ring_others" default:"30s" range:"0s..1h" doc:"How long other phones ring once a lifted one has the callback."`
	Connect       Connect       `key:"connect" default:"all" doc:"Which of several lifted phones are connected."`
}

// Strategy is the way a callback gets past the caller-ID sequence.
type Strategy string

// The strategies.
const (
	StrategyDirect  Strategy = "direct"
	StrategyFast    Strategy = "fast"
	StrategyDisplay Strategy = "display"
	StrategyWait    Strategy = "wait"
)

// Choices lists the strategies.
func (Strategy) Choices() []string {
	return choices(StrategyDirect, StrategyFast, StrategyDisplay, StrategyWait)
}

// Accept selects the calls in the window that count as the callback.
type Accept string

// The selections of calls.
const (
	AcceptAny    Accept = "any"
	AcceptMarked Accept = "marked"
)

// Choices lists the selections of calls.
func (Accept) Choices() []string { return choices(AcceptAny, AcceptMarked) }

// Connect selects the lifted phones that get the callback.
type Connect string

// The selections of phones.
const (
	ConnectAll   Connect = "all"
	ConnectFirst Connect = "first"
)

// Choices lists the selections of phones.
func (Connect) Choices() []string { return choices(ConnectAll, ConnectFirst) }

func (e *Emergency) finish(r *reader, path string, region Region) {
	if e.Numbers == nil {
		e.Numbers = slices.Clone(region.Dialling().Emergency)
	}
	if e.Report != nil {
		e.Report.finish(r, path+".report", e.Callback.Strategy)
	}
	e.finishSensors(r, path+".sensors")
}
