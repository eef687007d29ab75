package policy

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"
)

// world is one state of the search: a line, perhaps its neighbour, and what
// has been seen of each.
type world struct {
	now   time.Time
	sides []*side
}

type side struct {
	line             *Line
	pool, backupPool *Pool
	observer
}

// stage makes moves in worlds, as a script does. It holds what all worlds share.
type stage struct {
	reader   script // turns a transcript's words into events and settings
	events   map[move][]Event
	settings map[string]*settings
	woken    bool
	// watch is told of each step, for the tests of the explorer itself.
	watch  func(Event, []Action, time.Time)
	hasher hasher
}

func newStage(t *testing.T) *stage {
	return &stage{
		reader: script{t: t, line: New(Config{})},
		events: map[move][]Event{}, settings: map[string]*settings{}, watch: func(Event, []Action, time.Time) {},
	}
}

// run is a world, and the moves that were made in it since it was copied.
type run struct {
	*stage
	*world
	moves []move
}

// fork returns a run in a copy of a world, which lasts until its copier makes another.
func (s *stage) fork(w *world, c *copier) *run { return &run{stage: s, world: c.world(w)} }

// begin plays the lines of a transcript in a new world.
func (s *stage) begin(transcript []string) *run {
	r := &run{stage: s, world: &world{now: epoch}}
	for _, line := range transcript {
		text, there := strings.CutPrefix(line, "there ")
		m := move{text: text}
		if there {
			m.side = 1
		}
		r.make(m)
	}
	return r
}

func (w *world) breach() *breach {
	for _, s := range w.sides {
		if s.broken != nil {
			return s.broken
		}
	}
	return nil
}

// make makes a move, unless a promise is broken already.
func (r *run) make(m move) {
	if r.breach() != nil {
		return
	}
	r.moves = append(r.moves, m)
	switch verb, rest, _ := strings.Cut(m.text, " "); verb {
	case "line", "neighbour":
		r.open(r.settingsOf(rest))
	case "reload":
		s := r.sides[m.side]
		s.reload(r.settingsOf(rest))
		r.step(m.side, Reconfigure{r.configOf(s)})
	case "restart":
		r.restart(r.sides[0])
	case "wait":
		r.wait(m.span(r.stage))
	default:
		for _, event := range r.eventsOf(m) {
			r.step(m.side, withNewCalls(event, r.sides[m.side].line))
		}
	}
}

func (s *stage) settingsOf(words string) *settings {
	if s.settings[words] == nil {
		s.settings[words] = newSettings(s.reader.configure(strings.Fields(words)))
	}
	return s.settings[words]
}

func (s *stage) configOf(side *side) Config {
	config := side.Config
	config.Pool, config.Wake = side.pool, func() { s.woken = true }
	if config.Backup != nil {
		config.Backup = &Backup{side.backupPool, config.Backup.Prefix}
	}
	return config
}

func (r *run) open(settings *settings) {
	s := &side{pool: new(Pool)}
	if len(r.sides) > 0 {
		s.pool = cmp.Or(r.sides[0].backupPool, r.sides[0].pool)
	} else if settings.Backup != nil {
		s.backupPool = new(Pool)
	}
	s.reload(settings)
	s.line = New(r.configOf(s))
	r.sides = append(r.sides, s)
	for _, p := range settings.Phones {
		r.step(len(r.sides)-1, Plugged{p.Name})
	}
}

// restart is for a line that stands alone.
func (r *run) restart(s *side) {
	s.crash()
	s.pool = new(Pool)
	s.line = New(r.configOf(s))
	r.step(0, Restore{s.stored})
}

func (r *run) step(where int, event Event) {
	s := r.sides[where]
	actions, refusal := s.line.Step(r.now, event)
	r.watch(event, actions, r.now)
	s.observe(r.now, event, refusal, actions, &r.sides[(where+1)%len(r.sides)].observer)
	if r.woken {
		r.woken = false
		r.step(1-where, Tick{})
	}
}

func (w *world) deadline() (time.Time, int) {
	if len(w.sides) == 1 {
		return nextDeadline(w.sides[0].line)
	}
	return nextDeadline(w.sides[0].line, w.sides[1].line)
}

func (r *run) wait(d time.Duration) {
	end := r.now.Add(d)
	for at, where := r.deadline(); !at.IsZero() && !at.After(end) && r.breach() == nil; at, where = r.deadline() {
		r.now = at
		r.step(where, Tick{})
	}
	r.now = end
	for _, s := range r.sides {
		s.observe(end, Tick{}, nil, nil, &s.observer)
	}
}

func (s *stage) eventsOf(m move) []Event {
	events := s.events[m]
	if events != nil {
		return events
	}
	if words := strings.Fields(m.fill()); words[0] == "press" {
		for _, key := range []byte(words[2]) {
			events = append(events, Pressed{words[1], key})
		}
	} else {
		events = []Event{s.reader.event(words[0], append(words[1:], "", "", ""))}
	}
	s.events[m] = events
	return events
}

// withNewCalls has a line name the calls that an event brings.
func withNewCalls(event Event, line *Line) Event {
	switch e := event.(type) {
	case Incoming:
		e.Call = line.NewCallID()
		return e
	case Summon:
		e.Stations = slices.Clone(e.Stations)
		for i := range e.Stations {
			e.Stations[i].Call = line.NewCallID()
		}
		return e
	}
	return event
}
