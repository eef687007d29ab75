package config

import (
	"crypto/tls"
	"crypto/x509"
	"net/netip"
)

// ServerTLS is where phones and servers reach the adapter over TLS.
type ServerTLS struct {
	Listen netip.AddrPort `key:"listen" default:"0.0.0.0:5061" doc:"Address and port for SIP over TLS."`
	Cert   string         `key:"cert" required:"true" format:"path" doc:"A PEM file with the adapter's certificate and its chain."`
	Key    string         `key:"key" required:"true" format:"path" doc:"A PEM file with the certificate's private key."`

	Certificate *tls.Certificate `key:"-" json:"-"`
}

// ClientTLS is how a line checks its server's certificate.
type ClientTLS struct {
	CA         string `key:"ca" format:"path" doc:"A PEM file of the authorities to trust, in place of the system's."`
	ServerName string `key:"server_name" format:"host" doc:"The name that the server's certificate must bear, if not its host."`

	Roots *x509.CertPool `key:"-" json:"-"` // nil for the system's
}

func (t *ServerTLS) finish(r *reader, path string) {
	t.Certificate = r.keyPair(path, t.Cert, t.Key)
}

// keyPair reads the files of a section's cert and key.
func (r *reader) keyPair(path, certFile, keyFile string) *tls.Certificate {
	if certFile == "" || keyFile == "" {
		return nil
	}
	cert, certOK := r.file(path+".cert", certFile)
	key, keyOK := r.file(path+".key", keyFile)
	if !certOK || !keyOK {
		return nil
	}
	pair, err := tls.X509KeyPair(cert, key)
	if err != nil {
		r.fail(path, "cert and key are not a certificate and its key: %v", err)
	}
	return &pair
}

func (t *ClientTLS) finish(r *reader, path string) {
	if t.Roots = r.roots[t.CA]; t.CA == "" || t.Roots != nil {
		return
	}
	data, ok := r.file(path+".ca", t.CA)
	if t.Roots = x509.NewCertPool(); ok && !t.Roots.AppendCertsFromPEM(data) {
		r.fail(path+".ca", "%s holds no PEM certificate", t.CA)
	}
	r.roots[t.CA] = t.Roots
}

// file reads the file that a key names.
func (r *reader) file(path, name string) ([]byte, bool) {
	data, err := readFile(name)
	if err != nil {
		r.fail(path, "%v", err)
	}
	return data, err == nil
}
