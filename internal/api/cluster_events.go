package api

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/quake/announce"
)

// These tell one stream's reader that it may have missed another node's events.
const (
	streamLost    exchange.EventKind = "stream.lost"
	streamResumed exchange.EventKind = "stream.resumed"
)

const (
	memberCheck = 250 * time.Millisecond
	// joinWait is how long a silent node holds up the start of a stream.
	joinWait = time.Second
)

// subscribeToCluster follows every node's events. Those of one node keep their order.
func (s *server) subscribeToCluster(send func(exchange.Event)) (unsubscribe func()) {
	self := s.Cluster.Self().Name
	leave := s.Exchange.Subscribe(func(e exchange.Event) {
		e.Node = self
		send(e)
	})
	ctx, cancel := context.WithCancel(context.Background())
	joining, joined := context.WithTimeout(ctx, joinWait)
	defer joined()
	go s.followOthers(ctx, send, joined)
	<-joining.Done()
	return func() {
		cancel()
		leave()
	}
}

// followOthers calls joined once each of the present nodes has been tried.
func (s *server) followOthers(ctx context.Context, send func(exchange.Event), joined func()) {
	following := map[cluster.Member]context.CancelFunc{}
	for first := true; first || peer.Sleep(ctx, memberCheck); first = false {
		others := s.Cluster.Others()
		for m, stop := range following {
			if !slices.Contains(others, m) {
				stop()
				delete(following, m)
			}
		}
		var trying sync.WaitGroup
		for _, m := range others {
			if following[m] == nil {
				member, stop := context.WithCancel(ctx)
				following[m] = stop
				trying.Add(1)
				go s.follow(member, m, send, !first, sync.OnceFunc(trying.Done))
			}
		}
		if first {
			go func() {
				trying.Wait()
				joined()
			}()
		}
	}
}

func (s *server) follow(ctx context.Context, m cluster.Member, send func(exchange.Event), late bool, tried func()) {
	for ok := true; ok; ok, late = peer.Sleep(ctx, memberCheck), true {
		response, err := s.Cluster.Do(ctx, m, peer.Request{URI: "/api/v1/events"})
		if tried(); err != nil {
			continue
		}
		if response.StatusCode == http.StatusOK {
			if late {
				send(exchange.Event{Time: time.Now(), Kind: streamResumed, Node: m.Name})
			}
			passEvents(bufio.NewScanner(response.Body), m.Name, send)
			send(exchange.Event{Time: time.Now(), Kind: streamLost, Node: m.Name})
		}
		_ = response.Body.Close()
	}
}

func passEvents(lines *bufio.Scanner, node string, send func(exchange.Event)) {
	everyNodeSays := []exchange.EventKind{announce.EventWarning, announce.EventCancelled, announce.EventReport}
	for lines.Scan() {
		var e exchange.Event
		data, found := bytes.CutPrefix(lines.Bytes(), []byte("data: "))
		if found && json.Unmarshal(data, &e) == nil && !slices.Contains(everyNodeSays, e.Kind) {
			e.Node = node
			send(e)
		}
	}
}
