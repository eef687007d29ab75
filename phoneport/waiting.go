package phoneport

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// The exchange's timing of call-waiting caller ID.
const (
	longestSAS = 600 * ms
	sasToCAS   = 40 * ms
	// replyTimeout is the standard's 160 ms and an allowance for the network.
	replyTimeout = 400 * ms
	// replyToData is the rest of the reply's 60 ms, and 100 ms of quiet.
	replyToData    = 130 * ms
	nttAlertToData = 300 * ms
)

// notice is caller ID on its way to a telephone that is in a call.
type notice struct {
	playing media.Source // nil when there is no notice
	held    media.Source // the data, until the telephone asks for it
}

// Announce tells a telephone that is in a call who else is calling. Speech is
// cut both ways meanwhile, for 2 s at most with an ordinary name and number:
// see [Office.Muted]. DTMF caller ID has no such form, and sends nothing.
func (o *Office) Announce(id fsk.Message) {
	if o.state != talking || id.Standard == fsk.DTMF {
		return
	}
	id.Waiting = true
	id = id.Fit()
	data, err := Sound(id)
	if err != nil {
		return
	}
	o.announced = id
	if id.Standard != fsk.NTT {
		o.notice = notice{
			playing: &sequence{o.sas(), quiet(sasToCAS), alertTone(casLength), quiet(replyTimeout)},
			held:    data,
		}
	} else if alert, err := media.DTMF("CD"); err == nil {
		o.notice = notice{playing: &sequence{o.sas(), quiet(sasToCAS), alert, quiet(nttAlertToData), data, quiet(tail)}}
	}
}

// StopAnnouncing restores speech at once. So does any break of the loop.
func (o *Office) StopAnnouncing() { o.notice = notice{} }

// Muted reports whether the far end must be kept from the earpiece, because
// Frame has the line.
func (o *Office) Muted() bool { return o.notice.playing != nil }

// sas is for the person: the opening of the region's call-waiting tone.
func (o *Office) sas() media.Source {
	tone := excerpt(o.region.Tone(ringcadence.CallWaiting), longestSAS)
	for len(tone) > 0 && tone[len(tone)-1] == 0 {
		tone = tone[:len(tone)-1]
	}
	return tone.Repeat(1, 0)
}

// takeReply reports whether a key was the telephone's own doing. No keypad has
// A to D, and a telephone's earpiece may leak NTT's alert into its microphone.
func (o *Office) takeReply(key byte) bool {
	if !o.Muted() || key < 'A' || key > 'D' {
		return false
	}
	if o.notice.held != nil && (key == 'A' || key == 'D') {
		o.notice = notice{playing: &sequence{quiet(replyToData), o.notice.held, quiet(tail)}}
	}
	return true
}
