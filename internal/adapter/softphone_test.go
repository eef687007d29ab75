package adapter_test

import (
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"regexp"
	"strings"
	"sync"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const phonePassword = "correct horse"

// softphone is a SIP peer of the adapter: a phone on a port, or the network.
type softphone struct {
	rig      *rig
	account  *sip.Account
	clock    *media.Clock
	ports    *media.Ports
	incoming journal[*softCall]
	trace    journal[sip.Trace]
}

// register starts a SIP phone and waits until the adapter has it.
func (r *rig) register(port string) *softphone {
	r.t.Helper()
	p := r.softphone(sip.AccountConfig{Username: port, Password: phonePassword, Register: true})
	r.await(exchange.PortAttached, port)
	return p
}

func (r *rig) softphone(account sip.AccountConfig) *softphone {
	r.t.Helper()
	loopback := netip.MustParseAddrPort("127.0.0.1:0")
	agent, err := sip.Listen(sip.Options{Addr: loopback, Logger: slog.New(slog.DiscardHandler)})
	r.must(err)
	p := &softphone{rig: r, clock: media.NewClock()}
	p.ports = media.NewPorts(p.clock, loopback.Addr(), 0, 0)
	r.t.Cleanup(func() {
		r.closeWithin(agent.Close)
		p.clock.Close()
	})
	agent.SetTrace(p.trace.add)
	account.Server = r.adapter.SIPAddr().String()
	account.OnCall = func(incoming *sip.Call) {
		call := p.newCall()
		call.Call = incoming
		incoming.Handle(call.handle)
		incoming.Ring()
		p.incoming.add(call)
	}
	p.account, err = agent.AddAccount(account)
	r.must(err)
	return p
}

func (p *softphone) dial(number string) *softCall {
	call := p.newCall()
	call.Call = p.account.Dial(sip.Invite{To: number, MediaPort: call.stream.Port()}, call.handle)
	return call
}

func (p *softphone) rings() (call *softCall) {
	p.rig.t.Helper()
	p.rig.until("the SIP phone rings", func() (ok bool) {
		call, ok = p.incoming.take(func(*softCall) bool { return true })
		return ok
	})
	return call
}

// message waits for a message of a call whose text holds all the given parts.
func (p *softphone) message(call *softCall, parts ...string) (text string) {
	p.rig.t.Helper()
	p.rig.until(fmt.Sprintf("a SIP message holds %q", parts), func() bool {
		found, ok := p.trace.take(func(m sip.Trace) bool {
			for _, part := range parts {
				if !strings.Contains(m.Text, part) {
					return false
				}
			}
			return m.CallID == call.ID()
		})
		text = found.Text
		return ok
	})
	return text
}

// refer sends a REFER in a call that the phone dialled. The project's own agent
// never sends one, so it is made from the text of the call's ACK.
func (p *softphone) refer(call *softCall, target string) {
	p.rig.t.Helper()
	ack := p.ack(call)
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(p.rig.adapter.SIPAddr()))
	p.rig.must(err)
	defer socket.Close()
	text := strings.Replace(ack, "ACK ", "REFER ", 1)
	text = regexp.MustCompile(`CSeq: \d+ ACK`).ReplaceAllLiteralString(text, "CSeq: 1000 REFER\r\nRefer-To: <"+target+">")
	_, err = socket.Write([]byte(strings.Replace(text, "branch=z9hG4bK", "branch=z9hG4bKrefer", 1)))
	p.rig.must(err)
}

// ack returns the ACK of the answer to a call, as against those of challenges.
func (p *softphone) ack(call *softCall) string {
	p.rig.t.Helper()
	answer := p.message(call, "SIP/2.0 200", " INVITE\r\n")
	sequence := regexp.MustCompile(`CSeq: \d+ `).FindString(answer)
	return p.message(call, sequence+"ACK")
}

type softCall struct {
	*sip.Call
	rig    *rig
	stream *media.Stream
	mouth  *media.Party
	ear    audiocheck.Recorder
	events journal[sip.Event]

	mu   sync.Mutex
	keys []byte
}

func (p *softphone) newCall() *softCall {
	stream, err := p.ports.Open()
	if err != nil {
		panic(err) // may run outside the test's goroutine
	}
	call := &softCall{rig: p.rig, stream: stream, mouth: media.NewParty(p.clock, stream)}
	stream.Receive(&call.ear)
	stream.Notify(media.Hooks{Key: func(key byte) {
		call.mu.Lock()
		defer call.mu.Unlock()
		call.keys = append(call.keys, key)
	}})
	return call
}

func (c *softCall) handle(event sip.Event) {
	switch event.Kind {
	case sip.MediaChanged:
		c.stream.Configure(exchange.StreamConfig(event.Media))
	case sip.Ended:
		c.mouth.Close()
		c.stream.Close()
	}
	c.events.add(event)
}

func (c *softCall) Say(voice media.Source)      { c.mouth.Play(voice, nil) }
func (c *softCall) Heard() *audiocheck.Recorder { return &c.ear }

func (c *softCall) answer() *softCall {
	c.Answer(c.stream.Port())
	return c
}

func (c *softCall) press(keys string) {
	c.rig.t.Helper()
	tones, err := media.DTMF(keys)
	c.rig.must(err)
	c.Say(tones)
}

func (c *softCall) pressed() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return string(c.keys)
}

func (c *softCall) await(kind sip.EventKind) (found sip.Event) {
	c.rig.t.Helper()
	c.rig.until(fmt.Sprint("SIP event ", kind), func() (ok bool) {
		found, ok = c.events.take(func(e sip.Event) bool { return e.Kind == kind })
		return ok
	})
	return found
}
