// Package report takes an emergency report from its trigger to every
// destination, and remembers it until each has it or has been given up aloud.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/ata/ata/policy"
)

// ErrUnknown refuses a line or a sensor that is not configured.
var ErrUnknown = errors.New("not configured")

// Store keeps a record for each line. Put must not wait for a disk.
type Store interface {
	Put(bucket, key string, value []byte)
	Get(bucket, key string) ([]byte, bool)
}

// Cause says why a trigger fired.
type Cause struct {
	// Detail is cut to 200 characters, and loses its control characters.
	Detail string
}

// Outcome is what became of a trigger's signal.
type Outcome string

// The outcomes.
const (
	Accepted Outcome = "accepted"
	Repeated Outcome = "already reported"
	Ignored  Outcome = "automatic reporting is off"
)

// Reporter owns the reports of every line. It is safe for concurrent use, but
// only Contacted may be called from a line's own goroutine. A method's line
// is a line's ID, its name or an alias.
type Reporter struct {
	store Store

	configuring sync.Mutex
	byID        map[string]*desk
	mu          sync.Mutex       // never held while a desk or a line is asked
	desks       map[string]*desk // by ID, name and alias
}

// New returns a reporter with no lines.
func New(store Store) *Reporter { return &Reporter{store: store} }

// Configure sets the lines. One with a new ID resumes its stored reports; one
// that has gone stops, and keeps its record.
func (r *Reporter) Configure(lines []LineConfig) {
	r.configuring.Lock()
	defer r.configuring.Unlock()
	before, after := r.byID, make(map[string]*desk, len(lines))
	desks := make(map[string]*desk, 2*len(lines))
	for _, line := range lines {
		line.ID = cmp.Or(line.ID, line.Name)
		d := before[line.ID]
		if d == nil {
			d = openDesk(line, r.store)
		} else {
			d.do(func() { d.configure(line) })
		}
		after[line.ID], desks[line.ID], desks[line.Name] = d, d, d
		for _, alias := range line.Aliases {
			desks[alias] = d
		}
	}
	r.mu.Lock()
	r.byID, r.desks = after, desks
	r.mu.Unlock()
	for id, d := range before {
		if after[id] == nil {
			d.close()
		}
	}
}

// Close stops all work, and leaves unfinished reports stored for the next start.
func (r *Reporter) Close() { r.Configure(nil) }

// snapshot returns a map that nobody changes.
func (r *Reporter) snapshot() map[string]*desk {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.desks
}

func (r *Reporter) on(line string, work func(*desk) error) (err error) {
	if d := r.snapshot()[line]; d == nil || !d.do(func() { err = work(d) }) {
		return fmt.Errorf("the line %.64q is %w", line, ErrUnknown)
	}
	return err
}

// Has reports whether a line is configured, without waiting for it.
func (r *Reporter) Has(line string) bool { return r.snapshot()[line] != nil }

// Press is the report button. Without a destination it fails with [exchange.ErrNoReport].
func (r *Reporter) Press(line string) error {
	return r.on(line, (*desk).press)
}

// Sense takes a sensor's signal, and says what became of it.
func (r *Reporter) Sense(line, sensor string, cause Cause) (outcome Outcome, err error) {
	err = r.on(line, func(d *desk) error {
		outcome, err = d.sense(sensor, cause)
		return err
	})
	return outcome, err
}

// Trigger is Sense for a caller that has nobody to tell.
func (r *Reporter) Trigger(line, sensor string, cause Cause) error {
	_, err := r.Sense(line, sensor, cause)
	return err
}

// Cancel stops every report of a line, and its rehearsal.
func (r *Reporter) Cancel(line string) error {
	return r.on(line, func(d *desk) error {
		d.cancel()
		return nil
	})
}

// Automatic reports whether the line's sensors make reports.
func (r *Reporter) Automatic(line string) bool {
	d := r.snapshot()[line]
	return d != nil && d.status.Load().Automatic
}

// SetAutomatic stores whether sensors make reports or only events. The event
// that it raises names by as the author.
func (r *Reporter) SetAutomatic(line string, on bool, by string) {
	if d := r.snapshot()[line]; d != nil {
		d.do(func() { d.setAutomatic(on, by) })
	}
}

// Contacted takes the news that a person at a line has talked in a callback or a
// call for help. It does not block.
func (r *Reporter) Contacted(line string, contact policy.Contacted) {
	if d := r.snapshot()[line]; d != nil {
		go d.do(func() { d.contacted(contact) })
	}
}

// Status describes, by name, the lines that have reported or have automatic reporting off.
func (r *Reporter) Status() []Reporting {
	r.mu.Lock()
	desks, all := r.byID, []Reporting{}
	r.mu.Unlock()
	for _, d := range desks {
		if status := d.status.Load(); len(status.Episodes) > 0 || !status.Automatic {
			all = append(all, *status)
		}
	}
	slices.SortFunc(all, func(a, b Reporting) int { return cmp.Compare(a.Line, b.Line) })
	return all
}
