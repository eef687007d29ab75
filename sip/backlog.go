package sip

import "sync"

// Limits, in bytes, on the messages that wait for the queue. Past them a message
// is dropped. One source cannot fill the backlog, and so cost another its call.
const (
	maxBacklog          = 64 << 20
	maxBacklogPerSource = 16 << 20
)

// backlog counts what has been read but not yet handled. The zero value is ready.
type backlog struct {
	mu       sync.Mutex
	total    int
	bySource map[peer]int
}

// parsedSize estimates the memory that a message takes. Each header, list item
// and parameter is a value of its own, so a message of tiny ones counts for more.
func parsedSize(data []byte) int {
	const perMessage, perPart = 512, 64
	size := perMessage + len(data)
	for _, c := range data {
		if c == '\n' || c == ',' || c == ';' {
			size += perPart
		}
	}
	return size
}

func (b *backlog) reserve(from peer, size int) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.total+size > maxBacklog || b.bySource[from]+size > maxBacklogPerSource {
		return false
	}
	if b.bySource == nil {
		b.bySource = make(map[peer]int)
	}
	b.total += size
	b.bySource[from] += size
	return true
}

func (b *backlog) release(from peer, size int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.total -= size
	count(b.bySource, []peer{from}, -size)
}

// postBounded queues work that a peer has caused, unless too much is waiting.
func (a *Agent) postBounded(from peer, size int, task func()) {
	if a.backlog.reserve(from, size) {
		a.queue.post(func() {
			a.backlog.release(from, size)
			task()
		})
	}
}
