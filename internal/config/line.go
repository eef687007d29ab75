package config

import (
	"net/netip"
	"strings"
	"time"
)

// Line is one telephone number and the phones that share it.
type Line struct {
	Name         string         `key:"name" required:"true" format:"name" doc:"What commands, routes and logs call the line."`
	Number       Number         `key:"number" required:"true" doc:"The line's telephone number."`
	Server       string         `key:"server" required:"true" format:"server" doc:"The PBX or carrier, as host, host:port or a sip: or sips: URI."`
	Username     string         `key:"username" doc:"The account on the server; the number if unset."`
	Password     Secret         `key:"password" doc:"The account's password."`
	Register     bool           `key:"register" default:"true" doc:"Register with the server; false makes the line a trunk."`
	AuthUser     string         `key:"auth_user" doc:"The name that goes with the password, if not the username."`
	Domain       string         `key:"domain" format:"host" doc:"The account's SIP domain, if not the server."`
	Transport    Transport      `key:"transport" doc:"If unset, the one that the server's URI names, or else udp."`
	Proxy        string         `key:"proxy" format:"server" doc:"An outbound proxy, through which every request goes."`
	Backup       string         `key:"backup" format:"server" doc:"A second server, for when the first fails."`
	TLS          ClientTLS      `key:"tls" doc:"How the server's certificate is checked."`
	Expires      time.Duration  `key:"expires" default:"5m" range:"10s..24h" doc:"The length of registration to ask for."`
	KeepAlive    time.Duration  `key:"keepalive" default:"25s" range:"0s..1h" doc:"The time between keep-alives, which for a trunk are OPTIONS; 0s sends none."`
	Profile      Profile        `key:"profile" default:"standard" doc:"Defaults for codecs, dtmf and session_timer."`
	Codecs       []Codec        `key:"codecs" range:"1..2" doc:"pcmu, pcma or both, the preferred one first; the profile's if unset."`
	DTMF         DTMF           `key:"dtmf" doc:"How digits are sent; the profile's if unset."`
	SessionTimer *time.Duration `key:"session_timer" range:"0s..24h" doc:"The session timer to ask for, 90s or more, or 0s to ask for none; the profile's if unset."`
	SRTP         SRTP           `key:"srtp" default:"off" doc:"Encrypt the audio to the server."`
	Trust        []netip.Prefix `key:"trust" range:"0..1000" doc:"More networks that may call this line."`
	Channels     int            `key:"channels" default:"2" range:"1..10000" doc:"Calls at once on this line."`
	Ports        []Port         `key:"ports" range:"0..1000" doc:"The line's telephones."`
	Emergency    Emergency      `key:"emergency" doc:"Emergency calls and their callbacks."`
}

// Port is a socket for one telephone.
type Port struct {
	Name      string   `key:"name" required:"true" format:"name" doc:"The port's name, unique in the file."`
	Type      PortType `key:"type" default:"analog" doc:"How the telephone is attached."`
	Role      Role     `key:"role" default:"general" doc:"A dedicated phone serves emergencies only."`
	CallerID  bool     `key:"caller_id" default:"false" doc:"The telephone reads caller ID."`
	Callbacks bool     `key:"callbacks" default:"true" doc:"If false, a callback neither rings nor joins this phone."`
	Password  Secret   `key:"password" doc:"sip: the phone's password, required. analog: a bearer token that opens this port and nothing else."`

	AutoAnswer   bool `key:"auto_answer" default:"false" doc:"sip: ask the phone to answer a callback by itself."`
	LineSequence bool `key:"line_sequence" default:"false" doc:"sip: play the ring and caller-ID sequence in the audio of ordinary calls."`
	SRTP         SRTP `key:"srtp" default:"off" doc:"sip: encrypt the audio to the phone."`
	DTMF         DTMF `key:"dtmf" default:"auto" doc:"sip: how digits are sent to the phone."`
}

// PortType is the way a telephone is attached.
type PortType string

// The port types.
const (
	PortAnalog PortType = "analog"
	PortSIP    PortType = "sip"
)

// Choices lists the port types.
func (PortType) Choices() []string { return choices(PortAnalog, PortSIP) }

// Role is what a telephone is for.
type Role string

// The roles.
const (
	RoleGeneral   Role = "general"
	RoleDedicated Role = "dedicated"
)

// Choices lists the roles.
func (Role) Choices() []string { return choices(RoleGeneral, RoleDedicated) }

func (l *Line) finish(r *reader, path string, region Region) {
	if l.Username == "" {
		l.Username = string(l.Number)
	}
	if l.KeepAlive > 0 && l.KeepAlive < time.Second {
		r.fail(path+".keepalive", "must be 1s or more, or 0s to send none")
	}
	l.finishServers(r, path)
	l.applyProfile(r, path)
	for i, port := range l.Ports {
		port.check(r, index(path+".ports", i))
	}
	l.Emergency.finish(r, path+".emergency", region)
}

// check refuses settings that the port's type would ignore.
func (p Port) check(r *reader, path string) {
	only := func(portType PortType, key string, set bool) {
		if set && p.Type != portType && p.Type != "" {
			r.fail(join(path, key), "is for ports with \"type: %s\"", portType)
		}
	}
	only(PortSIP, "auto_answer", p.AutoAnswer)
	only(PortSIP, "line_sequence", p.LineSequence)
	only(PortSIP, "srtp", p.SRTP == SRTPOptional || p.SRTP == SRTPRequired)
	only(PortSIP, "dtmf", p.DTMF == DTMFInBand || p.DTMF == DTMFInfo)
	if p.Type == PortSIP && p.Password == "" && !r.failed(path+".password") {
		r.fail(path+".password", "is required for a SIP phone: without one, anybody could place its calls")
	}
}

// checkUnique refuses names that a route, and accounts that a call, could not tell apart.
func checkUnique(r *reader, lines []Line) {
	type claim struct{ what, value string }
	owners := make(map[claim]string)
	take := func(what, value, path string) {
		c := claim{what, strings.ToLower(value)}
		if owner, taken := owners[c]; taken {
			r.fail(path, "the same %s is already used on line %d", what, r.lineOf(owner))
		} else if value != "" {
			owners[c] = path
		}
	}
	for i, line := range lines {
		path := index("lines", i)
		take("line name", line.Name, path+".name")
		if line.Server != "" && line.Number != "" {
			take("number and account", line.Server+" "+string(line.Number)+" "+line.Username, path+".number")
		}
		for j, port := range line.Ports {
			take("port name", port.Name, index(path+".ports", j)+".name")
		}
	}
}
