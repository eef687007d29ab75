package store

import (
	"errors"
	"fmt"
	"maps"
	"time"
)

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
	batch := s.pending
	s.pending = changes{}
	s.mu.Unlock()
	if len(batch) == 0 {
		return nil
	}
	err := s.disk.write(batch)
	if err != nil {
		s.mu.Lock()
		maps.Copy(batch, s.pending) // what changed meanwhile is newer
		s.pending = batch
		s.mu.Unlock()
	}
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
