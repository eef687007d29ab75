// Package paging calls many stations at once, with a recording or a live voice.
package paging

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
)

const (
	maxRunning = 32
	keptPages  = 20 // of those that have ended
)

// The reasons for a refusal, other than a mistake in the request.
var (
	ErrOff      = errors.New(`paging is off: add a "paging" section to the configuration`)
	ErrTooMany  = fmt.Errorf("the limit of %d pages at once is reached", maxRunning)
	ErrSpeaker  = errors.New("the phone to speak from cannot be rung")
	ErrNotFound = errors.New("there is no such")
)

// Exchange is the part of [exchange.Exchange] that paging needs.
type Exchange interface {
	Summon(exchange.Summons) (withdraw func())
	Publish(exchange.Event)
}

// Settings are what a reload may change. A running page keeps those it began with.
type Settings struct {
	Stations     []Station
	Groups, Sets map[string][]string
	Dir          string // recordings are found inside it
	RingFor      time.Duration
	Limit        time.Duration
	AutoAnswer   bool
	FloorPlan    []byte
}

// Pager runs the pages. It is safe for concurrent use.
type Pager struct {
	exchange Exchange
	clock    *media.Clock
	store    Store
	book     atomic.Pointer[book]  // nil while paging is off
	nodes    atomic.Pointer[nodes] // nil without a cluster
	running  sync.WaitGroup
	saving   sync.Mutex // makes counting the saved sets and adding one a single step

	mu     sync.Mutex
	pages  []*page // oldest first
	lastID int
	closed bool
}

// New returns a pager that is off.
func New(x Exchange, clock *media.Clock, store Store) *Pager {
	return &Pager{exchange: x, clock: clock, store: store}
}

// Configure applies settings, or with nil refuses new pages.
func (p *Pager) Configure(settings *Settings) {
	if settings == nil {
		p.book.Store(nil)
		return
	}
	p.book.Store(newBook(*settings, p.store))
}

// Request says whom to call, and with what.
type Request struct {
	// To names stations, groups, sets or "all".
	To []string `json:"to"`
	// Message is a WAV file, which each station hears from its start.
	Message string `json:"message,omitempty"`
	// From is the phone that speaks, after the message if there is one.
	From     string `json:"from,omitempty"`
	TalkBack bool   `json:"talk_back,omitempty"`
}

// Start begins a page. A phone to speak from is rung first, and the stations
// when it answers.
func (p *Pager) Start(request Request) (Page, error) {
	g, err := p.prepare(request)
	if err == nil && request.Message != "" {
		g.recording, err = readRecording(g.settings.Dir, request.Message)
	}
	if err == nil {
		err = p.admit(g)
	}
	if err != nil {
		return Page{}, err
	}
	if request.From == "" {
		g.callStations()
	} else if err := g.callSpeaker(); err != nil {
		return Page{}, err
	}
	return g.snapshot(), nil
}

// prepare checks a request and finds its stations.
func (p *Pager) prepare(request Request) (*page, error) {
	b := p.book.Load()
	switch {
	case b == nil:
		return nil, ErrOff
	case request.Message == "" && request.From == "":
		return nil, errors.New(`give "message", a WAV file, or "from", the phone that speaks`)
	case request.TalkBack && request.From == "":
		return nil, errors.New(`"talk_back" needs "from", the phone that hears the replies`)
	case request.From != "" && !b.isStation[request.From]:
		return nil, fmt.Errorf(`"from": no station is called %.64q`, request.From)
	}
	stations, err := b.resolve(request.To)
	if err != nil {
		return nil, err
	}
	stations = slices.DeleteFunc(stations, func(name string) bool { return name == request.From })
	if len(stations) == 0 {
		return nil, errors.New(`"to" leaves no station to call`)
	}
	return newPage(p, &b.Settings, request, stations), nil
}

// admit numbers a page and sees to its end.
func (p *Pager) admit(g *page) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	ended := slices.DeleteFunc(slices.Clone(p.pages), (*page).isRunning)
	switch {
	case p.closed:
		return ErrOff
	case len(p.pages)-len(ended) >= maxRunning:
		return ErrTooMany
	}
	forgotten := ended[:max(0, len(ended)-keptPages)]
	p.pages = slices.DeleteFunc(p.pages, func(old *page) bool { return slices.Contains(forgotten, old) })
	p.lastID++
	g.begin(p.lastID)
	p.pages = append(p.pages, g)
	p.running.Go(g.limit)
	return nil
}

func (p *Pager) all() []*page {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.pages)
}

// Pages lists the running pages and the last to have ended, newest first.
func (p *Pager) Pages() []Page {
	pages := []Page{}
	for _, g := range slices.Backward(p.all()) {
		pages = append(pages, g.snapshot())
	}
	return pages
}

// Current lists the newest page and any other that is running. A nil pager has none.
func (p *Pager) Current() (pages []Page) {
	if p == nil {
		return nil
	}
	for _, g := range slices.Backward(p.all()) {
		if pages == nil || g.isRunning() {
			pages = append(pages, g.snapshot())
		}
	}
	return pages
}

// Page returns one page.
func (p *Pager) Page(id string) (Page, error) { return p.with(id, func(*page) {}) }

// End stops a page, unless it has ended already.
func (p *Pager) End(id string) (Page, error) {
	return p.with(id, func(g *page) { g.end(stopped) })
}

func (p *Pager) with(id string, act func(*page)) (Page, error) {
	for _, g := range p.all() {
		if g.id == id {
			act(g)
			return g.snapshot(), nil
		}
	}
	return Page{}, fmt.Errorf("%w page: %.64q", ErrNotFound, id)
}

// Close ends every page, and refuses more.
func (p *Pager) Close() {
	p.mu.Lock()
	p.closed = true
	p.mu.Unlock()
	for _, g := range p.all() {
		g.end(stopped)
	}
	p.running.Wait()
}
