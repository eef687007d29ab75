package adapter_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

func TestMain(m *testing.M) {
	testenv.AllowParallel(24)
	// After refusing a long body, net/http lingers for a fixed half second.
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("net/http.(*conn).closeWriteAndWait"))
}

const (
	lineNumber     = "0355550100"
	messageHz      = 600
	messageSamples = 4000
	phoneHz        = 1050
	centreHz       = 1900
	patience       = 30 * time.Second
)

// rig is an adapter with one line and a stand-in centre, over loopback sockets.
type rig struct {
	t       testing.TB
	dir     string
	config  *config.Config
	adapter *adapter.Adapter
	centre  *psap.Centre
	log     journal[exchange.Event]
}

// start runs a line whose settings, from its ports on, are the given YAML.
func start(t testing.TB, line string) *rig {
	t.Helper()
	if test, ok := t.(*testing.T); ok {
		test.Parallel()
	}
	r := &rig{t: t, dir: t.TempDir()}
	var err error
	r.centre, err = psap.Listen(psap.Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: slog.New(slog.DiscardHandler)})
	r.must(err)
	t.Cleanup(func() { r.closeWithin(r.centre.Close) })

	message, wav := make([]int16, messageSamples), new(bytes.Buffer)
	audiocheck.Tone(messageHz).Fill(message)
	r.must(media.WriteWAV(wav, message))
	r.must(os.WriteFile(filepath.Join(r.dir, "message.wav"), wav.Bytes(), 0o600))

	r.config = r.configure(line)
	r.launch()
	t.Cleanup(func() { r.closeWithin(r.adapter.Close) })
	r.must(r.centre.Connect(r.adapter.SIPAddr()))
	return r
}

func (r *rig) launch() {
	r.t.Helper()
	started, err := adapter.Start(r.config, slog.New(slog.NewTextHandler(testLog(r.t), nil)))
	r.must(err)
	r.adapter = started
	started.Exchange().Subscribe(r.log.add)
}

// restart stops the adapter and starts another on its SIP address and state.
func (r *rig) restart() {
	r.t.Helper()
	r.config.SIP.Listen = r.adapter.SIPAddr()
	r.closeWithin(r.adapter.Close)
	r.launch()
}

func testLog(t testing.TB) io.Writer {
	if _, ordinary := t.(*testing.T); !ordinary {
		return io.Discard
	}
	return t.Output()
}

func (r *rig) configure(line string) *config.Config {
	file := filepath.Join(r.dir, "ata.yaml")
	r.must(os.WriteFile(file, fmt.Appendf(nil, `
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "127.0.0.1:0"}
lines:
  - name: lobby
    number: %s
    server: %s
    register: false%s`, lineNumber, r.centre.Addr(), line), 0o600))
	cfg, err := config.Load(file)
	r.must(err)
	return cfg
}

