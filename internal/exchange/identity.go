package exchange

import (
	"cmp"
	"strings"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/sip"
)

// callerIDDate is the layout of MMDDhhmm, by which telephones set their clocks.
const callerIDDate = "01021504"

// national rewrites a caller's number as it is dialled in the line's region.
func (l *Line) national(caller sip.Identity) sip.Identity {
	caller.Number = l.config.Dialling.National(caller.Number)
	return caller
}

// callerID is what the telephone on a port is told about a call.
func (l *Line) callerID(g *leg, port PortConfig) fsk.Message {
	called := l.config.Account.Number
	switch {
	case !g.incoming:
		called = port.Extension
	case g.net != nil && isNumber(g.net.Callee()) && g.net.Callee() != l.config.Account.Username:
		called = g.net.Callee() // a trunk may bring several numbers to one line
	}
	return l.describeCaller(g.far, called, port)
}

// describeCaller makes a message that the port's standard can always carry.
func (l *Line) describeCaller(caller sip.Identity, called string, port PortConfig) fsk.Message {
	m := fsk.Message{
		Standard: l.standardOf(port), Short: port.ShortCallerID,
		Absent: fsk.Reason(caller.Absent), Date: time.Now().Format(callerIDDate),
	}
	if caller.Absent == "" {
		m.Number, m.Name = l.national(caller).Number, caller.Name
	}
	if port.SendCalled {
		m.Called = l.config.Dialling.National(called)
	}
	return m.Fit()
}

func (l *Line) standardOf(port PortConfig) fsk.Standard {
	return cmp.Or(port.Standard, fsk.Standard(l.config.Region.CallerID()))
}

func isNumber(user string) bool { return user != "" && strings.Trim(user, "+0123456789") == "" }
