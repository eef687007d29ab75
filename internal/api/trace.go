package api

import (
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/sip"
)

// Traced is one SIP message, as the trace route sends it.
type Traced struct {
	Time      time.Time `json:"time"`
	Sent      bool      `json:"sent"`
	Peer      string    `json:"peer"`
	Transport string    `json:"transport"`
	CallID    string    `json:"call_id"`
	Text      string    `json:"text"`
}

// tracer shares the agent's one trace among its readers, and keeps it off
// while there are none.
type tracer struct {
	set func(func(sip.Trace))

	mu      sync.Mutex
	readers []*func(Traced)
}

func (s *server) trace(w http.ResponseWriter, r *http.Request) {
	s.asStream(w, func() { streamEvents(w, r, s.tracer.subscribe) })
}

func (t *tracer) subscribe(read func(Traced)) (unsubscribe func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.readers = append(t.readers, &read)
	t.install()
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.readers = slices.DeleteFunc(t.readers, func(r *func(Traced)) bool { return r == &read })
		t.install()
	}
}

// install gives the agent a copy of the readers, so that SIP takes no lock of ours.
func (t *tracer) install() {
	readers := slices.Clone(t.readers)
	if len(readers) == 0 {
		t.set(nil)
		return
	}
	t.set(func(m sip.Trace) {
		for _, read := range readers {
			(*read)(Traced{m.Time, m.Sent, m.Peer, m.Transport, m.CallID, m.Text})
		}
	})
}
