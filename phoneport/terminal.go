package phoneport

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// TerminalEvent is something that a [Terminal] did or noticed.
type TerminalEvent struct {
	At     int64
	Kind   TerminalEventKind
	Silent bool        // for OffHook and OnHook: the telephone did it, not a person
	Caller fsk.Message // for ShowedCaller; Waiting is set if it came during a call
}

// TerminalEventKind says what happened at the telephone.
type TerminalEventKind uint8

// OffHook and OnHook must be sent to the office. The rest are for people.
const (
	OffHook TerminalEventKind = iota
	OnHook
	SawReverse
	SawNormal
	HeardCAR
	HeardModem
	ShowedCaller
	HeardIR
	BellOn
	BellOff
	// LampLit and LampOut are the message-waiting lamp.
	LampLit
	LampOut
)

func (k TerminalEventKind) String() string {
	return name(uint8(k), "off hook", "on hook", "polarity reversed", "polarity normal",
		"CAR", "modem", "caller shown", "IR", "bell on", "bell off", "lamp on", "lamp off")
}

// Terminal is the telephone's end of a line. A Number Display terminal answers
// CAR silently, reads the number, hangs up, and sounds its bell only on IR. One
// of another standard listens on hook; it rings on anything, as a plain one does.
//
// Call Advance before any other method, and Speak every 20 ms while Active.
// Afterwards drain Events.
type Terminal struct {
	region *ringcadence.Region
	now    int64

	heard   ringcadence.Discriminator
	ringing bool
	rungAt  int64 // when the present ring began, if it may yet prove to be CAR
	carDue  int64 // when the last short ring will count as CAR
	bell    bool
	display display

	lifted bool // the handset
	closed bool // the loop, as last reported
	keypad keypad

	events []TerminalEvent
}

// NewTerminal returns a telephone that is on hook, and follows the region's
// caller-ID standard.
func NewTerminal(region *ringcadence.Region, callerID bool) *Terminal {
	t := &Terminal{region: region, rungAt: never, carDue: never, display: display{fitted: callerID, deadline: never}}
	t.SetStandard(fsk.Standard(region.CallerID()))
	return t
}

// SetStandard replaces the region's caller-ID standard. Call it between calls.
func (t *Terminal) SetStandard(s fsk.Standard) {
	t.display.standard, t.display.reader = s, nil
}

// Advance moves time forward.
func (t *Terminal) Advance(now int64) {
	for due := t.nextDue(); due <= now && due != never; due = t.nextDue() {
		t.now = max(t.now, due)
		switch due {
		case t.carDue:
			t.confirmCAR()
			t.settle(true)
		case t.display.deadline:
			t.setDisplay(finished, never)
			t.settle(true)
		default:
			t.keypad.toggle()
			t.settle(false)
		}
	}
	t.now = max(t.now, now)
	t.recognise(t.heard.Advance(t.now))
}

func (t *Terminal) nextDue() int64 { return min(t.carDue, t.display.deadline, t.keypad.nextEdge()) }

// Active reports whether the terminal needs the clock.
func (t *Terminal) Active() bool {
	return t.ringing || t.nextDue() != never || len(t.keypad.tones) > 0
}

// Signal takes a change on the line. Rings are measured between their signals'
// own times.
func (t *Terminal) Signal(s Signal) {
	switch s.Kind {
	case RingOn, RingOff:
		t.ringing = s.Kind == RingOn
		if t.display.standard == fsk.NTT {
			t.ringEdge(s.At)
		} else if t.ringing && t.display.state != announcing {
			t.recognise(ringcadence.IR) // there is no other kind
		}
	case Reverse:
		t.forgetCall(SawReverse)
	case Normal:
		t.forgetCall(SawNormal)
	}
	t.settle(true)
}

// ringEdge measures a Number Display ring. If either end stalls, the end of CAR
// is heard of so late that the ring has passed for IR. Its true length undoes that.
func (t *Terminal) ringEdge(at int64) {
	pattern, began := t.heard.Ring(at, t.ringing), t.rungAt
	t.rungAt = never
	switch {
	case t.ringing && t.display.state == ready:
		t.rungAt = at
	case !t.ringing && began != never && t.display.state == announcing && isCAR(began, at):
		t.setDisplay(ready, never)
		pattern = ringcadence.CAR
	}
	t.recognise(pattern)
}

func isCAR(on, off int64) bool {
	var d ringcadence.Discriminator
	d.Ring(on, true)
	return d.Ring(off, false) == ringcadence.CAR
}

// Hear takes 20 ms of audio from the line.
func (t *Terminal) Hear(f *media.Frame) {
	if t.display.standard == fsk.NTT {
		t.recognise(t.heard.Hear(f[:]))
	}
	if t.display.fitted {
		t.read(f)
	}
}

// Lift takes the handset off its hook.
func (t *Terminal) Lift() {
	t.lifted = true
	t.settle(false)
}

// HangUp puts the handset back, abandoning any dialling.
func (t *Terminal) HangUp() {
	t.lifted, t.keypad = false, keypad{}
	t.settle(false)
}

// Lifted reports whether the handset is off its hook.
func (t *Terminal) Lifted() bool { return t.lifted }

// Events returns what has happened, and forgets it.
func (t *Terminal) Events() []TerminalEvent { return drain(&t.events) }

func (t *Terminal) report(kind TerminalEventKind) {
	t.events = append(t.events, TerminalEvent{At: t.now, Kind: kind})
}

// forgetCall follows a change of polarity, which begins or ends every call.
func (t *Terminal) forgetCall(saw TerminalEventKind) {
	t.report(saw)
	t.carDue = never
	t.setDisplay(ready, never)
}

func (t *Terminal) recognise(p ringcadence.Pattern) {
	switch p {
	case ringcadence.CAR:
		if t.display.state != announcing { // after IR, a short ring is a distinctive one
			t.carDue = t.now + carToAnswer
		}
	case ringcadence.Modem:
		t.report(HeardModem)
	case ringcadence.IR:
		t.report(HeardIR)
		t.setDisplay(announcing, never)
		t.settle(true)
	}
}

// settle brings the loop and the bell into line with everything else.
func (t *Terminal) settle(silent bool) {
	if closed := t.lifted && !t.keypad.open || t.display.holdsLoop(); closed != t.closed {
		t.closed = closed
		kind := OnHook
		if closed {
			kind = OffHook
		}
		t.events = append(t.events, TerminalEvent{At: t.now, Kind: kind, Silent: silent})
	}
	muted := t.closed || t.display.fitted && t.display.state != announcing
	if bell := t.ringing && !muted; bell != t.bell {
		t.bell = bell
		kind := BellOff
		if bell {
			kind = BellOn
		}
		t.report(kind)
	}
}
