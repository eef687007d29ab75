//go:build unix

package interop

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/media"
)

func TestBaresipAnswersAWarningByItself(t *testing.T) {
	t.Parallel()
	const alertHz, promptHz = 1200, 600
	a := install(t, fmt.Sprintf(`quake: {area: here, prompts: .}
lines:
  - {name: %s, number: %s, server: "%s", register: false, ports: [{name: desk, type: sip, password: %s}]}`,
		lobby, lobbyNumber, freeAddr(t), password))
	prompt, wav := make([]int16, 2*media.SampleRate), new(strings.Builder)
	audiocheck.Tone(promptHz).Fill(prompt)
	must(t, media.WriteWAV(wav, prompt))
	a.write("quake-drill.wav", []byte(wav.String()))
	a.serve()
	// baresip 1.0 reads no auto-answer header, so its account has to say so.
	desk := startBaresip(t, softphone{user: "desk", server: a.sip, voice: phoneVoice, account: ";answermode=auto"})
	a.await(lobby, "a registered phone", func(l lineStatus) bool { return l.Ports[0].Attached })

	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, a.api.URL+"/api/v1/quake?drill=true", strings.NewReader(
		`{"code":556,"issue":{"eventId":"1","serial":"1","time":"2024/01/01 16:10:00"},"areas":[{"name":"here","scaleFrom":50,"scaleTo":50}]}`))
	must(t, err)
	request.Header.Set("Authorization", "Bearer "+a.api.Token)
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	must(t, response.Body.Close())

	desk.await("CALL_ESTABLISHED")
	desk.wantTone(promptHz)
	opening := desk.recording()
	opening = opening[:min(len(opening), media.SampleRate)]
	if level := audiocheck.Peak(opening, alertHz); level < 500 {
		t.Errorf("the alert tone's level in the first second is %.0f", level)
	}
}
