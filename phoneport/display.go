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

// display is the caller-ID part of a terminal.
type display struct {
	fitted   bool
	state    displayState
	deadline int64
	decoder  *fsk.Decoder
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
		t.display.decoder = fsk.NewDecoder(fsk.NTT)
		t.setDisplay(reading, t.now+dataTimeout)
	}
}

func (t *Terminal) read(f *media.Frame) {
	if t.display.state != reading {
		return
	}
	for _, found := range t.display.decoder.Decode(f[:]) {
		t.events = append(t.events, TerminalEvent{At: t.now, Kind: ShowedCaller, Caller: found.Message})
		t.setDisplay(finishing, t.now+dataToHangUp)
	}
}
