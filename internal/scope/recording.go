package scope

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/sip"
)

// The limits of one recording.
const (
	maxTracks   = 32
	maxEdges    = 512 // of each track: twelve minutes of ringing
	maxDialogs  = 64
	maxSIPBytes = 128 << 10
)

// Recording gathers one call. Any goroutine may use it.
type Recording struct {
	recorder *Recorder

	mu        sync.Mutex
	call      Call
	forgotten bool
	contents
}

type contents struct {
	tracks   []track
	dialogs  map[string]string // Call-ID to port, or to "" for the network
	messages []sip.Capture
	sipBytes int
	// incomplete is set once a limit has cost something.
	incomplete bool
}

type track struct {
	probe *Probe
	edges []edge
	full  time.Time // when the first edge was lost
}

// Describe brings the call's particulars up to date.
func (r *Recording) Describe(call Call) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.call = call
}

// End takes the call's last description, in which Ended is set. Recording goes
// on for a moment, to see the line clear.
func (r *Recording) End(call Call, urgent bool) {
	r.Describe(call)
	r.recorder.retire(r, urgent)
}

// Follow adds a SIP dialog, with the messages that it has just had. The port is
// "" for a dialog with the network.
func (r *Recording) Follow(callID, port string) { r.recorder.follow(r, callID, port) }

// Connect notes that a watched port has joined the call's audio, or left it.
func (r *Recording) Connect(p *Probe, on bool) {
	r.addEdge(p, edge{at: time.Now(), signal: speech, on: on})
}

// over reports whether that time is too late to record. The lock is held.
func (r *Recording) over(at time.Time) bool {
	return r.forgotten || r.call.Ended != nil && at.Sub(*r.call.Ended) > margin
}

func (r *Recording) addDialog(callID, port string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, known := r.dialogs[callID]; known || r.forgotten {
		return false
	}
	if len(r.dialogs) == maxDialogs {
		r.incomplete = true
		return false
	}
	if r.dialogs == nil {
		r.dialogs = map[string]string{}
	}
	r.dialogs[callID] = port
	return true
}

// addMessage makes room in the middle: how a call began and ended matter most.
func (r *Recording) addMessage(message sip.Capture) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.over(message.Time) || r.call.Started.Sub(message.Time) > margin {
		return
	}
	r.messages = append(r.messages, message)
	for r.sipBytes += message.Len(); r.sipBytes > maxSIPBytes; r.incomplete = true {
		middle := len(r.messages) / 2
		r.sipBytes -= r.messages[middle].Len()
		r.messages = slices.Delete(r.messages, middle, middle+1)
	}
}

func (r *Recording) addTrack(p *Probe, past []edge) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.tracks) == maxTracks {
		r.incomplete = true
		return false
	}
	r.tracks = append(r.tracks, track{probe: p, edges: past})
	return true
}

// addEdge reports whether the recording wants more from that probe.
func (r *Recording) addEdge(p *Probe, e edge) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	i := slices.IndexFunc(r.tracks, func(t track) bool { return t.probe == p })
	if i < 0 || r.over(e.at) {
		return false
	}
	if t := &r.tracks[i]; len(t.edges) < maxEdges {
		t.edges = append(t.edges, e)
	} else if t.full.IsZero() {
		t.full, r.incomplete = e.at, true
	}
	return true
}

func (r *Recording) finished(now time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.over(now)
}

// snapshot is a recording at one moment, to be read without its lock.
type snapshot struct {
	call Call
	contents
}

func (r *Recording) snapshot() snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	s := snapshot{r.call, r.contents}
	// Edges are only ever appended, so they can be shared.
	s.tracks, s.dialogs, s.messages = slices.Clone(s.tracks), maps.Clone(s.dialogs), slices.Clone(s.messages)
	return s
}
