package demo

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ata/ata/internal/exchange"
)

// Each voice is a tone of its own, so that none can pass for another.
const (
	messageHz = 600
	personHz  = 1050
	centreHz  = 1900
)

const (
	// patience is for a step that should take a second or two at most.
	patience = 5 * time.Second
	// sequenceTime is for a line sequence; the longest, wait's, takes 7.5 s.
	sequenceTime = 7500*time.Millisecond + patience
)

// story is one run of the demonstration.
type story struct {
	stage
	log    *timeline
	result Result
}

func (s *story) tell(ctx context.Context) error {
	lifted := make(chan struct{})
	onLift := sync.OnceFunc(func() { close(lifted) })
	defer s.adapter.Exchange().Subscribe(func(event exchange.Event) {
		switch event.Kind {
		case exchange.PortLifted:
			onLift()
		case exchange.WindowOpened:
			s.log.notef(theAdapter, "opens the callback window: it now expects the centre to call")
		}
	})()

	s.log.notef(redPhone, "is lifted, and stays off hook from here on")
	s.red.Lift()
	if err := await(ctx, patience, lifted); err != nil {
		return fmt.Errorf("the adapter did not see the handset lifted: %w", err)
	}
	if err := s.report(ctx); err != nil {
		return err
	}
	s.log.begin(Callback)
	return s.callback(ctx)
}

func (s *story) report(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 2*patience)
	defer cancel()

	s.log.notef(redPhone, "presses the report button (an HTTP POST)")
	if _, err := s.api.Report(ctx, lineName); err != nil {
		return fmt.Errorf("pressing the report button: %w", err)
	}
	call, err := s.centre.Next(ctx)
	if err != nil {
		return fmt.Errorf("the report did not reach the centre: %w", err)
	}
	s.log.notef(theCentre, "answers a call to %s", call.Callee())
	call.Answer()
	if _, err := call.Heard().Wait(ctx, messageHz); err != nil {
		return fmt.Errorf("the centre did not hear the message: %w", err)
	}
	s.log.notef(theCentre, "hears the stored message (a %d Hz tone stands in for speech)", messageHz)
	if err := call.WaitEnded(ctx); err != nil {
		return fmt.Errorf("the report did not end normally: %w", err)
	}
	s.log.notef(theAdapter, "hangs up after the message")
	return nil
}

func await(ctx context.Context, limit time.Duration, done <-chan struct{}) error {
	select {
	case <-done:
		return nil
	case <-time.After(limit):
		return errors.New("gave up after " + limit.String())
	case <-ctx.Done():
		return ctx.Err()
	}
}
