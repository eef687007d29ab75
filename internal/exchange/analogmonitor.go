package exchange

import (
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
)

// analogMonitor is the state of a hands-free telephone that is connected on hook.
type analogMonitor struct {
	microphone media.Sink // nil while it is not
	speaker    bool
	lampMissed bool // its data would have come out of the speaker
}

func (m *analogMonitor) on() bool { return m.microphone != nil }

// setMonitor runs with the port's lock held and an office plugged in.
func (p *AnalogPort) setMonitor(service policy.Service) {
	m := &p.monitor
	changed := service.Monitor != m.on()
	m.speaker = service.Monitor && !service.Deaf
	if !changed {
		return
	}
	if p.jack != nil {
		p.jack.wire.Monitor(service.Monitor, p.now()-p.jack.start)
	}
	if service.Monitor {
		m.microphone = media.Amplify(p.party, p.config.HandsFreeGain)
		return
	}
	if m.lampMissed {
		p.office.SetLamp(p.lamp)
	}
	*m = analogMonitor{}
}
