package spandsp

import (
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"sync"
	"testing"
)

//go:embed testdata/contactid.c
var receiverSource string

// Receiver is spandsp's Contact ID receiver, from the moment it answers a call.
type Receiver struct {
	mu       sync.Mutex
	in       io.Writer
	out      io.Reader
	messages []string
}

// NewReceiver starts a receiver that lasts as long as the test.
func NewReceiver(t testing.TB) *Receiver {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), build(t, receiverSource))
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	return &Receiver{in: in, out: out}
}

// Step lets the receiver hear some audio, and returns the next 20 ms of its
// own, or nothing once it has stopped.
func (r *Receiver) Step(heard []int16) []int16 {
	r.mu.Lock()
	defer r.mu.Unlock()
	var reply struct {
		Said                                             [160]int16
		Account, Type, Qualifier, Event, Partition, Zone int32
	}
	if errors.Join(
		binary.Write(r.in, binary.NativeEndian, int32(len(heard))),
		binary.Write(r.in, binary.NativeEndian, heard),
		binary.Read(r.out, binary.NativeEndian, &reply),
	) != nil {
		return nil
	}
	if reply.Type != 0 {
		r.messages = append(r.messages, fmt.Sprintf("%04X %02X %X %03X %02X %03X",
			reply.Account, reply.Type, reply.Qualifier, reply.Event, reply.Partition, reply.Zone))
	}
	return reply.Said[:]
}

// Messages returns those accepted so far, each like "1234 18 1 131 01 015".
func (r *Receiver) Messages() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.messages)
}
