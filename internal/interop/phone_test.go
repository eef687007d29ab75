//go:build unix

package interop

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// phone is a telephone that remembers what it noticed and the DTMF that it heard.
type phone struct {
	*handset.Phone
	t   testing.TB
	ear audiocheck.Recorder

	mu       sync.Mutex
	events   []phoneport.TerminalEventKind
	detector media.DTMFDetector
	keys     []byte
}

// plugIn attaches a telephone without caller ID, which rings on anything.
func (a *ata) plugIn(port string) *phone {
	a.t.Helper()
	p := &phone{t: a.t}
	var err error
	p.Phone, err = handset.Attach(a.t.Context(), handset.Options{
		URL: a.api.URL, Token: a.api.Token, Port: port, Ear: p, OnEvent: p.note,
	})
	must(a.t, err)
	a.t.Cleanup(p.Close)
	return p
}

func (p *phone) note(e handset.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.events = append(p.events, e.Kind)
}

// WriteFrame is the phone's ear.
func (p *phone) WriteFrame(f *media.Frame) {
	p.ear.WriteFrame(f)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.detector.Detect(f[:], func(key byte) { p.keys = append(p.keys, key) })
}

func (p *phone) noticed(kind phoneport.TerminalEventKind) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Contains(p.events, kind)
}

func (p *phone) await(kind phoneport.TerminalEventKind) {
	p.t.Helper()
	eventually(p.t, kind.String(), func() error {
		if !p.noticed(kind) {
			return fmt.Errorf("the phone has not noticed %q", kind)
		}
		return nil
	})
}

// heard returns the keys heard so far, and forgets them.
func (p *phone) heard() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	keys := string(p.keys)
	p.keys = nil
	return keys
}

// wantEcho plays keys into the microphone until they come back in order. It
// repeats them because a starved machine can tear a tone in two.
func (p *phone) wantEcho(keys string) {
	p.t.Helper()
	p.Say(dtmfClip(p.t, keys).Repeat(100, 10*media.FrameTime))
	defer p.Say(nil)
	var heard string
	eventually(p.t, "the echo of "+keys, func() error {
		if heard += p.heard(); !strings.Contains(heard, keys) {
			return fmt.Errorf("heard %q", heard)
		}
		return nil
	})
}

func dtmfClip(t testing.TB, keys string) media.Clip {
	t.Helper()
	source, err := media.DTMF(keys)
	must(t, err)
	clip := make(media.Clip, len(keys)*media.SampleRate)
	return clip[:source.Fill(clip)]
}
