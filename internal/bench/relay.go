package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"os/exec"
)

// ends are the addresses of a call's two sides.
type ends [2]netip.AddrPort

// serveBareRelay is the peer for bridged calls: a goroutine for each socket that
// copies datagrams and looks at none. It reads the far ends of each call,
// answers with its own, and runs until its input is closed.
func serveBareRelay(in io.Reader, out io.Writer) error {
	for requests := json.NewDecoder(in); requests.More(); {
		var far ends
		if err := requests.Decode(&far); err != nil {
			return err
		}
		a, err := listenOn(0)
		if err != nil {
			return err
		}
		b, err := listenOn(0)
		if err != nil {
			return err
		}
		go copyDatagrams(a, b, far[1])
		go copyDatagrams(b, a, far[0])
		if err := json.NewEncoder(out).Encode(ends{addressOf(a), addressOf(b)}); err != nil {
			return err
		}
	}
	return nil
}

func copyDatagrams(from, via *net.UDPConn, to netip.AddrPort) {
	buffer := make([]byte, 1500)
	for {
		n, _, err := from.ReadFromUDPAddrPort(buffer)
		if err != nil {
			return
		}
		_, _ = via.WriteToUDPAddrPort(buffer[:n], to) // the load counts what is lost
	}
}

// bareRelay is this program, run again to serve as the relay.
type bareRelay struct {
	process
	requests *json.Encoder
	answers  *json.Decoder
}

func startBareRelay() (*bareRelay, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(self, "-relay")
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &bareRelay{process{cmd}, json.NewEncoder(in), json.NewDecoder(out)}, cmd.Start()
}

// bridge joins two new voices through the relay.
func (r *bareRelay) bridge(vs *voices) error {
	a, err := vs.add()
	if err != nil {
		return err
	}
	b, err := vs.add()
	if err != nil {
		return err
	}
	if err := r.requests.Encode(ends{a.local(), b.local()}); err != nil {
		return err
	}
	var near ends
	if err := r.answers.Decode(&near); err != nil {
		return fmt.Errorf("the bare relay did not answer: %w", err)
	}
	a.remote.Store(&near[0])
	b.remote.Store(&near[1])
	return nil
}
