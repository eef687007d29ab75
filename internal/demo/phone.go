package demo

import (
	"context"
	"fmt"
	"sync"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/media"
)

// telephone is what the story does with a handset. Tests supply broken ones.
type telephone interface {
	Lift()
	Say(media.Source)
	Close()
}

type attachFunc func(context.Context, handset.Options) (telephone, error)

func attachHandset(ctx context.Context, options handset.Options) (telephone, error) {
	return handset.Attach(ctx, options)
}

// phone is a telephone whose earpiece and line are observed.
type phone struct {
	telephone
	ear audiocheck.Recorder

	mu       sync.Mutex
	observer func(handset.Event)
}

func plugIn(ctx context.Context, attach attachFunc, api client.Client, port string, callerID bool) (*phone, error) {
	p := new(phone)
	var err error
	p.telephone, err = attach(ctx, handset.Options{
		URL: api.URL, Token: api.Token, Port: port, CallerID: callerID, Ear: &p.ear, OnEvent: p.notice,
	})
	if err != nil {
		return nil, fmt.Errorf("plugging in the %s phone: %w", port, err)
	}
	return p, nil
}

// observe passes the phone's events to a function from now on. Once it
// returns, the previous function has had its last call.
func (p *phone) observe(observer func(handset.Event)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.observer = observer
}

func (p *phone) notice(event handset.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.observer != nil {
		p.observer(event)
	}
}
