package policy

import (
	"slices"
	"strings"
)

// The codes of [Config.LocalCodes], as North American exchanges and most
// hardware adapters have them.
const (
	forwardCode   = "*72" // and a number
	noForwardCode = "*73"
	quietCode     = "*78"
	noQuietCode   = "*79"
)

// Preferences are what people have set from their phones. They add to the
// line's [Config], and count only while it has LocalCodes.
type Preferences struct {
	ForwardTo string
	// DoNotDisturb lists phones by name.
	DoNotDisturb []string
}

func (e RestorePreferences) apply(l *Line) error {
	l.preferences = e.Preferences
	return nil
}

func (l *Line) isLocalCode(number string) bool {
	return l.config.LocalCodes &&
		(strings.HasPrefix(number, forwardCode) || slices.Contains([]string{noForwardCode, quietCode, noQuietCode}, number))
}

// obeyCode acts on a local code, unless it makes no sense.
func (l *Line) obeyCode(p *phone, code string) bool {
	next := l.preferences
	switch code {
	case noForwardCode:
		next.ForwardTo = ""
	case quietCode, noQuietCode:
		next.DoNotDisturb = slices.DeleteFunc(slices.Clone(next.DoNotDisturb), func(name string) bool { return name == p.Name })
		if code == quietCode {
			next.DoNotDisturb = append(next.DoNotDisturb, p.Name)
		}
	default:
		to, ok := l.allowed(strings.TrimPrefix(code, forwardCode))
		if !ok {
			return false
		}
		next.ForwardTo = to
	}
	l.preferences = next
	l.do(PreferencesChanged{next})
	return true
}

// takesOrdinaryCalls reports whether a phone may be disturbed by an everyday call.
func (l *Line) takesOrdinaryCalls(p *phone) bool {
	quiet := p.DoNotDisturb || (l.config.LocalCodes && slices.Contains(l.preferences.DoNotDisturb, p.Name))
	return !p.Dedicated && (!quiet || l.window.open())
}

func (l *Line) alwaysForwardTo() string {
	if l.config.LocalCodes && l.preferences.ForwardTo != "" {
		return l.preferences.ForwardTo
	}
	return l.config.Forward.Always
}
