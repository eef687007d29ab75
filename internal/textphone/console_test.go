package textphone

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// lampAndRing is a port that lights the lamp and then rings without end.
func lampAndRing(w http.ResponseWriter, r *http.Request) {
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	burst, _ := phoneport.Sound(fsk.Message{Standard: fsk.Bellcore, Lamp: fsk.LampOn})
	for range 2 * framesASecond {
		var f media.Frame
		var data [portwire.AudioBytes]byte
		burst.Fill(f[:])
		portwire.EncodeAudio(&data, &f)
		_ = conn.Write(r.Context(), websocket.MessageBinary, data[:])
	}
	_ = conn.Write(r.Context(), websocket.MessageText, []byte(`{"ring":true}`))
	for err == nil {
		_, _, err = conn.Read(r.Context())
	}
}

func TestLampBellAndKeyboard(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(lampAndRing))
	defer server.Close()
	loudspeaker, speaker := io.Pipe()
	defer time.AfterFunc(30*time.Second, func() { speaker.Close() }).Stop()
	defer speaker.Close()
	var shown []string
	c, err := Open(t.Context(), Options{
		Phone:   handset.Options{URL: server.URL, Port: "desk", Region: "us", CallerID: true},
		Speaker: speaker,
		Show:    func(e Event) { shown = append(shown, strings.TrimSpace(e.Kind+" "+e.Value)) },
	})
	if err != nil {
		t.Fatal(err)
	}
	script, _ := ParseScript("expect lamp on; expect ring")
	if err := c.Run(t.Context(), script); err != nil {
		t.Error(err)
	}
	for frame := make([]byte, portwire.AudioBytes); len(bytes.Trim(frame, "\x00")) == 0; {
		if _, err := io.ReadFull(loudspeaker, frame); err != nil {
			t.Fatal("the bell never reached the speaker")
		}
	}
	var screen strings.Builder
	err = c.Interact(t.Context(), strings.NewReader("1 2xp3fq4"), &Screen{Out: &screen, Width: func() int { return 80 }})
	c.Close()
	// This port never stops ringing, so the bell sounds again whenever the loop opens.
	before, after, _ := strings.Cut(strings.Join(shown, ", "), "lift")
	got := before + "lift" + strings.ReplaceAll(after, ", ring", "")
	if err != nil || got != "line up, lamp on, ring, lift, dial 2, pulse 3, flash, hangup" {
		t.Errorf("shown: %s; %v", got, err)
	}
	for _, want := range []string{"[RINGING, on hook, message waiting]", "lift it first", "dialled 23"} {
		if !strings.Contains(screen.String(), want) {
			t.Errorf("no %q in %q", want, &screen)
		}
	}
}
