package phoneport

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// Office is the exchange's end of a line: it rings, sends caller ID and reads
// the hook. Speech and call-progress tones are not its job.
//
// Call Advance before any other method, and Frame every 20 ms while Active.
// Afterwards drain Signals and Events.
type Office struct {
	region   *ringcadence.Region
	standard fsk.Standard
	now      int64

	state    state
	deadline int64 // of the state's timer
	loop     loop
	ringer   ringer
	reversed bool

	id      fsk.Message
	cadence ringcadence.Cadence
	burst   *fsk.Burst   // the present call's caller ID, if it is Number Display
	data    media.Source // or that of another standard, or the lamp's message
	queued  bool         // that call is waiting for the telephone to finish with an earlier one

	lamp      lamp
	notice    notice
	announced fsk.Message // by the latest notice

	flashless bool
	inCall    bool // so a lone short break is a flash
	pulses    int
	pulse     int64 // the length of the last
	dtmf      media.DTMFDetector

	signals []Signal
	events  []Event
}

type state uint8

const (
	idle      state = iota
	reversing       // polarity reversed, CAR to come
	alerting        // CAR
	answered        // primary answer, modem to come
	sending         // modem
	awaiting        // for the telephone to hang up, which completes the transfer
	lingering       // the same, for longer than a prompt telephone takes
	opening         // the first ring, data to come
	preparing       // the quiet before data that needs no answer
	playing         // that data
	resuming        // the rest of the first ring's pause
	pausing         // IR to come
	ringing         // IR
	releasing       // the caller left during CAR or the transfer
	talking         // lifted
	breaking        // lifted, but the loop is open: a pulse, a flash or a hang-up
)

// input is what a state's handler reacts to.
type input uint8

const (
	loopClosed input = iota
	loopOpened
	timeUp
)

// NewOffice returns an idle line whose telephone is on hook.
func NewOffice(region *ringcadence.Region) *Office {
	return &Office{region: region, deadline: never, ringer: ringer{next: never}}
}

// Advance moves time forward. What falls due on the way happens at its own
// time, however long the step.
func (o *Office) Advance(now int64) {
	for {
		due := o.nextDue()
		if due > now || due == never {
			break
		}
		o.now = max(o.now, due)
		switch due {
		case o.loop.settlesAt():
			o.acceptEdge()
		case o.deadline:
			o.deadline = never
			o.handle(timeUp)
		default:
			o.followCadence()
		}
	}
	o.now = max(o.now, now)
}

func (o *Office) nextDue() int64 { return min(o.loop.settlesAt(), o.deadline, o.ringer.next) }

// Active reports whether the office needs the clock.
func (o *Office) Active() bool {
	return o.state == sending || o.state == playing || o.Muted() || o.nextDue() != never
}

// Lifted reports whether a person holds the handset.
func (o *Office) Lifted() bool { return o.state == talking || o.state == breaking }

// Signals returns the changes to send to the telephone, and forgets them.
func (o *Office) Signals() []Signal { return drain(&o.signals) }

// Events returns what the telephone has done, and forgets it.
func (o *Office) Events() []Event { return drain(&o.events) }

func (o *Office) handle(in input) {
	switch o.state {
	case idle:
		o.whileIdle(in)
	case reversing:
		o.whileReversing(in)
	case alerting:
		o.whileAlerting(in)
	case answered:
		o.whileAnswered(in)
	case sending:
		o.whileSending(in)
	case awaiting:
		o.whileAwaiting(in)
	case lingering:
		o.whileLingering(in)
	case opening:
		o.whileOpening(in)
	case preparing:
		o.whilePreparing(in)
	case playing:
		o.whilePlaying(in)
	case resuming:
		o.whileResuming(in)
	case pausing:
		o.whilePausing(in)
	case ringing:
		o.whileRinging(in)
	case releasing:
		o.whileReleasing(in)
	case talking:
		o.whileTalking(in)
	case breaking:
		o.whileBreaking(in)
	}
}

func (o *Office) enter(s state) { o.state, o.deadline = s, never }

func (o *Office) enterFor(s state, timeout int64) { o.state, o.deadline = s, o.now+timeout }

func (o *Office) report(kind EventKind) { o.events = append(o.events, Event{Kind: kind}) }

func (o *Office) signal(kind SignalKind) { o.signals = append(o.signals, Signal{o.now, kind}) }

func (o *Office) setPolarity(reversed bool) {
	if reversed == o.reversed {
		return
	}
	o.reversed = reversed
	if reversed {
		o.signal(Reverse)
	} else {
		o.signal(Normal)
	}
}

// rest takes ringing and the reversal off the line.
func (o *Office) rest() {
	o.stopRinger()
	o.setPolarity(false)
}
