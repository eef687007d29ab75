// Package demo acts out a fire report and its callback in one process, over
// loopback sockets, and records what each party observes.
package demo

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/ata/ata/policy"
)

// Options choose how the demonstration runs.
type Options struct {
	Strategy policy.Strategy
	Logger   *slog.Logger
	// OnEntry, if set, gets the timeline as it happens, one entry at a time.
	OnEntry func(Entry)
}

// Result is what was observed. After a failure it holds the story so far.
type Result struct {
	Strategy policy.Strategy `json:"strategy"`
	Passed   bool            `json:"passed"`
	Error    string          `json:"error,omitempty"`
	// AnswerMillis runs from the centre's INVITE to its receipt of 200 OK.
	AnswerMillis   float64 `json:"answer_ms,omitempty"`
	AudioToCentre  bool    `json:"audio_to_centre"`
	AudioToHandset bool    `json:"audio_to_handset"`
	// CallerID is the number that the desk phone decoded from the modem.
	CallerID     string        `json:"caller_id,omitempty"`
	Conventional *Conventional `json:"conventional,omitempty"`
	Timeline     []Entry       `json:"timeline"`
}

// Run tells the story. It fails unless every step is observed, audio in both
// directions among them.
func Run(ctx context.Context, options Options) (Result, error) {
	return run(ctx, options, attachHandset)
}

func run(ctx context.Context, options Options, attach attachFunc) (Result, error) {
	log := &timeline{start: time.Now(), part: Report, onEntry: options.OnEntry}
	s := &story{log: log, result: Result{Strategy: options.Strategy}}

	err := s.open(ctx, options, attach)
	if err == nil {
		err = s.tell(ctx)
	}
	if err != nil && ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	if err = errors.Join(err, s.close()); err == nil {
		err = s.compare()
	}

	s.result.Timeline, s.result.Passed = log.all(), err == nil
	if err != nil {
		s.result.Error = err.Error()
	}
	return s.result, err
}
