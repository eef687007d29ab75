package media

import (
	"slices"
	"sync"
)

// Room lets parties hear each other, and never themselves. It is safe for
// concurrent use and needs no closing.
//
// Between exactly two parties with nothing playing, a frame goes straight from
// the speaker's goroutine to the other's ear. With more parties, or while
// anything plays, the clock mixes and every ear gets a frame on every tick.
type Room struct {
	clock *Clock

	mu      sync.Mutex
	parties []*Party
	playing playback
	mixing  bool
	onPanic func(error)

	mixer mixer
}

// NewRoom returns an empty room.
func NewRoom(c *Clock) *Room {
	r := &Room{clock: c}
	r.mixer.room = r
	return r
}

// Play is like [Party.Play], but is heard by all in the room. It pauses while
// the room is empty, so an abandoned room costs nothing.
func (r *Room) Play(s Source, done func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.playing = playback{s, done}
	r.chooseMode()
}

func (r *Room) admit(p *Party) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.parties = append(r.parties, p)
	r.chooseMode()
}

func (r *Room) dismiss(p *Party) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.parties = slices.DeleteFunc(r.parties, func(q *Party) bool { return q == p })
	p.voice.reset()
	r.chooseMode()
}

// route queues a speaker's frame for mixing, or returns the ear that takes it
// directly. The caller holds the lock.
func (r *Room) route(speaker *Party, f *Frame) Sink {
	switch {
	case speaker.muted || len(r.parties) < 2:
		return nil
	case r.mixing:
		speaker.voice.push(f)
		return nil
	case speaker == r.parties[0]:
		return r.parties[1].ear
	default:
		return r.parties[0].ear
	}
}

// chooseMode puts the room on or off the clock. The caller holds the lock.
func (r *Room) chooseMode() {
	mixing := len(r.parties) > 2 || slices.ContainsFunc(r.parties, func(p *Party) bool {
		return r.playing.source != nil || p.playing.source != nil
	})
	if mixing == r.mixing {
		return
	}
	if r.mixing = mixing; mixing {
		r.clock.Add(&r.mixer)
		return
	}
	r.clock.Remove(&r.mixer)
	for _, p := range r.parties {
		p.voice.reset()
	}
}
