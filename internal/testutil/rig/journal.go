package rig

import (
	"slices"
	"sync"
)

// Journal collects what happens on other goroutines. The zero value is empty.
type Journal[T any] struct {
	mu      sync.Mutex
	entries []T
}

// Add appends an entry.
func (j *Journal[T]) Add(entry T) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries = append(j.entries, entry)
}

// Take removes and returns the first entry that matches.
func (j *Journal[T]) Take(match func(T) bool) (entry T, ok bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	i := slices.IndexFunc(j.entries, match)
	if i < 0 {
		return entry, false
	}
	entry = j.entries[i]
	j.entries = slices.Delete(j.entries, i, i+1)
	return entry, true
}

// All returns the entries that have not been taken.
func (j *Journal[T]) All() []T {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Clone(j.entries)
}

// Clear forgets every entry.
func (j *Journal[T]) Clear() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries = nil
}

// ignoring forgets what is added while a job runs.
func (j *Journal[T]) ignoring(job func()) {
	before := j.All()
	job()
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries = before
}
