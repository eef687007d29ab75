package remote

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/dialling"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const listed = "09055550123"

// home is a line with one hands-free phone, and the call that is made to it.
type home struct {
	*Controller
	keys                     chan byte
	noPhone                  bool
	open, speaker, automatic atomic.Bool
	lastTone                 atomic.Pointer[media.Clip]
}

func newHome(kept exchange.Store) *home {
	h := &home{}
	h.Controller = New(Options{Store: kept, Reporting: (*reporting)(h), Log: slog.New(slog.DiscardHandler)})
	h.Configure(map[string]Settings{"flat": {
		From: []string{listed}, Dialling: dialling.Of("jp"),
		PIN: "246810", Attempts: 3, Lockout: 15 * time.Minute, Limit: 10 * time.Minute,
	}})
	return h
}

type reporting home

func (r *reporting) Automatic(string) bool                    { return r.automatic.Load() }
func (r *reporting) SetAutomatic(_ string, on bool, _ string) { r.automatic.Store(on) }

func (h *home) ID() string             { return "flat" }
func (h *home) Publish(exchange.Event) {}
func (h *home) Caller() sip.Identity   { return sip.Identity{Number: listed} }
func (h *home) FarKeys() <-chan byte   { return h.keys }
func (h *home) Monitored() bool        { return h.open.Load() }
func (h *home) SetSpeaker(on bool)     { h.speaker.Store(on) }

func (h *home) PlayToFarEnd(_ context.Context, tone media.Clip) { h.lastTone.Store(&tone) }

func (h *home) OpenMicrophone() bool {
	h.open.Store(!h.noPhone)
	return !h.noPhone
}

// ring starts a call, and returns where its result will come.
func (h *home) ring(t *testing.T) <-chan error {
	h.keys = make(chan byte, 100)
	ended, c := make(chan error, 1), h.newCall(h, h)
	go func() { ended <- c.attend(t.Context()) }()
	return ended
}

func (h *home) press(keys string) {
	for _, key := range []byte(keys) {
		h.keys <- key
	}
	synctest.Wait()
}

func (h *home) played(tone media.Clip) bool { return slices.Equal(*h.lastTone.Load(), tone) }

func (h *home) takes(caller sip.Identity) bool {
	_, ok := h.Attendant("flat")(caller)
	return ok
}

func (h *home) expectUses(t *testing.T, want ...Action) {
	t.Helper()
	var got []Action
	for _, use := range slices.Backward(h.State(h).Uses) {
		got = append(got, use.Action)
	}
	if !slices.Equal(got, want) {
		t.Errorf("recorded %q, want %q", got, want)
	}
}

func TestOnlyListedCallersAreAnswered(t *testing.T) {
	h := newHome(store.Memory())
	for caller, want := range map[sip.Identity]bool{
		{Number: listed}: true, {Number: "+819055550123"}: true,
		{Number: "0" + listed}: false, {}: false, {Number: listed, Absent: "private"}: false,
	} {
		if h.takes(caller) != want {
			t.Errorf("%+v: want answered %v", caller, want)
		}
	}
	if h.Configure(nil); h.takes(h.Caller()) {
		t.Error("answered after the settings were removed")
	}
}

func TestNothingHappensWithoutThePIN(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := newHome(store.Memory())
		ended := h.ring(t)
		h.press("2110#" + "2468100#" + "246810")
		if err := <-ended; !errors.Is(err, errNoPIN) || h.open.Load() || h.automatic.Load() {
			t.Errorf("ended with %v, microphone %v, automatic %v", err, h.open.Load(), h.automatic.Load())
		}
		h.expectUses(t, WrongPIN, WrongPIN)
	})
}

func TestCommandsAndTheLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := newHome(store.Memory())
		ended := h.ring(t)
		if h.press("99*246810#10"); h.open.Load() || !h.automatic.Load() {
			t.Error("10 must switch reporting on and open no microphone")
		}
		h.press("2") // a stray key
		time.Sleep(keyGap + time.Second)
		if h.press("11"); h.open.Load() || h.automatic.Load() {
			t.Error("a stray key changed the next command")
		}
		if h.press("21"); !h.open.Load() || !h.speaker.Load() || !h.played(acceptedTone()) {
			t.Error("21 did not open the microphone and the speaker")
		}
		if h.press("2025"); h.speaker.Load() || !h.played(refusedTone()) {
			t.Error("20 must mute the speaker, and 25 be refused")
		}
		time.Sleep(10*time.Minute - time.Second)
		if !h.played(warningTone()) {
			t.Error("no warning came before the limit")
		}
		h.press("5")
		lastKey := time.Now()
		if err := <-ended; err != nil || time.Since(lastKey) != 10*time.Minute {
			t.Errorf("ended with %v, %v after the last key", err, time.Since(lastKey))
		}
		h.expectUses(t, Admitted, AutomaticOn, AutomaticOff, Listening, SpeakerOn, SpeakerOff, ListeningEnded)
	})
}

func TestLockoutsGrowAndOutliveCallsAndRestarts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		kept := store.Memory()
		for _, minutes := range []time.Duration{15, 30, 60, 120, 240, 480, 960, 1440, 1440} {
			for range 3 {
				h := newHome(kept)
				if !h.takes(h.Caller()) {
					t.Fatalf("locked before the lock-out of %d minutes", minutes)
				}
				h.ring(t)
				h.press("111111#")
			}
			h := newHome(kept)
			time.Sleep(minutes*time.Minute - time.Second)
			if h.takes(h.Caller()) || h.judge("flat", "246810") != LockedOut {
				t.Fatalf("the lock-out of %d minutes ended early", minutes)
			}
			time.Sleep(time.Second)
		}
		h := newHome(kept)
		if h.judge("flat", "246810") != Admitted || h.load("flat").guard != (guard{}) {
			t.Errorf("the right PIN left %+v", h.load("flat").guard)
		}
	})
}

func TestAReportWithNoHandsFreePhoneEndsWithItsMessage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h, began := newHome(store.Memory()), time.Now()
		h.noPhone = true
		if h.newCall(h, h).followReport(t.Context()); time.Since(began) != 0 {
			t.Errorf("the call was kept for %v", time.Since(began))
		}
		h.expectUses(t)
	})
}

func TestTheRecordKeepsTheNewestAndSurvivesDamage(t *testing.T) {
	kept := store.Memory()
	kept.Put(bucket, "flat", []byte(`{"uses":[`))
	h := newHome(kept)
	h.update("flat", func(r *record) { r.Uses = make([]Use, keptUses) })
	h.Unlock(h)
	if uses := h.State(h).Uses; len(uses) != keptUses || uses[0].Action != Unlocked {
		t.Errorf("%d uses, the first %+v", len(uses), uses[0])
	}
}
