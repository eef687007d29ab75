//go:build unix

package interop

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/media"
)

func TestBaresipAnswersAPageByItself(t *testing.T) {
	t.Parallel()
	const recordingHz = 600
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    register: false
    ports: [{name: hall, type: sip, password: %s}]
paging:
  groups: {floor1: [hall]}`, lobby, lobbyNumber, freeAddr(t), password))
	recording, wav := make([]int16, 60*media.SampleRate), new(bytes.Buffer)
	audiocheck.Tone(recordingHz).Fill(recording)
	must(t, media.WriteWAV(wav, recording))
	a.write("leave.wav", wav.Bytes())
	a.serve()
	// baresip 1.0 reads no auto-answer header, so its account has to say so.
	hall := startBaresip(t, softphone{user: "hall", server: a.sip, voice: phoneVoice, account: ";answermode=auto"})
	command := func(want string, args ...string) {
		run := start(t, "ata "+args[0], exec.Command(binary(t), append(args, "-c", filepath.Join(a.dir, "ata.yaml"))...))
		run.wantExit(0)
		run.awaitOutput(want)
	}

	command("floor1: [hall]", "check")
	command("is saved", "page", "floor1", "--save", "evacuate")
	command("page 1 to evacuate: running", "page", "evacuate", "--message", "leave.wav")
	hall.await("CALL_ESTABLISHED")
	hall.awaitOutput("Answer-Mode: Auto")
	hall.wantTone(recordingHz)
	command("listening: hall", "status")
	command("ended: stopped", "page", "--end", "1")
	hall.await("CALL_CLOSED")
}
