package client

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
)

// Pin trusts the first certificate in a PEM file and no other. A client that
// reads the adapter's own file dials an address, which the certificate seldom names.
func Pin(file string) (*tls.Config, error) {
	rest, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("http.tls.cert: %w", err)
	}
	for {
		var block *pem.Block
		if block, rest = pem.Decode(rest); block == nil {
			return nil, fmt.Errorf("http.tls.cert: %s holds no PEM certificate", file)
		}
		if block.Type == "CERTIFICATE" {
			return pinned(block.Bytes), nil
		}
	}
}

func pinned(certificate []byte) *tls.Config {
	return &tls.Config{
		InsecureSkipVerify: true, // VerifyConnection is stricter
		VerifyConnection: func(state tls.ConnectionState) error {
			if !bytes.Equal(state.PeerCertificates[0].Raw, certificate) {
				return errors.New("its certificate is not the one in http.tls.cert")
			}
			return nil
		},
	}
}
