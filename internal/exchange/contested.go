package exchange

// deserted reports whether another node may have the line, and its phones, as
// none is attached here. To answer a call then would take it from them.
func (l *Line) deserted() bool {
	if contested := l.exchange.options.Contested; contested == nil || !contested(l.Name()) {
		return false
	}
	for _, p := range l.ports {
		if p.status().Attached {
			return false
		}
	}
	return true
}
