//go:build unix

package interop

import (
	"fmt"
	"net/netip"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/ata/ata/internal/testenv"
)

// sipp plays scenarios, one after another, from one address.
type sipp struct {
	t       testing.TB
	program string
	addr    netip.AddrPort
}

func newSIPp(t testing.TB) *sipp {
	t.Helper()
	return &sipp{t: t, program: testenv.Program(t, "sipp"), addr: freeAddr(t)}
}

// play starts one call of a scenario in testdata/sipp, echoing any RTP. SIPp
// exits with 0 only if the call went as written. There is no need to wait for
// it to listen, since SIP retransmits.
func (s *sipp) play(scenario string, args ...string) *process {
	s.t.Helper()
	file, err := filepath.Abs(filepath.Join("testdata", "sipp", scenario+".xml"))
	must(s.t, err)
	host := loopback.String()
	cmd := exec.Command(s.program, append([]string{
		"-sf", file, "-m", "1", "-nostdin",
		"-i", host, "-p", fmt.Sprint(s.addr.Port()), "-bind_local",
		"-mi", host, "-mp", fmt.Sprint(freeAddr(s.t).Port()), "-rtp_echo",
		"-ci", host, "-cp", fmt.Sprint(freeAddr(s.t).Port()),
		"-trace_msg", "-message_file", "messages", "-trace_err", "-error_file", "errors",
		"-trace_logs", "-log_file", "/dev/stdout", "-log_overwrite", "false", // what a scenario logs, a test can await
	}, args...)...)
	cmd.Dir = s.t.TempDir()
	name := "SIPp's " + scenario
	showOnFailure(s.t, name+", messages", filepath.Join(cmd.Dir, "messages"))
	showOnFailure(s.t, name+", errors", filepath.Join(cmd.Dir, "errors"))
	return start(s.t, name, cmd)
}

// call plays a scenario that begins by calling number at the adapter.
func (s *sipp) call(scenario string, a *ata, number string, args ...string) *process {
	s.t.Helper()
	return s.play(scenario, append(args, "-s", number, a.sip.String())...)
}

// codec is the only one that a scenario offers or accepts.
type codec struct{ name, payloadType string }

var (
	pcmu = codec{"PCMU", "0"}
	pcma = codec{"PCMA", "8"}
)

func (c codec) args() []string {
	return []string{"-key", "codec", c.name, "-key", "payload", c.payloadType}
}
