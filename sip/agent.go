package sip

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"

	sipgo "github.com/emiago/sipgo/sip"

	"github.com/ata/ata/internal/netseam"
)

var errClosed = errors.New("sip: the agent is closed")

// Options configures an [Agent].
type Options struct {
	// Addr is where to listen, on UDP and TCP. Port 0 picks a free port.
	Addr netip.AddrPort
	// TLSAddr, if set, is where to listen for TLS, with the certificate in TLS.
	// A line needs neither to reach its server over TLS.
	TLSAddr netip.AddrPort
	TLS     *tls.Config
	// PublicAddr, if set, is advertised in place of the local address, to
	// every peer of its family that is not on loopback.
	PublicAddr netip.Addr
	// Logger defaults to [slog.Default].
	Logger *slog.Logger
	// Ready, if set, leaves messages unread until it is closed, so that a call
	// which arrives while accounts and phones are being added is not refused.
	Ready <-chan struct{}
	// Guests, if set, is asked about each unknown user who registers or calls,
	// perhaps several times. One that passes its challenge becomes a [Phone].
	Guests func(user string) (PhoneConfig, bool)
	// Network is for this module's simulation. Other programs leave it nil.
	Network netseam.Network
}

// Agent is a SIP user agent on one listening address.
type Agent struct {
	addr   netip.AddrPort
	public netip.Addr
	log    *slog.Logger
	udp    packetSocket
	ready  <-chan struct{}
	queue  queue

	tlsAddr  netip.AddrPort
	streams  streamTable
	dial     func(context.Context, netip.AddrPort) (net.Conn, error)
	resolver resolver
	tracer   atomic.Pointer[func(Trace)]
	capturer atomic.Pointer[func(Capture)]

	registrar *registrar
	cluster   atomic.Pointer[cluster] // nil until Join

	ctx     context.Context // ends when the agent stops
	cancel  context.CancelFunc
	workers sync.WaitGroup // socket readers and DNS look-ups
	backlog backlog
	closed  atomic.Bool

	// The rest belongs to the queue.
	lines    directory
	calls    map[callKey]*Call
	servers  map[string]*inbound
	clients  map[string]*clientTx
	awaited  int // client transactions with no final response yet
	warnings throttle
	relay    relay
	onIdle   func() // set while Close waits
}

// Listen opens the sockets and starts an agent, which is usable at once.
func Listen(opts Options) (*Agent, error) {
	if !opts.Addr.Addr().IsValid() {
		opts.Addr = netip.AddrPortFrom(netip.IPv4Unspecified(), opts.Addr.Port())
	}
	if opts.PublicAddr.IsUnspecified() {
		return nil, fmt.Errorf("sip: public address %s cannot be reached by anyone", opts.PublicAddr)
	}
	if opts.Network != nil {
		return listenSimulated(opts)
	}
	secure, err := listenTLS(opts)
	if err != nil {
		return nil, fmt.Errorf("sip: %w", err)
	}
	udp, tcp, err := listenBoth(opts.Addr)
	if err != nil {
		if secure != nil {
			_ = secure.Close()
		}
		return nil, fmt.Errorf("sip: %w", err)
	}
	opts.Addr = netip.AddrPortFrom(opts.Addr.Addr().Unmap(), addrOf(udp.LocalAddr()).Port())
	if secure != nil {
		opts.TLSAddr = addrOf(secure.Addr())
	}
	a := newAgent(opts, udp)
	a.accept(tcp, nil)
	if secure != nil {
		a.accept(secure, opts.TLS)
	}
	return a, nil
}

// listenTLS returns nil if the options ask for no TLS listener.
func listenTLS(opts Options) (net.Listener, error) {
	if !opts.TLSAddr.IsValid() {
		return nil, nil
	}
	if c := opts.TLS; c == nil || len(c.Certificates) == 0 && c.GetCertificate == nil && c.GetConfigForClient == nil {
		return nil, errors.New("listening for TLS needs a certificate")
	}
	return listenTCP(opts.TLSAddr)
}

func newAgent(opts Options, socket packetSocket) *Agent {
	if opts.Logger == nil {
		opts.Logger = slog.Default()
	}
	a := &Agent{
		addr:    opts.Addr,
		public:  opts.PublicAddr.Unmap(),
		log:     opts.Logger,
		udp:     socket,
		ready:   opts.Ready,
		queue:   queue{log: opts.Logger},
		lines:   newDirectory(),
		calls:   make(map[callKey]*Call),
		servers: make(map[string]*inbound),
		clients: make(map[string]*clientTx),
	}
	a.registrar = newRegistrar(opts.Guests)
	a.tlsAddr, a.dial, a.resolver = opts.TLSAddr, a.dialTCP, net.DefaultResolver
	a.streams.byPeer, a.streams.bySource = make(map[peer]*stream), make(map[netip.Addr]int)
	a.ctx, a.cancel = context.WithCancel(context.Background())
	a.workers.Go(a.readUDP)
	return a
}

// awaitReady holds a socket's reader back until [Options.Ready].
func (a *Agent) awaitReady() {
	if a.ready != nil {
		select {
		case <-a.ready:
		case <-a.ctx.Done():
		}
	}
}

// Addr returns the listening address.
func (a *Agent) Addr() netip.AddrPort { return a.addr }

// TLSAddr returns the address of the TLS listener, or zero if there is none.
func (a *Agent) TLSAddr() netip.AddrPort { return a.tlsAddr }

// Close ends every call, unregisters every account and waits for the network
// to confirm it. If ctx ends first, Close returns its error; either way the
// agent has stopped. It must not be called from a callback.
func (a *Agent) Close(ctx context.Context) error {
	if a.closed.Swap(true) {
		return nil
	}
	idle := make(chan struct{})
	a.queue.post(func() {
		for acc := range a.lines.accounts {
			acc.close()
		}
		for _, c := range a.calls {
			c.guard(c.hangUp)
		}
		a.onIdle = sync.OnceFunc(func() { close(idle) })
		a.checkIdle()
	})
	var err error
	select {
	case <-idle:
	case <-ctx.Done():
		err = fmt.Errorf("sip: closed before the network had answered: %w", ctx.Err())
	}
	stopped := make(chan struct{})
	a.queue.post(func() {
		defer close(stopped)
		a.stop()
	})
	<-stopped
	a.workers.Wait()
	return err
}

// checkIdle lets Close go on once nothing is owed to or by the network. The
// check takes its own turn, as the present one may yet send a request.
func (a *Agent) checkIdle() {
	if a.onIdle == nil {
		return
	}
	a.queue.post(func() {
		if len(a.calls) == 0 && a.awaited == 0 {
			a.onIdle()
		}
	})
}

func (a *Agent) stop() {
	a.streams.mu.Lock() // no connection starts once Close is waiting for the workers
	a.cancel()
	a.streams.mu.Unlock()
	_ = a.udp.Close() // nothing is buffered, so nothing can be lost
	for _, c := range a.calls {
		c.release()
	}
	a.registrar.stop()
	for _, t := range a.clients {
		t.drop()
	}
	for _, in := range a.servers {
		in.tx.Terminate()
	}
}

func (a *Agent) stopped() bool { return a.ctx.Err() != nil }

// dispatch is where every message from every transport enters the queue.
// One that another agent has relayed comes with its envelope.
func (a *Agent) dispatch(msg sipgo.Message, from peer, offer *envelope) {
	if a.stopped() {
		return
	}
	switch msg := msg.(type) {
	case *sipgo.Request:
		a.onRequest(msg, from, offer)
	case *sipgo.Response:
		a.onResponse(msg, from)
	}
}
