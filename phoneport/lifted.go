package phoneport

import "github.com/ata/ata/media"

const (
	longestPulse = 200 * ms
	// plainFlash is longer than any dial's pulse, which is at most 78 ms.
	plainFlash = 95 * ms
	digitGap   = 250 * ms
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
	o.dtmf.Detect(f[:], o.heardKey)
	return !o.Muted()
}

func (o *Office) heardKey(key byte) {
	if !o.takeReply(key) {
		o.endDigit() // a flash that was still in doubt came first
		o.press(key)
	}
}

// ExpectDigits says whether the telephone is dialling, as it is at first, or is
// in a call. Where a flash is as short as a dial pulse, that decides whether a
// lone break is the digit 1 or a flash.
func (o *Office) ExpectDigits(expected bool) { o.inCall = !expected }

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
	o.withdraw()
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
	o.enterIdle()
	o.report(HungUp)
}

func (o *Office) whileIdle(in input) {
	switch in {
	case loopClosed:
		o.lift()
	case timeUp:
		o.beginLamp()
	}
}

func (o *Office) whileTalking(in input) {
	if in == timeUp || o.loop.before >= digitGap {
		o.endDigit()
	}
	if in == loopOpened {
		o.StopAnnouncing()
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
	case length > longestPulse || o.isPlainFlash(length):
		o.pulses = 0
		o.enter(talking)
		o.report(Flashed)
	default:
		if length >= debounce {
			o.pulses, o.pulse = o.pulses+1, length
		}
		o.state, o.deadline = talking, o.loop.last.at+digitGap+o.allowance()
	}
}

// isPlainFlash trusts only the telephone's own clock, since the network could
// stretch the first digit of 112 into a flash.
func (o *Office) isPlainFlash(length int64) bool {
	return o.pulses == 0 && o.loop.timed && length >= plainFlash && o.mayBeFlash(length)
}

func (o *Office) mayBeFlash(length int64) bool {
	shortest := o.region.ShortestFlash()
	return !o.flashless && shortest < longestPulse && length >= shortest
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
	switch {
	case o.pulses == 1 && o.inCall && o.mayBeFlash(o.pulse):
		o.report(Flashed)
	case o.pulses > 0 && o.pulses <= mostPulses:
		o.press('0' + byte(o.pulses%10))
	}
	o.pulses = 0
}
