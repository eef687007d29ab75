package psap

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

func (r *rig) savedTone(hz float64) {
	r.Helper()
	file, err := os.Open(r.await(Saved).Subject)
	r.must(err)
	defer file.Close()
	audio, err := media.ReadWAV(file)
	r.must(err)
	for frame := range slices.Chunk(audio, media.FrameSamples) {
		if audiocheck.Peak(frame, hz) > 3000 {
			return
		}
	}
	r.Errorf("%s holds no %g Hz tone", file.Name(), hz)
}

func TestReportIsSavedAndCalledBackWithGreetingAndEcho(t *testing.T) {
	from := sip.Identity{Absent: "payphone"}
	r := newRig(t).start(Plan{
		Password: "secret", HangUpAfter: 2 * time.Second, Delay: 300 * time.Millisecond, From: from, Priority: true, SaveDir: t.TempDir(),
	})
	line := r.register("1001")
	report := dial(line, "119")
	report.Say(audiocheck.Tone(callerHz))
	r.must(report.WaitEnded(r.ctx))
	r.savedTone(callerHz)
	if promised, placed := r.await(CallingBack), r.await(Routed); placed.Time.Sub(promised.Time) < 300*time.Millisecond {
		t.Error("the callback came before its delay")
	}

	callback := r.answer(line, from, true)
	callback.Say(audiocheck.Tone(calleeHz))
	r.hears(callback, greetingHz)
	r.hears(callback, calleeHz)
	callback.HangUp()
	r.savedTone(calleeHz)
	r.await(StoryPassed)
}

func TestSilentReportFailsTheStory(t *testing.T) {
	r := newRig(t).start(Plan{HangUpAfter: 500 * time.Millisecond, NoCallback: true, Answer: []string{"2001"}})
	dial(r.register("1001"), "2001")
	r.await(Silent)
	r.await(StoryFailed)
}

func TestRefusedCallbackFailsTheStory(t *testing.T) {
	r := newRig(t).start(Plan{HangUpAfter: time.Millisecond, From: sip.Identity{Number: "119"}})
	line := r.register("1001")
	dial(line, "119")
	callback, err := line.Next(r.ctx)
	r.must(err)
	callback.Reject(486)
	if text := r.await(StoryFailed).Text; !strings.Contains(text, "not answered") {
		t.Error(text)
	}
}

func TestClosingSavesTheCallInProgress(t *testing.T) {
	r := newRig(t).start(Plan{SaveDir: t.TempDir()})
	report := dial(r.register("1001"), "119")
	keys, err := media.DTMF("51")
	r.must(err)
	_, err = report.WaitAnswered(r.ctx)
	r.must(err)
	report.Say(keys)
	r.await(KeyPressed)
	r.await(KeyPressed)
	r.network.stop()
	r.await(Saved)
	r.must(report.WaitEnded(r.ctx))
}

func TestUsersTalkAndSendKeys(t *testing.T) {
	r := newRig(t).start(Plan{Numbers: map[string]string{"0355550100": "1001", "0355550199": "alice"}})
	line, alice := r.register("1001"), r.register("alice")
	r.register("bob")
	for _, number := range []string{"1001", "0355550100"} {
		caller := dial(alice, number)
		callee := r.answer(line, sip.Identity{Number: "0355550199"}, false)
		r.converse(caller, callee)

		arrived := make(chan byte, 8)
		callee.stream.Notify(media.Hooks{Key: func(key byte) { arrived <- key }})
		keys, err := media.DTMF("7#")
		r.must(err)
		caller.Say(keys)
		for _, want := range []byte("7#") {
			select {
			case got := <-arrived:
				if got != want {
					t.Errorf("key %c arrived for %c", got, want)
				}
			case <-r.ctx.Done():
				t.Fatalf("key %c did not arrive", want)
			}
		}
		callee.HangUp()
		r.must(caller.WaitEnded(r.ctx))
	}
}

func TestUnknownNumberReachesOnlyASoleOtherUser(t *testing.T) {
	r := newRig(t).start(Plan{Numbers: map[string]string{"300": "absent"}})
	alice := r.register("alice")
	r.refused(dial(alice, "0355550100"), 404)
	line := r.register("1001")
	r.refused(dial(alice, "300"), 404)
	r.refused(dial(alice, "bob"), 404)

	caller := dial(alice, "0355550100")
	callee, err := line.Next(r.ctx)
	r.must(err)
	callee.Reject(486)
	r.refused(caller, 486)

	r.register("bob")
	r.refused(dial(alice, "0355550100"), 404)
}

func TestCallerWhoGivesUpStopsTheRinging(t *testing.T) {
	r := newRig(t).start(Plan{})
	line := r.register("1001")
	caller := dial(r.register("alice"), "1001")
	callee, err := line.Next(r.ctx)
	r.must(err)
	callee.Ring()
	_, err = caller.WaitRinging(r.ctx)
	r.must(err)
	caller.HangUp()
	r.refused(callee, 487)
}

func TestWrongPasswordCannotCall(t *testing.T) {
	r := newRig(t).start(Plan{Password: "secret"})
	if _, err := dial(r.login("1001", "guess"), "119").WaitAnswered(r.ctx); err == nil || r.ctx.Err() != nil {
		t.Errorf("the call was not refused: %v", err)
	}
	if r.network.isRegistered("1001") {
		t.Error("the user registered")
	}
}

func TestDispatcherTakesTheReportAndCallsBackAsTheCentre(t *testing.T) {
	centre := sip.Identity{Number: "0355550119"}
	r := newRig(t).start(Plan{From: centre, Priority: true})
	line, person := r.register("1001"), r.register("dispatcher")
	report := dial(line, "119")
	taken := r.answer(person, sip.Identity{Number: "1001"}, false)
	r.converse(report, taken)
	taken.HangUp()
	r.await(CallingBack)

	callback := dial(person, "1001")
	r.converse(callback, r.answer(line, centre, true))
	callback.HangUp()
	r.await(StoryPassed)
}

func TestTrunkIsCalledBackButNeverOnAnEmergencyNumber(t *testing.T) {
	r := newRig(t)
	trunk, centre := r.peer(), sip.Identity{Number: "119"}
	r.start(Plan{Trunk: trunk.Addr().String(), HangUpAfter: time.Millisecond, From: centre})
	r.must(trunk.Connect(r.network.Addr()))
	for _, from := range []sip.Identity{{Number: "110"}, {Absent: "private"}} {
		trunk.Dial("119", from, false)
		if text := r.await(StoryFailed).Text; !strings.Contains(text, "no number") {
			t.Error(text)
		}
	}
	trunk.Dial("119", sip.Identity{Number: "0355550100"}, false)
	if to := r.answer(trunk, centre, false).Callee(); to != "0355550100" {
		t.Errorf("%s was called back", to)
	}
	dial(r.register("alice"), "0355550101")
	if to := r.answer(trunk, sip.Identity{Number: "alice"}, false).Callee(); to != "0355550101" {
		t.Errorf("%s was called", to)
	}
}

func TestEventStaysOnOneLine(t *testing.T) {
	got := Event{Call: 2, Text: "a\n\x1b[2J 消防"}.String()
	if want := `00:00:00.000  call 2: a\n\x1b[2J 消防`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
