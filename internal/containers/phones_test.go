//go:build containers && linux

package containers

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Tones, in Hz. The greeting is that of ata psap.
const greeting, phoneVoice, callerVoice = 1000, 1750, 2350

// lift plugs a telephone into the port "red" and lifts its handset.
func (p *project) lift(adapter string) (*handset.Phone, *audiocheck.Recorder) {
	p.t.Helper()
	ear := new(audiocheck.Recorder)
	phone, err := handset.Attach(p.t.Context(), handset.Options{URL: "http://" + loopback(p.http), Port: "red", Token: token(p.t, adapter), Ear: ear})
	must(p.t, err)
	p.t.Cleanup(phone.Close)
	phone.Lift()
	return phone, ear
}

// softCall registers a softphone and calls a number, speaking a tone. Its sockets
// are on loopback, so unlike the host it has no way round the published ports.
func softCall(t *testing.T, port int, user, password, number string, voice float64) *audiocheck.Recorder {
	t.Helper()
	local := netip.MustParseAddrPort("127.0.0.1:0")
	agent, err := sip.Listen(sip.Options{Addr: local, Logger: slog.New(slog.DiscardHandler)})
	must(t, err)
	clock := media.NewClock()
	stream, err := media.NewPorts(clock, local.Addr(), 0, 0).Open()
	must(t, err)
	ear, mouth := new(audiocheck.Recorder), media.NewParty(clock, stream)
	stream.Receive(ear)
	t.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = agent.Close(ctx)
		mouth.Close()
		stream.Close()
		clock.Close()
	})
	account, err := agent.AddAccount(sip.AccountConfig{Server: loopback(port), Username: user, Password: password, Register: true})
	must(t, err)
	eventually(t, func() error {
		if status := account.Status(); !status.Up {
			return fmt.Errorf("%s is not registered: %+v", user, status)
		}
		return nil
	})
	account.Dial(sip.Invite{To: number, MediaPort: stream.Port()}, func(event sip.Event) {
		if event.Kind == sip.MediaChanged {
			stream.Configure(exchange.StreamConfig(event.Media))
		}
	})
	mouth.Play(audiocheck.Tone(voice), nil)
	return ear
}

func wantTone(t *testing.T, ear *audiocheck.Recorder, hz float64, what string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if _, err := ear.Wait(ctx, hz); err != nil {
		t.Fatalf("%s was not heard: %v", what, err)
	}
}

// wantCallback requires the centre's greeting, and then its echo of the phone.
func wantCallback(t *testing.T, ear *audiocheck.Recorder) {
	t.Helper()
	wantTone(t, ear, greeting, "the callback's greeting")
	ear.Reset()
	wantTone(t, ear, phoneVoice, "the centre's echo")
}
