package exchange

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
)

// announceWaiting sends call-waiting caller ID. That cuts speech for a moment,
// so it is never done to an emergency call or a callback.
func (p *AnalogPort) announceWaiting(before, now policy.Service) {
	if p.urgent || now.Call != before.Call || now.Waiting != before.Waiting {
		p.office.StopAnnouncing()
	}
	g := p.line.legs[now.Waiting]
	if g != nil && now.Waiting != before.Waiting && now.Call != 0 && p.standard != "" && !p.urgent {
		p.office.Announce(p.line.callerID(g, p.config))
	}
}

// cadence prefers the call's ring to the port's, and that to the region's.
func (p *AnalogPort) cadence(call policy.CallID) ringcadence.Cadence {
	if g := p.line.legs[call]; g != nil && g.cadence != nil {
		return *g.cadence
	}
	if p.config.Ring != nil {
		return *p.config.Ring
	}
	return p.region.Ring()
}

// setLamp shows whether messages are waiting, as soon as the line is idle.
func (p *AnalogPort) setLamp(on bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if on == p.lamp {
		return
	}
	p.lamp, p.lampSet = on, true
	if p.advance() {
		p.office.SetLamp(on)
		p.flush()
	}
}

// announcement returns the caller ID that goes before a ring, if any does.
func (p *AnalogPort) announcement(service policy.Service) *fsk.Message {
	g := p.line.legs[service.Ring]
	if g == nil || !service.CallerID {
		return nil
	}
	id := p.line.callerID(g, p.config)
	return &id
}