func (r *rig) closeWithin(stop func(context.Context) error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if err := stop(ctx); err != nil && !errors.Is(err, context.DeadlineExceeded) {
		r.t.Error(err)
	}
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// soon returns a context that ends when a test has waited long enough.
func (r *rig) soon() context.Context {
	ctx, cancel := context.WithTimeout(r.t.Context(), patience)
	r.t.Cleanup(cancel)
	return ctx
}

func (r *rig) until(what string, holds func() bool) {
	r.t.Helper()
	ctx, poll := r.soon(), time.NewTicker(2*time.Millisecond)
	defer poll.Stop()
	for !holds() {
		select {
		case <-poll.C:
		case <-ctx.Done():
			r.t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func (r *rig) line() *exchange.Line {
	line, _ := r.adapter.Exchange().Line("lobby")
	return line
}

func (r *rig) report()            { r.t.Helper(); r.must(r.line().Report()) }
func (r *rig) rehearse(to string) { r.t.Helper(); r.must(r.line().Rehearse(to)) }

// await waits for an event of the exchange that has not been awaited before.
func (r *rig) await(kind exchange.EventKind, port string) (found exchange.Event) {
	r.t.Helper()
	r.until(fmt.Sprint(kind, " ", port), func() (ok bool) {
		found, ok = r.log.take(func(e exchange.Event) bool { return e.Kind == kind && e.Port == port })
		return ok
	})
	return found
}

func (r *rig) callFrom(number string) *psap.Call {
	return r.centre.Dial(lineNumber, sip.Identity{Number: number}, false)
}

// next returns the next call to the centre, which must be for the given number.
func (r *rig) next(number string) *psap.Call {
	r.t.Helper()
	call, err := r.centre.Next(r.soon())
	r.must(err)
	if call.Callee() != number {
		r.t.Fatalf("the adapter called %s, want %s", call.Callee(), number)
	}
	return call
}

func (r *rig) answerNext(number string) *psap.Call {
	r.t.Helper()
	call := r.next(number)
	call.Answer()
	return call
}

func (r *rig) awaitAnswer(call *psap.Call) time.Time {
	r.t.Helper()
	at, err := call.WaitAnswered(r.soon())
	r.must(err)
	return at
}

func (r *rig) awaitEnd(call *psap.Call) {
	r.t.Helper()
	r.must(call.WaitEnded(r.soon()))
}

func (r *rig) refused(call *psap.Call, code int) {
	r.t.Helper()
	err := call.WaitEnded(r.soon())
	if status, ok := errors.AsType[*sip.StatusError](err); !ok || status.Code != code {
		r.t.Fatalf("the call ended with %v, want %d", err, code)
	}
}

// hears waits for some tones, and returns when the last of them began.
func (r *rig) hears(ear *audiocheck.Recorder, tones ...float64) (at time.Time) {
	r.t.Helper()
	for _, hz := range tones {
		var err error
		at, err = ear.Wait(r.soon(), hz)
		r.must(err)
	}
	return at
}

// hearsRingback waits for 400 Hz with the sidebands of its 16 Hz modulation.
func (r *rig) hearsRingback(ear *audiocheck.Recorder) {
	r.t.Helper()
	r.until("ringback is heard", func() bool {
		second := ear.Samples()
		second = second[max(0, len(second)-media.SampleRate):]
		return audiocheck.Peak(second, 400) > 500 && audiocheck.Peak(second, 416) > 200 && len(second) >= media.SampleRate/2
	})
}

// voice is anybody who can be in a call.
type voice interface {
	Say(media.Source)
	Heard() *audiocheck.Recorder
}

// converse checks that audio passes both ways.
func (r *rig) converse(a, b voice) {
	r.t.Helper()
	a.Heard().Reset()
	b.Heard().Reset()
	a.Say(audiocheck.Tone(centreHz))
	b.Say(audiocheck.Tone(phoneHz))
	r.hears(a.Heard(), phoneHz)
	r.hears(b.Heard(), centreHz)
}

// phone is a telephone on an analog port.
type phone struct {
	*handset.Phone
	rig  *rig
	port string
	ear  *audiocheck.Recorder
	seen journal[handset.Event]
}

func (r *rig) attach(port string, readsCallerID bool) *phone {
	r.t.Helper()
	p := &phone{rig: r, port: port, ear: new(audiocheck.Recorder)}
	var err error
	p.Phone, err = handset.Attach(r.soon(), handset.Options{
		URL: "http://" + r.adapter.HTTPAddr().String(), Port: port, Token: r.adapter.Token(),
		Region: string(r.config.Region), CallerID: readsCallerID, Ear: p.ear, OnEvent: p.seen.add,
	})
	r.must(err)
	r.t.Cleanup(p.Close)
	return p
}

func (p *phone) Heard() *audiocheck.Recorder { return p.ear }

// lift takes the handset and waits until the adapter knows.
func (p *phone) lift() {
	p.rig.t.Helper()
	p.Lift()
	p.rig.await(exchange.PortLifted, p.port)
	p.rig.line().Status() // queues behind the policy's reaction
}

func (p *phone) dial(keys string) { p.rig.t.Helper(); p.rig.must(p.Dial(keys)) }

func (p *phone) await(kind phoneport.TerminalEventKind) (found handset.Event) {
	p.rig.t.Helper()
	p.rig.until(fmt.Sprint(p.port, ": ", kind), func() (ok bool) {
		found, ok = p.seen.take(func(e handset.Event) bool { return e.Kind == kind })
		return ok
	})
	return found
}

// events lists what the phone has noticed and no test has awaited.
func (p *phone) events() (kinds []phoneport.TerminalEventKind) {
	p.seen.mu.Lock()
	defer p.seen.mu.Unlock()
	for _, e := range p.seen.entries {
		kinds = append(kinds, e.Kind)
	}
	return kinds
}

// journal collects what happens on other goroutines.
type journal[T any] struct {
	mu      sync.Mutex
	entries []T
}

func (j *journal[T]) add(entry T) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries = append(j.entries, entry)
}

// take removes and returns the first entry that matches.
func (j *journal[T]) take(match func(T) bool) (entry T, ok bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	i := slices.IndexFunc(j.entries, match)
	if i < 0 {
		return entry, false
	}
	entry = j.entries[i]
	j.entries = slices.Delete(j.entries, i, i+1)
	return entry, true
}
