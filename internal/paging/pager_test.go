package paging

import (
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/media"
)

// ringing is an exchange whose phones ring for ever.
type ringing struct{}

func (ringing) Publish(exchange.Event) {}

func (ringing) Summon(s exchange.Summons) func() {
	for _, port := range s.Ports {
		s.Progress(port, exchange.StationCalled)
	}
	return func() {}
}

func newPager(t *testing.T) *Pager {
	p := New(ringing{}, media.NewClock(), store.Memory())
	p.Configure(&Settings{Stations: []Station{{Port: "desk"}, {Port: "hall"}}, Limit: time.Minute})
	t.Cleanup(p.Close)
	return p
}

func TestPagesAreLimitedInNumberAndTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, request := newPager(t), Request{To: []string{All}, From: "desk"}
		for i := range maxRunning + 1 {
			if _, err := p.Start(request); errors.Is(err, ErrTooMany) != (i == maxRunning) {
				t.Fatalf("page %d: %v", i+1, err)
			}
		}
		time.Sleep(time.Minute + time.Second)
		if _, err := p.Start(request); err != nil {
			t.Fatal(err)
		}
		if pages := p.Pages(); len(pages) != keptPages+1 || pages[1].Outcome != timeUp || len(p.Current()) != 1 {
			t.Errorf("got %+v", pages)
		}
	})
}

func TestSavedSetsAreLimitedButCanStillChange(t *testing.T) {
	p := newPager(t)
	for i := range maxSaved {
		p.store.Put(setBucket, fmt.Sprint("set", i), []byte(`{"version":1,"members":["desk"]}`))
	}
	if _, err := p.SaveSet("another", []string{"hall"}); err == nil {
		t.Error("a set over the limit was saved")
	}
	if _, err := p.SaveSet("set0", []string{"hall"}); err != nil {
		t.Error(err)
	}
}

func TestSavedSetStillPagesAfterLosingAStation(t *testing.T) {
	p := newPager(t)
	if _, err := p.SaveSet("both", []string{"desk", "hall"}); err != nil {
		t.Fatal(err)
	}
	p.Configure(&Settings{Stations: []Station{{Port: "desk"}}})
	if stations, err := p.book.Load().resolve([]string{"both", "desk"}); fmt.Sprint(stations) != "[desk hall]" {
		t.Errorf("got %v, %v", stations, err)
	}
}
