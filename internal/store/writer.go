package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"
)

// write is one visit to the disk.
type write struct {
	done chan struct{}
	err  error // set before done closes
}

func newWrite() *write { return &write{done: make(chan struct{})} }

// Sync waits until every change made so far is on the disk, the write has
// failed, or ctx ends. It does not wait for a disk that is already failing.
func (s *Store) Sync(ctx context.Context) error {
	s.mu.Lock()
	w := s.latest
	if len(s.pending) > 0 && (w == nil || w.err == nil) {
		w = s.next
	}
	s.mu.Unlock()
	if w == nil {
		return nil
	}
	select {
	case <-w.done:
		return w.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// writeBehind carries changes to the disk until stop is closed.
func (s *Store) writeBehind(stop <-chan struct{}) {
	for {
		select {
		case <-stop:
			return
		case <-s.wake:
		}
		if !pause(gatherTime, stop) {
			return
		}
		if err := s.flush(); err != nil {
			s.log.Error("cannot save state; calls go on, and saving is retried every second", "error", err)
			for err != nil {
				if !pause(retryTime, stop) {
					return
				}
				err = s.flush()
			}
			s.log.Info("state is being saved again")
		}
	}
}

func pause(d time.Duration, stop <-chan struct{}) bool {
	select {
	case <-stop:
		return false
	case <-time.After(d):
		return true
	}
}

// flush writes the pending changes, and keeps them if that fails.
func (s *Store) flush() error {
	s.mu.Lock()
	batch, w := s.pending, s.next
	if len(batch) == 0 {
		s.mu.Unlock()
		return nil
	}
	s.pending, s.latest, s.next = changes{}, w, newWrite()
	s.mu.Unlock()

	err := s.disk.write(batch)

	s.mu.Lock()
	defer s.mu.Unlock()
	if w.err = err; err != nil {
		maps.Copy(batch, s.pending) // what changed meanwhile is newer
		s.pending = batch
	}
	close(w.done)
	return err
}

func (s *Store) finish() error {
	err := s.flush()
	s.mu.Lock()
	s.pending = nil
	s.mu.Unlock()
	if err = errors.Join(err, s.disk.close()); err != nil {
		return fmt.Errorf("saving state: %w", err)
	}
	return nil
}
