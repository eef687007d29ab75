package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/media"
)

const (
	lineName   = "lobby"
	lineNumber = "0355550100"
	// fireNumber goes nowhere but to the line's server: the stand-in centre.
	fireNumber = "119"

	messageFile = "message.wav"
	closingTime = 2 * time.Second
)

const settings = `
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "127.0.0.1:0"}
lines:
  - name: ` + lineName + `
    number: ` + lineNumber + `
    server: %s
    register: false
    ports:
      - {name: ` + redPhone + `, role: dedicated}
      - {name: ` + deskPhone + `, caller_id: true}
    emergency:
      report: {to: ` + fireNumber + `, message: ` + messageFile + `, repeats: 1, then: hangup}
      callback: {strategy: %q}
`

// stage is the centre, the adapter and its two telephones.
type stage struct {
	dir       string
	centre    *psap.Centre
	adapter   *adapter.Adapter
	api       client.Client
	red, desk *phone
}

// open starts everything. Whether or not it succeeds, close must follow.
func (s *stage) open(ctx context.Context, options Options, attach attachFunc) (err error) {
	s.centre, err = psap.Listen(psap.Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: options.Logger})
	if err != nil {
		return fmt.Errorf("starting the centre: %w", err)
	}
	if err := s.startAdapter(options); err != nil {
		return fmt.Errorf("starting the adapter: %w", err)
	}
	if err := s.centre.Connect(s.adapter.SIPAddr()); err != nil {
		return fmt.Errorf("connecting the centre: %w", err)
	}
	if s.red, err = plugIn(ctx, attach, s.api, redPhone, false); err != nil {
		return err
	}
	s.desk, err = plugIn(ctx, attach, s.api, deskPhone, true)
	return err
}

func (s *stage) startAdapter(options Options) (err error) {
	if s.dir, err = os.MkdirTemp("", "ata-demo-"); err != nil {
		return err
	}
	if err := writeMessage(filepath.Join(s.dir, messageFile)); err != nil {
		return err
	}
	cfg, err := config.Parse(fmt.Appendf(nil, settings, s.centre.Addr(), options.Strategy), s.dir)
	if err != nil {
		return err
	}
	if s.adapter, err = adapter.Start(cfg, options.Logger); err != nil {
		return err
	}
	s.api = client.Client{URL: "http://" + s.adapter.HTTPAddr().String(), Token: s.adapter.Token()}
	return nil
}

// writeMessage stores one second of tone in place of a spoken address.
func writeMessage(path string) error {
	samples := make([]int16, media.SampleRate)
	audiocheck.Tone(messageHz).Fill(samples)
	return writeClip(path, samples)
}

func writeClip(path string, samples media.Clip) error {
	var wav bytes.Buffer
	if err := media.WriteWAV(&wav, samples); err != nil {
		return err
	}
	return os.WriteFile(path, wav.Bytes(), 0o600)
}

func (s *stage) close() error {
	ctx, cancel := context.WithTimeout(context.Background(), closingTime)
	defer cancel()
	for _, p := range []*phone{s.red, s.desk} {
		if p != nil {
			p.Close()
		}
	}
	var errs []error
	if s.adapter != nil {
		errs = append(errs, s.adapter.Close(ctx))
	}
	if s.centre != nil {
		// Its only complaint is a missing reply from the adapter, which has gone.
		_ = s.centre.Close(ctx)
	}
	return errors.Join(append(errs, os.RemoveAll(s.dir))...)
}
