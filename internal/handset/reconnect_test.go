package handset

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/phoneport"
)

func TestReconnectRestatesTheHookAndYieldsToAnotherPhone(t *testing.T) {
	t.Parallel()
	admit, sockets := make(chan bool, 1), make(chan *websocket.Conn, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case <-admit:
			conn, _ := websocket.Accept(w, r, nil)
			sockets <- conn
		default:
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	defer server.Close()
	links, events := make(chan error, 100), make(chan Event, 100)
	admit <- true
	phone, err := Attach(t.Context(), Options{
		URL: server.URL, Port: "desk", Reconnect: true,
		OnLink: func(err error) { links <- err }, OnEvent: func(e Event) { events <- e },
	})
	if err != nil {
		t.Fatal(err)
	}
	defer phone.Close()
	await := func(kind phoneport.TerminalEventKind) {
		for next(t, events).Kind != kind {
		}
	}

	socket := next(t, sockets)
	_ = socket.Write(t.Context(), websocket.MessageText, []byte(`{"ring":true}`))
	await(phoneport.BellOn)
	for _, step := range []struct {
		act   func()
		event phoneport.TerminalEventKind
		hook  string
	}{
		{func() { await(phoneport.BellOff); phone.Lift() }, phoneport.OffHook, "off"},
		{phone.HangUp, phoneport.OnHook, "on"},
	} {
		_ = socket.CloseNow()
		if loss, refusal := next(t, links), next(t, links); loss == nil || refusal == nil {
			t.Fatal("the loss and the refusal were not both reported")
		}
		step.act()
		await(step.event)
		admit <- true
		socket = next(t, sockets)
		for next(t, links) != nil {
		}
		_, data, _ := socket.Read(t.Context())
		if control, _ := portwire.Parse(data); control.Hook != step.hook {
			t.Fatalf("the first frame is %s, want hook %s", data, step.hook)
		}
	}

	_ = socket.Close(websocket.StatusGoingAway, portwire.Replaced)
	next(t, phone.Done())
	if !errors.Is(phone.Err(), ErrReplaced) {
		t.Errorf("Err = %v", phone.Err())
	}
}
