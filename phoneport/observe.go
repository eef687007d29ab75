package phoneport

import "github.com/ata/ata/fsk"

// Alerting reports whether the office is sending CAR. It is for instruments: a
// telephone must judge by the cadence.
func (o *Office) Alerting() bool { return o.state == alerting }

// Sending returns the message that [Office.Frame] is playing, with whatever
// alert tones go before it.
func (o *Office) Sending() (m fsk.Message, ok bool) {
	switch {
	case o.state == playing && o.lamp.sending:
		return fsk.Message{Standard: o.standard, Lamp: o.lamp.wanted}, true
	case o.state == sending || o.state == playing:
		return o.id, true
	case o.Muted():
		return o.announced, true
	}
	return m, false
}

// Line shows an instrument the converter's inner line after a step: its office,
// which is only to be read, that step's signals, and the terminal's hook.
func (c *Converter) Line() (office *Office, signals []Signal, offHook bool) {
	return c.office, c.signals, c.offHook
}
