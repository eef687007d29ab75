package adapter

import (
	"cmp"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/store"
)

// secrets are the credentials that a reload replaces while sockets stay open.
type secrets struct {
	api.Credentials
	certificate    *tls.Certificate // of SIP
	webCertificate *tls.Certificate
}

// Reload reads the configuration again and applies it. If it has mistakes, the
// present settings go on running.
func (a *Adapter) Reload() (api.Reloaded, error) {
	a.reloading.Lock()
	defer a.reloading.Unlock()
	outcome, err := a.reload()
	if err != nil {
		a.log.Error("the reload failed", "error", err)
		return outcome, err
	}
	a.log.Info("reloaded")
	for _, change := range outcome.Waiting {
		a.log.Info("a change has to wait", "change", change)
	}
	for _, key := range outcome.RestartNeeded {
		a.log.Warn("a change takes effect only after a restart", "key", key)
	}
	return outcome, nil
}

func (a *Adapter) reload() (api.Reloaded, error) {
	if a.started.File == "" {
		return api.Reloaded{}, errors.New("the configuration did not come from a file")
	}
	cfg, err := config.Load(a.started.File)
	if err == nil {
		err = a.checkRenames(cfg)
	}
	if err != nil {
		return api.Reloaded{}, fmt.Errorf("the old settings are still running:\n%w", err)
	}
	waiting, err := a.apply(cfg)
	a.configurePeers(cfg)
	return api.Reloaded{Waiting: append([]string{}, waiting...), RestartNeeded: needRestart(a.started, cfg)}, err
}

// apply puts in force all that can change while the adapter runs.
func (a *Adapter) apply(cfg *config.Config) (waiting []string, err error) {
	next := &secrets{Credentials: api.Credentials{Token: string(cfg.HTTP.Token)}}
	if next.Token == "" {
		next.Token = a.generatedToken()
		if cfg.Cluster != nil { // each node has a token of its own, but a session must open them all
			next.SessionKey = string(cfg.Cluster.Secret)
		}
	}
	a.shutdownWait.Store(int64(cfg.ShutdownWait))
	if cfg.SIP.TLS != nil {
		next.certificate = cfg.SIP.TLS.Certificate
	}
	if cfg.HTTP.TLS != nil {
		next.webCertificate = cfg.HTTP.TLS.Certificate
	}
	if old := a.secrets.Load(); old != nil {
		next.certificate = cmp.Or(next.certificate, old.certificate) // its listener stays until a restart
		next.webCertificate = cmp.Or(next.webCertificate, old.webCertificate)
		next.PortPasswords = old.PortPasswords // until the lines are applied
	}
	a.secrets.Store(next)
	for _, warning := range cfg.Warnings {
		a.log.Warn("check the configuration", "warning", warning)
	}
	return a.applyLines(cfg)
}

// setPortPasswords lets the phones of a removed line attach for as long as it lingers.
func (a *Adapter) setPortPasswords(file *config.Config, lines []*line) {
	next := *a.secrets.Load()
	next.PortPasswords = map[string]string{}
	for _, l := range lines {
		if l.removed {
			notePasswords(next.PortPasswords, l.Ports)
		}
	}
	for _, l := range file.Lines {
		notePasswords(next.PortPasswords, l.Ports)
	}
	a.secrets.Store(&next)
}

// generatedToken falls back on a token that nobody knows: a bad disk may shut
// the API, but not the telephones that have passwords of their own.
func (a *Adapter) generatedToken() string {
	token, err := store.Token(a.started.StateDir)
	if err != nil {
		a.log.Error("cannot keep an API token in state_dir: mend that or set http.token, then reload", "error", err)
	}
	a.keptToken = cmp.Or(token, a.keptToken, rand.Text())
	return a.keptToken
}

// needRestart lists the changed keys that belong to open sockets and files.
func needRestart(started, cfg *config.Config) []string {
	keys := []string{}
	for _, key := range []struct {
		name    string
		changed bool
	}{
		{"state_dir", started.StateDir != cfg.StateDir},
		{"sip.listen", started.SIP.Listen != cfg.SIP.Listen},
		{"sip.public_address", started.SIP.PublicAddress != cfg.SIP.PublicAddress},
		{"sip.tls.listen", tlsAddr(started.SIP) != tlsAddr(cfg.SIP)},
		{"cluster", clusterKeys(started.Cluster) != clusterKeys(cfg.Cluster)},
		{"rtp.ports", started.RTP.Ports != cfg.RTP.Ports},
		{"http.listen", started.HTTP.Listen != cfg.HTTP.Listen},
		{"http.tls", (started.HTTP.TLS == nil) != (cfg.HTTP.TLS == nil)},
	} {
		if key.changed {
			keys = append(keys, key.name)
		}
	}
	return keys
}

// clusterKeys is the section in a form that can be compared.
func clusterKeys(c *config.Cluster) string {
	if c == nil {
		return ""
	}
	files := cmp.Or(c.TLS, new(config.ClusterTLS))
	return fmt.Sprintf("%q %v", []string{
		c.Node, c.Prefix, c.Advertise.String(), c.Lease.String(), string(c.Secret), c.Username, string(c.Password), files.CA, files.Cert, files.Key,
	}, c.Etcd)
}
