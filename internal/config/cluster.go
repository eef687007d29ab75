package config

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/netip"
	"os"
	"strings"
	"time"
)

// Cluster joins adapters that run the same file.
type Cluster struct {
	Etcd      []string      `key:"etcd" required:"true" format:"etcd" range:"1..16" doc:"The etcd servers, each as host:port."`
	Node      string        `key:"node" format:"name" doc:"This node's name, which no other may share; the host name if unset."`
	Prefix    string        `key:"prefix" default:"ata" format:"name" doc:"The cluster's keys in etcd start with /prefix/."`
	Advertise netip.Addr    `key:"advertise" doc:"The IP address at which other nodes reach this one; the local address towards etcd if unset."`
	Lease     time.Duration `key:"lease" default:"2s" range:"2s..1m" doc:"How long a node may be silent before its lines are taken over, in whole seconds."`
	Secret    Secret        `key:"secret" doc:"What nodes prove themselves to each other with; http.token if unset."`
	Username  string        `key:"username" doc:"The name to log in to etcd with."`
	Password  Secret        `key:"password" doc:"Its password."`
	TLS       *ClusterTLS   `key:"tls" doc:"TLS towards etcd, and the authority that other nodes' http.tls is checked against."`
}

// ClusterTLS is how a node checks etcd and other nodes, and shows who it is.
type ClusterTLS struct {
	CA   string `key:"ca" format:"path" doc:"A PEM file of the authorities to trust, in place of the system's."`
	Cert string `key:"cert" format:"path" doc:"A PEM file with this node's client certificate."`
	Key  string `key:"key" format:"path" doc:"A PEM file with the certificate's private key."`

	Roots       *x509.CertPool   `key:"-" json:"-"` // nil for the system's
	Certificate *tls.Certificate `key:"-" json:"-"`
}

// Client returns the settings for a connection, or nil without the section.
func (t *ClusterTLS) Client() *tls.Config {
	if t == nil {
		return nil
	}
	client := &tls.Config{RootCAs: t.Roots}
	if t.Certificate != nil {
		client.Certificates = []tls.Certificate{*t.Certificate}
	}
	return client
}

// formatEtcd also takes the URLs that etcd's own flags do.
func formatEtcd(text, _ string) (string, error) {
	scheme := ""
	for _, known := range []string{"http://", "https://"} {
		if rest, ok := strings.CutPrefix(text, known); ok {
			scheme, text = known, strings.TrimSuffix(rest, "/")
		}
	}
	if !isHostPort(text) {
		return "", errors.New("is not an etcd server, such as 10.0.0.5:2379")
	}
	if _, _, err := net.SplitHostPort(text); err != nil {
		text += ":2379"
	}
	return scheme + text, nil
}

func (c *Config) finishCluster(r *reader) {
	k := c.Cluster
	if k == nil || r.only != nil {
		return
	}
	if k.Node == "" {
		host, _ := os.Hostname()
		if k.Node = host; !namePattern.MatchString(host) {
			r.fail("cluster.node", "is required, as the host name %q cannot name a node", host)
		}
	}
	if k.Secret = cmp.Or(k.Secret, c.HTTP.Token); k.Secret == "" {
		r.fail("cluster.secret", "is required unless http.token is set: the nodes must share one of them")
	}
	if (k.Username == "") != (k.Password == "") {
		r.fail("cluster", "needs both username and password, or neither")
	}
	for _, server := range k.Etcd {
		if k.TLS != nil && strings.HasPrefix(server, "http://") {
			r.fail("cluster.tls", "has no effect on %s: write https://", server)
		}
	}
	k.TLS.finish(r, "cluster.tls")
}

func (t *ClusterTLS) finish(r *reader, path string) {
	if t == nil {
		return
	}
	if (t.Cert == "") != (t.Key == "") {
		r.fail(path, "needs both cert and key, or neither")
	}
	authority := ClientTLS{CA: t.CA}
	authority.finish(r, path)
	t.Roots, t.Certificate = authority.Roots, r.keyPair(path, t.Cert, t.Key)
}
