package peer

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"net"
)

// Trust says how a node that serves HTTPS is recognised: by having this node's
// own certificate, or one for its address from a trusted authority.
type Trust struct {
	Roots *x509.CertPool          // nil for the system's
	Own   func() *tls.Certificate // may be nil, or return nil
}

func (t Trust) towards(address string) *tls.Config {
	host, _, _ := net.SplitHostPort(address) // the transport wrote it
	return &tls.Config{
		InsecureSkipVerify: true, // VerifyConnection does it
		VerifyConnection:   func(state tls.ConnectionState) error { return t.verify(host, state.PeerCertificates) },
	}
}

func (t Trust) verify(host string, chain []*x509.Certificate) error {
	if t.Own != nil {
		if own := t.Own(); own != nil && bytes.Equal(own.Certificate[0], chain[0].Raw) {
			return nil
		}
	}
	options := x509.VerifyOptions{DNSName: host, Roots: t.Roots, Intermediates: x509.NewCertPool()}
	for _, link := range chain[1:] {
		options.Intermediates.AddCert(link)
	}
	_, err := chain[0].Verify(options)
	return err
}
