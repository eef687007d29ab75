package sip

import (
	"log/slog"
	"net/netip"
	"testing"
	"time"
)

func TestReplacedAccountUnregistersOnlyAnotherAddress(t *testing.T) {
	t.Parallel()
	listen := func() *Agent {
		agent, err := Listen(Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: slog.New(slog.DiscardHandler)})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = agent.Close(t.Context()) })
		return agent
	}
	server, agent := listen(), listen()
	bound := map[string]chan int{"1001": make(chan int, 8), "1002": make(chan int, 8)}
	for user, counts := range bound {
		_, _ = server.AddPhone(PhoneConfig{User: user, Password: "secret", OnBindings: func(b []Binding) { counts <- len(b) }})
	}
	expect := func(user string, want int) {
		t.Helper()
		select {
		case got := <-bound[user]:
			if got != want {
				t.Fatalf("%s has %d bindings, want %d", user, got, want)
			}
		case <-time.After(20 * time.Second):
			t.Fatalf("%s never came to have %d bindings", user, want)
		}
	}

	cfg := AccountConfig{Username: "1001", Password: "secret", Server: server.Addr().String(), Register: true}
	up := make(chan struct{}, 8)
	cfg.OnStatus = func(Status) { up <- struct{}{} }
	account, _ := agent.AddAccount(cfg)
	expect("1001", 1)
	<-up

	cfg.Number = "0355550100"
	account, _ = account.Replace(cfg)
	expect("1001", 1)
	if !account.Status().Up {
		t.Error("the line went down although its registration stood")
	}

	cfg.Username = "1002"
	_, _ = account.Replace(cfg)
	expect("1002", 1)
	expect("1001", 0)
}
