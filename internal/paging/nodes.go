package paging

import (
	"context"
	"encoding/binary"
	"strings"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/media"
)

// TrunkPath is where a node takes the socket for [Pager.ServeTrunk].
const TrunkPath = "/node/v1/page"

// nodes is the rest of a cluster. A page runs on one node, which keeps all its lamps.
type nodes struct {
	*peer.Client
	lineOf func(port string) string
}

// Span has pages reach the stations of other nodes.
func (p *Pager) Span(client *peer.Client, lineOf func(port string) string) {
	p.nodes.Store(&nodes{client, lineOf})
}

// NodeOf returns the node that runs a page, or "" for a page outside a cluster.
func NodeOf(id string) string {
	_, node, _ := strings.Cut(id, "@")
	return node
}

// callElsewhere calls the stations of other nodes, and returns the rest, which is never nil.
func (g *page) callElsewhere(recording media.Clip) []string {
	if g.nodes == nil {
		return g.stations
	}
	here, elsewhere := []string{}, map[cluster.Member][]string{}
	for _, port := range g.stations {
		if owner, local, known := g.nodes.Owner(g.nodes.lineOf(port)); known && !local {
			elsewhere[owner] = append(elsewhere[owner], port)
		} else {
			here = append(here, port)
		}
	}
	samples, _ := binary.Append(nil, binary.LittleEndian, []int16(recording)) // their size is fixed
	for owner, stations := range elsewhere {
		go g.callAt(owner, &order{g.request, stations, samples})
	}
	return here
}

// callAt follows the stations of one node until the page ends or the node is lost.
func (g *page) callAt(owner cluster.Member, o *order) {
	ifLost := map[string]exchange.StationStage{}
	for _, port := range o.Stations {
		ifLost[port] = exchange.StationUnreachable
	}
	defer func() {
		for port, stage := range ifLost {
			g.progress(port, stage)
		}
	}()
	ctx, cancel := context.WithTimeout(context.Background(), trunkTimeout)
	defer cancel()
	conn, _, err := g.nodes.Dial(ctx, owner, TrunkPath) //nolint:bodyclose // Dial closes it
	if err != nil {
		return
	}
	defer func() { _ = conn.CloseNow() }()
	t := newTrunk(conn, len(o.Stations))
	if !g.isRunning() || t.write(ctx, note{Order: o}) != nil {
		return
	}
	g.follow(t, func(port string, stage exchange.StationStage) {
		if stage == exchange.StationListening {
			ifLost[port] = exchange.StationDone
		} else if stage != exchange.StationCalled {
			delete(ifLost, port)
		}
		g.progress(port, stage)
	})
}

func (g *page) follow(t *trunk, progress func(string, exchange.StationStage)) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() {
		select {
		case <-ctx.Done():
		case <-g.over:
			t.tell(note{Stop: true}) // at which the other node closes the socket
			peer.Sleep(ctx, trunkTimeout)
			cancel()
		}
	}()
	voice := g.connect(t, true)
	if voice != nil {
		defer voice.Close()
	}
	t.run(ctx, voice, func(n note) {
		if n.Heard {
			g.hearOnce.Do(func() { close(g.heard) })
		} else if n.Port != "" {
			progress(n.Port, n.Stage)
		}
	})
}

// connect puts a trunk in the room of a live page, and returns nil for any other.
func (g *page) connect(t *trunk, sends bool) *media.Party {
	if g.request.From == "" {
		return nil
	}
	var ear media.Sink = t
	if !sends {
		ear = deaf{}
	}
	party := media.NewParty(g.clock, ear)
	party.Join(g.room)
	return party
}

type deaf struct{}

func (deaf) WriteFrame(*media.Frame) {}

// ServeTrunk calls this node's stations for another node's page. If that node
// is lost, a live page ends, but a recording plays on.
func (p *Pager) ServeTrunk(ctx context.Context, conn *websocket.Conn) {
	conn.SetReadLimit(maxTrunkMessage)
	patience, cancel := context.WithTimeout(ctx, trunkTimeout+time.Second)
	defer cancel()
	var first note
	b := p.book.Load()
	if wsjson.Read(patience, conn, &first) != nil || first.Order == nil || len(first.Order.Stations) == 0 || b == nil {
		return
	}
	g, t := newPage(p, &b.Settings, first.Order.Request, first.Order.Stations), newTrunk(conn, len(first.Order.Stations))
	voice := g.connect(t, g.request.TalkBack)
	withdraw := p.exchange.Summon(g.summons(g.stations, first.Order.clip(), func(port string, stage exchange.StationStage) {
		t.tell(note{Port: port, Stage: stage})
	}))
	if voice != nil {
		defer voice.Close()
		defer withdraw()
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		select {
		case <-ctx.Done():
		case <-g.heard:
			t.tell(note{Heard: true})
		}
	}()
	t.run(ctx, voice, func(n note) {
		if n.Stop {
			withdraw()
			stop()
		}
	})
}

func (o *order) clip() media.Clip {
	if len(o.Recording) == 0 {
		return nil
	}
	samples := make([]int16, len(o.Recording)/2)
	_, _ = binary.Decode(o.Recording, binary.LittleEndian, samples) // there are enough bytes
	return samples
}
