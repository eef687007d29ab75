package mqtt

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

const (
	atLeastOnce    = 1
	refused        = 0x80 // in place of a granted quality of service
	version311     = 4
	keepAlive      = 15 * time.Second
	replyTimeout   = 10 * time.Second
	reconnectAfter = time.Second
	farewellMillis = 250
)

// Broker is where to connect, and as whom.
type Broker struct {
	URL                          string // mqtt:// or mqtts://, with a port
	Username, Password, ClientID string
	ServerName                   string
	Roots                        *x509.CertPool // nil for the system's
}

func (b Broker) equal(other Broker) bool {
	sameRoots := b.Roots.Equal(other.Roots)
	b.Roots = other.Roots
	return sameRoots && b == other
}

func (b Broker) dial(ctx context.Context, u *url.URL) (net.Conn, error) {
	dialer := &net.Dialer{Timeout: replyTimeout}
	if u.Scheme != "mqtts" {
		return dialer.DialContext(ctx, "tcp", u.Host)
	}
	secure := tls.Dialer{NetDialer: dialer, Config: &tls.Config{RootCAs: b.Roots, ServerName: b.ServerName}}
	return secure.DialContext(ctx, "tcp", u.Host)
}

// link connects to one broker, again and again, until it is closed.
type link struct {
	broker   Broker
	listener *Listener
	changed  chan struct{}
	cancel   context.CancelFunc
	done     chan struct{}
	down     bool
}

func connect(broker Broker, listener *Listener) *link {
	ctx, cancel := context.WithCancel(context.Background())
	k := &link{broker: broker, listener: listener, cancel: cancel, changed: make(chan struct{}, 1), done: make(chan struct{})}
	go k.run(ctx)
	return k
}

func (k *link) close() {
	k.cancel()
	<-k.done
}

func (k *link) resubscribe() {
	select {
	case k.changed <- struct{}{}:
	default:
	}
}

func (k *link) run(ctx context.Context) {
	defer close(k.done)
	for {
		err := k.serve(ctx)
		if ctx.Err() != nil {
			return
		}
		if !k.down {
			k.down = true
			k.report(err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(reconnectAfter):
		}
	}
}

func (k *link) report(problem error) {
	k.listener.options.Health(fmt.Errorf("MQTT broker %s: %w", k.broker.URL, problem))
}

// serve lasts as long as one connection.
func (k *link) serve(ctx context.Context) error {
	ctx, lost := context.WithCancelCause(ctx)
	defer lost(nil)
	client, err := k.logIn(ctx, lost)
	if err != nil {
		return err
	}
	defer client.Disconnect(farewellMillis)
	for subscribed := map[string]bool{}; ; {
		if err := k.subscribe(ctx, client, subscribed); err != nil {
			return err
		}
		if k.down {
			k.down = false
			k.listener.options.Health(nil)
		}
		select {
		case <-k.changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// logIn asks for a lasting session, in which the broker keeps the messages that
// come while the adapter is away.
func (k *link) logIn(ctx context.Context, lost func(error)) (paho.Client, error) {
	abandon := func() bool { return false }
	client := paho.NewClient(paho.NewClientOptions().AddBroker(k.broker.URL).SetProtocolVersion(version311).
		SetClientID(k.broker.ClientID).SetUsername(k.broker.Username).SetPassword(k.broker.Password).
		SetCleanSession(false).SetAutoReconnect(false).
		SetKeepAlive(keepAlive).SetConnectTimeout(replyTimeout).SetWriteTimeout(replyTimeout).
		SetCustomOpenConnectionFn(func(u *url.URL, _ paho.ClientOptions) (net.Conn, error) {
			conn, err := k.broker.dial(ctx, u)
			if err == nil { // so that a mute broker cannot delay closing
				abandon = context.AfterFunc(ctx, func() { _ = conn.Close() })
			}
			return conn, err
		}).
		SetConnectionLostHandler(func(_ paho.Client, err error) { lost(fmt.Errorf("the connection was lost: %w", err)) }).
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) { k.listener.receive(m.Topic(), m.Payload(), m.Retained()) }))
	token := client.Connect()
	token.Wait()
	abandon()
	return client, token.Error()
}

// subscribe brings the subscriptions into line with the sensors. A refused
// topic is reported, and costs no other its messages.
func (k *link) subscribe(ctx context.Context, client paho.Client, subscribed map[string]bool) error {
	wanted := k.listener.topics()
	for topic := range wanted {
		if subscribed[topic] {
			continue
		}
		token := client.Subscribe(topic, atLeastOnce, nil)
		if err := await(ctx, token); err != nil {
			return err
		}
		if subscribed[topic] = token.(*paho.SubscribeToken).Result()[topic] != refused; !subscribed[topic] {
			k.report(fmt.Errorf("it refuses a subscription to %s", topic))
		}
	}
	for topic := range subscribed {
		if !wanted[topic] {
			delete(subscribed, topic)
			client.Unsubscribe(topic) // should this fail, no sensor hears the topic anyway
		}
	}
	return nil
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(replyTimeout):
		return errors.New("it did not answer a subscription")
	}
}
