package feed

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"
)

// standIn is a feed's server on in-memory pipes, so that hours pass at once.
type standIn struct {
	*Set
	pipes  chan net.Conn
	closed chan struct{}

	mu        sync.Mutex
	refusals  int
	dialled   []time.Time
	delivered []string
	deaths    int
}

func (s *standIn) Addr() net.Addr { return &net.TCPAddr{} }
func (s *standIn) Close() error   { close(s.closed); return nil }

func (s *standIn) Accept() (net.Conn, error) {
	select {
	case conn := <-s.pipes:
		return conn, nil
	case <-s.closed:
		return nil, net.ErrClosed
	}
}

func (s *standIn) dial(context.Context, string, string) (net.Conn, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.dialled = append(s.dialled, time.Now()); len(s.dialled) <= s.refusals {
		return nil, errors.New("refused")
	}
	near, far := net.Pipe()
	s.pipes <- far
	return near, nil
}

func serve(t *testing.T, source Source, refusals int, talk func(*websocket.Conn)) *standIn {
	s := &standIn{pipes: make(chan net.Conn, 4), closed: make(chan struct{}), refusals: refusals}
	server := &http.Server{ReadHeaderTimeout: time.Second, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/history" {
			_, _ = io.WriteString(w, "missed")
		} else if conn, err := websocket.Accept(w, r, nil); err == nil {
			talk(conn)
			_ = conn.CloseNow()
		}
	})}
	go func() { _ = server.Serve(s) }()
	s.Set = NewSet(Options{
		Client: &http.Client{Transport: &http.Transport{DialContext: s.dial, DisableKeepAlives: true}},
		Deliver: func(_ string, message []byte) {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.delivered = append(s.delivered, string(message))
		},
		Changed: func(before, now State) {
			s.mu.Lock()
			defer s.mu.Unlock()
			if now.Dead && !before.Dead {
				s.deaths++
			}
		},
	})
	s.Configure([]Source{source})
	t.Cleanup(func() { s.Set.Close(); _ = server.Close() })
	return s
}

func (s *standIn) after(d time.Duration) (state State, dialled []time.Time, delivered []string, deaths int) {
	time.Sleep(d)
	synctest.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.States()[0], slices.Clone(s.dialled), slices.Clone(s.delivered), s.deaths
}

func source() Source {
	return Source{Name: "test", URL: "ws://127.0.0.1/feed?key=secret", Silence: 2 * time.Minute}
}

func say(conn *websocket.Conn, text string) error {
	return conn.Write(context.Background(), websocket.MessageText, []byte(text))
}

// sayOnce goes on answering pings, as a stuck server does.
func sayOnce(conn *websocket.Conn) {
	_ = say(conn, "report")
	<-conn.CloseRead(context.Background()).Done()
}

func TestASilentSocketIsReportedAndReplaced(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := serve(t, source(), 0, sayOnce)
		if state, dialled, _, _ := s.after(119 * time.Second); !state.Connected || state.Dead || len(dialled) != 1 {
			t.Fatalf("before the limit: %+v after %d connections", state, len(dialled))
		}
		if state, _, delivered, deaths := s.after(3 * time.Second); state.Dead || deaths != 1 || len(delivered) != 2 {
			t.Fatalf("after it: %+v, %d deaths, %q", state, deaths, delivered)
		}
	})
}

func TestABrokenPathIsFoundByPing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := serve(t, source(), 0, func(*websocket.Conn) { <-t.Context().Done() })
		if _, dialled, _, _ := s.after(pingEvery + replyTime + 2*firstPause); len(dialled) != 2 {
			t.Fatalf("%d connections, want 2", len(dialled))
		}
	})
}

func TestHeartbeatsAndReloadsKeepTheConnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := serve(t, source(), 0, func(conn *websocket.Conn) {
			for open := conn.CloseRead(t.Context()); open.Err() == nil && say(conn, "heartbeat") == nil; {
				select {
				case <-time.After(time.Minute):
				case <-open.Done():
				}
			}
		})
		s.after(time.Minute)
		s.Configure([]Source{source()})
		if _, dialled, _, deaths := s.after(time.Hour); len(dialled) != 1 || deaths != 0 {
			t.Fatalf("%d connections and %d deaths", len(dialled), deaths)
		}
	})
}

func TestRetriesBackOffAndNeverStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := serve(t, source(), 1000, sayOnce)
		state, dialled, _, deaths := s.after(time.Hour)
		if !state.Dead || deaths != 1 || state.Problem != "cannot connect: refused" || len(dialled) < 120 {
			t.Fatalf("%+v, %d deaths, %d attempts", state, deaths, len(dialled))
		}
		for i := range len(dialled) - 1 {
			most := min(firstPause<<min(i, 10), longestPause)
			if pause := dialled[i+1].Sub(dialled[i]); pause > most || pause < most*3/4 {
				t.Errorf("pause %d is %v, want nearly %v", i, pause, most)
			}
		}
	})
}

func TestEveryConnectionAsksForWhatWasMissed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		asking := source()
		asking.Send, asking.History = "query", "http://127.0.0.1/history"
		s := serve(t, asking, 2, func(conn *websocket.Conn) {
			_, question, _ := conn.Read(t.Context())
			_ = say(conn, "answer to "+string(question))
			select {
			case <-time.After(time.Second):
			case <-t.Context().Done():
			}
		})
		_, _, delivered, deaths := s.after(10 * time.Second)
		if slices.Sort(delivered); strings.Join(delivered, ",") != "answer to query,answer to query,missed,missed" || deaths != 0 {
			t.Fatalf("got %q and %d deaths", delivered, deaths)
		}
	})
}
