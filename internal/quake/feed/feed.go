// Package feed listens to WebSocket feeds of earthquake warnings. It reconnects
// for ever, and says when a feed is dead.
package feed

import (
	"context"
	"errors"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"time"
)

const (
	firstPause   = time.Second
	longestPause = 30 * time.Second
	// steady is how long a connection must last for the pauses to start short again.
	steady = time.Minute
	// patience is how many connections in a row may bring nothing.
	patience = 3
)

// Source is one feed's settings.
type Source struct {
	Name string
	URL  string
	// Silence is how long a working feed never goes without a message.
	Silence time.Duration
	// Send is a text to send, and History an address to fetch, at each
	// connection: the two ways to ask for a report that was missed.
	Send, History string
}

// State is how a feed stands. It holds no address, as one may hold a key.
type State struct {
	Name      string    `json:"name"`
	Connected bool      `json:"connected"`
	Dead      bool      `json:"dead"`
	LastHeard time.Time `json:"last_heard,omitzero"`
	Problem   string    `json:"problem,omitempty"`
}

// Options says where messages and news of the feeds go.
type Options struct {
	// Deliver takes each message, heartbeats included.
	Deliver func(feed string, message []byte)
	// Changed is told when anything but LastHeard changes.
	Changed func(before, now State)
	// Client, if set, makes the connections.
	Client *http.Client
}

// Set is the running feeds.
type Set struct {
	options Options
	mu      sync.Mutex
	feeds   []*feed
	running sync.WaitGroup
}

// NewSet returns a set with no feed yet.
func NewSet(o Options) *Set {
	if o.Client == nil {
		o.Client = &http.Client{Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true}}
	}
	return &Set{options: o}
}

// Configure starts and stops feeds. One whose settings are unchanged keeps its connection.
func (s *Set) Configure(sources []Source) {
	s.mu.Lock()
	defer s.mu.Unlock()
	old := s.feeds
	s.feeds = nil
	for _, source := range sources {
		if i := slices.IndexFunc(old, func(f *feed) bool { return f.Source == source }); i >= 0 {
			s.feeds = append(s.feeds, old[i])
			old = slices.Delete(old, i, i+1)
			continue
		}
		ctx, stop := context.WithCancel(context.Background())
		f := &feed{Source: source, Options: s.options, stop: stop, state: State{Name: source.Name}}
		s.feeds = append(s.feeds, f)
		s.running.Go(func() { f.run(ctx) })
	}
	for _, f := range old {
		f.stop()
	}
}

// States returns each feed's state, in the order configured.
func (s *Set) States() []State {
	s.mu.Lock()
	defer s.mu.Unlock()
	states := make([]State, len(s.feeds))
	for i, f := range s.feeds {
		f.mu.Lock()
		states[i] = f.state
		f.mu.Unlock()
	}
	return states
}

// Close stops every feed, and waits for them.
func (s *Set) Close() {
	s.Configure(nil)
	s.running.Wait()
}

type feed struct {
	Source
	Options
	stop context.CancelFunc

	mu    sync.Mutex
	state State
}

func (f *feed) run(ctx context.Context) {
	for pause, fruitless := firstPause, 0; ; pause = min(2*pause, longestPause) {
		began := time.Now()
		heard, err := f.listen(ctx)
		if ctx.Err() != nil {
			return
		}
		if fruitless++; heard {
			fruitless = 0
		}
		f.update(func(s *State) {
			s.Connected, s.Problem = false, err.Error()
			s.Dead = s.Dead || fruitless >= patience || errors.Is(err, errSilent)
		})
		if time.Since(began) >= steady {
			pause = firstPause
		}
		select {
		case <-time.After(pause - rand.N(pause/4)): // so that a server's clients do not return all at once
		case <-ctx.Done():
			return
		}
	}
}

func (f *feed) update(change func(*State)) {
	f.mu.Lock()
	before := f.state
	change(&f.state)
	now := f.state
	f.mu.Unlock()
	if before.LastHeard = now.LastHeard; before != now {
		f.Changed(before, now)
	}
}
