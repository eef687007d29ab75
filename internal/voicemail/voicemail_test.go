package voicemail

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

var caller = sip.Identity{Number: "0355550123", Name: `佐藤 "../x"`}

// bench is a machine with one line, and stands in for that line and its calls.
type bench struct {
	*Machine
	t        *testing.T
	settings Settings
	hold     time.Time
	keys     chan byte

	mu     sync.Mutex
	lamp   bool
	alarms []string
	ear    media.Sink
	played []int16 // the first sample of each clip
}

// Each phrase is a second of one value, by which the bench knows it.
const (
	greeting = iota + 1
	cannot
	opensNew
	opensOld
	menu
	deleted
	end
	empty
	tone  = 0
	voice = 1000
)

func simulate(t *testing.T, script func(*testing.T, *bench)) {
	t.Parallel()
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		region, _ := ringcadence.Lookup("jp")
		b := &bench{t: t, keys: make(chan byte, 8)}
		b.settings = Settings{Region: region, Rings: 5, Volume: 4, HoldAlertInfo: "loud", MaxLength: 20 * time.Second, MaxBytes: 1e6, Phrases: prompts.Set{}}
		for i, name := range strings.Fields("greeting cannot new old menu deleted end empty") {
			b.settings.Phrases["machine-"+name] = slices.Repeat(media.Clip{int16(i + 1)}, media.SampleRate)
		}
		b.start(dir)
		script(t, b)
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (b *bench) start(dir string) {
	b.Machine = New(Options{Dir: dir, Line: func(string) Line { return b }, HoldUntil: func() time.Time { return b.hold }})
	b.Configure(map[string]*Settings{"home": &b.settings})
	b.Load()
	b.Close()
}

func (b *bench) restart() { b.start(b.options.Dir) }

func (b *bench) box() *Box { return b.boxes["home"] }

func (b *bench) locked(do func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	do()
}

func (b *bench) SetLamp(_ string, on bool) { b.locked(func() { b.lamp = on }) }
func (b *bench) Listen(ear media.Sink)     { b.locked(func() { b.ear = ear }) }
func (b *bench) Caller() sip.Identity      { return caller }
func (b *bench) Keys() <-chan byte         { return b.keys }

func (b *bench) Publish(e exchange.Event) {
	if e.Kind == exchange.Alarm {
		b.locked(func() { b.alarms = append(b.alarms, e.Detail) })
	}
}

func (b *bench) Play(ctx context.Context, source media.Source) error {
	var frame media.Frame
	for first := true; ctx.Err() == nil && source.Fill(frame[:]) > 0; first = false {
		if first {
			b.locked(func() { b.played = append(b.played, frame[0]) })
		}
		select {
		case <-ctx.Done():
		case <-time.After(media.FrameTime):
		}
	}
	return ctx.Err()
}

func (b *bench) call(part func(context.Context, call) error) (hangUp func()) {
	b.played = nil
	ctx, cancel := context.WithCancel(b.t.Context())
	done := make(chan error)
	go func() { done <- part(ctx, call{b, b.box(), &b.settings}) }()
	return func() {
		cancel()
		must(b.t, <-done)
	}
}

func frameOf(level int16) *media.Frame {
	return (*media.Frame)(slices.Repeat([]int16{level}, media.FrameSamples))
}

func (b *bench) speak(level int16, length time.Duration) {
	for range length / media.FrameTime {
		b.locked(func() {
			if b.ear != nil {
				b.ear.WriteFrame(frameOf(level))
			}
		})
		time.Sleep(media.FrameTime)
	}
}

const pastTheBeep = 2 * time.Second

func (b *bench) leave(length time.Duration) {
	defer b.call(answer)()
	time.Sleep(pastTheBeep)
	b.speak(voice, length)
}

func (b *bench) expect(seconds ...float64) {
	b.t.Helper()
	var got []float64
	for _, m := range b.box().Messages() {
		clip, err := b.box().clip(m.ID)
		must(b.t, err)
		if clip.Duration().Seconds() != m.Seconds || clip[0] != voice {
			b.t.Errorf("%+v holds %v, starting with %d", m, clip.Duration(), clip[0])
		}
		got = append(got, m.Seconds)
	}
	if !slices.Equal(got, seconds) {
		b.t.Errorf("the messages last %v s, want %v", got, seconds)
	}
}

func (b *bench) expectPlayed(want ...int16) {
	b.t.Helper()
	if !slices.Equal(b.played, want) {
		b.t.Errorf("played %v, want %v", b.played, want)
	}
}

func (b *bench) expectAlarm(part string) {
	b.t.Helper()
	if len(b.alarms) == 0 || !strings.Contains(b.alarms[len(b.alarms)-1], part) {
		b.t.Errorf("the alarms are %q, want %q", b.alarms, part)
	}
}

func TestMessageOutlivesARestart(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		began := time.Now()
		b.leave(2 * time.Second)
		b.expectPlayed(greeting, tone)
		b.lamp = false
		b.restart()
		b.expect(2)
		m := b.box().Messages()[0]
		if m.Number != caller.Number || m.Name != caller.Name || !m.Time.Equal(began) || !b.lamp {
			t.Errorf("got %+v, lamp %v", m, b.lamp)
		}
		_, err := b.box().Mark(m.ID, true)
		must(t, err)
		if b.restart(); b.lamp {
			t.Error("the lamp is lit for a message that was heard")
		}
	})
}

