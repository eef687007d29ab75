// Package announce decides which earthquake reports people must hear of, and
// tells every telephone.
package announce

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/internal/quake/feed"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/ringcadence"
)

// ErrOff is the answer to a message while there are no settings.
var ErrOff = errors.New("earthquake warnings are off: add a quake section to the configuration")

// The kinds of event. The comments say what Detail holds.
const (
	EventWarning   exchange.EventKind = "quake.warning"   // the text for a display
	EventCancelled exchange.EventKind = "quake.cancelled" // likewise
	EventReport    exchange.EventKind = "quake.report"    // the quake's ID and the verdict
	EventFeed      exchange.EventKind = "quake.feed"      // the feed's name and state
)

// Exchange is the telephones.
type Exchange interface {
	Summon(exchange.Summons) (withdraw func())
	Publish(exchange.Event)
}

// Settings say what is announced, how and to whom.
type Settings struct {
	Place        quake.Settings
	MinIntensity quake.Class
	MaxAge       time.Duration // of a report, since its issue
	Drills       bool          // announce the agency's drills
	Japanese     bool
	Prompts      prompts.Set
	Ports        []string
	Cadence      *ringcadence.Cadence
	RingFor      time.Duration
	Hold         time.Duration
	HoldFromEnd  bool
	Feeds        []feed.Source
}

// Announcer is safe for concurrent use.
type Announcer struct {
	exchange Exchange
	log      *slog.Logger
	feeds    *feed.Set
	hold     hold
	settings atomic.Pointer[Settings]
	bulletin atomic.Pointer[bulletin] // read on the audio clock

	mu        sync.Mutex
	quakes    []*Quake // oldest first
	drills    int
	editions  int
	listening map[string]int // calls in progress, by port
}

// New returns an announcer that is off until it is configured.
func New(x Exchange, s *store.Store, log *slog.Logger) *Announcer {
	a := &Announcer{exchange: x, log: log, hold: hold{store: s}, listening: map[string]int{}}
	a.feeds = feed.NewSet(feed.Options{Deliver: a.fromFeed, Changed: a.feedChanged})
	a.Refresh()
	return a
}

// Configure puts settings in force, or with nil turns the announcer off. It
// forgets no quake, and ends no announcement.
func (a *Announcer) Configure(s *Settings) {
	a.settings.Store(s)
	var sources []feed.Source
	if s != nil {
		sources = s.Feeds
	}
	a.feeds.Configure(sources)
}

// Close stops the feeds.
func (a *Announcer) Close() { a.feeds.Close() }

// Receipt says what became of each report in a message.
type Receipt struct {
	Announced bool      `json:"announced"` // the telephones were called
	Reports   []Outcome `json:"reports"`
}

// Accept takes a message in any format. With drill it is replayed as a new
// event, issued now. After an error nothing has changed.
func (a *Announcer) Accept(raw []byte, drill bool) (Receipt, error) {
	s := a.settings.Load()
	if s == nil {
		return Receipt{}, ErrOff
	}
	reports, err := quake.Parse(raw)
	if err != nil {
		return Receipt{}, err
	}
	return a.take(s, reports, drill), nil
}

// take judges every report before it speaks, so that a history which holds a
// warning and its cancellation rings nobody.
func (a *Announcer) take(s *Settings, reports []quake.Report, drill bool) Receipt {
	a.mu.Lock()
	defer a.mu.Unlock()
	now := time.Now()
	a.forget(s, now)
	if drill {
		a.drills++
	}
	var receipt Receipt
	for _, r := range reports {
		if drill {
			r = asDrill(r, a.drills, now)
		}
		receipt.Reports = append(receipt.Reports, a.judge(s, r, drill, now))
	}
	receipt.Announced = a.speak(s, now)
	for _, o := range receipt.Reports {
		a.publish(EventReport, fmt.Sprintf("%s serial %d: %s", o.EventID, o.Serial, o.Verdict))
	}
	return receipt
}

func (a *Announcer) publish(kind exchange.EventKind, detail string) {
	a.exchange.Publish(exchange.Event{Kind: kind, Detail: detail})
}

func (a *Announcer) fromFeed(name string, message []byte) {
	_, err := a.Accept(message, false)
	if err != nil && !errors.Is(err, quake.ErrNoWarning) && !errors.Is(err, ErrOff) {
		a.log.Warn("a feed's message cannot be read", "feed", name, "error", err)
	}
}

func (a *Announcer) feedChanged(before, now feed.State) {
	state := "connected"
	if !now.Connected {
		state = "disconnected"
	}
	if now.Problem != "" {
		state += ": " + now.Problem
	}
	if before.Dead && !now.Dead {
		state = "works again"
	}
	a.publish(EventFeed, now.Name+" "+state)
	if now.Dead && !before.Dead {
		a.publish(exchange.Alarm, fmt.Sprintf("the earthquake feed %s is dead: %s", now.Name, now.Problem))
	}
}

// Overview is the present state.
type Overview struct {
	Enabled   bool         `json:"enabled"`
	HoldUntil time.Time    `json:"hold_until,omitzero"`
	Quakes    []Quake      `json:"quakes"` // newest first
	Feeds     []feed.State `json:"feeds"`
}

// Overview returns the recent quakes, the hold and the feeds.
func (a *Announcer) Overview() Overview {
	s := a.settings.Load()
	o := Overview{Enabled: s != nil, HoldUntil: a.HoldUntil(), Quakes: []Quake{}, Feeds: a.Feeds()}
	if s == nil {
		return o
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.forget(s, time.Now())
	for i := len(a.quakes) - 1; i >= 0; i-- {
		o.Quakes = append(o.Quakes, *a.quakes[i])
	}
	return o
}

// Feeds returns the state of each feed.
func (a *Announcer) Feeds() []feed.State { return a.feeds.States() }
