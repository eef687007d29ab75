package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

const (
	bucket        = "reports"
	recordVersion = 1
	// A report found older than this at start-up would send help to what is long over.
	maxAge = 30 * time.Minute
)

// record is what a line keeps across restarts. Its keys are a stored format.
type record struct {
	Version  int        `json:"version"`
	Manual   bool       `json:"manual,omitempty"` // automatic reporting is off
	Episodes []*episode `json:"episodes,omitempty"`
}

func parseRecord(data []byte) (r record, err error) {
	switch err := json.Unmarshal(data, &r); {
	case err != nil:
		return r, err
	case r.Version != recordVersion:
		return r, fmt.Errorf("their format is version %d, not %d", r.Version, recordVersion)
	case slices.ContainsFunc(r.Episodes, func(e *episode) bool { return e == nil || slices.Contains(e.Tasks, nil) }):
		return r, errors.New("an entry is empty")
	}
	return r, nil
}

// openDesk takes up a line's stored reports.
func openDesk(config LineConfig, store Store) *desk {
	d := &desk{store: store, config: config, record: record{Version: recordVersion}}
	if data, ok := store.Get(bucket, config.ID); ok {
		if stored, err := parseRecord(data); err != nil {
			d.publish(exchange.Alarm, "the stored reports cannot be read, and none is resumed: %v", err)
		} else {
			d.record = stored
		}
	}
	d.saved = d.encode() // nothing is written until something changes
	d.do(func() {
		d.configure(config)
		for _, e := range d.Episodes {
			d.resume(e)
		}
	})
	return d
}

func (d *desk) resume(e *episode) {
	if at := e.repeatAt(); !at.IsZero() && time.Since(at) > maxAge {
		e.Settled = true
	}
	unfinished := slices.DeleteFunc(slices.Clone(e.Tasks), func(t *task) bool { return !t.open() })
	resumed := false
	for _, t := range unfinished {
		switch age := time.Since(t.Since); {
		case t.target == nil:
			t.Error = "it is no longer configured"
			d.abandon(e, t, Failed)
		case age > maxAge:
			t.Error, e.Settled = fmt.Sprintf("it was interrupted %v ago, too long to resume", age.Round(time.Minute)), true
			d.abandon(e, t, Expired)
		default:
			t.State, resumed = Waiting, true
		}
	}
	if resumed {
		d.publish(exchange.ReportResumed, "%s", label(e.Trigger, e.Detail))
		d.config.Line.ExpectCallback(policy.Expect{Silent: e.plan.Silent, Trigger: e.plan.Trigger, Again: true})
	}
}

func (d *desk) encode() []byte {
	data, _ := json.Marshal(d.record) // text, numbers and times of the present era always encode
	return data
}

func (d *desk) save() {
	if data := d.encode(); !bytes.Equal(data, d.saved) {
		d.saved = data
		d.store.Put(bucket, d.config.ID, data)
	}
}
