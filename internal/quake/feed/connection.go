package feed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/coder/websocket"
)

const (
	replyTime = 10 * time.Second
	pingEvery = 30 * time.Second
	// maxMessage leaves room for the other reports that share a feed with warnings.
	maxMessage = 4 << 20
)

var (
	errSilent = errors.New("the feed has gone silent")
	errNoPong = errors.New("the server does not answer pings")
)

// listen makes one connection and reads it until it fails.
func (f *feed) listen(ctx context.Context) (heard bool, err error) {
	conn, err := f.dial(ctx)
	if err != nil {
		return false, fmt.Errorf("cannot connect: %w", withoutURL(err))
	}
	defer func() { _ = conn.CloseNow() }()
	f.update(func(s *State) { s.Connected, s.Problem = true, "" })

	var chores sync.WaitGroup
	defer chores.Wait()
	ctx, hangUp := context.WithCancelCause(ctx)
	defer hangUp(nil)
	chores.Go(func() { hangUp(f.converse(ctx, conn)) })
	if f.History != "" {
		chores.Go(func() { f.catchUp(ctx) })
	}
	// A pong shows only that the socket is open, so it does not count as a message.
	watchdog := time.AfterFunc(f.Silence, func() { hangUp(errSilent) })
	defer watchdog.Stop()
	for ; ; heard = true {
		_, message, err := conn.Read(ctx)
		if err != nil {
			return heard, cmp.Or(context.Cause(ctx), err)
		}
		watchdog.Reset(f.Silence)
		f.Deliver(f.Name, message)
		f.update(func(s *State) { s.LastHeard, s.Dead = time.Now(), false })
	}
}

func (f *feed) dial(ctx context.Context) (*websocket.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, replyTime)
	defer cancel()
	conn, _, err := websocket.Dial(ctx, f.URL, &websocket.DialOptions{HTTPClient: f.Client}) //nolint:bodyclose // the library closes it
	if err == nil {
		conn.SetReadLimit(maxMessage)
	}
	return conn, err
}

// converse sends the opening text, and then pings, which find a broken path
// sooner than the feed's own heartbeat would.
func (f *feed) converse(ctx context.Context, conn *websocket.Conn) error {
	if f.Send != "" {
		if err := conn.Write(ctx, websocket.MessageText, []byte(f.Send)); err != nil {
			return err
		}
	}
	for {
		select {
		case <-time.After(pingEvery):
		case <-ctx.Done():
			return nil
		}
		wait, cancel := context.WithTimeout(ctx, replyTime)
		err := conn.Ping(wait)
		if cancel(); err != nil {
			return errNoPong
		}
	}
}

// catchUp runs once the socket is open, so that no report falls between the two.
func (f *feed) catchUp(ctx context.Context) {
	message, err := f.fetchHistory(ctx)
	if err == nil {
		f.Deliver(f.Name, message)
	} else if ctx.Err() == nil {
		f.update(func(s *State) { s.Problem = "cannot fetch the history: " + withoutURL(err).Error() })
	}
}

func (f *feed) fetchHistory(ctx context.Context) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, replyTime)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, f.History, nil)
	if err != nil {
		return nil, err
	}
	response, err := f.Client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the answer was %d", response.StatusCode)
	}
	return io.ReadAll(http.MaxBytesReader(nil, response.Body, maxMessage))
}

// withoutURL keeps an address's key out of the log.
func withoutURL(err error) error {
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return failed.Err
	}
	return err
}
