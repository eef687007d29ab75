//go:build unix

package interop

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// story is an adapter and a centre that the test moves a step at a time.
type story struct {
	*ata
	ctx    context.Context
	centre *psap.Centre
	call   *psap.Call // the latest
}

func newStory(t *testing.T, more string) *story {
	t.Parallel()
	binary(t)
	centre, err := psap.Listen(psap.Options{Addr: netip.AddrPortFrom(loopback, 0), Logger: slog.New(slog.DiscardHandler)})
	must(t, err)
	t.Cleanup(func() { _ = centre.Close(t.Context()) }) // which has ended, so it waits for nobody
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    register: false
    ports: [{name: red, role: dedicated}, {name: desk, type: sip, password: correct horse}]
    emergency: {report: {to: 119, message: fire.wav}}
%s`, lobby, lobbyNumber, centre.Addr(), more))
	var message bytes.Buffer
	must(t, media.WriteWAV(&message, dtmfClip(t, "55555555")))
	a.write("fire.wav", message.Bytes())
	must(t, centre.Connect(a.sip))
	ctx, cancel := context.WithTimeout(t.Context(), 2*patience)
	t.Cleanup(cancel)
	return &story{ata: a, ctx: ctx, centre: centre}
}

func (s *story) kill() {
	s.process.kill()
	s.process = nil
}

// press trusts the answer to mean that the report is stored, unless it took so
// long that the adapter may have stopped waiting for the disk.
func (s *story) press() {
	pressed := time.Now()
	s.report(lobby)
	if time.Since(pressed) >= 150*time.Millisecond && s.stored("") == nil {
		s.awaitCommitted("trying")
	}
}

func (s *story) ring() {
	var err error
	s.call, err = s.centre.Next(s.ctx)
	must(s.t, err)
	s.call.Ring()
}

func (s *story) answer() {
	s.call.Answer()
	s.awaitAnswer()
}

func (s *story) awaitAnswer() {
	s.await(lobby, "the answer", func(l lineStatus) bool { return len(l.Calls) == 1 && l.Calls[0].Answered != nil })
}

// hearOut waits for the adapter to hang up, as it does when the message is over.
func (s *story) hearOut() { must(s.t, s.call.WaitEnded(s.ctx)) }

func (s *story) hangUp() {
	s.call.HangUp()
	s.await(lobby, "a clear line", func(l lineStatus) bool { return len(l.Calls) == 0 })
}

func (s *story) callBack() {
	s.call = s.centre.Dial(lobbyNumber, sip.Identity{Number: "119"}, false)
	_, err := s.call.WaitRinging(s.ctx)
	must(s.t, err)
}

// talk lifts the phone, and checks that the centre hears it.
func (s *story) talk() {
	red := s.plugIn("red")
	lift(s.ata, red)
	red.Say(audiocheck.Tone(1050))
	_, err := s.call.Heard().Wait(s.ctx, 1050)
	must(s.t, err)
	if kind := s.status(lobby).Calls[0].Kind; kind != policy.MarkedCallback {
		s.t.Errorf("the call is %q, want a marked callback", kind)
	}
}

func (s *story) take(steps ...func()) {
	for _, step := range steps {
		step()
	}
}

func (s *story) registerDesk() {
	agent, err := sip.Listen(sip.Options{Addr: netip.AddrPortFrom(loopback, 0), Logger: slog.New(slog.DiscardHandler)})
	must(s.t, err)
	s.t.Cleanup(func() { _ = agent.Close(s.t.Context()) })
	_, err = agent.AddAccount(sip.AccountConfig{
		Server: s.sip.String(), Username: "desk", Password: "correct horse", Register: true, OnCall: (*sip.Call).Ring,
	})
	must(s.t, err)
	s.await(lobby, "the SIP phone", func(l lineStatus) bool { return l.Ports[1].Attached })
}

// awaitCommitted waits until a copy of the store has the report in a state.
func (s *story) awaitCommitted(state string) {
	eventually(s.t, "a report stored as "+state, func() error {
		dir := s.t.TempDir()
		must(s.t, os.CopyFS(dir, os.DirFS(filepath.Join(s.dir, "state"))))
		copied, err := store.Open(dir, nil)
		must(s.t, err)
		defer copied.Close()
		if record, _ := copied.Get("reports", lobby); !bytes.Contains(record, []byte(state)) {
			return fmt.Errorf("the record is %q", record)
		}
		return nil
	})
}

func TestKillAtEveryStepOfTheStory(t *testing.T) {
	t.Parallel()
	for last, name := range []string{"accepted", "ringing", "message playing", "delivered", "callback ringing", "talking", "over"} {
		t.Run(name, func(t *testing.T) {
			s := newStory(t, "")
			s.serve()
			s.registerDesk()
			deliver := func() { s.hearOut(); s.awaitCommitted("delivered") }
			s.take([]func(){s.press, s.ring, s.answer, deliver, s.callBack, s.talk, s.hangUp}[:last+1]...)
			s.kill()
			if last == 0 {
				s.ring() // the dead adapter's call
			}

			s.serve()
			line := s.status(lobby)
			if resumed := line.Report != nil; line.WindowUntil == nil || !line.Ports[1].Attached || resumed != (last < 3) {
				t.Fatalf("after the restart the line is %+v", line)
			}
			if line.Report != nil {
				s.take(s.ring, s.answer, s.hearOut, s.hangUp)
			}
			s.take(s.callBack, s.talk, s.hangUp, s.kill)
		})
	}
}

func TestMessageSurvivesAKillWhileItIsRecorded(t *testing.T) {
	s := newStory(t, "    voicemail: {rings: 1, greeting: fire.wav}")
	s.serve()
	s.registerDesk()
	s.centre.Dial(lobbyNumber, sip.Identity{Number: "0355550123"}, false).Say(audiocheck.Tone(1900))
	eventually(t, "half a second of the message on the disk", func() error {
		files, _ := filepath.Glob(filepath.Join(s.dir, "state", "voicemail", "*", "*"))
		for _, file := range files {
			if info, err := os.Stat(file); err == nil && info.Size() > media.SampleRate {
				return nil
			}
		}
		return os.ErrNotExist
	})
	s.take(s.kill, s.serve)

	request, err := http.NewRequestWithContext(s.ctx, http.MethodGet, s.api.URL+"/api/v1/lines/lobby/messages", nil)
	must(t, err)
	request.Header.Set("Authorization", "Bearer "+s.api.Token)
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	if list, _ := io.ReadAll(response.Body); !bytes.Contains(list, []byte("0355550123")) {
		t.Errorf("the messages are %s", list)
	}
}

func TestBadDiskStopsNoEmergencyCall(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(*story){
		"no folder can be made": func(s *story) { s.write("state", nil) },
		"damaged store": func(s *story) {
			must(s.t, os.Mkdir(filepath.Join(s.dir, "state"), 0o700))
			s.write("state/state.db", []byte("not a database"))
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStory(t, "")
			spoil(s)
			s.take(s.serve, s.press, s.ring, s.answer, s.hearOut, s.hangUp, s.callBack, s.talk, s.kill)
		})
	}
}

// A limit of 0 on file size fails every write, the log's too, even for root.
func TestFullDiskStillYieldsTheStoredReport(t *testing.T) {
	s := newStory(t, "")
	s.take(s.serve, s.press, s.ring, s.kill)
	s.process = start(t, "ata serve", exec.Command(testenv.Program(t, "sh"), "-c", `ulimit -f 0; exec "$0" serve -c "$1"`, binary(t), filepath.Join(s.dir, "ata.yaml")))
	eventually(t, "/healthz", s.health)
	s.take(s.ring, s.answer, s.hearOut, s.hangUp, s.callBack, s.talk, s.kill)
}

func TestSIGTERMLetsACallbackFinish(t *testing.T) {
	t.Parallel()
	begin := func(t *testing.T, wait string) *story {
		s := newStory(t, "shutdown_wait: "+wait)
		s.take(s.serve, s.press, s.ring, s.answer, s.hearOut, s.hangUp, s.callBack)
		s.signal(syscall.SIGTERM)
		s.awaitOutput("waiting for an emergency call")
		return s
	}
	t.Run("until it ends", func(t *testing.T) {
		s := begin(t, "5m")
		s.talk()
		s.call.HangUp()
		s.wantExit(0)
	})
	t.Run("up to the limit", func(t *testing.T) {
		s := begin(t, "1s")
		s.wantExit(0)
		s.awaitOutput("shutdown_wait has passed")
	})
	t.Run("unless it comes twice", func(t *testing.T) {
		s := begin(t, "5m")
		s.signal(syscall.SIGTERM)
		s.wantExit(-1)
		s.process = nil
	})
}
