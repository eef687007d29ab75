package media

import "sync"

// Party is one end of a conversation, such as an RTP stream or a telephone. It
// is safe for concurrent use.
type Party struct {
	ear Sink
	// home is the party's room while it has joined no other, so that playing
	// to a party works in one way everywhere.
	home *Room

	mu   sync.Mutex
	room *Room // nil once closed

	// The current room's lock guards the rest.
	muted   bool
	playing playback
	voice   voiceQueue
}

// NewParty returns a party, in no room, that hears through ear.
func NewParty(c *Clock, ear Sink) *Party {
	p := &Party{ear: ear, home: NewRoom(c)}
	p.room = p.home
	p.room.admit(p)
	return p
}

// WriteFrame is the party's voice. It may call another party's ear before it
// returns.
func (p *Party) WriteFrame(f *Frame) {
	var ear Sink
	p.inRoom(func(r *Room) { ear = r.route(p, f) })
	if ear != nil {
		ear.WriteFrame(f)
	}
}

// Join moves the party to r. What is being played to it goes on.
func (p *Party) Join(r *Room) {
	if r == nil {
		r = p.home
	}
	p.moveTo(r)
}

// Leave takes the party out of its room, if it is in one.
func (p *Party) Leave() { p.moveTo(p.home) }

// Mute decides whether others hear the party. It hears them either way.
func (p *Party) Mute(muted bool) {
	p.inRoom(func(*Room) {
		if p.muted = muted; muted {
			p.voice.reset()
		}
	})
}

// Play plays s to this party alone, over the sound of its room, in place of
// whatever was playing. A nil source stops it.
//
// If s reaches its end, done (which may be nil) is called from the clock's
// goroutine under no lock. That call can cross a later Play or Close.
func (p *Party) Play(s Source, done func()) {
	p.inRoom(func(r *Room) {
		p.playing = playback{s, done}
		r.chooseMode()
	})
}

// Close takes the party out of its room and stops its playback. Later calls of
// any method do nothing.
func (p *Party) Close() { p.moveTo(nil) }

func (p *Party) moveTo(r *Room) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.room == nil || p.room == r {
		return
	}
	p.room.dismiss(p)
	if p.room = r; r != nil {
		r.admit(p)
	}
}

// inRoom runs f under the lock of the party's room, unless the party is closed.
func (p *Party) inRoom(f func(*Room)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.room == nil {
		return
	}
	p.room.mu.Lock()
	defer p.room.mu.Unlock()
	f(p.room)
}
