package store

import (
	"log/slog"
	"maps"
	"sync"
)

// RAMDisk stands in for the file in a simulation. The zero value is empty.
type RAMDisk struct {
	mu       sync.Mutex
	contents changes
}

// Open returns a store that writes behind to the disk, as it would to a file.
func (d *RAMDisk) Open(log *slog.Logger) *Store {
	contents := buckets{}
	for at, value := range d.Copy().contents {
		if value != nil {
			contents.put(at, value)
		}
	}
	return newStore(d, contents, log)
}

// Copy returns what a crash at this moment would leave.
func (d *RAMDisk) Copy() *RAMDisk {
	d.mu.Lock()
	defer d.mu.Unlock()
	return &RAMDisk{contents: maps.Clone(d.contents)}
}

func (d *RAMDisk) write(batch changes) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.contents == nil {
		d.contents = changes{}
	}
	maps.Copy(d.contents, batch)
	return nil
}

func (*RAMDisk) close() error { return nil }