func TestWhatEndsARecording(t *testing.T) {
	simulate(t, func(_ *testing.T, b *bench) {
		b.leave(25 * time.Second)
		b.expectPlayed(greeting, tone, tone)

		hangUp := b.call(answer)
		time.Sleep(pastTheBeep)
		b.speak(voice, time.Second)
		b.keys <- '#'
		synctest.Wait()
		b.speak(voice, time.Second)
		hangUp()

		hangUp = b.call(answer)
		time.Sleep(pastTheBeep)
		b.speak(voice, time.Second)
		time.Sleep(quietLimit + syncPeriod)
		b.speak(voice, time.Second)
		hangUp()
		b.expect(20, 1, 1)
	})
}

func TestSilenceLeavesNothing(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		hangUp := b.call(answer)
		b.speak(8, 5*time.Second) // idle A-law
		hangUp()
		if files, _ := os.ReadDir(string(b.box().folder)); len(files) > 0 || b.lamp || b.box().reserved != 0 {
			t.Errorf("files %v, lamp %v, %d bytes reserved", files, b.lamp, b.box().reserved)
		}
	})
}

func TestCrashIsRepaired(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		for _, frames := range []int{50, 0} {
			tape, err := b.box().newTape(&b.settings, caller)
			must(t, err)
			for range frames {
				must(t, tape.write(frameOf(voice)))
			}
			_, err = tape.file.Write([]byte{1}) // half a sample
			must(t, errors.Join(err, tape.file.Close()))
		}
		b.restart()
		b.expect(1)
		m := b.box().Messages()[0]
		var want bytes.Buffer
		must(t, media.WriteWAV(&want, slices.Repeat([]int16{voice}, media.SampleRate)))
		if got, _ := os.ReadFile(b.box().folder.path(m.ID, audioSuffix)); !bytes.Equal(got, want.Bytes()) || m.Number != caller.Number {
			t.Errorf("%+v starts % x", m, got[:headerBytes])
		}
	})
}

func TestDamagedAndNewerLabels(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		b.leave(time.Second)
		path := b.box().folder.path(b.box().Messages()[0].ID, labelSuffix)
		must(t, os.WriteFile(path, []byte(`{"ver`), 0o600))
		b.restart()
		b.expect(1)
		must(t, os.WriteFile(path, []byte(`{"version":2}`), 0o600))
		b.restart()
		b.expect()
		b.expectAlarm("newer release")
	})
}

