package config

import (
	"cmp"
	"net"
	"net/mail"
	"strconv"
	"strings"

	"github.com/ata/ata/internal/notify"
)

// Mail is the server that reports are mailed through.
type Mail struct {
	Server   string       `key:"server" required:"true" format:"host" doc:"The SMTP server, as host or host:port; the port is 587, 465 or 25, by security."`
	Security MailSecurity `key:"security" doc:"How the connection is protected; if unset, tls on port 465 and starttls on others."`
	From     string       `key:"from" required:"true" doc:"The sender's address."`
	Username string       `key:"username" doc:"The account, if the server asks for one."`
	Password Secret       `key:"password" doc:"The account's password."`
	TLS      ClientTLS    `key:"tls" doc:"How the server's certificate is checked."`
}

// MailSecurity is how the connection to the mail server is protected.
type MailSecurity notify.Security

// Choices lists the protections.
func (MailSecurity) Choices() []string { return choices(notify.StartTLS, notify.TLS, notify.Plain) }

// Sender returns what mails notices to the given addresses.
func (m *Mail) Sender(to ...string) notify.Mail {
	host, portText, err := net.SplitHostPort(m.Server)
	if err != nil {
		host = strings.Trim(m.Server, "[]")
	}
	port, _ := strconv.Atoi(portText)
	security := notify.Security(m.Security)
	if port == 465 {
		security = cmp.Or(security, notify.TLS)
	}
	security = cmp.Or(security, notify.StartTLS)
	usual := map[notify.Security]int{notify.StartTLS: 587, notify.TLS: 465, notify.Plain: 25}
	return notify.Mail{
		Host: host, Port: cmp.Or(port, usual[security]), Security: security, Roots: m.TLS.Roots, ServerName: m.TLS.ServerName,
		Username: m.Username, Password: string(m.Password), From: m.From, To: to,
	}
}

func (m *Mail) finish(r *reader) {
	if m == nil {
		return
	}
	r.checkMailAddress("mail.from", m.From)
	plain := notify.Security(m.Security) == notify.Plain
	switch {
	case (m.Username == "") != (m.Password == ""):
		r.fail("mail", "username and password go together: give both or neither")
	case plain && m.Password != "":
		r.fail("mail.password", "is never sent without TLS: set security to starttls or tls")
	case plain && m.TLS != (ClientTLS{}):
		r.fail("mail.tls", "has no effect with \"security: none\"")
	}
	m.TLS.finish(r, "mail.tls")
}

func (r *reader) checkMailAddress(path, address string) {
	if _, err := mail.ParseAddress(address); err != nil && !r.failed(path) {
		r.fail(path, "%q is not a mail address, such as name@example.net", address)
	}
}
