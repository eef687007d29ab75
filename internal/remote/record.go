package remote

import (
	"encoding/json"
	"time"

	"github.com/ata/ata/internal/exchange"
)

// Bucket holds each line's lock-out and history in the store.
const Bucket = bucket

const (
	bucket   = "remote"
	keptUses = 500 // for each line
)

// Action is what was done or tried from afar.
type Action string

// The actions. Their text is a stored format.
const (
	Admitted       Action = "admitted"
	WrongPIN       Action = "wrong PIN"
	LockedOut      Action = "locked out"
	Unlocked       Action = "unlocked"
	Listening      Action = "listening"
	ListeningEnded Action = "listening ended"
	SpeakerOn      Action = "speaker on"
	SpeakerOff     Action = "speaker off"
	AutomaticOn    Action = "automatic reporting on"
	AutomaticOff   Action = "automatic reporting off"
)

func either(on bool, yes, no Action) Action {
	if on {
		return yes
	}
	return no
}

// Use is one entry in a line's history.
type Use struct {
	Time   time.Time `json:"time"`
	By     string    `json:"by"` // the far end's number, or "api"
	Action Action    `json:"action"`
}

// record is a line's state in the store, which is its only home.
type record struct {
	guard
	Uses []Use `json:"uses"` // oldest first
}

// note stores a use, and publishes it, which also logs it.
func (c *Controller) note(line Line, by string, action Action) {
	c.update(line.ID(), func(r *record) {
		r.Uses = append(r.Uses, Use{time.Now(), by, action})
		r.Uses = r.Uses[max(0, len(r.Uses)-keptUses):]
	})
	line.Publish(exchange.Event{Kind: Used, Number: by, Detail: string(action)})
}

func (c *Controller) load(line string) *record {
	r := new(record)
	if data, ok := c.options.Store.Get(bucket, line); ok {
		if err := json.Unmarshal(data, r); err != nil {
			c.options.Log.Error("cannot read stored state", "line", line, "bucket", bucket, "error", err)
		}
	}
	return r
}

// update runs change with the lock held, and stores the result.
func (c *Controller) update(line string, change func(*record)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	r := c.load(line)
	change(r)
	data, err := json.Marshal(r)
	if err != nil {
		c.options.Log.Error("cannot store state", "line", line, "bucket", bucket, "error", err)
		return
	}
	c.options.Store.Put(bucket, line, data)
}
