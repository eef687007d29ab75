package exchange

import (
	"encoding/json"
	"time"

	"github.com/ata/ata/policy"
)

const (
	windowBucket  = "windows"
	rehearsalTime = 5 * time.Minute // may be longer than the configured window
)

// storedWindow is a line's record in the store. Its keys are a stored format.
type storedWindow struct {
	Until     time.Time `json:"until"`
	Rehearsal bool      `json:"rehearsal,omitempty"`
	Dialled   []string  `json:"dialled,omitempty"`
	Callers   []string  `json:"callers,omitempty"`
	Silent    bool      `json:"silent,omitempty"`
	Backup    bool      `json:"backup,omitempty"`
	// The rest refines the keys above, and is worked out from them where it is missing.
	Marks    []storedMark `json:"marks,omitempty"`
	BySensor bool         `json:"by_sensor,omitempty"`
}

type storedMark struct {
	Number string      `json:"number"`
	Rank   policy.Rank `json:"rank"`
	Backup bool        `json:"backup,omitempty"`
	Until  time.Time   `json:"until,omitzero"`
}

func storeWindow(w policy.Window) storedWindow {
	stored := storedWindow{
		Until: w.Until, Rehearsal: w.Rehearsal, Dialled: w.Dialled, Callers: w.Callers,
		Silent: w.Silent, BySensor: w.BySensor, Backup: w.Backup,
	}
	for _, m := range w.Marks {
		stored.Marks = append(stored.Marks, storedMark(m))
	}
	return stored
}

func (s storedWindow) window() policy.Window {
	w := policy.Window{
		Until: s.Until, Rehearsal: s.Rehearsal, Dialled: s.Dialled, Callers: s.Callers,
		Silent: s.Silent, BySensor: s.BySensor, Backup: s.Backup,
	}
	for _, m := range s.Marks {
		w.Marks = append(w.Marks, policy.Mark(m))
	}
	return w
}

// CloseWindow stops expecting a callback. It is refused with [policy.ErrBusy]
// during a report or an emergency call, whose end would open it again.
func (l *Line) CloseWindow() error {
	return l.ask(func() error { return l.step(policy.CloseWindow{}) })
}

func (l *Line) windowChanged(window policy.Window) {
	wasOpen, open := !l.window.Until.IsZero(), !window.Until.IsZero()
	l.window = window
	if open {
		l.save(windowBucket, l.id, storeWindow(window))
	} else {
		l.exchange.options.Store.Delete(windowBucket, l.id)
	}
	switch {
	case open && !wasOpen:
		l.Publish(Event{Kind: WindowOpened, Detail: "for " + time.Until(window.Until).Round(time.Second).String()})
	case wasOpen && !open:
		l.Publish(Event{Kind: WindowClosed})
	}
}

func (l *Line) restoreWindow() {
	var stored storedWindow
	if !l.load(windowBucket, l.id, &stored) {
		return
	}
	// What is left is counted from now on the monotonic clock, which no step of
	// the date moves. More than a whole window means that the date was set back.
	now := time.Now()
	stored.Until = now.Add(min(stored.Until.Sub(now), max(l.config.Rules.Callback.Window, rehearsalTime)))
	l.notify(policy.Restore{Window: stored.window()})
}

// save stores a record as JSON.
func (l *Line) save(bucket, key string, record any) {
	data, err := json.Marshal(record)
	if err != nil {
		l.log.Error("cannot store state", "bucket", bucket, "error", err)
		return
	}
	l.exchange.options.Store.Put(bucket, key, data)
}

// load reads what save stored. A record that cannot be read must not keep the
// line out of service, so it is only logged.
func (l *Line) load(bucket, key string, record any) bool {
	data, ok := l.exchange.options.Store.Get(bucket, key)
	if !ok {
		return false
	}
	if err := json.Unmarshal(data, record); err != nil {
		l.log.Error("cannot read stored state", "bucket", bucket, "error", err)
		return false
	}
	return true
}
