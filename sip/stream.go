package sip

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	connectTimeout = 10 * time.Second // and as long again for a TLS handshake
	writeTimeout   = 10 * time.Second
	pongTimeout    = 10 * time.Second // RFC 5626, 4.4.1
	flushTimeout   = 200 * time.Millisecond
	// idleTimeout outlasts the registration of a phone that sends no keep-alives.
	idleTimeout = 2 * time.Hour

	// maxUnsent bounds, in bytes, what may wait for a slow peer.
	maxUnsent           = 16 << 20
	maxUnsentToStranger = 64 << 10

	ping = "\r\n\r\n"
	pong = "\r\n"
)

var errSlowPeer = errors.New("it does not read what it is sent")

// stream is one TCP or TLS connection. It has a goroutine for each direction,
// so that nobody else ever waits for its peer.
type stream struct {
	agent   *Agent
	peer    peer
	dialled bool // by us
	ctx     context.Context
	end     context.CancelCauseFunc
	wake    chan struct{}

	pongs     atomic.Bool // the peer has answered a ping, so silence means something
	known     atomic.Bool // we made it, or a line's server or a phone has used it
	requested atomic.Bool // it has carried a request of ours

	mu     sync.Mutex
	conn   net.Conn // nil until connected
	unsent []byte
}

func (a *Agent) newStream(p peer, dialled bool) *stream {
	s := &stream{agent: a, peer: p, dialled: dialled, wake: make(chan struct{}, 1)}
	s.known.Store(dialled)
	s.ctx, s.end = context.WithCancelCause(a.ctx)
	return s
}

// write queues data, and gives up on a peer that has fallen too far behind.
func (s *stream) write(data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if size := len(s.unsent) + len(data); size > maxUnsent || size > maxUnsentToStranger && !s.known.Load() {
		s.end(errSlowPeer)
		return
	}
	s.unsent = append(s.unsent, data...)
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *stream) connection() net.Conn {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.conn
}

func (s *stream) ping() {
	if conn := s.connection(); conn != nil && s.pongs.Load() {
		_ = conn.SetReadDeadline(time.Now().Add(pongTimeout))
	}
	s.write([]byte(ping))
}

func (s *stream) dial() {
	ctx, cancel := context.WithTimeout(s.ctx, connectTimeout)
	socket, err := s.agent.dial(ctx, s.peer.addr)
	cancel()
	switch {
	case err != nil:
		s.finish(err)
	case s.peer.transport == transportTLS:
		s.serve(socket, tls.Client(socket, s.peer.expect.clientConfig()))
	default:
		s.serve(socket, socket)
	}
}

// serve carries messages over conn, which is socket or TLS on it, until either side ends.
func (s *stream) serve(socket, conn net.Conn) {
	if err := handshake(s.ctx, conn); err != nil {
		_ = socket.Close()
		s.finish(err)
		return
	}
	s.mu.Lock()
	s.conn = conn
	s.mu.Unlock()

	written := make(chan struct{})
	go func() {
		defer close(written)
		s.end(s.writeAll(conn))
	}()
	s.agent.workers.Go(func() { s.finish(s.readAll(conn)) })

	<-s.ctx.Done()
	select {
	case <-written:
	case <-time.After(flushTimeout):
	}
	_ = socket.Close() // closing the TLS layer could wait for the peer
	<-written
}

func handshake(ctx context.Context, conn net.Conn) error {
	secure, ok := conn.(*tls.Conn)
	if !ok {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	if err := secure.HandshakeContext(ctx); err != nil {
		return &handshakeError{err}
	}
	return nil
}

// finish reports the end of the stream, after every message that it brought.
func (s *stream) finish(err error) {
	s.end(err)
	s.agent.queue.post(func() { s.agent.onStreamEnd(s, context.Cause(s.ctx)) })
}

func (s *stream) writeAll(conn net.Conn) error {
	for {
		select {
		case <-s.wake:
		case <-s.ctx.Done():
		}
		ended := s.ctx.Err() // read first, so that all that was queued before the end is sent
		s.mu.Lock()
		data := s.unsent
		s.unsent = nil
		s.mu.Unlock()
		if len(data) > 0 {
			_ = conn.SetWriteDeadline(time.Now().Add(writeTimeout))
			if _, err := conn.Write(data); err != nil {
				return err
			}
		}
		if ended != nil {
			return ended
		}
	}
}

func (s *stream) readAll(conn net.Conn) error {
	parser, r := sipgo.NewParser(), bufio.NewReader(conn)
	idle := idleTimeout
	if !s.dialled {
		idle = transactionTimeout // until it has said something
	}
	for lineEnds := 0; ; {
		_ = conn.SetReadDeadline(time.Now().Add(idle))
		next, err := r.ReadByte()
		if err != nil {
			return err
		}
		switch next {
		case '\r':
		case '\n':
			lineEnds = s.onBlankLine(lineEnds+1, r.Buffered() > 0)
		default:
			_ = r.UnreadByte()
			_ = conn.SetReadDeadline(time.Now().Add(transactionTimeout))
			data, err := readFrame(r)
			if err != nil {
				return err
			}
			survive(s.agent.log, func() { s.agent.onPacket(parser, data, s.peer) })
			lineEnds, idle = 0, idleTimeout
		}
	}
}

// onBlankLine answers the second in a row, and returns how many still count
// towards a ping. One that a server sends alone is a pong.
func (s *stream) onBlankLine(count int, more bool) int {
	switch {
	case count == 2:
		s.write([]byte(pong))
	case s.dialled && !more:
		s.pongs.Store(true)
	default:
		return count
	}
	return 0
}
