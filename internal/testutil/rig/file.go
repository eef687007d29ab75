package rig

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/media"
)

const (
	// LineNumber is the number of [Lobby].
	LineNumber = "0355550100"
	// Password is what the centre asks of a line that registers, and what [Rig.Register] gives a port.
	Password = "correct horse"

	// Lobby opens a file with one line, a trunk to the centre. What follows goes on
	// with that line's keys, indented by four spaces.
	Lobby = `
lines:
  - name: lobby
    number: ` + LineNumber + `
    server: $CENTRE
    register: false`

	// The file message.wav is a tone of half a second.
	MessageHz      = 600
	MessageSamples = 4000
)

// Configure writes ata.yaml, for the next reload or start. $CENTRE in the text stands
// for the centre's address. The sections sip, rtp and http are added if it lacks them.
func (r *Rig) Configure(file string) {
	r.T.Helper()
	sip, http := "127.0.0.1:0", "127.0.0.1:0"
	if r.Network != nil {
		sip, http = "127.0.0.1:5060", "127.0.0.1:8080"
	}
	for _, section := range [][2]string{{"http", `{listen: "` + http + `"}`}, {"rtp", "{ports: any}"}, {"sip", `{listen: "` + sip + `"}`}} {
		if !strings.Contains("\n"+file, "\n"+section[0]+":") {
			file = section[0] + ": " + section[1] + "\n" + file
		}
	}
	r.Must(os.WriteFile(r.file(), []byte(strings.ReplaceAll(file, "$CENTRE", r.Centre.Addr().String())), 0o600))
}

func (r *Rig) file() string { return filepath.Join(r.Dir, "ata.yaml") }

// Edit changes ata.yaml, replacing each old text by the new one that follows it.
func (r *Rig) Edit(oldNew ...string) {
	r.T.Helper()
	text, err := os.ReadFile(r.file())
	r.Must(err)
	for i := 0; i < len(oldNew); i += 2 {
		if !bytes.Contains(text, []byte(oldNew[i])) {
			r.T.Fatalf("ata.yaml lacks %q:\n%s", oldNew[i], text)
		}
	}
	r.Configure(strings.NewReplacer(oldNew...).Replace(string(text)))
}

// Reload makes any edits, as [Rig.Edit] does, and has the adapter accept the file.
func (r *Rig) Reload(oldNew ...string) api.Reloaded {
	r.T.Helper()
	r.Edit(oldNew...)
	outcome, err := r.Adapter.Reload()
	r.Must(err)
	return outcome
}

// WriteTone puts a WAV file beside ata.yaml.
func (r *Rig) WriteTone(name string, hz float64, samples int) {
	r.T.Helper()
	tone, wav := make([]int16, samples), new(bytes.Buffer)
	audiocheck.Tone(hz).Fill(tone)
	r.Must(media.WriteWAV(wav, tone))
	r.Must(os.WriteFile(filepath.Join(r.Dir, name), wav.Bytes(), 0o600))
}
