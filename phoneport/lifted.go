package phoneport

import "github.com/ata/ata/media"

const (
	longestPulse = 200 * ms
	digitGap     = 250 * ms
	// stallAllowance is how late the rest of a pulse train may arrive from a
	// telephone that times its edges. Without it, a stall would lower the digit.
	stallAllowance = 500 * ms
	mostPulses     = 10
)

// Hear takes 20 ms from the microphone and listens for DTMF. It reports
// whether the frame is a person's speech, to be passed on.
func (o *Office) Hear(f *media.Frame) bool {
	if o.state != talking {
		return false
	}
	o.dtmf.Detect(f[:], o.press)
	return true
}

// Reverse sets the polarity of a lifted line, which tells an automatic dialler
// that its call was answered or has ended. Hanging up restores it.
func (o *Office) Reverse(reversed bool) {
	if o.Lifted() {
		o.setPolarity(reversed)
	}
}

// Supervise says whether the line is held through a flash, as it is at first.
// If not, any break longer than a dial pulse is HungUp at once, and the return
// is a new Lifted. The setting lasts until it is changed.
func (o *Office) Supervise(held bool) {
	o.flashless = !held
	if o.state == breaking {
		o.awaitHangUp()
	}
}

func (o *Office) press(key byte) { o.events = append(o.events, Event{Pressed, key}) }

func (o *Office) connect() {
	o.rest()
	o.burst, o.queued = nil, false
	o.dtmf = media.DTMFDetector{}
	o.enter(talking)
}

func (o *Office) lift() {
	o.connect()
	o.report(Lifted)
}

func (o *Office) hangUp() {
	o.rest()
	o.pulses = 0
	o.enter(idle)
	o.report(HungUp)
}

func (o *Office) whileIdle(in input) {
	if in == loopClosed {
		o.lift()
	}
}

func (o *Office) whileTalking(in input) {
	if in == timeUp || o.loop.before >= digitGap {
		o.endDigit()
	}
	if in == loopOpened {
		o.awaitHangUp()
	}
}

func (o *Office) whileBreaking(in input) {
	switch length := o.loop.before; {
	case in == timeUp:
		o.hangUp()
	case length > o.longestBreak(): // both edges came late, but with their times
		o.hangUp()
		o.lift()
	case length > longestPulse:
		o.pulses = 0
		o.enter(talking)
		o.report(Flashed)
	default:
		if length >= debounce {
			o.pulses++
		}
		o.state, o.deadline = talking, o.loop.last.at+digitGap+o.allowance()
	}
}

func (o *Office) awaitHangUp() {
	// The wait outlasts the debounce of an edge that ends the longest break.
	o.state, o.deadline = breaking, o.loop.last.at+o.longestBreak()+debounce+o.allowance()
}

func (o *Office) longestBreak() int64 {
	if o.flashless {
		return longestPulse
	}
	return o.region.LongestFlash()
}

func (o *Office) allowance() int64 {
	if o.pulses > 0 && o.loop.last.phoneAt >= 0 {
		return stallAllowance
	}
	return 0
}

func (o *Office) endDigit() {
	if o.pulses > 0 && o.pulses <= mostPulses {
		o.press('0' + byte(o.pulses%10))
	}
	o.pulses = 0
}
