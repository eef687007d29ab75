// Package peer carries one node's HTTP requests and WebSockets to the others.
package peer

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/tls"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/cluster"
)

// Header names the node that a request comes from. Such a request is answered
// where it arrives and never passed on, so there can be no loop.
const Header = "Ata-Node"

const (
	dialTimeout = time.Second
	// askTimeout is how long a silent node holds up an answer about the whole cluster.
	askTimeout = 2 * time.Second
)

// The refusals that are about the nodes, and not about the request.
var (
	ErrMoved   = errors.New("it does not have the line")
	ErrRefused = errors.New("it refuses this node's cluster.secret")
)

// Directory is the part of [cluster.Node] that says who is where.
type Directory interface {
	Self() cluster.Member
	Members() []cluster.Member
	Owner(line string) (m cluster.Member, local, known bool)
	Status() cluster.Status
}

// Client is safe for concurrent use.
type Client struct {
	Directory
	token string
	http  *http.Client
}

// New returns a client that shows the secret's token, and knows other nodes by trust.
func New(d Directory, secret string, trust Trust) *Client {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte("ata node token v1"))
	dialer := &net.Dialer{Timeout: dialTimeout}
	return &Client{d, hex.EncodeToString(mac.Sum(nil)), &http.Client{
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			DialContext: dialer.DialContext,
			DialTLSContext: func(ctx context.Context, network, address string) (net.Conn, error) {
				return (&tls.Dialer{NetDialer: dialer, Config: trust.towards(address)}).DialContext(ctx, network, address)
			},
			MaxIdleConnsPerHost: 16, IdleConnTimeout: time.Minute, DisableCompression: true,
		},
	}}
}

// Simulate has the client reach other nodes by a simulated network's dial, without TLS.
func (c *Client) Simulate(dial func(ctx context.Context, network, address string) (net.Conn, error)) {
	c.http.Transport = &http.Transport{DialContext: dial}
}

// Token is the bearer token of nodes. It does not give the secret away.
func (c *Client) Token() string { return c.token }

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Others returns the nodes that are up, but for this one.
func (c *Client) Others() []cluster.Member {
	return slices.DeleteFunc(c.Members(), func(m cluster.Member) bool { return m.Name == c.Self().Name })
}

// Request is what to ask of a node.
type Request struct {
	Method string // GET if empty
	URI    string // the path and the query
	Header http.Header
	Body   []byte
}

func (c *Client) signed(header http.Header) http.Header {
	if header = header.Clone(); header == nil {
		header = http.Header{}
	}
	header.Set(Header, c.Self().Name)
	header.Set("Authorization", "Bearer "+c.token)
	return header
}

func refusal(status int) error {
	switch status {
	case http.StatusMisdirectedRequest:
		return ErrMoved
	case http.StatusUnauthorized:
		return ErrRefused
	}
	return nil
}

// Do sends a request.
func (c *Client) Do(ctx context.Context, to cluster.Member, r Request) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, r.Method, to.HTTP+r.URI, bytes.NewReader(r.Body))
	if err != nil {
		return nil, err
	}
	request.Header = c.signed(r.Header)
	response, err := c.http.Do(request)
	if err != nil {
		return nil, err
	}
	if err := refusal(response.StatusCode); err != nil {
		_ = response.Body.Close()
		return nil, err
	}
	return response, nil
}

// Dial opens a WebSocket. If the node refuses the request itself, its answer comes with the error.
func (c *Client) Dial(ctx context.Context, to cluster.Member, uri string) (*websocket.Conn, *http.Response, error) {
	conn, response, err := websocket.Dial(ctx, to.HTTP+uri, &websocket.DialOptions{HTTPClient: c.http, HTTPHeader: c.signed(nil)})
	if response != nil && refusal(response.StatusCode) != nil {
		return nil, nil, refusal(response.StatusCode)
	}
	return conn, response, err
}

// Answer is what one node said, or why it did not.
type Answer[T any] struct {
	Node string
	Body T
	Err  error
}

// Ask reads one node's answer as JSON.
func Ask[T any](ctx context.Context, c *Client, to cluster.Member, r Request) (body T, err error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	response, err := c.Do(ctx, to, r)
	if err != nil {
		return body, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return body, fmt.Errorf("it answers %s", response.Status)
	}
	err = json.NewDecoder(response.Body).Decode(&body)
	return body, err
}

// AskAll asks every other node at once.
func AskAll[T any](ctx context.Context, c *Client, r Request) []Answer[T] {
	others := c.Others()
	answers := make([]Answer[T], len(others))
	var asking sync.WaitGroup
	for i, m := range others {
		asking.Go(func() {
			body, err := Ask[T](ctx, c, m, r)
			answers[i] = Answer[T]{m.Name, body, err}
		})
	}
	asking.Wait()
	return answers
}
