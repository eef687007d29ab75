// Package voicemail is the answering machine: it takes the calls that nobody
// answers, keeps their messages as WAV files, and plays them to a phone.
package voicemail

import (
	"cmp"
	"context"
	"path/filepath"
	"sync"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

// After an earthquake warning, a caller should reach a person if there is one.
const holdRings = 30

// Settings are one line's.
type Settings struct {
	// Name is the line's, and its folder's. If it is empty, the line's ID is.
	Name          string
	Region        *ringcadence.Region
	Rings, Volume int
	// HoldAlertInfo is how SIP phones ring after an earthquake warning.
	HoldAlertInfo string
	// Greeting, if set, replaces the built-in one.
	Greeting  media.Clip
	Phrases   prompts.Set
	MaxLength time.Duration
	MaxBytes  int64
}

// Options are what all lines share.
type Options struct {
	// Dir gets a folder for each line.
	Dir  string
	Line func(id string) Line
	// HoldUntil is when the time after an earthquake warning ends. It must not block.
	HoldUntil func() time.Time
}

// Machine is the answering machines of all lines. It knows a line by its ID.
type Machine struct {
	options Options
	loading sync.WaitGroup

	mu    sync.Mutex
	boxes map[string]*Box
}

// New returns a machine that serves no line.
func New(options Options) *Machine {
	return &Machine{options: options, boxes: map[string]*Box{}}
}

// Configure sets which lines have a machine. Recordings under way go on, and
// a line that loses its machine keeps its files.
func (m *Machine) Configure(lines map[string]*Settings) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for id, s := range lines {
		if m.boxes[id] == nil {
			m.boxes[id] = &Box{line: m.options.Line(id), folder: m.folderOf(cmp.Or(s.Name, id))}
		}
	}
	for id, b := range m.boxes {
		b.settings.Store(lines[id])
		if lines[id] == nil {
			b.line.SetLamp(lampSource, false)
			if b.recordings.Load() == 0 {
				delete(m.boxes, id)
			}
		}
	}
}

func (m *Machine) folderOf(name string) folder { return folder(filepath.Join(m.options.Dir, name)) }

// Load reads the messages and sets the lamps, in the background. The lines
// must be in service.
func (m *Machine) Load() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, b := range m.boxes {
		m.loading.Go(b.refreshLamp)
	}
}

// Close waits for Load. Recordings end with their calls.
func (m *Machine) Close() { m.loading.Wait() }

// Box returns a line's messages, if it has a machine.
func (m *Machine) Box(line string) (*Box, bool) {
	b, s := m.find(line)
	return b, s != nil
}

func (m *Machine) find(line string) (*Box, *Settings) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if b := m.boxes[line]; b != nil {
		return b, b.settings.Load()
	}
	return nil, nil
}

// ringing is how a call that comes now rings.
type ringing struct {
	rings, volume int
	alertInfo     string
	holdUntil     time.Time
}

func (m *Machine) ringing(s *Settings) ringing {
	if until := m.options.HoldUntil(); time.Now().Before(until) {
		return ringing{holdRings, exchange.FullVolume, s.HoldAlertInfo, until}
	}
	return ringing{rings: s.Rings, volume: s.Volume}
}

// Attendant offers to take a line's calls.
func (m *Machine) Attendant(line string) exchange.Attendant {
	return func(sip.Identity) (exchange.Attendance, bool) {
		_, s := m.find(line)
		if s == nil {
			return exchange.Attendance{}, false
		}
		r := m.ringing(s)
		return exchange.Attendance{
			After: exchange.RingsLast(s.Region, r.rings), Volume: r.volume, AlertInfo: r.alertInfo, Script: m.script(line, answer),
		}, true
	}
}

// Playback is the service by which a line's phones hear its messages.
func (m *Machine) Playback(line string) exchange.Script { return m.script(line, playBack) }

// script finds the box when the call is answered, as a reload may come while it rings.
func (m *Machine) script(line string, part func(context.Context, call) error) exchange.Script {
	return func(ctx context.Context, session *exchange.Session) error {
		b, s := m.find(line)
		if s == nil {
			return nil
		}
		return part(ctx, call{session, b, s})
	}
}

// Status is a line's machine as it is now.
type Status struct {
	// Rings and Volume are those in force, which differ from the settings until HoldUntil.
	Rings     int       `json:"rings"`
	Volume    int       `json:"volume"`
	HoldUntil time.Time `json:"hold_until,omitzero"`
	Recording int       `json:"recording"`
	Full      bool      `json:"full"`
	Messages  []Message `json:"messages"`
}

// Status describes a line's machine, if it has one.
func (m *Machine) Status(line string) (Status, bool) {
	b, s := m.find(line)
	if s == nil {
		return Status{}, false
	}
	r := m.ringing(s)
	b.lock()
	defer b.mu.Unlock()
	return Status{
		Rings: r.rings, Volume: r.volume, HoldUntil: r.holdUntil,
		Recording: int(b.recordings.Load()), Full: b.room(s) == 0, Messages: append([]Message{}, b.messages...),
	}, true
}
