package policy

import "time"

const (
	// The phone of a call that was cut off has this long to come back.
	returnTime = 10 * time.Second
	// A phone states its hook as it attaches. One that is lifted later than this
	// was on hook, and its person has a mind of their own.
	stillOffHookTime = 2 * time.Second
)

// cutOff is a person's emergency call that was lost with the process that had it.
type cutOff struct {
	CutOff
	until time.Time
}

func (e CutOff) apply(l *Line) error {
	// With the window closed, it is too long ago to call anyone unasked.
	if p := l.phone(e.Phone); p != nil && p.state == unplugged && l.window.open() && l.config.Numbering.isEmergency(e.Number) {
		l.cutOff = cutOff{e, l.now.Add(returnTime)}
	}
	return nil
}

func (l *Line) cutOffPlugged(p *phone) {
	if limit := l.now.Add(stillOffHookTime); p.Name == l.cutOff.Phone && limit.Before(l.cutOff.until) {
		l.cutOff.until = limit
	}
}

// takeCutOff returns the number to call again for a phone that is found off hook.
func (l *Line) takeCutOff(p *phone) (number string) {
	if p.Name == l.cutOff.Phone {
		number, l.cutOff = l.cutOff.Number, cutOff{}
	}
	return number
}
