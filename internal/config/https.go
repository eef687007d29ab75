package config

import "crypto/tls"

// HTTPS is the certificate of the API and the console.
type HTTPS struct {
	Cert string `key:"cert" required:"true" format:"path" doc:"A PEM file with the adapter's certificate and its chain."`
	Key  string `key:"key" required:"true" format:"path" doc:"A PEM file with the certificate's private key."`

	Certificate *tls.Certificate `key:"-" json:"-"`
}

func (h *HTTPS) finish(r *reader) {
	if h != nil {
		h.Certificate = r.keyPair("http.tls", h.Cert, h.Key)
	}
}
