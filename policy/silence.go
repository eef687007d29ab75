package policy

// Trigger says who asked for a report. That decides what it does to silence.
type Trigger uint8

// The triggers.
const (
	// ByAnything may be a person or a sensor. Its silence is as deep as a
	// person's, but like a sensor's never hushes a window that has been loud.
	ByAnything   Trigger = iota
	ByPerson             // a button, or a dialled emergency number
	BySensor             // any sensor but the next
	ByFireSensor         // fire is never kept quiet for somebody's sake
)

// noteTrigger applies a trigger to the window's silence. It must come before
// the window is opened for it.
func (w *window) noteTrigger(by Trigger, silent bool) {
	switch {
	case !w.real():
		w.Silent, w.BySensor = silent, silent && (by == BySensor || by == ByFireSensor)
	case by == ByPerson || (by == ByAnything && w.Silent):
		w.Silent, w.BySensor = silent, false
	case by == ByFireSensor || (w.BySensor && !silent):
		w.Silent, w.BySensor = false, false
	}
}

// hiding reports whether a person has asked that nothing ring or sound.
func (w *window) hiding() bool { return w.Silent && !w.BySensor }

// hushed reports whether a call must make no sound. Lifting still takes it.
func (l *Line) hushed(c *call) bool {
	return l.window.hiding() || (l.window.Silent && !c.kind.Routine())
}

// hushSpeakers turns off what a listener had turned on before a person asked for silence.
func (l *Line) hushSpeakers() {
	for _, p := range l.phones {
		if p.state == monitoring && l.window.hiding() {
			p.deaf = true
		}
	}
}
