package probe

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/ata/ata/sip"
)

func explain(line sip.AccountConfig, findings []sip.Finding) Result {
	result := Result{Line: line.Name}
	serverWorks, backupWorks := false, line.Backup == ""
	for _, found := range findings {
		for _, step := range steps(line, found) {
			step.Backup = found.Backup
			result.Steps = append(result.Steps, step)
		}
		serverWorks = serverWorks || found.Problem == "" && !found.Backup
		backupWorks = backupWorks || found.Problem == "" && found.Backup
	}
	result.OK = serverWorks && backupWorks
	return result
}

// steps tells how far one address got, ending at the first failure.
func steps(line sip.AccountConfig, found sip.Finding) []Step {
	var done []Step
	pass := func(check, format string, args ...any) {
		done = append(done, Step{Check: check, OK: true, Text: fmt.Sprintf(format, args...)})
	}
	fail := func(check, text string) []Step { return append(done, Step{Check: check, Text: text}) }

	if !found.Addr.IsValid() {
		return fail("dns", found.Problem)
	}
	if name := hostName(line, found.Backup); name != "" {
		pass("dns", "%s is at %s", name, found.Addr)
	}
	transport := strings.ToUpper(cmp.Or(line.Transport, "udp"))
	switch {
	case !found.Answered && !line.Register && transport == "UDP":
		return fail("reach", found.Problem+" (some trunks ignore OPTIONS and still take calls)")
	case !found.Answered:
		return fail("reach", found.Problem)
	case !line.Register && found.Problem != "":
		return fail("reach", found.Problem)
	}
	pass("reach", "%s answers over %s", found.Addr, transport)
	if transport == "TLS" {
		pass("tls", "its certificate is trusted and bears the right name")
	}
	if found.Problem != "" {
		return fail("register", found.Problem)
	}
	if line.Register {
		pass("register", "the server accepts %s; devices registered now: %d", cmp.Or(line.Username, line.Number), found.Contacts)
	}
	return done
}

// hostName returns the name that was looked up, or nothing for an IP address.
func hostName(line sip.AccountConfig, backup bool) string {
	server := cmp.Or(line.Proxy, line.Server)
	if backup {
		server = line.Backup
	}
	if host, _, err := net.SplitHostPort(server); err == nil {
		server = host
	}
	if _, err := netip.ParseAddr(strings.Trim(server, "[]")); err == nil {
		return ""
	}
	return server
}
