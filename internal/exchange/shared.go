package exchange

import "encoding/json"

// The buckets of the store that belong with a line, wherever it is served.
const (
	WindowBucket     = windowBucket
	PreferenceBucket = preferenceBucket
	BindingBucket    = bindingBucket
)

// LaterWindow chooses between two records of [WindowBucket].
func LaterWindow(ours, theirs []byte) []byte {
	var a, b storedWindow
	if json.Unmarshal(theirs, &b) == nil && (json.Unmarshal(ours, &a) != nil || b.Until.After(a.Until)) {
		return theirs
	}
	return ours
}

// Refresh reads a line's stored window, loans and preferences again, which another
// node has changed. It never shortens a window, and does not wait.
func (x *Exchange) Refresh(line string) {
	if l, ok := x.Line(line); ok {
		l.mailbox.post(func() {
			l.restoreWindow()
			l.restoreLoans()
			l.restorePreferences()
		})
	}
}

// Reregister has a line register again, because another node that served it may
// have displaced its binding. It does not wait.
func (x *Exchange) Reregister(line string) {
	if l, ok := x.Line(line); ok {
		l.lent.Load().Reregister()
	}
}
