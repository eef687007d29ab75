package virtual

import (
	"log/slog"

	"github.com/ata/ata/internal/store"
)

// Disk keeps a machine's stored state in memory. The zero value is empty.
type Disk struct{ contents *store.RAMDisk }

// Open returns a store that writes behind to the disk, as it would to a file.
func (d *Disk) Open(log *slog.Logger) *store.Store {
	if d.contents == nil {
		d.contents = new(store.RAMDisk)
	}
	return d.contents.Open(log)
}

// Cut is a power cut: what the open stores have not written yet is lost.
func (d *Disk) Cut() {
	if d.contents != nil {
		d.contents = d.contents.Copy()
	}
}
