package adapter

import "github.com/ata/ata/sip"

// SetTrace lets a test watch the wire.
func (a *Adapter) SetTrace(f func(sip.Trace)) { a.agent.SetTrace(f) }
