package config

import (
	"fmt"
	"slices"
)

const shortToken = 16 // characters

// warn notes a setting that is legal but probably not what was meant.
func (r *reader) warn(path, format string, args ...any) {
	if len(r.doubts) <= maxProblems {
		r.doubts = append(r.doubts, problem{r.lineOf(path), path, fmt.Sprintf(format, args...)})
	}
}

// warnings looks over settings that hold no mistake.
func (r *reader) warnings(c *Config) []string {
	if token := c.HTTP.Token; token != "" && len(token) < shortToken && !c.HTTP.Listen.Addr().IsLoopback() {
		r.warn("http.token", "is easy to guess, and http.listen is open to other hosts: use %d characters or more, or remove it to have one generated", shortToken)
	}
	if r.only == nil {
		r.warnOfStrayVariables()
		for i := range c.Lines {
			c.Lines[i].review(r, index("lines", i))
			c.Lines[i].reviewDialling(r, index("lines", i), c.Region)
		}
	}
	return r.describe(r.doubts, "warnings")
}

func (l *Line) review(r *reader, path string) {
	if !slices.ContainsFunc(l.Ports, func(p Port) bool { return p.Callbacks }) {
		r.warn(path+".ports", "no phone on this line takes callbacks, so the centre could reach nobody")
	}
	if l.Password != "" && !l.Register {
		r.warn(path+".password", "with \"register: false\" it only answers challenges to calls: the server must know this adapter's address")
	}
	if l.SRTP != SRTPOff && l.Transport != TransportTLS {
		r.warn(path+".srtp", "its keys cross the network in the clear over %s: add \"transport: tls\"", l.Transport)
	}
	l.reviewRemote(r, path)
	for i, port := range l.Ports {
		port.review(r, index(path+".ports", i))
	}
}

func (p Port) review(r *reader, path string) {
	if !p.CallerID && (p.CallerIDStandard != "" || p.CallerIDFormat == FormatSDMF || p.SendCalled) {
		r.warn(path+".caller_id", "is off, so the port's other caller-ID settings do nothing: add \"caller_id: true\"")
	}
	if p.Role != RoleDedicated {
		return
	}
	if p.CallerID {
		r.warn(path+".caller_id", "a dedicated phone seldom reads caller ID: remove this unless it has a display")
	}
	if !p.Callbacks {
		r.warn(path+".callbacks", "a dedicated phone is there to take the callback, but this one never will")
	}
}
