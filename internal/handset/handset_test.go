package handset

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"go.uber.org/goleak"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type ear chan media.Frame

func (e ear) WriteFrame(f *media.Frame) { e <- *f }

// hum is a constant level for a number of samples.
type hum int

func (h *hum) Fill(dst []int16) int {
	n := min(len(dst), int(*h))
	*h -= hum(n)
	for i := range n {
		dst[i] = 7
	}
	return n
}

type rig struct {
	*port
	phone   *Phone
	noticed chan Event
	ear     ear
}

func newRig(t *testing.T) *rig {
	t.Parallel()
	r := &rig{port: newPort(t), noticed: make(chan Event, 100), ear: make(ear, 100)}
	phone, err := Attach(t.Context(), Options{
		URL: r.url, Port: "desk", Token: "sesame", CallerID: true,
		Ear: r.ear, OnEvent: func(e Event) { r.noticed <- e },
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(phone.Close)
	r.phone = phone
	if stated := next(t, r.hooks).Hook; stated != "on" {
		t.Fatalf("a new telephone says that its hook is %s", stated)
	}
	return r
}

func next[T any](t *testing.T, c <-chan T) T {
	t.Helper()
	select {
	case v := <-c:
		return v
	case <-time.After(15 * time.Second):
		t.Fatal("nothing came")
		panic("unreachable")
	}
}

func (r *rig) expect(kind phoneport.EventKind, key byte) {
	r.t.Helper()
	if got, want := next(r.t, r.events), (phoneport.Event{Kind: kind, Key: key}); got != want {
		r.t.Fatalf("the office reports %v, want %v", got, want)
	}
}

func TestIncomingCallShowsTheNumberThenRings(t *testing.T) {
	r := newRig(t)
	id := fsk.Message{Standard: fsk.NTT, Number: "119"}
	r.do(func(o *phoneport.Office) { o.Ring(&id) })
	for _, want := range []phoneport.TerminalEventKind{
		phoneport.SawReverse, phoneport.HeardCAR, phoneport.OffHook, phoneport.HeardModem,
		phoneport.ShowedCaller, phoneport.OnHook, phoneport.HeardIR, phoneport.BellOn,
	} {
		if e := next(t, r.noticed); e.Kind != want || want == phoneport.ShowedCaller && e.Caller != id {
			t.Fatalf("got %+v, want %v", e, want)
		}
	}
	if len(r.ear)+len(r.speech)+len(r.events) > 0 {
		t.Error("the silent answer was heard, spoke or counted as a lift")
	}
	r.phone.Lift()
	r.expect(phoneport.Lifted, 0)
	r.sendAudio(&media.Frame{1, 2, 3})
	if got := next(t, r.ear); got != (media.Frame{1, 2, 3}) {
		t.Errorf("heard %v", got)
	}
}

func TestDiallingAndFlash(t *testing.T) {
	r := newRig(t)
	if r.phone.Dial("1") == nil {
		t.Error("dialled while on hook")
	}
	r.phone.Lift()
	if err := r.phone.Dial("119"); err != nil {
		t.Fatal(err)
	}
	r.expect(phoneport.Lifted, 0)
	for _, key := range []byte("119") {
		r.expect(phoneport.Pressed, key)
	}
	r.phone.Flash()
	r.expect(phoneport.Flashed, 0)
	next(t, r.hooks)
	if open, closed := next(t, r.hooks).Time(), next(t, r.hooks).Time(); closed-open != 4800 {
		t.Errorf("the flash runs from %d to %d, want 600 ms", open, closed)
	}
	if err := r.phone.Pulse("3", 20); err != nil {
		t.Fatal(err)
	}
	r.expect(phoneport.Pressed, '3')
	r.phone.HangUp()
	r.expect(phoneport.HungUp, 0)
}

func TestSpeechIsPacedAndThenStops(t *testing.T) {
	r := newRig(t)
	r.phone.Say(new(hum(20*media.FrameSamples + 1)))
	began := time.Now()
	r.phone.Lift()
	for range 20 {
		if f := next(t, r.speech); slices.Min(f[:]) != 7 {
			t.Fatalf("said %v", f)
		}
	}
	if last := next(t, r.speech); last != (media.Frame{7}) {
		t.Errorf("ended with %v", last)
	}
	if took := time.Since(began); took < 20*media.FrameTime {
		t.Errorf("400 ms of speech took %v", took)
	}
	r.phone.Flash()
	r.expect(phoneport.Lifted, 0)
	r.expect(phoneport.Flashed, 0)
	if n := len(r.speech); n > 0 {
		t.Errorf("%d frames with nothing to say", n)
	}
}

func TestRingThatArrivesAllAtOnceKeepsItsLength(t *testing.T) {
	r := newRig(t)
	r.send(websocket.MessageText, []byte(`{"t":80000,"ring":true}`))
	r.send(websocket.MessageText, []byte(`{"t":88000,"ring":false}`))
	if e := next(t, r.noticed); e.Kind != phoneport.HeardIR {
		t.Errorf("taken for %v", e.Kind)
	}
}

func TestCloseSendsTheLastHookChange(t *testing.T) {
	r := newRig(t)
	r.phone.Lift()
	r.phone.HangUp()
	r.phone.Close()
	if first, last := next(t, r.hooks).Hook, next(t, r.hooks).Hook; first != "off" || last != "on" || r.phone.Err() != nil {
		t.Errorf("sent %s, %s; Err = %v", first, last, r.phone.Err())
	}
}

func TestLostLineSaysWhy(t *testing.T) {
	r := newRig(t)
	r.send(websocket.MessageBinary, make([]byte, 3))
	next(t, r.phone.Done())
	if err := r.phone.Err(); err == nil || !strings.Contains(err.Error(), "3 bytes") {
		t.Errorf("Err = %v", err)
	}
}

func TestAttachRefusals(t *testing.T) {
	url := newPort(t).url
	for cause, options := range map[string]Options{
		"refused the token":   {URL: url, Port: "desk", Token: "barley"},
		"no such analog port": {URL: url, Port: "attic", Token: "sesame"},
		"unknown region":      {URL: url, Port: "desk", Token: "sesame", Region: "atlantis"},
	} {
		if _, err := Attach(t.Context(), options); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
