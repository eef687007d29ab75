//go:build unix

package interop

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
)

// The resolver is a closed port on loopback, and no NAT module is loaded.
const baresipConfig = `sip_listen %[1]s
ctrl_tcp_listen %[2]s
dns_server %[3]s
net_interface 127.0.0.1
rtp_ports 20000-29999
audio_source aufile,%[4]s/voice.wav
audio_player aubridge,ear
audio_alert aubridge,bell
audio_path %[4]s
snd_path %[4]s
statmode_default off
module_path /usr/lib/baresip/modules
module g711.so
module aufile.so
module aubridge.so
module sndfile.so
module srtp.so
module_tmp account.so
module_app menu.so
module_app ctrl_tcp.so
`

// softphone says how to set baresip up.
type softphone struct {
	user    string
	addr    netip.AddrPort // its own; any if zero
	server  netip.AddrPort
	trunk   bool    // it does not register
	voice   float64 // the tone that it speaks, in Hz
	uri     string  // more URI parameters, each after a semicolon
	account string  // more account parameters, likewise
}

// baresip is a running softphone, worked through its control socket.
type baresip struct {
	*process
	softphone
	dir     string
	control net.Conn

	mu     sync.Mutex
	events []baresipEvent // those not yet awaited
}

type baresipEvent struct {
	Type  string `json:"type"`
	Param string `json:"param"`
	Peer  string `json:"peeruri"`
}

func startBaresip(t testing.TB, s softphone) *baresip {
	t.Helper()
	program := testenv.Program(t, "baresip")
	if !s.addr.IsValid() {
		s.addr = freeAddr(t)
	}
	b := &baresip{softphone: s, dir: t.TempDir()}
	control, expiry := freeAddr(t), 600
	if s.trunk {
		expiry = 0
	}
	// baresip hangs up when its file ends, so the voice outlasts any test.
	voice := make([]int16, 120*media.SampleRate)
	audiocheck.Tone(s.voice).Fill(voice)
	var wav bytes.Buffer
	must(t, media.WriteWAV(&wav, voice))
	for name, content := range map[string][]byte{
		"voice.wav": wav.Bytes(),
		"config":    fmt.Appendf(nil, baresipConfig, s.addr, control, freeAddr(t), b.dir),
		"accounts":  fmt.Appendf(nil, "<sip:%s@%s%s>;auth_pass=%s;regint=%d%s\n", s.user, s.server, s.uri, password, expiry, s.account),
	} {
		must(t, os.WriteFile(filepath.Join(b.dir, name), content, 0o600))
	}

	cmd := exec.Command(program, "-4", "-s", "-f", b.dir)
	cmd.Env = append(os.Environ(), "LD_PRELOAD="+loopbackLibrary(t))
	b.process = start(t, "baresip as "+s.user, cmd)
	t.Cleanup(b.kill) // asked to stop, it would wait for a server that may have gone
	b.control = dialWhenListening(b.process, control)
	t.Cleanup(func() { _ = b.control.Close() })
	go b.readEvents()
	if !s.trunk {
		b.awaitOutput("binding") // "200 OK ... [1 binding]", which may precede the control socket
	}
	return b
}

// loopbackLibrary builds the library that keeps baresip's sockets on loopback.
func loopbackLibrary(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "loopback.so")
	start(t, "gcc", exec.Command(testenv.Program(t, "gcc"),
		"-shared", "-fPIC", "-o", path, "testdata/baresip/loopback.c", "-ldl")).wantExit(0)
	return path
}

// readEvents reads netstrings of JSON until the socket closes.
func (b *baresip) readEvents() {
	for r := bufio.NewReader(b.control); ; {
		var size int
		if _, err := fmt.Fscanf(r, "%d:", &size); err != nil {
			return
		}
		text := make([]byte, size+len(","))
		if _, err := io.ReadFull(r, text); err != nil {
			return
		}
		var event baresipEvent
		if json.Unmarshal(text[:size], &event) == nil && event.Type != "" {
			b.mu.Lock()
			b.events = append(b.events, event)
			b.mu.Unlock()
		}
	}
}

func (b *baresip) do(command, params string) {
	b.t.Helper()
	text, err := json.Marshal(map[string]string{"command": command, "params": params})
	must(b.t, err)
	_, err = fmt.Fprintf(b.control, "%d:%s,", len(text), text)
	must(b.t, err)
}

func (b *baresip) dial(number string) {
	b.t.Helper()
	b.do("dial", fmt.Sprintf("sip:%s@%s%s", number, b.server, b.uri))
}

// answer waits for a call, takes it and returns the caller's URI.
func (b *baresip) answer() string {
	b.t.Helper()
	caller := b.await("CALL_INCOMING").Peer
	b.do("accept", "")
	b.await("CALL_ESTABLISHED")
	return caller
}

func (b *baresip) hangUp() {
	b.t.Helper()
	b.do("hangup", "")
	b.await("CALL_CLOSED")
}

// take removes and returns the oldest event of a kind.
func (b *baresip) take(kind string) (baresipEvent, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	i := slices.IndexFunc(b.events, func(e baresipEvent) bool { return e.Type == kind })
	if i < 0 {
		return baresipEvent{}, fmt.Errorf("its events are %v", b.events)
	}
	event := b.events[i]
	b.events = slices.Delete(b.events, i, i+1)
	return event, nil
}

func (b *baresip) await(kind string) (event baresipEvent) {
	b.t.Helper()
	eventually(b.t, kind+" at "+b.name, func() (err error) {
		event, err = b.take(kind)
		return err
	})
	return event
}

func (b *baresip) wantNo(kind string) {
	b.t.Helper()
	if event, err := b.take(kind); err == nil {
		b.t.Errorf("%s had the event %v", b.name, event)
	}
}

// recording returns what baresip has decoded so far in its latest call.
func (b *baresip) recording() []int16 {
	b.t.Helper()
	files, err := filepath.Glob(filepath.Join(b.dir, "dump-*-dec.wav"))
	must(b.t, err)
	if len(files) == 0 {
		return nil
	}
	data, err := os.ReadFile(files[len(files)-1])
	must(b.t, err)
	// The header states no length until the call ends.
	const header = 44
	var samples []int16
	for i := header; i+1 < len(data); i += 2 {
		samples = append(samples, int16(data[i])|int16(data[i+1])<<8)
	}
	return samples
}

// wantTone waits until baresip hears a tone, in audio that arrives from now on.
func (b *baresip) wantTone(hz float64) {
	b.t.Helper()
	old := len(b.recording())
	eventually(b.t, fmt.Sprintf("%g Hz at %s", hz, b.name), func() error {
		samples := b.recording()
		if len(samples) < old { // a new call's file
			old = 0
		}
		var fresh audiocheck.Recorder
		for rest := samples[old:]; len(rest) >= media.FrameSamples; rest = rest[media.FrameSamples:] {
			fresh.WriteFrame((*media.Frame)(rest))
		}
		if !fresh.Heard(hz) {
			return fmt.Errorf("it is not in %d samples", len(samples)-old)
		}
		return nil
	})
}

// wantConversation requires each of two softphones to hear the other.
func wantConversation(one, other *baresip) {
	one.t.Helper()
	one.wantTone(other.voice)
	other.wantTone(one.voice)
}
