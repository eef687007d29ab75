package exchange

import (
	"log/slog"
	"sync"
)

// mailbox runs jobs one at a time in the order posted. Its goroutine lives
// only while there is work, so an idle line costs none.
type mailbox struct {
	log *slog.Logger

	mu      sync.Mutex
	jobs    []func()
	running bool
}

// post never blocks, so sockets and the clock may call it, even under a lock.
func (m *mailbox) post(job func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.jobs = append(m.jobs, job)
	if !m.running {
		m.running = true
		go m.drain()
	}
}

func (m *mailbox) drain() {
	for {
		m.mu.Lock()
		jobs := m.jobs
		m.jobs = nil
		m.running = len(jobs) > 0
		m.mu.Unlock()
		if len(jobs) == 0 {
			return
		}
		for _, job := range jobs {
			m.run(job)
		}
	}
}

// run keeps a fault in one job from taking down every line's calls.
func (m *mailbox) run(job func()) {
	defer contain(func(err error) { logFault(m.log, err) })
	job()
}
