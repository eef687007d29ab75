package phoneport

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
)

// The telephone's timing of a Number Display call.
const (
	// carToAnswer leaves time for the polarity to show that a short ring was
	// not CAR, but IR that was answered or withdrawn.
	carToAnswer = 100 * ms
	// dataTimeout covers a burst that starts as late as is allowed, after 3 s.
	dataTimeout  = 3500 * ms
	dataToHangUp = 100 * ms
)

const replyLength = 60 * ms // of the DTMF D that answers CAS

// display is the caller-ID part of a terminal.
type display struct {
	fitted   bool
	state    displayState
	deadline int64
	standard fsk.Standard
	reader   *Reader // made when there is first something to hear
	cas      casDetector
	invited  int64 // until when data may follow the reply to CAS
}

type displayState uint8

const (
	ready      displayState = iota
	reading                 // loop closed, listening to the modem
	finishing               // has the number
	finished                // loop open again, IR to come
	announcing              // heard IR
)

func (d *display) holdsLoop() bool { return d.state == reading || d.state == finishing }

func (t *Terminal) setDisplay(s displayState, deadline int64) {
	t.display.state, t.display.deadline = s, deadline
}

// confirmCAR runs when a short ring has been followed by no change of polarity.
func (t *Terminal) confirmCAR() {
	t.carDue = never
	t.report(HeardCAR)
	if t.display.fitted && t.display.state == ready {
		t.display.reader = nil
		t.setDisplay(reading, t.now+dataTimeout)
	}
}

func (t *Terminal) read(f *media.Frame) {
	d := &t.display
	if t.lifted && d.standard != fsk.NTT && d.standard != fsk.DTMF && d.cas.hear(f) {
		t.replyToCAS()
	}
	if !t.listening() {
		d.reader = nil
		return
	}
	if d.reader == nil {
		d.reader = NewReader(d.standard)
	}
	for _, found := range d.reader.Read(f[:]) {
		t.show(found.Message)
	}
}

func (t *Terminal) listening() bool {
	if t.display.standard == fsk.NTT {
		return t.display.state == reading || t.lifted
	}
	return !t.lifted || t.now < t.display.invited
}

func (t *Terminal) replyToCAS() {
	if key, err := media.DTMF("D"); err == nil && len(t.keypad.tones) == 0 {
		t.keypad.tones = sequence{excerpt(key, replyLength).Repeat(1, 0), quiet(replyLength)}
		t.display.invited = t.now + dataTimeout
	}
}

func (t *Terminal) show(m fsk.Message) {
	switch {
	case m.Lamp == fsk.LampOn:
		t.report(LampLit)
		return
	case m.Lamp == fsk.LampOff:
		t.report(LampOut)
		return
	case t.display.state == reading:
		t.setDisplay(finishing, t.now+dataToHangUp)
	case t.display.standard != fsk.NTT:
		m.Waiting = t.lifted
	case !m.Waiting:
		return // the far end's sound, such as a line test, and no call
	}
	t.events = append(t.events, TerminalEvent{At: t.now, Kind: ShowedCaller, Caller: m})
}
