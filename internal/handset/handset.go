// Package handset is a telephone plugged into an analog port's WebSocket: a
// [phoneport.Terminal] given a socket and a real clock.
package handset

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/ringcadence"
)

// Event is something that the telephone did or noticed. Its time counts
// samples since Attach.
type Event = phoneport.TerminalEvent

// Options say where to plug in, and what kind of telephone.
type Options struct {
	URL      string   // of the adapter: http://host:port
	Spares   []string // the URLs of other nodes, tried in turn when one fails
	Port     string
	Token    string       // the port's password or the API token
	TLS      *tls.Config  // nil trusts the system's authorities
	Client   *http.Client // if set, opens the socket, and TLS is not used
	Region   string       // "jp" if empty
	CallerID bool
	Standard fsk.Standard // the region's if empty

	// Ear gets the line's audio while the handset is lifted or monitored, and OnEvent gets
	// events in order. Both are optional and run on one goroutine. They must
	// not block or call Close, but may call the phone's other methods.
	Ear     media.Sink
	OnEvent func(Event)

	// OnMonitor, which runs like OnEvent, is told when the adapter starts and
	// stops listening to a hands-free port on hook.
	OnMonitor func(on bool)

	// Reconnect plugs the phone in again whenever the line is lost, unless
	// another telephone took the port. OnLink, which runs like OnEvent, is then
	// told why the line is down, and nil when it is back.
	Reconnect bool
	OnLink    func(error)
}

// Phone is an attached telephone. It is safe for concurrent use.
type Phone struct {
	options Options
	route   Options // as options, but for the node in use; redial's while it runs
	opened  time.Time
	wake    chan struct{} // tells run that a method has left it work
	closing chan struct{}
	close   sync.Once
	done    chan struct{}
	err     error // set before done closes

	mu        sync.Mutex
	terminal  *phoneport.Terminal
	voice     media.Source
	monitored bool

	// The rest belongs to the goroutine that serves the line.
	conn                 *websocket.Conn // nil while the line is down
	loopClosed, reversed bool
	lastRing             struct{ sent, heard int64 } // when it began, on the adapter's clock and ours
}

// Attach plugs a telephone in, on hook. ctx limits only the connecting.
func Attach(ctx context.Context, o Options) (*Phone, error) {
	region, ok := ringcadence.Lookup(cmp.Or(o.Region, "jp"))
	if !ok {
		return nil, fmt.Errorf("unknown region %q", o.Region)
	}
	conn, err := dialAny(ctx, &o)
	if err != nil {
		return nil, fmt.Errorf("attach to port %q: %w", o.Port, err)
	}
	p := &Phone{
		options:  o,
		route:    o,
		conn:     conn,
		opened:   time.Now(),
		wake:     make(chan struct{}, 1),
		closing:  make(chan struct{}),
		done:     make(chan struct{}),
		terminal: phoneport.NewTerminal(region, o.CallerID),
	}
	if o.Standard != "" {
		p.terminal.SetStandard(o.Standard)
	}
	go p.serve()
	return p, nil
}

// dialAny leaves the URL that worked in o.URL.
func dialAny(ctx context.Context, o *Options) (conn *websocket.Conn, err error) {
	if len(o.Spares) == 0 {
		return dial(ctx, *o)
	}
	for range 1 + len(o.Spares) {
		patience, cancel := context.WithTimeout(ctx, dialTimeout)
		conn, err = dial(patience, *o)
		if cancel(); err == nil {
			break
		}
		o.turn()
	}
	return conn, err
}

// turn moves on to the next node.
func (o *Options) turn() {
	if len(o.Spares) > 0 {
		o.URL, o.Spares = o.Spares[0], append(slices.Clone(o.Spares[1:]), o.URL)
	}
}

func dial(ctx context.Context, o Options) (*websocket.Conn, error) {
	address := strings.TrimSuffix(o.URL, "/") + "/api/v1/ports/" + url.PathEscape(o.Port) + "/line"
	options := &websocket.DialOptions{HTTPClient: o.Client, HTTPHeader: http.Header{"Authorization": {"Bearer " + o.Token}}}
	if o.Client == nil && o.TLS != nil {
		options.HTTPClient = &http.Client{Transport: &http.Transport{TLSClientConfig: o.TLS}}
	}
	conn, response, err := websocket.Dial(ctx, address, options) //nolint:bodyclose // Dial closes it
	if err == nil {
		conn.SetReadLimit(portwire.MaxControlBytes)
		return conn, nil
	}
	if response == nil {
		return nil, err
	}
	switch response.StatusCode {
	case http.StatusUnauthorized, http.StatusForbidden:
		return nil, errors.New("the adapter refused the token")
	case http.StatusNotFound:
		return nil, errors.New("the adapter has no such analog port")
	}
	return nil, err
}

// Lift takes the handset off its hook.
func (p *Phone) Lift() { p.act(p.terminal.Lift) }

// HangUp puts the handset back, which ends any dialling and speech.
func (p *Phone) HangUp() {
	p.act(func() {
		p.terminal.HangUp()
		p.voice = nil
	})
}

// Flash opens the loop briefly.
func (p *Phone) Flash() { p.act(p.terminal.Flash) }

// Dial starts to send DTMF keys.
func (p *Phone) Dial(keys string) (err error) {
	p.act(func() { err = p.terminal.Dial(keys) })
	return err
}

// Pulse starts to dial by breaking the loop, at 10 or 20 pulses a second.
func (p *Phone) Pulse(digits string, perSecond int) (err error) {
	p.act(func() { err = p.terminal.Pulse(digits, perSecond) })
	return err
}

// Say speaks s into the microphone in place of anything said before; nil stops.
// Speech waits while the microphone is off or DTMF is being sent.
func (p *Phone) Say(s media.Source) { p.act(func() { p.voice = s }) }

// Active reports whether keys, pulses or a flash are still being sent, or a
// ring is being followed.
func (p *Phone) Active() (active bool) {
	p.locked(func() { active = p.terminal.Active() })
	return active
}

// Done is closed once the phone is unplugged, by either end.
func (p *Phone) Done() <-chan struct{} { return p.done }

// Err says why the line was lost. It is nil until Done, and after Close.
func (p *Phone) Err() error {
	select {
	case <-p.done:
		return p.err
	default:
		return nil
	}
}

// Close sends any last hook change and unplugs the phone. No callback runs
// after it returns.
func (p *Phone) Close() {
	p.close.Do(func() { close(p.closing) })
	<-p.done
}

// act runs f at the present time and has its effects sent.
func (p *Phone) act(f func()) {
	p.locked(f)
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

func (p *Phone) locked(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.terminal.Advance(p.now())
	f()
}

func (p *Phone) now() int64 {
	return int64(time.Since(p.opened) / (time.Second / media.SampleRate))
}
