package notify

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"

	"github.com/wneessen/go-mail"
)

// Security is how the connection to a mail server is protected.
type Security string

// The protections. The zero value is StartTLS, which never falls back to plain text.
const (
	StartTLS Security = "starttls"
	TLS      Security = "tls"
	Plain    Security = "none"
)

// Mail sends notices through an SMTP server.
type Mail struct {
	Host       string
	Port       int
	Security   Security
	Roots      *x509.CertPool // nil for the system's
	ServerName string         // on the certificate, if not Host
	Username   string
	Password   string
	From       string
	To         []string
}

// Send mails each recipient separately and at once, so that one whom the server
// refuses costs the others nothing. It fails if any did not get the notice.
func (m Mail) Send(ctx context.Context, n Notice) error {
	if len(m.To) == 0 {
		return errors.New("the mail has no recipient")
	}
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	results := make(chan error)
	for _, to := range m.To {
		go func() {
			err := m.sendTo(ctx, to, n)
			if err != nil {
				err = fmt.Errorf("mail to %s through %s: %w", to, m.Host, cmp.Or(ctx.Err(), err))
			}
			results <- err
		}()
	}
	var failures error
	for range m.To {
		failures = errors.Join(failures, <-results)
	}
	return failures
}

func (m Mail) sendTo(ctx context.Context, to string, n Notice) error {
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	if err := errors.Join(message.From(m.From), message.To(to)); err != nil {
		return err
	}
	message.Subject(n.headline())
	message.SetGenHeader("Auto-Submitted", "auto-generated") // RFC 3834: no holiday replies
	message.SetBodyString(mail.TypeTextPlain, n.body())

	client, err := mail.NewClient(m.Host, m.options(ctx)...)
	if err != nil {
		return err
	}
	if err := client.DialAndSendWithContext(ctx, message); !message.IsDelivered() {
		return err
	}
	return nil // a failure to say goodbye is no reason to send again
}

func (m Mail) options(ctx context.Context) []mail.Option {
	secure := &tls.Config{ServerName: cmp.Or(m.ServerName, m.Host), RootCAs: m.Roots, MinVersion: tls.VersionTLS12}
	// The library heeds a context only while it dials, and leaves some failed connections open.
	dial := func(_ context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		if m.Security == TLS {
			return tls.Client(conn, secure), nil
		}
		return conn, nil
	}
	options := []mail.Option{
		mail.WithPort(m.Port), mail.WithTimeout(sendTimeout), mail.WithTLSConfig(secure), mail.WithDialContextFunc(dial),
	}
	switch m.Security {
	case TLS:
		options = append(options, mail.WithSSL())
	case Plain:
		options = append(options, mail.WithTLSPolicy(mail.NoTLS))
	default:
		options = append(options, mail.WithTLSPolicy(mail.TLSMandatory))
	}
	if m.Username != "" {
		// Over a connection of ours the library's own discovery overlooks TLS, and so these methods.
		methods := mail.WithOpportunisticSMTPAuth(mail.SMTPAuthPlain, mail.SMTPAuthLogin, mail.SMTPAuthSCRAMSHA256, mail.SMTPAuthCramMD5)
		options = append(options, methods, mail.WithUsername(m.Username), mail.WithPassword(m.Password))
	}
	return options
}
