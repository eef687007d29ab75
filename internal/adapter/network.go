package adapter

import (
	"cmp"
	"crypto/tls"
	"log/slog"
	"strings"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

func agentOptions(cfg config.SIP, log *slog.Logger) sip.Options {
	options := sip.Options{Addr: cfg.Listen, PublicAddr: cfg.PublicAddress, Logger: log}
	if cfg.TLS != nil {
		options.TLSAddr = cfg.TLS.Listen
		options.TLS = &tls.Config{Certificates: []tls.Certificate{*cfg.TLS.Certificate}}
	}
	return options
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
