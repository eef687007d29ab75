package exchange

import "slices"

// SetLamp says whether some source has messages waiting. The phones' lamps are
// lit while any source has.
func (l *Line) SetLamp(source string, on bool) {
	l.mailbox.post(func() {
		l.messagesFrom = slices.DeleteFunc(l.messagesFrom, func(other string) bool { return other == source })
		if on {
			l.messagesFrom = append(l.messagesFrom, source)
		}
		l.showLamp()
	})
}

func (l *Line) showLamp() {
	for _, p := range l.ports {
		p.setLamp(len(l.messagesFrom) > 0)
	}
}

func (p *sipPort) setLamp(on bool) {
	if on != p.lamp && p.phone != nil {
		p.lamp = on
		p.phone.SetMessagesWaiting(on)
	}
}
