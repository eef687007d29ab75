package announce

import (
	"encoding/json"
	"sync"
	"time"

	"github.com/ata/ata/internal/store"
)

// Bucket holds the hold in the store.
const Bucket = bucket

const (
	bucket     = "quake"
	holdKey    = "hold"
	holdFormat = 1
)

// hold is the time after a warning in which calls should reach a person. It
// has a lock of its own, because the lines ask for it.
type hold struct {
	store *store.Store
	mu    sync.Mutex
	until time.Time
}

type storedHold struct {
	Version int       `json:"version"`
	Until   time.Time `json:"until"`
}

func (h *hold) load() {
	var stored storedHold
	data, _ := h.store.Get(bucket, holdKey)
	if json.Unmarshal(data, &stored) != nil || stored.Version != holdFormat {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if stored.Until.After(h.until) {
		h.until = stored.Until
	}
}

func (h *hold) restart(length time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.until = time.Now().Add(length)
	data, _ := json.Marshal(storedHold{holdFormat, h.until}) // fails only after the year 9999
	h.store.Put(bucket, holdKey, data)
}

// HoldUntil returns when the present hold ends, or the zero time if there is
// none. It waits for nothing, so a line may call it.
func (a *Announcer) HoldUntil() time.Time {
	a.hold.mu.Lock()
	defer a.hold.mu.Unlock()
	settings, now := a.settings.Load(), time.Now()
	if settings == nil || !a.hold.until.After(now) {
		return time.Time{}
	}
	if latest := now.Add(settings.Hold); a.hold.until.After(latest) { // the clock was set back
		a.hold.until = latest
	}
	return a.hold.until
}

// Refresh reads the stored hold again, which another process may have extended.
func (a *Announcer) Refresh() { a.hold.load() }

// LaterHold chooses between two records of [Bucket].
func LaterHold(ours, theirs []byte) []byte {
	var a, b storedHold
	if json.Unmarshal(theirs, &b) == nil && (json.Unmarshal(ours, &a) != nil || b.Until.After(a.Until)) {
		return theirs
	}
	return ours
}
