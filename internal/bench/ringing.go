package main

import (
	"context"
	"fmt"
	"io"
	"net/netip"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const (
	portsRung = 1000
	// ringingTime covers CAR and the burst, with seconds to spare.
	ringingTime = 5 * time.Second
)

// massRinging calls 1,000 Number Display ports at once, each from its own number.
func massRinging(ctx context.Context, b *bench) ([]row, error) {
	l, err := newLoad()
	if err != nil {
		return nil, err
	}
	defer l.close()
	a, err := b.serve(ctx, displayLines(portsRung, l.network.Addr()))
	if err != nil {
		return nil, err
	}
	defer a.stop()
	trunk, err := l.connect(a)
	if err != nil {
		return nil, err
	}
	sockets, err := a.attachPorts(ctx, portsRung)
	defer unplug(sockets)
	if err != nil {
		return nil, err
	}
	unused, err := l.voices.add() // no call is answered
	if err != nil {
		return nil, err
	}

	displays := make([]display, portsRung)
	var listening sync.WaitGroup
	for i, socket := range sockets {
		listening.Go(func() { displays[i].listen(socket) })
	}
	cpu, err := a.cpuDuring(func() error {
		for i := range portsRung {
			invite := sip.Invite{To: fmt.Sprintf("03555%05d", i), From: &sip.Identity{Number: callerOf(i)}, MediaPort: unused.local().Port()}
			trunk.Dial(invite, func(sip.Event) {})
		}
		return pause(ctx, ringingTime)
	})
	unplug(sockets)
	listening.Wait()
	return []row{ringingRow(displays, cpu)}, err
}

func callerOf(port int) string { return fmt.Sprintf("06555%05d", port) }

func displayLines(count int, server netip.AddrPort) string {
	var yaml strings.Builder
	yaml.WriteString("lines:\n")
	for i := range count {
		fmt.Fprintf(&yaml, "  - {name: l%d, number: '03555%05[1]d', server: '%s', register: false, ports: [{name: p%[1]d, caller_id: true}]}\n", i, server)
	}
	return yaml.String()
}

func ringingRow(displays []display, cpu time.Duration) row {
	var read int
	var latest time.Duration
	for i := range displays {
		if displays[i].number() == callerOf(i) {
			read++
		}
		latest = max(latest, displays[i].lateness())
	}
	return row{
		work: "1,000 analog ports rung at once", ours: fmt.Sprintf("%d numbers read, %.2f s of CPU", read, cpu.Seconds()),
		figure: "latest frame " + inMilliseconds(latest), target: "all read; 20 ms", met: read == len(displays) && latest <= media.FrameTime,
	}
}

// display answers CAR and keeps what it hears. It decodes only afterwards, so
// as to leave the processors to the adapter.
type display struct {
	audio    []byte
	arrivals []time.Time
}

// listen returns when the socket closes.
func (d *display) listen(socket *websocket.Conn) {
	const burstFrames = 32
	d.audio, d.arrivals = make([]byte, 0, burstFrames*portwire.AudioBytes), make([]time.Time, 0, burstFrames)
	ctx, buffer := context.Background(), make([]byte, portwire.AudioBytes+1)
	for {
		kind, message, err := socket.Reader(ctx)
		if err != nil {
			return
		}
		n, _ := io.ReadFull(message, buffer) // every message is shorter, and a fault ends the next read
		if kind == websocket.MessageBinary {
			d.audio, d.arrivals = append(d.audio, buffer[:n]...), append(d.arrivals, time.Now())
		} else if control, err := portwire.Parse(buffer[:n]); err == nil && control.Ring != nil && *control.Ring {
			_ = socket.Write(ctx, websocket.MessageText, portwire.Control{Hook: portwire.HookOff}.Encode()) // or no number is read
		}
	}
}

func (d *display) number() string {
	decoder := fsk.NewDecoder(fsk.NTT)
	var frame media.Frame
	for audio := d.audio; len(audio) >= portwire.AudioBytes; audio = audio[portwire.AudioBytes:] {
		_ = portwire.DecodeAudio(audio[:portwire.AudioBytes], &frame) // the size is right
		if found := decoder.Decode(frame[:]); len(found) > 0 {
			return found[0].Number
		}
	}
	return ""
}

// lateness is how far the latest frame fell behind the pace that the promptest set.
func (d *display) lateness() time.Duration {
	var earliest, latest time.Duration
	for i, at := range d.arrivals {
		offset := at.Sub(d.arrivals[0]) - time.Duration(i)*media.FrameTime
		earliest, latest = min(earliest, offset), max(latest, offset)
	}
	return latest - earliest
}
