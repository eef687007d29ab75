package demo

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

const (
	homeNumber    = "0355550101"
	quakeArea     = "東京都２３区"
	callbackDelay = 3 * time.Second
)

const webSettings = `
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "%[1]s"}
lines:
  - name: ` + lineName + `
    number: ` + lineNumber + `
    server: %[2]s
    ports:
      - {name: ` + redPhone + `, role: dedicated}
      - {name: ` + deskPhone + `, caller_id: true}
    emergency:
      report: {to: ` + fireNumber + `, message: ` + messageFile + `, repeats: 2, then: hangup}
      callback: {strategy: %[3]q}
  - name: home
    number: ` + homeNumber + `
    server: %[4]s
    register: false
    ports: [{name: kitchen, caller_id: true}]
    voicemail: {rings: 1, greeting: ` + messageFile + `, language: en}
  - name: works
    number: 0355550102
    server: %[2]s
    ports: [{name: hall}, {name: gate}, {name: shed}]
paging:
  groups: {indoors: [` + deskPhone + `, kitchen, hall], yard: [gate, shed]}
  sets: {evacuate: [indoors, gate]}
  codes: [{dial: "*51", to: yard}]
quake: {area: ` + quakeArea + `, language: en, ring_for: 10s}
`

// WebOptions choose how the demonstration with the console runs.
type WebOptions struct {
	Strategy policy.Strategy
	Port     uint16 // of the console, on loopback; 0 takes any free one
	Logger   *slog.Logger
}

// Web is an adapter to try through its console. A stand-in centre takes each
// report, calls back, speaks, and then echoes what it hears.
type Web struct {
	stage    // whose centre plays the neighbour, the far end of the line "home"
	network  *psap.Network
	phrases  prompts.Set
	stations []*station
}

// StartWeb starts everything. If that fails, nothing is left running.
func StartWeb(ctx context.Context, options WebOptions) (*Web, error) {
	w := new(Web)
	if err := w.start(ctx, options); err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

func (w *Web) start(ctx context.Context, options WebOptions) (err error) {
	if w.phrases, err = prompts.Load("en", ""); err != nil {
		return err
	}
	local := psap.Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: options.Logger}
	w.network, err = psap.Start(local, psap.Plan{
		Delay: callbackDelay, From: sip.Identity{Number: fireNumber}, Greeting: w.phrases.Say("1", "1", "9", "quake-drill"),
	})
	if err != nil {
		return fmt.Errorf("starting the centre: %w", err)
	}
	if w.centre, err = psap.Listen(local); err != nil {
		return fmt.Errorf("starting the neighbour: %w", err)
	}
	if err := w.serve(options); err != nil {
		return fmt.Errorf("starting the adapter: %w", err)
	}
	if err := w.centre.Connect(w.adapter.SIPAddr()); err != nil {
		return fmt.Errorf("connecting the neighbour: %w", err)
	}
	return w.plugInStations(ctx, "hall", "gate")
}

func (w *Web) serve(options WebOptions) (err error) {
	if w.dir, err = os.MkdirTemp("", "ata-demo-"); err != nil {
		return err
	}
	if err := writeClip(filepath.Join(w.dir, messageFile), w.drillMessage()); err != nil {
		return err
	}
	listen := fmt.Sprint("127.0.0.1:", options.Port)
	cfg, err := config.Parse(fmt.Appendf(nil, webSettings, listen, w.network.Addr(), options.Strategy, w.centre.Addr()), w.dir)
	if err != nil {
		return err
	}
	cfg.Warnings = nil // they are about a real site
	if w.adapter, err = adapter.Start(cfg, options.Logger); err != nil {
		return err
	}
	w.api = client.Client{URL: "http://" + w.adapter.HTTPAddr().String(), Token: w.adapter.Token()}
	return nil
}

func (w *Web) drillMessage() media.Clip { return w.phrases.Say("quake-drill") }

// API returns the adapter's address and token.
func (w *Web) API() client.Client { return w.api }

// Link opens the console and signs in. The token is in the fragment, which a
// browser sends to no server.
func (w *Web) Link() string { return w.api.URL + "/#token=" + w.api.Token }

// Events returns what the centre observes.
func (w *Web) Events() <-chan psap.Event { return w.network.Events() }

// Close stops everything and removes its files.
func (w *Web) Close() error {
	for _, s := range w.stations {
		s.Close()
	}
	err := w.close()
	if w.network != nil {
		ctx, cancel := context.WithTimeout(context.Background(), closingTime)
		defer cancel()
		_ = w.network.Close(ctx) // as for the centre in close
	}
	return err
}
