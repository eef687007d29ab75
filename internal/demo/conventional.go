package demo

import (
	"errors"
	"fmt"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/ringcadence"
)

// The simulation stops here if the call has neither failed nor rung through.
const simulatedSamples = 30 * media.SampleRate

// Conventional is what became of the callback on a line with no adapter.
type Conventional struct {
	HeardModem bool `json:"heard_modem"`
	HeardIR    bool `json:"heard_ir"`
	// FailedAt is when the exchange gave up, in simulated seconds, if it did.
	FailedAt float64 `json:"failed_at,omitempty"`
}

// compare ends the story with the same callback on a conventional line.
func (s *story) compare() error {
	s.log.begin(ConventionalLine)
	outcome := callConventionally(s.log, false)
	s.result.Conventional = &outcome
	if outcome.FailedAt == 0 {
		return errors.New("the callback was expected to fail on the conventional line, and did not")
	}
	return nil
}

// copperPair joins an exchange straight to a telephone, on a simulated clock.
type copperPair struct {
	office   *phoneport.Office
	terminal *phoneport.Terminal
	log      *timeline

	now, modemEnd int64
	outcome       Conventional
}

// callConventionally rings a telephone whose handset goes on the line as soon
// as its bell sounds. Only one that reads caller ID keeps its bell from CAR.
func callConventionally(log *timeline, callerID bool) Conventional {
	region, _ := ringcadence.Lookup("jp")
	p := &copperPair{office: phoneport.NewOffice(region), terminal: phoneport.NewTerminal(region, callerID), log: log}
	p.note(theCentre, "calls back, from "+fireNumber)
	p.office.Ring(&fsk.Message{Standard: fsk.NTT, Number: fireNumber})
	for p.now < simulatedSamples && p.outcome.FailedAt == 0 && !p.outcome.HeardIR {
		p.step()
	}
	return p.outcome
}

func (p *copperPair) step() {
	p.now += media.FrameSamples
	p.office.Advance(p.now)
	p.terminal.Advance(p.now)
	for _, signal := range p.office.Signals() {
		p.terminal.Signal(signal)
	}
	var frame media.Frame
	if p.office.Frame(&frame) {
		p.terminal.Hear(&frame)
		p.modemEnd = p.now
	}
	for _, event := range p.terminal.Events() {
		p.atTelephone(event)
	}
	for _, event := range p.office.Events() {
		p.atExchange(event)
	}
}

func (p *copperPair) atTelephone(event phoneport.TerminalEvent) {
	switch event.Kind {
	case phoneport.BellOn:
		p.note(redPhone, "is already in the person's hand, so it answers the first ring")
		p.terminal.Lift()
	case phoneport.OffHook, phoneport.OnHook:
		p.office.Hook(event.Kind == phoneport.OffHook, event.At)
	case phoneport.HeardCAR:
		p.note(theExchange, "was only sending CAR, so it prepares to send the number")
	case phoneport.HeardModem:
		p.outcome.HeardModem = true
		p.note(redPhone, "hears modem noise instead of the centre")
	case phoneport.HeardIR:
		p.outcome.HeardIR = true
		p.note(redPhone, "gets IR")
	}
}

func (p *copperPair) atExchange(event phoneport.Event) {
	switch event.Kind {
	case phoneport.Lingering:
		p.note(theExchange, "waits for the hang-up that must come before IR")
	case phoneport.Stalled:
		p.outcome.FailedAt = duration(p.now).Seconds()
		p.note(theExchange, fmt.Sprintf("gives up %.0f s after the number: no IR, and the call fails", duration(p.now-p.modemEnd).Seconds()))
	}
}

func (p *copperPair) note(who, what string) { p.log.noteAt(duration(p.now), who, what) }

func duration(samples int64) time.Duration {
	return time.Duration(samples) * time.Second / media.SampleRate
}
