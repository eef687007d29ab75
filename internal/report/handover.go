package report

import (
	"encoding/json"
	"slices"
)

// Bucket holds each line's reports in the store.
const Bucket = bucket

// HandOver calls giveUp unless one of the lines has a report unfinished, and if
// that succeeds, takes no more reports for them. None can begin in between.
func (r *Reporter) HandOver(lines []string, giveUp func() bool) bool {
	desks := r.snapshot()
	var held []*desk
	for _, name := range lines {
		if d := desks[name]; d != nil {
			d.mu.Lock()
			defer d.mu.Unlock()
			if slices.ContainsFunc(d.Episodes, (*episode).unfinished) {
				return false
			}
			held = append(held, d)
		}
	}
	if !giveUp() {
		return false
	}
	for _, d := range held {
		d.shut()
	}
	return true
}

// Retire is HandOver for a line that goes for good. A repeat that is still to
// come is called off, so remove must refuse while the line's window is open.
func (r *Reporter) Retire(line string, remove func() bool) bool {
	d := r.snapshot()[line]
	return r.HandOver([]string{line}, func() bool {
		removed := remove()
		if removed && d != nil {
			for _, e := range d.Episodes {
				e.Settled = true
			}
			d.save()
		}
		return removed
	})
}

// Unfinished reports, without waiting, whether a line has a destination left to reach.
func (r *Reporter) Unfinished(line string) bool {
	d := r.snapshot()[line]
	return d != nil && slices.ContainsFunc(d.status.Load().Episodes, func(e Episode) bool { return e.Active })
}

func (e *episode) unfinished() bool { return slices.ContainsFunc(e.Tasks, (*task).open) }

// Merge joins two records of a line that were written apart. For each trigger
// it keeps an unfinished report before a finished one, and otherwise the later.
func Merge(ours, theirs []byte) []byte {
	other, err := parseRecord(theirs)
	if err != nil {
		return ours
	}
	merged, err := parseRecord(ours)
	if err != nil {
		return theirs
	}
	for _, e := range other.Episodes {
		switch i := slices.IndexFunc(merged.Episodes, func(own *episode) bool { return own.Trigger == e.Trigger }); {
		case i < 0:
			merged.Episodes = append(merged.Episodes, e)
		case e.outranks(merged.Episodes[i]):
			merged.Episodes[i] = e
		}
	}
	data, _ := json.Marshal(merged) // it has just been decoded
	return data
}

func (e *episode) outranks(other *episode) bool {
	switch {
	case e.Accepted.Equal(other.Accepted): // one report, which either side may have finished
		return other.unfinished() && !e.unfinished()
	case e.unfinished() != other.unfinished():
		return e.unfinished()
	}
	return e.Accepted.After(other.Accepted)
}
