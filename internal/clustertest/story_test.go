//go:build cluster && linux

package clustertest

import (
	"fmt"
	"strings"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Each speaker is a tone.
const (
	messageHz      = 700
	messageSamples = 2 * media.SampleRate
	centreHz       = 1000
	personHz       = 1900
	dialHz         = 400
)

// phone is a telephone that reconnects by itself, with a person at it.
type phone struct {
	*handset.Phone
	ear audiocheck.Recorder
}

// lift plugs a telephone in at a node, and lifts its handset for good.
// The phone turns to the spares if that node fails.
func (s *site) lift(port string, at *node, spares ...*node) *phone {
	s.t.Helper()
	var urls []string
	for _, spare := range spares {
		urls = append(urls, spare.api.URL)
	}
	p := new(phone)
	var err error
	p.Phone, err = handset.Attach(s.soon(), handset.Options{
		URL: at.api.URL, Port: port, Token: secret, Ear: &p.ear,
		Reconnect: true, Spares: urls,
	})
	must(s.t, "plugging in at "+at.name, err)
	s.t.Cleanup(p.Close)
	p.Lift()
	return p
}

func (s *site) hear(what string, ear *audiocheck.Recorder, hz float64) {
	s.t.Helper()
	_, err := ear.Wait(s.soon(), hz)
	must(s.t, "listening for "+what, err)
}

func (s *site) press(at *node) {
	s.t.Helper()
	_, err := at.api.Report(s.soon(), lobby)
	must(s.t, "pressing the button at "+at.name, err)
}

// answer takes the next call to the centre.
func (s *site) answer() *psap.Call {
	s.t.Helper()
	call, err := s.centre.Next(s.soon())
	must(s.t, "waiting for a call to the centre", err)
	if call.Callee() != centreNumber {
		s.t.Fatalf("the call is to %q", call.Callee())
	}
	call.Answer()
	return call
}

// report presses the button at a node. The centre hears the message and hangs up.
func (s *site) report(at *node) {
	s.t.Helper()
	s.press(at)
	call := s.answer()
	s.hearPass(call)
	s.hangUp(call)
}

// hearPass listens to the message for long enough that the report is delivered.
func (s *site) hearPass(call *psap.Call) {
	s.t.Helper()
	s.hear("the message", call.Heard(), messageHz)
	want := len(call.Heard().Samples()) + messageSamples + media.SampleRate/5
	eventually(s.t, "a whole pass of the message", func() error {
		if got := len(call.Heard().Samples()); got < want {
			return fmt.Errorf("%d samples have come, of %d", got, want)
		}
		return nil
	})
}

func (s *site) hangUp(call *psap.Call) {
	s.t.Helper()
	call.HangUp()
	must(s.t, "clearing", call.WaitEnded(s.soon()))
}

// awaitCopied waits until etcd has the window, and knows that the report is over.
// State is written behind, and a next owner that knew less would repeat the report.
func (s *site) awaitCopied() {
	s.t.Helper()
	eventually(s.t, "the state to reach etcd", func() error {
		output, err := s.etcdctl("get", "--prefix", "/ata/state/").Output()
		if err != nil {
			return err
		}
		if state := string(output); !strings.Contains(state, exchange.WindowBucket+"/"+lobby) || strings.Contains(state, `"state":"trying"`) {
			return fmt.Errorf("it holds %q", state)
		}
		return nil
	})
}

// callBack calls once, and must be talking to the person without a touch of the hook.
func (s *site) callBack(p *phone) *psap.Call {
	s.t.Helper()
	return s.connected(s.centre.DialUser(lobby, sip.Identity{Number: centreNumber}), p)
}

func (s *site) connected(call *psap.Call, p *phone) *psap.Call {
	s.t.Helper()
	_, err := call.WaitAnswered(s.soon())
	must(s.t, "calling back", err)
	s.talk(call, p)
	return call
}

// talk proves that audio passes both ways now.
func (s *site) talk(call *psap.Call, p *phone) {
	s.t.Helper()
	p.ear.Reset()
	call.Heard().Reset()
	call.Say(audiocheck.Tone(centreHz))
	s.hear("the centre", &p.ear, centreHz)
	p.Say(audiocheck.Tone(personHz))
	s.hear("the person", call.Heard(), personHz)
}
