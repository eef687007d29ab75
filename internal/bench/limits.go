package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/ata/ata/internal/junk"
)

const (
	memoryCap  = 512 << 20
	crowdSize  = 2000 // connections to each listener, about twice its limit
	maxRefusal = time.Second

	sipStart  = "OPTIONS sip:a@127.0.0.1 SIP/2.0\r\n"
	httpStart = "POST /api/v1/lines/l0/test HTTP/1.1\r\nHost: ata\r\nAuthorization: Bearer " + secret + "\r\n"
)

// limitsUnderCap goes past the limits on sockets and sizes, all at once, while
// the kernel caps the adapter's memory. A callback must still be answered.
func limitsUnderCap(ctx context.Context, b *bench) ([]row, error) {
	return besiege(ctx, b, func(s besieged) ([]row, error) {
		pid := s.cmd.Process.Pid
		if out, err := exec.CommandContext(ctx, "prlimit", fmt.Sprint("--pid=", pid), fmt.Sprint("--data=", memoryCap)).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("prlimit: %w: %s", err, out)
		}
		crowding, disperse := context.WithCancel(ctx)
		defer disperse()
		refusal, err := s.timeRefusals()
		if err := errors.Join(err,
			crowd(crowding, s.sip, sipStart+"X: "+strings.Repeat("x", 65_000)),
			crowd(crowding, s.http, httpStart+"X: "+strings.Repeat("x", 32_000)),
			s.sendLargeDatagrams(ctx),
		); err != nil {
			return nil, err
		}
		answer, err := s.callBack(ctx)
		if err != nil {
			return nil, err
		}
		if _, err := s.request(ctx, "GET", "/api/v1/status"); err != nil {
			return nil, err
		}
		peak, err := numberInFile(fmt.Sprintf("/proc/%d/status", pid), "VmHWM:")
		return []row{{
			work:   "past the limits on sockets and sizes, with memory capped at 512 MiB",
			ours:   fmt.Sprintf("%.0f MiB at the peak", peak/1024),
			figure: fmt.Sprintf("slowest refusal %d ms; callback answered in %d ms", refusal.Milliseconds(), answer.Milliseconds()),
			target: "refusals within 1 s; the callback is answered", met: refusal <= maxRefusal && peak*1024 <= memoryCap,
		}}, err
	})
}

// crowd holds connections open until ctx ends, each with an unfinished message.
func crowd(ctx context.Context, to netip.AddrPort, unfinished string) error {
	for range crowdSize {
		conn, err := net.DialTimeout("tcp", to.String(), patience)
		if err != nil {
			return err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		_ = conn.SetDeadline(time.Now().Add(patience))
		_, _ = conn.Write([]byte(unfinished)) // it may have been refused already
	}
	return nil
}

// sendLargeDatagrams sends the messages that take most memory once parsed.
func (s besieged) sendLargeDatagrams(ctx context.Context) error {
	socket, err := net.Dial("udp", s.sip.String())
	if err != nil {
		return err
	}
	defer socket.Close()
	large := []byte(strings.Replace(string(junk.SIP(0, firstLineNumber)), "Contact:", strings.Repeat("x:y\r\n", 12_000)+"Contact:", 1))
	for range 1000 {
		if _, err := socket.Write(large); err != nil {
			return err
		}
		if err := pause(ctx, time.Millisecond); err != nil {
			return err
		}
	}
	return nil
}

// timeRefusals returns the longest wait for the refusal of something too large.
func (s besieged) timeRefusals() (slowest time.Duration, err error) {
	excess := strings.Repeat("x", 70_000)
	for _, try := range []struct {
		to         netip.AddrPort
		text, want string // SIP answers by closing
	}{
		{s.sip, sipStart + "Content-Length: 1000000000\r\n\r\n", ""},
		{s.sip, sipStart + "X: " + excess, ""},
		{s.http, httpStart + "X: " + excess, " 431 "},
		{s.http, httpStart + "Content-Length: 1000000000\r\n\r\n" + excess, " 413 "},
	} {
		began := time.Now()
		conn, err := net.DialTimeout("tcp", try.to.String(), patience)
		if err != nil {
			return 0, err
		}
		_ = conn.SetDeadline(began.Add(patience))
		_, _ = conn.Write([]byte(try.text)) // the refusal may come first
		answer, err := bufio.NewReader(conn).ReadString('\n')
		_ = conn.Close()
		if errors.Is(err, os.ErrDeadlineExceeded) || !strings.Contains(answer, try.want) {
			return 0, fmt.Errorf("%.60q was not refused: %q", try.text, answer)
		}
		slowest = max(slowest, time.Since(began))
	}
	return slowest, nil
}
