package config

import (
	"net/netip"
	"strings"
)

// Line is one telephone number and the phones that share it.
type Line struct {
	Name      string         `key:"name" required:"true" format:"name" doc:"What commands, routes and logs call the line."`
	Number    Number         `key:"number" required:"true" doc:"The line's telephone number."`
	Server    string         `key:"server" required:"true" format:"server" doc:"The PBX or carrier, as host or host:port."`
	Username  string         `key:"username" doc:"The account on the server; the number if unset."`
	Password  Secret         `key:"password" doc:"The account's password."`
	Register  bool           `key:"register" default:"true" doc:"Register with the server; false makes the line a trunk."`
	Trust     []netip.Prefix `key:"trust" range:"0..1000" doc:"More networks that may call this line."`
	Channels  int            `key:"channels" default:"2" range:"1..10000" doc:"Calls at once on this line."`
	Ports     []Port         `key:"ports" range:"0..1000" doc:"The line's telephones."`
	Emergency Emergency      `key:"emergency" doc:"Emergency calls and their callbacks."`
}

// Port is a socket for one telephone.
type Port struct {
	Name      string   `key:"name" required:"true" format:"name" doc:"The port's name, unique in the file."`
	Type      PortType `key:"type" default:"analog" doc:"How the telephone is attached."`
	Role      Role     `key:"role" default:"general" doc:"A dedicated phone serves emergencies only."`
	CallerID  bool     `key:"caller_id" default:"false" doc:"The telephone reads caller ID."`
	Callbacks bool     `key:"callbacks" default:"true" doc:"If false, a callback neither rings nor joins this phone."`
	Password  Secret   `key:"password" doc:"A bearer token that opens this port and nothing else."`
}

// PortType is the way a telephone is attached.
type PortType string

// The port types.
const PortAnalog PortType = "analog"

// Choices lists the port types.
func (PortType) Choices() []string { return choices(PortAnalog) }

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
	l.Emergency.finish(r, path+".emergency", region)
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
