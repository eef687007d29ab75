package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"time"

	"github.com/ata/ata/sip"
)

// outsideNumber is an ordinary number, which only the load's own network hears.
const outsideNumber = "0355559999"

// load is both ends of an adapter's calls: the network, which answers at once,
// and the SIP phones. They are separate agents, since an adapter takes whatever
// comes from its server's address for the network's.
type load struct {
	network, phones *sip.Agent
	voices          *voices
}

func newLoad() (*load, error) {
	options := sip.Options{Addr: netip.AddrPortFrom(loopback, 0), Logger: slog.New(slog.DiscardHandler)}
	network, err := sip.Listen(options)
	if err != nil {
		return nil, err
	}
	phones, err := sip.Listen(options)
	if err != nil {
		abandon(network)
		return nil, err
	}
	return &load{network: network, phones: phones, voices: new(voices)}, nil
}

// connect makes the network's trunk to an adapter whose lines name it as their
// server. The trunk can place calls too.
func (l *load) connect(a *adapter) (*sip.Account, error) {
	return l.network.AddAccount(sip.AccountConfig{Name: "network", Server: a.sip.String(), KeepAlive: -1, OnCall: l.answer})
}

func (l *load) answer(call *sip.Call) {
	v, err := l.voices.add()
	if err != nil {
		call.Reject(503)
		return
	}
	call.Handle(v.follow)
	call.Answer(v.local().Port())
}

// bridge has the phone on a SIP port call the network through the adapter.
func (l *load) bridge(ctx context.Context, a *adapter, port string) (*sip.Call, error) {
	phone, err := l.phones.AddAccount(sip.AccountConfig{Name: port, Server: a.sip.String(), Username: port, Password: secret, KeepAlive: -1})
	if err != nil {
		return nil, err
	}
	return l.dial(ctx, phone, sip.Invite{To: outsideNumber})
}

// dial places a call with a voice of its own, and waits for the answer.
func (l *load) dial(ctx context.Context, from *sip.Account, invite sip.Invite) (*sip.Call, error) {
	v, err := l.voices.add()
	if err != nil {
		return nil, err
	}
	invite.MediaPort = v.local().Port()
	outcome := make(chan error, 2) // an answer and an end
	call := from.Dial(invite, func(e sip.Event) {
		switch v.follow(e); e.Kind {
		case sip.Answered:
			outcome <- nil
		case sip.Ended:
			outcome <- errors.Join(fmt.Errorf("the call to %s ended unanswered", invite.To), e.Err)
		}
	})
	select {
	case err = <-outcome:
	case <-time.After(patience):
		err = fmt.Errorf("the call to %s was not answered", invite.To)
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	return call, err
}

func (l *load) close() {
	l.voices.close()
	abandon(l.phones)
	abandon(l.network)
}

// abandon closes an agent without waiting for a far end that may be gone.
func abandon(agent *sip.Agent) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_ = agent.Close(ctx) // it has stopped either way
}
