//go:build unix

package interop

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/media"
)

const (
	lossRate  = 0.05
	maxJitter = 60 * time.Millisecond // three packets' time, so they overtake each other
)

var audioPort = regexp.MustCompile(`m=audio (\d{5}) `)

// badNetwork stands between the adapter and a peer. It passes SIP unharmed but
// points each side's audio at itself, and drops and delays that.
type badNetwork struct {
	sip, rtp           *net.UDPConn
	dropped, reordered atomic.Int32

	mu    sync.Mutex
	audio [2]netip.AddrPort // where each side takes RTP
}

func newBadNetwork(t testing.TB) *badNetwork {
	t.Helper()
	listen := func() *net.UDPConn {
		conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(freeAddr(t)))
		must(t, err)
		t.Cleanup(func() { _ = conn.Close() })
		return conn
	}
	return &badNetwork{sip: listen(), rtp: listen()}
}

// each hands over every packet until the socket closes.
func each(conn *net.UDPConn, handle func(packet []byte, from netip.AddrPort)) {
	for {
		packet := make([]byte, 4096)
		n, from, err := conn.ReadFromUDPAddrPort(packet)
		if err != nil {
			return
		}
		handle(packet[:n], from)
	}
}

func side(from, first netip.AddrPort) int {
	if from == first {
		return 0
	}
	return 1
}

func (n *badNetwork) relaySIP(ends [2]netip.AddrPort) {
	// Every port here has five digits, so Content-Length stays true.
	ours := fmt.Appendf(nil, "m=audio %d ", n.rtp.LocalAddr().(*net.UDPAddr).Port)
	each(n.sip, func(message []byte, from netip.AddrPort) {
		sender := side(from, ends[0])
		if match := audioPort.FindSubmatch(message); match != nil {
			port, _ := strconv.ParseUint(string(match[1]), 10, 16)
			n.mu.Lock()
			n.audio[sender] = netip.AddrPortFrom(loopback, uint16(port))
			n.mu.Unlock()
		}
		_, _ = n.sip.WriteToUDPAddrPort(audioPort.ReplaceAll(message, ours), ends[1-sender])
	})
}

func (n *badNetwork) relayRTP() {
	dice := [2]*rand.Rand{rand.New(rand.NewPCG(1, 119)), rand.New(rand.NewPCG(2, 119))}
	var latest [2]time.Time
	each(n.rtp, func(packet []byte, from netip.AddrPort) {
		n.mu.Lock()
		audio := n.audio
		n.mu.Unlock()
		sender := side(from, audio[0])
		if dice[sender].Float64() < lossRate {
			n.dropped.Add(1)
			return
		}
		delay := time.Duration(dice[sender].Int64N(int64(maxJitter)))
		if due := time.Now().Add(delay); due.Before(latest[sender]) {
			n.reordered.Add(1)
		} else {
			latest[sender] = due
		}
		time.AfterFunc(delay, func() { _, _ = n.rtp.WriteToUDPAddrPort(packet, audio[1-sender]) })
	})
}

func TestCallOverABadNetworkKeepsItsAudioAndDigits(t *testing.T) {
	t.Parallel()
	network := newBadNetwork(t)
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    register: false
    ports:
      - {name: red, role: dedicated}`, lobby, lobbyNumber, network.sip.LocalAddr()))
	centre := startBaresip(t, softphone{user: "119", server: a.sip, trunk: true, voice: centreVoice})
	go network.relaySIP([2]netip.AddrPort{a.sip, centre.addr})
	go network.relayRTP()
	a.serve()
	red := a.plugIn("red")
	lift(a, red)
	must(t, red.Dial("119"))
	centre.answer()
	red.wantTalk(centre)

	// Unconcealed, the lost packets alone would leave 95%.
	if share := red.shareOfFramesWith(centreVoice, 200); share < 0.97 {
		t.Errorf("the voice is in %.1f%% of the frames", 100*share)
	} else {
		t.Logf("the voice is in %.1f%% of the frames", 100*share)
	}

	const keys = "1155#0*9"
	centre.do("mute", "")
	red.heard()
	var atPhone, atCentre string
	for i, key := range keys {
		centre.do("sndcode", string(key))
		eventually(t, "a key at the phone", func() error {
			if atPhone += red.heard(); len(atPhone) <= i {
				return fmt.Errorf("it has heard %q", atPhone)
			}
			return nil
		})
	}
	must(t, red.Dial(keys))
	for range keys {
		atCentre += centre.await("CALL_DTMF_START").Param
	}
	if atPhone += red.heard(); atPhone != keys || atCentre != keys {
		t.Errorf("the phone heard %q and the centre %q, want %q", atPhone, atCentre, keys)
	}
	if network.dropped.Load() == 0 || network.reordered.Load() == 0 {
		t.Error("the audio did not pass through the bad network")
	}
	red.HangUp()
	centre.await("CALL_CLOSED")
}

// shareOfFramesWith listens to some frames, and says how many held a tone.
func (p *phone) shareOfFramesWith(hz float64, frames int) float64 {
	p.t.Helper()
	p.ear.Reset()
	var samples []int16
	eventually(p.t, "enough audio", func() error {
		if samples = p.ear.Samples(); len(samples) < frames*media.FrameSamples {
			return fmt.Errorf("there are %d samples", len(samples))
		}
		return nil
	})
	const audible = 1500 // a quarter of the level sent
	var held int
	for i := range frames {
		if audiocheck.Peak(samples[i*media.FrameSamples:][:media.FrameSamples], hz) >= audible {
			held++
		}
	}
	return float64(held) / float64(frames)
}
