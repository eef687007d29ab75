// Package scope records what happened on the ports and on the network during
// each call, for a tester to see on one time axis.
//
// It is always on, so it keeps only edges and raw messages, within fixed
// limits, and leaves all formatting to whoever asks for a [Timeline]. It has no
// goroutine or timer, and no lock is held for longer than a copy takes.
package scope

import (
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/sip"
)

const (
	// Kept is how many ended calls are remembered. Calls for help and callbacks
	// are counted apart, so that no number of others can push them out.
	Kept = 100
	// margin is how much is recorded before a call's start and after its end.
	margin = 5 * time.Second
	// recentMessages is how far back a call can find the INVITE that began it.
	recentMessages = 1024
)

// Recorder holds the recordings of live and recent calls.
type Recorder struct {
	mu              sync.Mutex
	byID            map[string]*Recording
	byDialog        map[string][]*Recording
	routine, urgent []*Recording // ended, oldest first
	recent          []sip.Capture
	oldest          int // in recent, which is a ring
}

// NewRecorder returns an empty recorder.
func NewRecorder() *Recorder {
	return &Recorder{byID: map[string]*Recording{}, byDialog: map[string][]*Recording{}}
}

// Begin starts to record a call.
func (r *Recorder) Begin(call Call) *Recording {
	recording := &Recording{recorder: r, call: call}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.byID[call.ID] = recording
	return recording
}

// Capture takes a SIP message, of a known call or not.
func (r *Recorder) Capture(message sip.Capture) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.recent) < recentMessages {
		r.recent = append(r.recent, message)
	} else {
		r.recent[r.oldest] = message
		r.oldest = (r.oldest + 1) % recentMessages
	}
	for _, recording := range r.byDialog[message.CallID] {
		recording.addMessage(message)
	}
}

// Timeline returns what is known of a call so far.
func (r *Recorder) Timeline(id string) (Timeline, bool) {
	r.mu.Lock()
	recording := r.byID[id]
	r.mu.Unlock()
	if recording == nil {
		return Timeline{}, false
	}
	return recording.snapshot().timeline(time.Now()), true
}

func (r *Recorder) follow(recording *Recording, callID, port string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !recording.addDialog(callID, port) {
		return
	}
	r.byDialog[callID] = append(r.byDialog[callID], recording)
	for i := range r.recent {
		if message := &r.recent[(r.oldest+i)%len(r.recent)]; message.CallID == callID {
			recording.addMessage(*message)
		}
	}
}

func (r *Recorder) retire(recording *Recording, urgent bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	ended := &r.routine
	if urgent {
		ended = &r.urgent
	}
	if *ended = append(*ended, recording); len(*ended) > Kept {
		r.forget((*ended)[0])
		*ended = slices.Delete(*ended, 0, 1)
	}
}

func (r *Recorder) forget(recording *Recording) {
	recording.mu.Lock()
	defer recording.mu.Unlock()
	delete(r.byID, recording.call.ID)
	for callID := range recording.dialogs {
		r.byDialog[callID] = slices.DeleteFunc(r.byDialog[callID], func(other *Recording) bool { return other == recording })
		if len(r.byDialog[callID]) == 0 {
			delete(r.byDialog, callID)
		}
	}
	// A port that has been silent since may still point here.
	recording.contents, recording.forgotten = contents{}, true
}
