package scope

import (
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// pastEdges is how much a probe remembers for a call that has yet to begin.
const pastEdges = 64

type signal uint8

const (
	polarity signal = iota
	ring
	hook
	modem
	speech
	signalCount
)

type edge struct {
	at     time.Time
	signal signal
	on     bool
	car    bool         // of a ring
	data   *fsk.Message // of the modem
}

// PortType says what a probe is clipped to.
type PortType string

// BuiltIn is the line inside the adapter on which a callback strategy runs.
const (
	Analog  PortType = "analog"
	SIP     PortType = "sip"
	BuiltIn PortType = "built-in"
)

// Probe is clipped to one port, and passes its edges to the calls that the port
// has had to do with. Any goroutine may use it.
type Probe struct {
	name string
	kind PortType

	mu         sync.Mutex
	level      [signalCount]bool
	past       []edge
	recordings []*Recording
}

// NewProbe returns a probe on an idle port.
func NewProbe(name string, kind PortType) *Probe { return &Probe{name: name, kind: kind} }

// Join gives the port a track in a recording, if it has none.
func (p *Probe) Join(r *Recording) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	p.recordings = slices.DeleteFunc(p.recordings, func(r *Recording) bool { return r.finished(now) })
	if !slices.Contains(p.recordings, r) && r.addTrack(p, slices.Clone(p.past)) {
		p.recordings = append(p.recordings, r)
	}
}

// Hook notes the state of the hook switch.
func (p *Probe) Hook(off bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.set(edge{at: time.Now(), signal: hook, on: off})
}

// Office notes an office's signals, and whether it is sending data. Its sample
// zero was at epoch. When nothing has changed this allocates nothing.
func (p *Probe) Office(office *phoneport.Office, signals []phoneport.Signal, epoch time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, s := range signals {
		e := edge{at: epoch.Add(time.Duration(s.At) * (time.Second / media.SampleRate))}
		switch s.Kind {
		case phoneport.RingOn, phoneport.RingOff:
			e.signal, e.on, e.car = ring, s.Kind == phoneport.RingOn, office.Alerting()
		case phoneport.Reverse, phoneport.Normal:
			e.signal, e.on = polarity, s.Kind == phoneport.Reverse
		}
		p.set(e)
	}
	if message, sending := office.Sending(); sending != p.level[modem] {
		p.set(edge{at: time.Now(), signal: modem, on: sending, data: new(message)})
	}
}

// Rest notes that the line has gone dead.
func (p *Probe) Rest() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for s := range signalCount {
		p.set(edge{at: time.Now(), signal: s})
	}
}

func (p *Probe) set(e edge) {
	if p.level[e.signal] == e.on {
		return
	}
	p.level[e.signal] = e.on
	p.remember(e)
	p.recordings = slices.DeleteFunc(p.recordings, func(r *Recording) bool { return !r.addEdge(p, e) })
}

// remember forgets the oldest edge that a later one has superseded, so that a
// handset lifted long ago is still known to be lifted.
func (p *Probe) remember(e edge) {
	if p.past = append(p.past, e); len(p.past) <= pastEdges {
		return
	}
	for i, old := range p.past {
		if slices.ContainsFunc(p.past[i+1:], func(later edge) bool { return later.signal == old.signal }) {
			p.past = slices.Delete(p.past, i, i+1)
			return
		}
	}
}
