package adapter_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/junk"
	"github.com/ata/ata/sip"
)

// expectNo fails if the exchange has published any of some kinds of event.
func (r *rig) expectNo(kinds ...exchange.EventKind) {
	r.t.Helper()
	r.line().Status() // queues behind whatever the line was told
	if e, found := r.log.take(func(e exchange.Event) bool { return slices.Contains(kinds, e.Kind) }); found {
		r.t.Errorf("the adapter did this: %+v", e)
	}
}

func TestStrangerNeitherRingsNorListensNorCalls(t *testing.T) {
	r := start(t, sipPorts)
	r.rehearse("")
	r.attach("hall", false).lift() // any call that got in would be connected at once
	r.log.take(func(e exchange.Event) bool { return e.Kind == exchange.PortAttached })
	for _, account := range []sip.AccountConfig{
		{Number: "119"},
		{Number: lineNumber},
		{Username: "desk"},
		{Username: "desk", Password: "wrong"},
		{Username: "hall", Password: phonePassword},
	} {
		stranger := r.softphone(account)
		for _, number := range []string{lineNumber, "hall", "*10", "2001"} {
			err := stranger.dial(number).await(sip.Ended).Err
			if refusal, ok := errors.AsType[*sip.StatusError](err); !ok || refusal.Code != 401 && refusal.Code != 403 {
				t.Errorf("%s%s calling %s got %v", account.Number, account.Username, number, err)
			}
		}
	}
	r.expectNo(exchange.CallIncoming, exchange.CallPlaced, exchange.PortRinging, exchange.PortConnected, exchange.PortAttached)
}

func TestPortPasswordOpensOnlyItsPort(t *testing.T) {
	r := start(t, `
    ports:
      - {name: hall, password: of-hall}
      - {name: bed, password: of-bed}
      - {name: attic}
      - {name: desk, type: sip, password: of-desk}
      - {name: door, type: sip, password: of-door}`)
	for _, owner := range []string{"hall", "desk"} {
		for _, port := range []string{"hall", "bed", "attic", "desk"} {
			phone, err := handset.Attach(r.soon(), handset.Options{
				URL: "http://" + r.adapter.HTTPAddr().String(), Port: port, Token: "of-" + owner, Region: "jp",
			})
			if err == nil {
				phone.Close()
			}
			if (err == nil) != (owner == "hall" && port == "hall") {
				t.Errorf("the password of %s on the socket of %s: %v", owner, port, err)
			}
		}
	}
	r.softphone(sip.AccountConfig{Username: "door", Password: "of-desk"}).dial("2001").await(sip.Ended)
	r.softphone(sip.AccountConfig{Username: "door", AuthUser: "desk", Password: "of-desk"}).dial("2001").await(sip.Ended)
	r.softphone(sip.AccountConfig{Username: "hall", Password: "of-hall"}).dial("2001").await(sip.Ended)
	r.expectNo(exchange.CallPlaced)
	r.softphone(sip.AccountConfig{Username: "desk", Password: "of-desk"}).dial("2001")
	r.next("2001")
}

func TestCallerCannotDialOutThroughTheLine(t *testing.T) {
	for name, settings := range map[string]string{
		"from the answering machine": "\n    voicemail: {rings: 1, greeting: message.wav}",
		"from a forwarded call":      "\n    channels: 4\n    forward: {busy: 2001}",
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, settings+"\n    trust: [127.0.0.1]\n    ports: [{name: hall}]")
			caller := r.softphone(sip.AccountConfig{Number: "0355550123"})
			call := caller.dial(lineNumber)
			if strings.Contains(settings, "forward") {
				r.answerNext("2001")
				r.await(exchange.CallPlaced, "")
			}
			caller.refer(call, "sip:2002@127.0.0.1")
			caller.message(call, "NOTIFY sip:", "SIP/2.0 403")
			caller.dial("2002").await(sip.Ended)
			r.expectNo(exchange.CallPlaced)
		})
	}
}

func TestCallbackIsAnsweredAmidJunkAndTheLogStaysSmall(t *testing.T) {
	const rounds, burst, mostLines = 25, 40, 25
	r := start(t, sipPorts)
	var warnings journal[string]
	r.config.SIP.Listen = r.adapter.SIPAddr()
	r.closeWithin(r.adapter.Close)
	var err error
	r.adapter, err = adapter.Start(r.config, slog.New(slog.NewTextHandler(lineWriter(warnings.add), &slog.HandlerOptions{Level: slog.LevelWarn})))
	r.must(err)
	r.adapter.Exchange().Subscribe(r.log.add)
	hall := r.attach("hall", false)
	r.rehearse("")
	hall.lift()

	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(r.adapter.SIPAddr()))
	r.must(err)
	defer socket.Close()
	flood := func() {
		for round := range rounds {
			for n := range burst {
				_, err := socket.Write(junk.SIP(round*burst+n, lineNumber))
				r.must(err)
			}
			r.must(socket.SetReadDeadline(time.Now().Add(patience)))
			_, err := socket.Read(make([]byte, 2048)) // the refusals pace the flood
			r.must(err)
		}
	}
	flood()
	r.expectNo(exchange.CallIncoming, exchange.CallPlaced)
	callback := r.callFrom("119")
	flood()
	r.converse(callback, hall)

	warnings.mu.Lock()
	defer warnings.mu.Unlock()
	if n := len(warnings.entries); n == 0 || n > mostLines {
		t.Errorf("%d warnings were logged: %q", n, warnings.entries)
	}
}

type lineWriter func(string)

func (w lineWriter) Write(line []byte) (int, error) {
	w(string(line))
	return len(line), nil
}

func TestSignOutOutlastsARestart(t *testing.T) {
	r := start(t, "\n    ports: [{name: hall}]")
	browse := func(jar http.CookieJar, method, path, body string, want int) {
		t.Helper()
		request, err := http.NewRequestWithContext(r.soon(), method, "http://"+r.adapter.HTTPAddr().String()+path, strings.NewReader(body))
		r.must(err)
		request.Host, request.Close = "127.0.0.1", true // the port changes with the restart
		request.Header.Set("Sec-Fetch-Site", "same-origin")
		answer, err := (&http.Client{Jar: jar}).Do(request)
		r.must(err)
		if answer.Body.Close(); answer.StatusCode != want {
			t.Errorf("%s %s: got %d, want %d", method, path, answer.StatusCode, want)
		}
	}
	signIn := func() http.CookieJar {
		jar, err := cookiejar.New(nil)
		r.must(err)
		browse(jar, "POST", "/api/v1/session", fmt.Sprintf(`{"token":%q}`, r.adapter.Token()), http.StatusOK)
		return copiedCookies{jar}
	}
	leaving, staying := signIn(), signIn()
	browse(leaving, "DELETE", "/api/v1/session", "", http.StatusOK)
	r.restart()
	browse(leaving, "GET", "/api/v1/status", "", http.StatusUnauthorized)
	browse(staying, "GET", "/api/v1/status", "", http.StatusOK)
}

// copiedCookies keeps its cookies although it is told to forget them.
type copiedCookies struct{ http.CookieJar }

func (copiedCookies) SetCookies(*url.URL, []*http.Cookie) {}
