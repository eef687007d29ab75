package sip

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// handshakeError is a failure to set up TLS on a connection that was made.
type handshakeError struct{ cause error }

func (e *handshakeError) Error() string { return "TLS handshake: " + e.cause.Error() }
func (e *handshakeError) Unwrap() error { return e.cause }

func timedOut(err error) bool {
	var network net.Error
	return errors.Is(err, sipgo.ErrTransactionTimeout) || errors.As(err, &network) && network.Timeout()
}

// explainFailure says why a request got no response, and what to do about it.
func explainFailure(to peer, err error) string {
	var handshake *handshakeError
	var address *net.AddrError
	switch {
	case errors.As(err, &handshake):
		return explainHandshake(to, handshake.cause)
	case timedOut(err):
		return fmt.Sprintf("no answer from %s over %s: check the address, the port and any firewall", to, to.transport)
	case strings.Contains(err.Error(), "refused"): // the error number differs between systems
		return fmt.Sprintf("%s refused the connection: check that the server is running and takes %s on that port", to, to.transport)
	case errors.Is(err, io.EOF):
		return fmt.Sprintf("%s closed the connection without an answer: check that it takes %s on that port", to, to.transport)
	case errors.As(err, &address):
		return fmt.Sprintf("cannot send to %s from the listening address: listen on [::] to use both IPv4 and IPv6", to)
	}
	return fmt.Sprintf("cannot send to %s: %v", to, rootCause(err))
}

func explainHandshake(to peer, err error) string {
	var (
		authority x509.UnknownAuthorityError
		name      x509.HostnameError
		invalid   x509.CertificateInvalidError
		rejected  *tls.CertificateVerificationError
	)
	switch {
	case errors.As(err, &authority):
		return fmt.Sprintf("the certificate of %s is from an unknown authority: set the line's CA file", to)
	case errors.As(err, &name):
		return fmt.Sprintf("the certificate of %s is not for %s: set the line's TLS server name", to, name.Host)
	case errors.As(err, &invalid) && invalid.Reason == x509.Expired:
		return fmt.Sprintf("the certificate of %s has expired or is not valid yet: check this clock, or renew it", to)
	case errors.As(err, &rejected):
		return fmt.Sprintf("the certificate of %s was refused: %s", to, printable(rejected.Err.Error()))
	}
	return fmt.Sprintf("TLS with %s failed (%v): check that it takes TLS on that port", to, rootCause(err))
}

// rootCause drops the wrapping, whose local port would make each failure look new.
func rootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

func explainLookup(host string, err error) error {
	if nameMissing(err) {
		return fmt.Errorf("DNS has no address for %s: check the spelling", host)
	}
	return fmt.Errorf("DNS did not answer for %s: check the network and the name server", host)
}

func nameMissing(err error) bool {
	var dns *net.DNSError
	var family *net.AddrError
	return errors.As(err, &dns) && dns.IsNotFound || errors.As(err, &family)
}

// explainRefusal says what a final response to REGISTER means.
func explainRefusal(res *sipgo.Response, creds credentials) string {
	status := responseError(res)
	switch {
	case refusesLogin(res) && creds.password == "":
		return fmt.Sprintf("the server wants a login (%v): set the line's password", status)
	case refusesLogin(res):
		return fmt.Sprintf("the server refused the login (%v): check the username and password", status)
	case status.Code == sipgo.StatusNotFound:
		return fmt.Sprintf("the server does not know this user (%v): check the username and the domain", status)
	case status.Code == sipgo.StatusMethodNotAllowed || status.Code == sipgo.StatusNotImplemented:
		return fmt.Sprintf("the server takes no registrations (%v): make the line a trunk", status)
	case status.Code >= 500 && status.Code < 600:
		return fmt.Sprintf("the server is out of service (%v): see its log", status)
	}
	return fmt.Sprintf("the server refused the registration (%v): see its log", status)
}

func refusesLogin(res *sipgo.Response) bool {
	code := res.StatusCode
	return code == sipgo.StatusUnauthorized || code == sipgo.StatusProxyAuthRequired || code == sipgo.StatusForbidden
}
