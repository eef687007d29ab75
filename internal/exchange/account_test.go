package exchange

import (
	"crypto/tls"
	"crypto/x509"
	"testing"

	"github.com/ata/ata/sip"
)

func TestAccountsAreComparedByWhatTheirAuthoritiesHold(t *testing.T) {
	account := func(authority, serverName string) sip.AccountConfig {
		roots := x509.NewCertPool()
		roots.AddCert(&x509.Certificate{Raw: []byte(authority)})
		return sip.AccountConfig{Number: "1001", TLS: &tls.Config{RootCAs: roots, ServerName: serverName}}
	}
	first := account("ours", "pbx")
	if !sameAccount(first, account("ours", "pbx")) {
		t.Error("reading the same authority again counts as a change")
	}
	for change, other := range map[string]sip.AccountConfig{
		"another authority":   account("theirs", "pbx"),
		"another server name": account("ours", "gateway"),
		"no tls section":      {Number: "1001"},
	} {
		if sameAccount(first, other) {
			t.Errorf("%s counts as no change", change)
		}
	}
}
