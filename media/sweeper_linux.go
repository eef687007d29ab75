package media

import (
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// sweepInterval is the most that sweeping adds to a packet's delay.
	sweepInterval = 5 * time.Millisecond
	// maxSwept sockets take a fraction of a core. More get another sweeper, and
	// so another core.
	maxSwept = 1024
)

// sweepers read many sockets from few goroutines. The zero value is ready, and
// with no sockets has neither goroutine nor timer.
type sweepers struct {
	mu      sync.Mutex
	running []*sweeper
}

// sweeper wakes by the clock, not for each packet, and asks epoll which of its
// sockets have something to read.
type sweeper struct {
	epoll   int
	sockets [maxSwept]atomic.Pointer[sweptSocket] // epoll knows each by its index
	count   atomic.Int32                          // changed under the sweepers' lock
	joined  atomic.Bool                           // a socket has begun to be served

	// The rest belongs to the goroutine.
	earliest time.Time // no reader is due before; zero if none is due at all
	events   [256]unix.EpollEvent
	buffer   [maxPacket + 1]byte
}

// adopt takes a socket over and closes conn. If the system refuses, it returns
// nil and leaves conn as it was.
func (ss *sweepers) adopt(conn *net.UDPConn) socket {
	raw, err := duplicate(conn)
	if err != nil {
		return nil
	}
	s := &sweptSocket{rawSocket: raw, owner: ss}
	if ss.add(s) != nil {
		_ = raw.Close()
		return nil
	}
	_ = conn.Close() // or the runtime's own poller would wake for each packet
	return s
}

func (ss *sweepers) add(s *sweptSocket) error {
	ss.mu.Lock()
	defer ss.mu.Unlock()
	if i := slices.IndexFunc(ss.running, func(w *sweeper) bool { return w.count.Load() < maxSwept }); i >= 0 {
		return ss.running[i].add(s)
	}
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return err
	}
	w := &sweeper{epoll: epoll}
	if err := w.add(s); err != nil {
		_ = unix.Close(epoll)
		return err
	}
	ss.running = append(ss.running, w)
	go w.run()
	return nil
}

// remove does nothing the second time.
func (ss *sweepers) remove(s *sweptSocket) {
	ss.mu.Lock()
	defer ss.mu.Unlock()
	w := s.sweeper
	if !w.sockets[s.index].CompareAndSwap(s, nil) {
		return
	}
	_ = unix.EpollCtl(w.epoll, unix.EPOLL_CTL_DEL, s.fd, nil) // both are open
	if w.count.Add(-1) == 0 {
		ss.running = slices.DeleteFunc(ss.running, func(other *sweeper) bool { return other == w })
	}
}

func (w *sweeper) add(s *sweptSocket) error {
	for s.sweeper = w; w.sockets[s.index].Load() != nil; {
		s.index++
	}
	if err := unix.EpollCtl(w.epoll, unix.EPOLL_CTL_ADD, s.fd, &unix.EpollEvent{Events: unix.EPOLLIN, Fd: s.index}); err != nil {
		return err
	}
	w.sockets[s.index].Store(s)
	w.count.Add(1)
	return nil
}

// run rests only when every socket is empty, so a backlog is cleared at once.
func (w *sweeper) run() {
	defer unix.Close(w.epoll)
	for w.count.Load() > 0 {
		busy := w.sweep()
		w.expire(time.Now())
		if !busy {
			time.Sleep(sweepInterval)
		}
	}
}

// sweep takes one datagram from each socket, so that a flood on one starves no
// other. It reports whether there were any.
func (w *sweeper) sweep() (busy bool) {
	for _, event := range readyNow(w.epoll, w.events[:]) {
		s, r := w.served(int(event.Fd))
		if r == nil {
			continue
		}
		if n, from, err := s.read(w.buffer[:r.size+1]); err == nil {
			r.accept(w.buffer[:n], from)
			w.note(s, r.due())
			busy = true
		}
	}
	return busy
}

// expire looks through the sockets only when one may be due.
func (w *sweeper) expire(now time.Time) {
	if !w.joined.Swap(false) && !hasCome(w.earliest, now) {
		return
	}
	w.earliest = time.Time{}
	for i := range w.sockets {
		s, r := w.served(i)
		if r == nil {
			continue
		}
		if hasCome(s.due, now) {
			r.expire()
		} else if s.asked {
			w.note(s, s.due)
			continue
		}
		w.note(s, r.due())
	}
}

func hasCome(due, now time.Time) bool { return !due.IsZero() && !due.After(now) }

func (w *sweeper) note(s *sweptSocket, due time.Time) {
	s.due, s.asked = due, true
	if !due.IsZero() && (w.earliest.IsZero() || due.Before(w.earliest)) {
		w.earliest = due
	}
}

// served returns a nil reader for a place that is empty or not yet served.
func (w *sweeper) served(index int) (*sweptSocket, *reader) {
	s := w.sockets[index].Load()
	if s == nil {
		return nil, nil
	}
	return s, s.reader.Load()
}

// sweptSocket is read by a sweeper.
type sweptSocket struct {
	*rawSocket
	owner   *sweepers
	sweeper *sweeper
	index   int32
	reader  atomic.Pointer[reader]

	// The sweeper's goroutine remembers when the reader is due.
	due   time.Time
	asked bool
}

func (s *sweptSocket) serve(r reader) {
	s.reader.Store(&r)
	s.sweeper.joined.Store(true)
}

func (s *sweptSocket) Close() error {
	s.owner.remove(s)
	return s.rawSocket.Close()
}
