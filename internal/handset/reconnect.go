package handset

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/phoneport"
)

// The adapter keeps an emergency call for 10 s, so several tries must fit in that.
const (
	firstRetry   = 100 * time.Millisecond
	slowestRetry = 2 * time.Second
	dialTimeout  = 3 * time.Second
	pingInterval = 3 * time.Second
	pingTimeout  = 3 * time.Second
)

// ErrReplaced means that another telephone was plugged into the port.
var ErrReplaced = errors.New("another telephone took the port")

func wasReplaced(err error) bool {
	goodbye, ok := errors.AsType[websocket.CloseError](err)
	return ok && goodbye.Reason == portwire.Replaced
}

// keepAlive breaks a socket whose other end has vanished without a word.
func keepAlive(ctx context.Context, conn *websocket.Conn) {
	for sleep(ctx, pingInterval) {
		patience, cancel := context.WithTimeout(ctx, pingTimeout)
		err := conn.Ping(patience)
		cancel()
		if err != nil && ctx.Err() == nil {
			_ = conn.CloseNow()
			return
		}
	}
}

// reconnect keeps the telephone working on a dead line until there is a new
// socket, and then restates the hook. It returns false if the phone was closed.
func (p *Phone) reconnect(cause error) bool {
	p.conn = nil
	p.tellLink(cause)
	p.act(p.loseVoltage)
	p.setMonitored(false)

	ctx, cancel := context.WithCancel(context.Background())
	attempts := make(chan message)
	go p.redial(ctx, attempts)
	_ = p.run(attempts) // with no socket, nothing can fail
	cancel()
	for late := range attempts {
		if late.conn != nil {
			_ = late.conn.CloseNow()
		}
	}
	if p.conn == nil {
		return false
	}
	_ = p.sendHook(p.now()) // a socket that fails this also fails its first read
	p.tellLink(nil)
	return true
}

// loseVoltage stops a bell that would otherwise ring for ever.
func (p *Phone) loseVoltage() {
	p.terminal.Signal(phoneport.Signal{At: p.now(), Kind: phoneport.RingOff})
	if p.reversed {
		p.terminal.Signal(phoneport.Signal{At: p.now(), Kind: phoneport.Normal})
		p.reversed = false
	}
}

// resume takes the result of an attempt, and reports whether the line is back.
func (p *Phone) resume(attempt message) bool {
	if attempt.err != nil {
		p.tellLink(attempt.err)
		return false
	}
	_ = p.flush() // what was done on the dead line is not replayed
	p.conn = attempt.conn
	return true
}

func (p *Phone) tellLink(err error) {
	if p.options.OnLink != nil {
		p.options.OnLink(err)
	}
}

// redial tries until it has a socket. Even a refusal may pass with a reload.
// It starts with another node, if it knows one: this one may be why the line was lost.
func (p *Phone) redial(ctx context.Context, attempts chan<- message) {
	defer close(attempts)
	for wait := firstRetry; sleep(ctx, wait/2+rand.N(wait/2)); wait = min(2*wait, slowestRetry) {
		p.route.turn()
		patience, cancel := context.WithTimeout(ctx, dialTimeout)
		conn, err := dial(patience, p.route)
		cancel()
		attempts <- message{conn: conn, err: err}
		if err == nil {
			return
		}
	}
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
