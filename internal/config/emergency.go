package config

import (
	"errors"
	"os"
	"time"

	"github.com/ata/ata/media"
)

// Emergency is how a line reaches the emergency centre and is called back.
type Emergency struct {
	Numbers    Numbers  `key:"numbers" range:"1..100" doc:"The emergency numbers; the region's if unset."`
	Prefix     Number   `key:"prefix" doc:"A PBX's outside-line digits: added when sending, optional when dialling."`
	Reserved   int      `key:"reserved" default:"0" range:"0..10000" doc:"Channels that ordinary calls may not take."`
	Preempt    bool     `key:"preempt" default:"true" doc:"End the newest ordinary call when no channel is free; if false, the emergency call waits."`
	BusyOnLift bool     `key:"busy_on_lift" default:"false" doc:"With no channel free, give busy tone in place of dial tone; a flash still gives dial tone."`
	Report     *Report  `key:"report" doc:"The report button."`
	Sensors    []Sensor `key:"sensors" range:"0..100" doc:"More triggers of reports."`
	Callback   Callback `key:"callback" doc:"The centre's call back."`

	SendLocation bool      `key:"send_location" default:"false" doc:"Put the GPS fix or the site in calls to the emergency numbers, as PIDF-LO."`
	ServiceURN   bool      `key:"service_urn" default:"false" doc:"Address those calls to urn:service:sos instead of the number."`
	Services     []Service `key:"services" range:"0..100" doc:"The sub-service of each number; in Japan, fire, police and marine if unset."`
}

// Report is the stored message and where the report button sends it.
type Report struct {
	To      Numbers    `key:"to" range:"1..100" doc:"One number or a list; without it the button is refused."`
	Message string     `key:"message" format:"path" doc:"The WAV file to play, in a report or a rehearsal; required with to."`
	Audio   media.Clip `key:"-" json:"-"` // shared by the lines that name one file
	Repeats int        `key:"repeats" default:"3" range:"1..100" doc:"How many times the message is played."`
	Then    Then       `key:"then" doc:"What follows the message; if unset, connect with the direct strategy and hangup with the others."`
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

// Then is what follows the last repeat of a report.
type Then string

// The ends of a report.
const (
	ThenConnect Then = "connect"
	ThenHangUp  Then = "hangup"
)

// Choices lists the ends of a report.
func (Then) Choices() []string { return choices(ThenConnect, ThenHangUp) }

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
		e.Numbers = region.Dialling().Emergency
	}
	if e.Report != nil {
		e.Report.finish(r, path+".report", e.Callback.Strategy)
	}
}

func (p *Report) finish(r *reader, path string, strategy Strategy) {
	if p.Then == "" {
		p.Then = ThenHangUp
		if strategy == StrategyDirect {
			p.Then = ThenConnect
		}
	}
	if p.Message == "" {
		if len(p.To) > 0 {
			r.fail(path+".message", "is required with report.to: name a WAV file")
		}
		return
	}
	if r.clips[p.Message] == nil {
		clip, err := readClip(p.Message)
		if err != nil {
			r.fail(path+".message", "cannot play %s: %v", p.Message, withoutPath(err))
		}
		r.clips[p.Message] = clip
	}
	p.Audio = r.clips[p.Message]
}

func readClip(path string) (media.Clip, error) {
	// Opening a pipe or a device could wait for ever.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	clip, err := media.ReadWAV(file)
	if err == nil && len(clip) == 0 {
		return nil, errors.New("it holds no audio")
	}
	return clip, err
}