func TestFullBoxRefusesUntilAMessageIsDeleted(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		b.settings.MaxBytes = headerBytes + 6*bytesPerSecond
		hangUp := b.call(answer)
		time.Sleep(pastTheBeep)
		if _, err := b.box().newTape(&b.settings, caller); !errors.Is(err, errFull) {
			t.Errorf("a second caller got the same room: %v", err)
		}
		b.speak(voice, 8*time.Second)
		hangUp()
		b.leave(time.Second)
		b.expectPlayed(cannot)
		b.expectAlarm("full")
		b.expect(6)
		must(t, b.box().Delete(b.box().Messages()[0].ID))
		b.leave(time.Second)
		b.expect(1)
	})
}

func TestUnusableFolderIsAnAlarm(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		must(t, os.WriteFile(filepath.Join(b.options.Dir, "home"), nil, 0o600))
		b.leave(time.Second)
		b.expectPlayed(cannot)
		b.expectAlarm("cannot record")
	})
}

type fillingDisk struct {
	audioFile
	free int
}

func (d *fillingDisk) Write(data []byte) (int, error) {
	if d.free -= len(data); d.free < 0 {
		return 0, syscall.ENOSPC
	}
	return d.audioFile.Write(data)
}

func TestFullDiskKeepsWhatWasWritten(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		tape, err := b.box().newTape(&b.settings, caller)
		must(t, err)
		tape.file = &fillingDisk{tape.file, bytesPerSecond}
		for range 2 * backlog { // nothing reads yet, and nothing blocks
			tape.WriteFrame(frameOf(voice))
		}
		if err := tape.record(t.Context(), nil); !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("got %v", err)
		}
		must(t, tape.eject())
		b.expect(1)
	})
}

func TestReloadSparesARecording(t *testing.T) {
	simulate(t, func(_ *testing.T, b *bench) {
		hangUp := b.call(answer)
		time.Sleep(pastTheBeep)
		b.speak(voice, time.Second)
		b.Configure(nil)
		b.Configure(map[string]*Settings{"home": &b.settings})
		b.Load()
		b.speak(voice, time.Second)
		hangUp()
		b.expect(2)
	})
}

func TestPlayback(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		const number = 0 // the bench has no digits, so they are silent
		listen := func(keys ...byte) {
			defer b.call(playBack)()
			for _, key := range keys {
				time.Sleep(1500 * time.Millisecond)
				b.keys <- key
			}
			time.Sleep(time.Minute)
		}
		listen()
		b.expectPlayed(empty)
		b.leave(time.Second)
		listen('#')
		if b.expectPlayed(opensNew, number, end); !b.lamp {
			t.Error("a skipped message counts as heard")
		}
		listen('1')
		if b.expectPlayed(opensNew, number, number, menu, end); b.lamp {
			t.Error("the lamp is still lit")
		}
		b.leave(2 * time.Second)
		listen('7', '7') // the second comes as the next message is announced
		b.expectPlayed(opensNew, number, deleted, opensOld, number, menu, end)
		b.expect(1)
	})
}

func TestHoldRingsLongAndLoudAndThenEnds(t *testing.T) {
	simulate(t, func(t *testing.T, b *bench) {
		expect := func(after time.Duration, volume int, alert string) {
			t.Helper()
			if got, _ := b.Attendant("home")(caller); got.After != after || got.Volume != volume || got.AlertInfo != alert {
				t.Errorf("got %+v, want %v at %d with %q", got, after, volume, alert)
			}
		}
		expect(15*time.Second, 4, "")
		b.hold = time.Now().Add(30 * time.Minute)
		time.Sleep(30*time.Minute - time.Second)
		expect(90*time.Second, 10, "loud")
		time.Sleep(time.Second)
		expect(15*time.Second, 4, "")
	})
}
