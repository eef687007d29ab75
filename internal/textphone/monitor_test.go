package textphone

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/handset"
)

// listensOnHook is a port that opens the microphone until it hears a sound.
func listensOnHook(w http.ResponseWriter, r *http.Request) {
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	err = conn.Write(r.Context(), websocket.MessageText, []byte(`{"t":0,"monitor":true}`))
	for err == nil {
		var data []byte
		if _, data, err = conn.Read(r.Context()); bytes.HasPrefix(data, []byte("loud")) {
			err = conn.Write(r.Context(), websocket.MessageText, []byte(`{"monitor":false}`))
		}
	}
}

func TestMicrophoneWorksOnHookWhileMonitored(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(listensOnHook))
	defer server.Close()
	mic, room := io.Pipe()
	defer room.Close()
	c, err := Open(t.Context(), Options{
		Phone: handset.Options{URL: server.URL, Port: "hall", Region: "jp"}, Mic: mic, Show: func(Event) {},
	})
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	run := func(steps string) {
		script, err := ParseScript(steps)
		if err == nil {
			err = c.Run(t.Context(), script)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	run("expect monitor on within 30s")
	if _, err := room.Write(bytes.Repeat([]byte("loud"), 400)); err != nil {
		t.Fatal(err)
	}
	run("expect monitor off within 30s")
}
