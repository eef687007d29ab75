package media

import (
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// mergeWindow is how long after a key was last heard in one way its arrival in
// another still counts as the same press.
const mergeWindow = 250 * time.Millisecond

// way is a set of the ways in which a key can arrive.
type way uint8

const (
	inBand way = 1 << iota
	byEvent
	bySignalling
)

// keyMerger is the last stage of receiving. It passes audio on, and gives each
// key to the sink as one tone and to the hook once, however many ways it came.
// It is on the clock only while it has tones of its own to play.
type keyMerger struct {
	clock *Clock
	sink  atomic.Pointer[Sink]
	hooks atomic.Pointer[Hooks]

	mu       sync.Mutex
	detector DTMFDetector
	muted    bool // the in-band key has a tone of ours in its place
	recent   [4]arrival
	tones    toneQueue
	eventID  uint64 // of the tone that RFC 4733 packets are extending

	frame Frame // the clock's
}

// arrival is a key that was pressed lately.
type arrival struct {
	key   byte
	ways  way
	heard time.Time
}

var silentFrame Frame

func (m *keyMerger) WriteFrame(f *Frame) {
	var found, fresh byte
	var playing bool
	m.locked(func() {
		m.detector.Detect(f[:], func(key byte) { found = key })
		playing = m.tones.busy()
		switch {
		case found != 0:
			if m.arrive(found, inBand) {
				fresh = found
			}
			if m.muted = playing || fresh == 0; playing && fresh != 0 {
				m.play(found, keySamples, false)
			}
		case m.detector.held != 0:
			m.stillHeard(m.detector.held)
		default:
			m.muted = false
		}
		if m.muted {
			f = &silentFrame
		}
	})
	if fresh != 0 && !m.hooks.Load().SignalledOnly {
		m.announce(fresh)
	}
	if !playing {
		m.deliver(f)
	}
}

func (m *keyMerger) event(e event, starts bool) {
	key := eventKeys[e.code]
	var fresh bool
	m.locked(func() {
		if starts {
			m.eventID = 0
		}
		fresh = starts && m.arrive(key, byEvent)
		if fresh {
			m.eventID = m.play(key, 0, true)
		}
		m.tones.extend(m.eventID, uint32(e.duration), e.end)
		m.stillHeard(key)
	})
	if fresh {
		m.announce(key)
	}
}

func (m *keyMerger) press(key byte) {
	if strings.IndexByte(eventKeys, key) < 0 {
		return
	}
	var fresh bool
	m.locked(func() {
		fresh = m.arrive(key, bySignalling)
		if fresh {
			m.play(key, keySamples, false)
		}
	})
	if fresh {
		m.announce(key)
	}
}

// arrive reports whether a key is a new press, not one that came another way.
func (m *keyMerger) arrive(key byte, by way) bool {
	now := time.Now()
	for i := range m.recent {
		if a := &m.recent[i]; a.key == key && a.ways&by == 0 && now.Sub(a.heard) < mergeWindow {
			a.ways |= by
			return false
		}
	}
	copy(m.recent[:], m.recent[1:])
	m.recent[len(m.recent)-1] = arrival{key, by, now}
	return true
}

func (m *keyMerger) stillHeard(key byte) {
	if a := &m.recent[len(m.recent)-1]; a.key == key {
		a.heard = time.Now()
	}
}

func (m *keyMerger) play(key byte, samples uint32, open bool) (id uint64) {
	if key == flashKey {
		return 0
	}
	m.clock.Add(m)
	return m.tones.push(key, samples, open)
}

// Tick plays the tones, because no packets of audio need come meanwhile.
func (m *keyMerger) Tick() {
	var playing bool
	m.locked(func() {
		playing = m.tones.busy()
		if m.tones.fill(&m.frame); !m.tones.busy() {
			m.clock.Remove(m)
		}
	})
	if playing {
		m.deliver(&m.frame)
	}
}

func (m *keyMerger) announce(key byte) {
	if hook := m.hooks.Load().Key; hook != nil {
		hook(key)
	}
}

func (m *keyMerger) deliver(f *Frame) {
	if sink := m.sink.Load(); sink != nil && *sink != nil {
		(*sink).WriteFrame(f)
	}
}

func (m *keyMerger) close() {
	m.sink.Store(nil)
	m.hooks.Store(new(Hooks))
	m.mu.Lock()
	defer m.mu.Unlock()
	m.tones.waiting = nil
	m.clock.Remove(m)
}
