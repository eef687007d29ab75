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
	DialPlan     DialPlan       `key:"dial_plan" doc:"A digit map, in quotes, that says when a number is complete; without one, # or a pause sends it."`
	LocalCodes   bool           `key:"local_codes" default:"false" doc:"Act on the codes for forwarding, do-not-disturb and withholding, instead of sending them to the server."`
	Forward      Forward        `key:"forward" doc:"Forwarding of ordinary calls, which is off in the callback window."`
	Rings        []RingRule     `key:"rings" range:"0..100" doc:"Distinctive rings: the first rule that fits a call."`
	Pool         string         `key:"pool" format:"name" doc:"Lines that name one pool share their channels: state channels, reserved and preempt on one of them, or alike on several."`
	Remote       *Remote        `key:"remote" doc:"Listening and control by callers who know a PIN."`
	Voicemail    *Voicemail     `key:"voicemail" doc:"An answering machine for the calls that nobody takes."`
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

	Extension    Number        `key:"extension" doc:"The number by which the line's other phones call this one."`
	CallWaiting  bool          `key:"call_waiting" default:"true" doc:"Tell the phone of an ordinary call while it is in another."`
	DoNotDisturb bool          `key:"do_not_disturb" default:"false" doc:"Keep ordinary calls away, except in the callback window."`
	Withhold     bool          `key:"withhold" default:"false" doc:"Hide the line's number in this phone's ordinary calls."`
	Hotline      Number        `key:"hotline" doc:"The number that lifting the handset dials."`
	HotlineDelay time.Duration `key:"hotline_delay" default:"0s" range:"0s..14s" doc:"How long the hotline waits for another number to be dialled."`

	HandsFree     bool `key:"hands_free" default:"false" doc:"The microphone may be opened on hook, after a silent report or for a caller with the PIN."`
	HandsFreeGain int  `key:"hands_free_gain" default:"12" range:"0..30" doc:"Decibels by which that microphone is raised."`

	CallerIDStandard Standard       `key:"caller_id_standard" doc:"analog: how caller ID is sent; the region's way if unset."`
	CallerIDFormat   CallerIDFormat `key:"caller_id_format" default:"mdmf" doc:"analog: bellcore's frame; sdmf, for older telephones, has no name."`
	SendCalled       bool           `key:"send_called" default:"false" doc:"analog: add the called number to caller ID, where the standard has room."`
	Ring             Ring           `key:"ring" doc:"analog: a ring's name, or milliseconds on and off such as 400/200/400/2000; the region's if unset."`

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
	l.Emergency.finish(r, path+".emergency", region)
	for i, port := range l.Ports {
		port.check(r, index(path+".ports", i))
		port.checkFeatures(r, index(path+".ports", i), l, region)
	}
	l.checkDialling(r, path, region)
	l.checkRemote(r, path)
	if l.Voicemail != nil {
		l.Voicemail.finish(r, path+".voicemail", region)
	}
}

// check refuses settings that the port's type would ignore.
func (p Port) check(r *reader, path string) {
	only := func(portType PortType, key string, set bool) {
		if set && p.Type != portType && p.Type != "" {
			r.fail(join(path, key), "is for ports with \"type: %s\"", portType)
		}
	}
	only(PortAnalog, "caller_id_standard", p.CallerIDStandard != "")
	only(PortAnalog, "caller_id_format", p.CallerIDFormat == FormatSDMF)
	only(PortAnalog, "send_called", p.SendCalled)
	only(PortAnalog, "ring", p.Ring != "")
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
