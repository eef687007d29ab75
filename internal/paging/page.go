package paging

import (
	"cmp"
	"strconv"
	"sync"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Lamp is how a page stands with one station.
type Lamp string

// The lamps. The last four are final.
const (
	Waiting     Lamp = "waiting" // not called, so far
	Called      Lamp = "called"
	Listening   Lamp = "listening"
	Busy        Lamp = "busy"
	Unreachable Lamp = "unreachable"
	Unanswered  Lamp = "unanswered"
	Done        Lamp = "done" // it answered, and has left
)

// The events, whose detail is the page's ID. A lamp's event is "page." and the lamp.
const (
	Started exchange.EventKind = "page.started"
	Ended   exchange.EventKind = "page.ended"
)

// Why a page has ended.
const (
	finished      = "no station is left"
	speakerLeft   = "the speaker hung up"
	speakerAbsent = "the speaker did not answer"
	stopped       = "stopped"
	timeUp        = "the time limit was reached"
)

// Page is the state of one page.
type Page struct {
	ID string `json:"id"`
	Request
	Started  time.Time     `json:"started"`
	Ended    *time.Time    `json:"ended"`
	Outcome  string        `json:"outcome,omitempty"`
	Stations []StationLamp `json:"stations"`
}

// StationLamp is one station's part in a page.
type StationLamp struct {
	Port string `json:"port"`
	Lamp Lamp   `json:"lamp"`
}

// page is a page as it runs. The lines' goroutines take its lock, so nothing
// that waits for a line is done under it.
type page struct {
	exchange Exchange
	clock    *media.Clock
	nodes    *nodes
	settings *Settings
	request  Request
	stations []string
	id       string
	room     *media.Room   // of the live voice
	heard    chan struct{} // closed when the first station joins the room
	hearOnce sync.Once
	over     chan struct{}

	mu             sync.Mutex
	recording      media.Clip
	lamps          map[string]Lamp
	left           int // stations whose lamp is not final
	withdrawals    []func()
	started, ended time.Time
	outcome        string
}

func newPage(p *Pager, settings *Settings, request Request, stations []string) *page {
	return &page{
		exchange: p.exchange, clock: p.clock, nodes: p.nodes.Load(), settings: settings, request: request, stations: stations,
		room: media.NewRoom(p.clock), heard: make(chan struct{}), over: make(chan struct{}),
		lamps: make(map[string]Lamp, len(stations)), left: len(stations),
	}
}

func (g *page) begin(id int) {
	g.id, g.started = strconv.Itoa(id), time.Now()
	if g.nodes != nil {
		g.id += "@" + g.nodes.Self().Name
	}
	g.publish(Started, g.request.From)
}

func (g *page) publish(kind exchange.EventKind, port string) {
	g.exchange.Publish(exchange.Event{Kind: kind, Port: port, Detail: g.id})
}

// limit ends the page in time, since a handset may be left off hook.
func (g *page) limit() {
	select {
	case <-g.over:
	case <-time.After(g.settings.Limit):
		g.end(timeUp)
	}
}

func (g *page) isRunning() bool {
	select {
	case <-g.over:
		return false
	default:
		return true
	}
}

func (g *page) callStations() {
	g.mu.Lock()
	recording := g.recording
	g.recording = nil // an ended page is kept for its lamps alone
	g.mu.Unlock()
	g.summon(g.summons(g.callElsewhere(recording), recording, g.progress))
}

func (g *page) summons(stations []string, recording media.Clip, progress func(string, exchange.StationStage)) exchange.Summons {
	name := "Page"
	if g.request.From != "" {
		name += " from " + g.request.From
	}
	return exchange.Summons{
		Ports: stations, From: sip.Identity{Number: "page", Name: name}, For: g.settings.RingFor,
		AutoAnswer: g.settings.AutoAnswer, Script: g.listen(recording), Progress: progress,
	}
}

// summon makes calls that end with the page.
func (g *page) summon(s exchange.Summons) {
	if !g.isRunning() {
		return
	}
	s.For = g.settings.RingFor
	withdraw := g.exchange.Summon(s)
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.isRunning() {
		g.withdrawals = append(g.withdrawals, withdraw)
	} else {
		withdraw()
	}
}

func (g *page) progress(port string, stage exchange.StationStage) {
	g.mu.Lock()
	defer g.mu.Unlock()
	lamp := Lamp(stage)
	if lamp == Done && g.lamps[port] != Listening {
		lamp = Unanswered
	}
	if !g.isRunning() || lamp == g.lamps[port] {
		return
	}
	g.light(port, lamp)
	if lamp != Called && lamp != Listening {
		if g.left--; g.left == 0 {
			g.endLocked(finished)
		}
	}
}

func (g *page) light(port string, lamp Lamp) {
	g.lamps[port] = lamp
	g.publish(exchange.EventKind("page."+lamp), port)
}

func (g *page) end(outcome string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.endLocked(outcome)
}

func (g *page) endLocked(outcome string) {
	if !g.isRunning() {
		return
	}
	close(g.over)
	for _, withdraw := range g.withdrawals {
		withdraw()
	}
	for _, port := range g.stations {
		if lamp := g.lamps[port]; lamp == Called {
			g.light(port, Unanswered)
		} else if lamp == Listening {
			g.light(port, Done)
		}
	}
	g.ended, g.outcome, g.withdrawals, g.recording = time.Now(), outcome, nil, nil
	g.publish(Ended, g.request.From)
}

func (g *page) snapshot() Page {
	g.mu.Lock()
	defer g.mu.Unlock()
	state := Page{ID: g.id, Request: g.request, Started: g.started, Outcome: g.outcome}
	if !g.isRunning() {
		state.Ended = new(g.ended)
	}
	for _, port := range g.stations {
		state.Stations = append(state.Stations, StationLamp{port, cmp.Or(g.lamps[port], Waiting)})
	}
	return state
}
