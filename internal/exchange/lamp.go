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
		if analog, ok := p.(*AnalogPort); ok {
			analog.setLamp(len(l.messagesFrom) > 0)
		}
	}
}
