package demo

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

func (s *story) callback(ctx context.Context) error {
	red, desk := new(signalLog), &display{log: s.log, rang: make(chan struct{})}
	s.red.observe(red.notice)
	s.desk.observe(desk.notice)
	s.red.ear.Reset()

	call, err := s.callBack(ctx)
	if err != nil {
		return err
	}
	if err := s.converse(ctx, call); err != nil {
		return err
	}
	if err := await(ctx, sequenceTime, desk.rang); err != nil {
		return fmt.Errorf("the desk phone did not ring: %w", err)
	}
	s.red.observe(nil)
	s.desk.observe(nil)
	if s.result.CallerID = desk.number; desk.number != fireNumber {
		return fmt.Errorf("the desk phone showed %q, not %s", desk.number, fireNumber)
	}
	if err := s.checkUndisturbed(red.signals); err != nil {
		return err
	}
	return s.hangUp(ctx, call)
}

// callBack calls from the centre and times the answer.
func (s *story) callBack(ctx context.Context) (*psap.Call, error) {
	ctx, cancel := context.WithTimeout(ctx, sequenceTime)
	defer cancel()

	s.log.notef(theCentre, "calls %s back, from %s", lineNumber, fireNumber)
	sent := time.Now()
	call := s.centre.Dial(lineNumber, sip.Identity{Number: fireNumber}, true)
	answered, err := call.WaitAnswered(ctx)
	if err != nil {
		return nil, fmt.Errorf("the callback was not answered: %w", err)
	}
	s.result.AnswerMillis = float64(answered.Sub(sent).Microseconds()) / 1000
	s.log.notef(theCentre, "is answered after %s (INVITE to 200 OK)", readable(s.result.AnswerMillis))
	return call, nil
}

// converse has both ends speak at once, and each listen for the other.
func (s *story) converse(ctx context.Context, call *psap.Call) error {
	call.Say(audiocheck.Tone(centreHz))
	s.red.Say(audiocheck.Tone(personHz))
	toHandset := s.listen(ctx, redPhone, &s.red.ear, "the centre", centreHz)
	toCentre := s.listen(ctx, theCentre, call.Heard(), "the red phone", personHz)
	s.result.AudioToHandset, s.result.AudioToCentre = toHandset == nil, toCentre == nil
	return errors.Join(toHandset, toCentre)
}

func (s *story) listen(ctx context.Context, who string, ear *audiocheck.Recorder, speaker string, hz float64) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if _, err := ear.Wait(ctx, hz); err != nil {
		return fmt.Errorf("audio from %s did not arrive: %w", speaker, err)
	}
	s.log.notef(who, "hears %s (its %g Hz test tone)", speaker, hz)
	return nil
}

// checkUndisturbed makes sure that the person's ear was spared the sequence.
func (s *story) checkUndisturbed(signals []string) error {
	if len(fsk.NewDecoder().Decode(s.red.ear.Samples())) > 0 {
		signals = append(signals, "caller ID in the earpiece")
	}
	if len(signals) > 0 {
		return fmt.Errorf("the lifted phone was disturbed: %s", strings.Join(signals, ", "))
	}
	s.log.notef(redPhone, "has had no ring and no modem noise")
	return nil
}

func (s *story) hangUp(ctx context.Context, call *psap.Call) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	call.HangUp()
	if err := call.WaitEnded(ctx); err != nil {
		return fmt.Errorf("the callback did not end normally: %w", err)
	}
	s.log.notef(theCentre, "hangs up")
	return nil
}

// signalLog keeps any part of an incoming call's sequence that a phone gets.
type signalLog struct{ signals []string }

func (l *signalLog) notice(event handset.Event) {
	switch event.Kind {
	case phoneport.BellOn, phoneport.HeardCAR, phoneport.HeardModem, phoneport.HeardIR:
		l.signals = append(l.signals, event.Kind.String())
	}
}

// display narrates a caller-ID phone up to its first audible ring.
type display struct {
	log    *timeline
	number string
	rang   chan struct{}
	done   bool
}

func (d *display) notice(event handset.Event) {
	if d.done {
		return
	}
	switch event.Kind {
	case phoneport.HeardCAR:
		d.log.notef(deskPhone, "gets CAR")
	case phoneport.OffHook:
		d.log.notef(deskPhone, "answers it silently")
	case phoneport.ShowedCaller:
		d.number = event.Caller.Number
		d.log.notef(deskPhone, "decodes %q from the modem audio and shows it", d.number)
	case phoneport.OnHook:
		d.log.notef(deskPhone, "hangs up, ready for the real ring")
	case phoneport.BellOn:
		d.log.notef(deskPhone, "gets IR and rings, in case the red handset was dropped")
		d.done = true
		close(d.rang)
	}
}
