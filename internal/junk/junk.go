// Package junk makes the unwanted traffic that tests and benchmarks send to an
// adapter of their own.
package junk

import (
	"fmt"
	"strings"
)

// SIP returns the nth message of a mix: requests with no credentials or wrong
// ones, requests and responses in calls that do not exist, and what is not SIP.
// The requests are for the given number.
func SIP(n int, number string) []byte {
	const proof = `Authorization: Digest username="desk", realm="ata", nonce="00", uri="sip:ata", response="00"` + "\r\n"
	request := func(method, toTag, extra string) string {
		return fmt.Sprintf("%[1]s sip:%[2]s@127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK%[3]d\r\n"+
			"From: <sip:%[3]d@127.0.0.1>;tag=%[3]d\r\nTo: <sip:%[2]s@127.0.0.1>%[4]s\r\nCall-ID: junk-%[3]d\r\n"+
			"CSeq: 1 %[1]s\r\nContact: <sip:junk@127.0.0.1>\r\n%[5]sContent-Length: 0\r\n\r\n", method, number, n, toTag, extra)
	}
	kinds := []func() string{
		func() string { return request("INVITE", "", "Priority: psap-callback\r\n") },
		func() string { return request("INVITE", "", proof) },
		func() string { return request("REGISTER", "", proof) },
		func() string { return request("OPTIONS", "", "") },
		func() string { return request("BYE", ";tag=1", "") },
		func() string { return request("CANCEL", "", "") },
		func() string {
			_, headers, _ := strings.Cut(request("INVITE", ";tag=1", ""), "\r\n")
			return "SIP/2.0 200 OK\r\n" + headers
		},
		func() string { return request("INVITE", "", "")[:100] },
		func() string { return strings.Repeat(fmt.Sprintf("\xff\x00%x", n), 100) },
	}
	return []byte(kinds[n%len(kinds)]())
}
