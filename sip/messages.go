package sip

import (
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// onNetworkNotify takes the message summary (RFC 3842) that servers send to a
// line without being asked.
func (a *Agent) onNetworkNotify(in *inbound) {
	const statusBadEvent = 489
	event, _ := splitParams(strings.Join(headerList(in, "Event", "o"), ","))
	waiting, stated := messagesWaiting(in.Body())
	switch acc := a.lines.match(in); {
	case !strings.EqualFold(event, "message-summary"):
		in.reply(statusBadEvent)
	case acc == nil:
		in.reply(sipgo.StatusNotFound)
	case !stated:
		in.reply(sipgo.StatusBadRequest)
	default:
		a.track(in) // a late repeat must not undo a newer summary
		in.reply(sipgo.StatusOK)
		if acc.cfg.OnMessages != nil {
			survive(acc.local.log, func() { acc.cfg.OnMessages(waiting) })
		}
	}
}

func messagesWaiting(summary []byte) (waiting, stated bool) {
	for line := range strings.Lines(strings.ToLower(string(summary))) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == "messages-waiting" {
			value = strings.TrimSpace(value)
			return value == "yes", value == "yes" || value == "no"
		}
	}
	return false, false
}
