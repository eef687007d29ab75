package media

import (
	"fmt"
	"runtime/debug"
)

// panicError must be called while the panic is being recovered, to see its stack.
func panicError(cause any) error { return fmt.Errorf("panic: %v\n%s", cause, debug.Stack()) }

// OnPanic makes the clock outlive a ticker that panics: the ticker is removed,
// and report is given the cause and the stack. A ticker with a method
// Panicked(error) is told instead. Neither may block.
func (c *Clock) OnPanic(report func(error)) { c.onPanic.Store(&report) }

func (c *Clock) tick(t Ticker) {
	if c.onPanic.Load() != nil {
		defer c.contain(t)
	}
	t.Tick()
}

func (c *Clock) contain(t Ticker) {
	cause := recover()
	if cause == nil {
		return
	}
	c.Remove(t)
	if owner, ok := t.(interface{ Panicked(error) }); ok {
		owner.Panicked(panicError(cause))
	} else {
		c.report(panicError(cause))
	}
}

func (c *Clock) report(err error) { (*c.onPanic.Load())(err) }

// OnPanic takes the place of [Clock.OnPanic]'s report for a panic in mixing this
// room. Whatever was playing in the room has then stopped.
func (r *Room) OnPanic(report func(error)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.onPanic = report
}

// Panicked leaves the room fit for use, since a telephone keeps its own for ever.
func (m *mixer) Panicked(err error) {
	r := m.room
	r.mu.Lock()
	r.playing, r.mixing = playback{}, false
	for _, p := range r.parties {
		p.playing = playback{}
	}
	r.chooseMode()
	report := r.onPanic
	r.mu.Unlock()
	if report == nil {
		report = r.clock.report
	}
	report(err)
}

func (s *sender) Panicked(err error) { s.owner.Panicked(err) }

func (m *keyMerger) Panicked(err error) {
	if hook := m.hooks.Load().Panicked; hook != nil {
		hook(err)
	} else {
		m.clock.report(err)
	}
}

// contain is deferred by the goroutine that reads a stream.
func (m *keyMerger) contain() {
	if m.clock.onPanic.Load() == nil {
		return
	}
	if cause := recover(); cause != nil {
		m.Panicked(panicError(cause))
	}
}

// locked does not leave the lock held after a panic, which would hang Close.
func (m *keyMerger) locked(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	f()
}
