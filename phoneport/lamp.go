package phoneport

import "github.com/ata/ata/fsk"

// idleToLamp lets a telephone settle on its hook before the lamp's message.
const idleToLamp = 1000 * ms

// lamp is a change of the message-waiting lamp that has yet to be delivered.
type lamp struct {
	wanted  fsk.Lamp
	sending bool
}

// SetLamp lights or puts out the message-waiting lamp, once the line has been
// idle for a second. A call or a lifted handset defers the message or cuts it
// off, and it is sent whole afterwards. Only Bellcore, ETSI and BT have a lamp.
func (o *Office) SetLamp(on bool) {
	if o.standard != fsk.Bellcore && o.standard != fsk.ETSI && o.standard != fsk.BT {
		return
	}
	o.lamp.wanted = fsk.LampOff
	if on {
		o.lamp.wanted = fsk.LampOn
	}
	if o.state == idle || o.lamp.sending {
		o.StopRing()
	}
}

func (o *Office) enterIdle() {
	o.enter(idle)
	if o.lamp.wanted != "" {
		o.enterFor(idle, idleToLamp)
	}
}

func (o *Office) beginLamp() {
	// With no ring to wake it, an ETSI telephone needs DT-AS as a BT one does.
	o.data = onHookData(fsk.Message{Standard: o.standard, Lamp: o.lamp.wanted}, o.standard != fsk.Bellcore)
	if o.data == nil {
		o.lamp = lamp{}
		return
	}
	o.lamp.sending = true
	o.setPolarity(o.standard == fsk.BT)
	o.enterFor(preparing, reversalToData)
}
