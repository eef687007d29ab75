package adapter_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/junk"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/sip"
)

func TestStrangerNeitherRingsNorListensNorCalls(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		r.Rehearse("")
		r.Attach("hall", false).PickUp() // any call that got in would be connected at once
		r.Events.Take(func(e exchange.Event) bool { return e.Kind == exchange.PortAttached })
		for _, account := range []sip.AccountConfig{
			{Number: "119"},
			{Number: rig.LineNumber},
			{Username: "desk"},
			{Username: "desk", Password: "wrong"},
			{Username: "hall", Password: rig.Password},
		} {
			stranger := r.Softphone(account)
			for _, number := range []string{rig.LineNumber, "hall", "*10", "2001"} {
				err := stranger.Dial(number).Await(sip.Ended).Err
				if refusal, ok := errors.AsType[*sip.StatusError](err); !ok || refusal.Code != 401 && refusal.Code != 403 {
					t.Errorf("%s%s calling %s got %v", account.Number, account.Username, number, err)
				}
			}
		}
		r.ExpectNo(exchange.CallIncoming, exchange.CallPlaced, exchange.PortRinging, exchange.PortConnected, exchange.PortAttached)
	})
}

func TestPortPasswordOpensOnlyItsPort(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    ports:
      - {name: hall, password: of-hall}
      - {name: bed, password: of-bed}
      - {name: attic}
      - {name: desk, type: sip, password: of-desk}
      - {name: door, type: sip, password: of-door}`, func(t *testing.T, r *rig.Rig) {
		for _, owner := range []string{"hall", "desk"} {
			for _, port := range []string{"hall", "bed", "attic", "desk"} {
				phone, err := handset.Attach(r.Soon(), handset.Options{
					URL: r.URL(), Client: r.Client(), Port: port, Token: "of-" + owner, Region: "jp",
				})
				if err == nil {
					phone.Close()
				}
				if (err == nil) != (owner == "hall" && port == "hall") {
					t.Errorf("the password of %s on the socket of %s: %v", owner, port, err)
				}
			}
		}
		r.Softphone(sip.AccountConfig{Username: "door", Password: "of-desk"}).Dial("2001").Await(sip.Ended)
		r.Softphone(sip.AccountConfig{Username: "door", AuthUser: "desk", Password: "of-desk"}).Dial("2001").Await(sip.Ended)
		r.Softphone(sip.AccountConfig{Username: "hall", Password: "of-hall"}).Dial("2001").Await(sip.Ended)
		r.ExpectNo(exchange.CallPlaced)
		r.Softphone(sip.AccountConfig{Username: "desk", Password: "of-desk"}).Dial("2001")
		r.Next("2001")
	})
}

func TestCallerCannotDialOutThroughTheLine(t *testing.T) {
	for name, settings := range map[string]string{
		"from the answering machine": "\n    voicemail: {rings: 1, greeting: message.wav}",
		"from a forwarded call":      "\n    channels: 4\n    forward: {busy: 2001}",
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, rig.Lobby+settings+"\n    trust: [127.0.0.1]\n    ports: [{name: hall}]", func(t *testing.T, r *rig.Rig) {
				caller := r.Softphone(sip.AccountConfig{Number: "0355550123"})
				call := caller.Dial(rig.LineNumber)
				if strings.Contains(settings, "forward") {
					r.AnswerNext("2001")
					r.Await(exchange.CallPlaced, "")
				}
				caller.Refer(call, "sip:2002@127.0.0.1")
				caller.Message(call, "NOTIFY sip:", "SIP/2.0 403")
				caller.Dial("2002").Await(sip.Ended)
				r.ExpectNo(exchange.CallPlaced)
			})
		})
	}
}

func TestCallbackIsAnsweredAmidJunkAndTheLogStaysSmall(t *testing.T) {
	t.Parallel()
	const rounds, burst, mostLines = 25, 40, 25
	r := rig.StartReal(t, rig.Lobby+sipPorts)
	hall := r.Attach("hall", false)
	r.Rehearse("")
	hall.PickUp()

	socket := r.Socket()
	flood := func() {
		for round := range rounds {
			for n := range burst {
				r.SendSIP(socket, junk.SIP(round*burst+n, rig.LineNumber))
			}
			r.Must(socket.SetReadDeadline(time.Now().Add(rig.Patience)))
			_, _, err := socket.ReadFromUDPAddrPort(make([]byte, 2048)) // the refusals pace the flood
			r.Must(err)
		}
	}
	flood()
	r.ExpectNo(exchange.CallIncoming, exchange.CallPlaced)
	callback := r.CallFrom("119")
	flood()
	r.Converse(callback, hall)

	if warnings := r.Warnings.All(); len(warnings) == 0 || len(warnings) > mostLines {
		t.Errorf("%d warnings were logged: %q", len(warnings), warnings)
	}
}

func TestSignOutOutlastsARestart(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: hall}]", func(t *testing.T, r *rig.Rig) {
		browse := func(jar http.CookieJar, method, path, body string, want int) {
			t.Helper()
			request, err := http.NewRequestWithContext(r.Soon(), method, r.URL()+path, strings.NewReader(body))
			r.Must(err)
			request.Header.Set("Sec-Fetch-Site", "same-origin")
			client := r.Client()
			client.Jar = jar
			answer, err := client.Do(request)
			r.Must(err)
			if answer.Body.Close(); answer.StatusCode != want {
				t.Errorf("%s %s: got %d, want %d", method, path, answer.StatusCode, want)
			}
		}
		signIn := func() http.CookieJar {
			jar, err := cookiejar.New(nil)
			r.Must(err)
			browse(jar, "POST", "/api/v1/session", fmt.Sprintf(`{"token":%q}`, r.Adapter.Token()), http.StatusOK)
			return copiedCookies{jar}
		}
		leaving, staying := signIn(), signIn()
		browse(leaving, "DELETE", "/api/v1/session", "", http.StatusOK)
		r.Restart()
		browse(leaving, "GET", "/api/v1/status", "", http.StatusUnauthorized)
		browse(staying, "GET", "/api/v1/status", "", http.StatusOK)
	})
}

// copiedCookies keeps its cookies although it is told to forget them.
type copiedCookies struct{ http.CookieJar }

func (copiedCookies) SetCookies(*url.URL, []*http.Cookie) {}
