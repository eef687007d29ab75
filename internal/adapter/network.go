package adapter

import (
	"cmp"
	"crypto/tls"
	"net/netip"
	"strings"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

func (a *Adapter) agentOptions(cfg config.SIP, ready <-chan struct{}) sip.Options {
	options := sip.Options{Addr: cfg.Listen, TLSAddr: tlsAddr(cfg), PublicAddr: cfg.PublicAddress, Logger: a.log, Ready: ready, Network: a.network}
	if cfg.TLS != nil {
		options.TLS = &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
			return a.secrets.Load().certificate, nil
		}}
	}
	return options
}

func tlsAddr(cfg config.SIP) netip.AddrPort {
	if cfg.TLS == nil {
		return netip.AddrPort{}
	}
	return cfg.TLS.Listen
}

func accountConfig(line config.Line) sip.AccountConfig {
	account := sip.AccountConfig{
		Name: line.Name, Number: string(line.Number), Domain: line.Domain,
		Server: line.Server, Proxy: line.Proxy, Backup: line.Backup, Transport: string(line.Transport),
		Username: line.Username, AuthUser: line.AuthUser, Password: string(line.Password),
		Register: line.Register, Expires: line.Expires, Trust: line.Trust,
		KeepAlive: cmp.Or(line.KeepAlive, -1), // "none" is 0s in the file, and negative here
		Dialect:   dialect(line.SRTP, line.DTMF),
	}
	account.Dialect.SessionExpires = *line.SessionTimer
	for _, codec := range line.Codecs {
		account.Dialect.Codecs = append(account.Dialect.Codecs, strings.ToUpper(string(codec)))
	}
	if line.TLS != (config.ClientTLS{}) {
		account.TLS = &tls.Config{RootCAs: line.TLS.Roots, ServerName: line.TLS.ServerName}
	}
	return account
}

func dialect(srtp config.SRTP, dtmf config.DTMF) sip.Dialect {
	d := sip.Dialect{NoEvents: dtmf == config.DTMFInBand}
	if srtp != config.SRTPOff {
		d.SRTP = string(srtp)
	}
	return d
}

func keyMode(dtmf config.DTMF) media.KeyMode {
	switch dtmf {
	case config.DTMFInBand:
		return media.KeysInBand
	case config.DTMFInfo:
		return media.KeysOutOfBand
	default:
		return media.KeysAuto
	}
}
