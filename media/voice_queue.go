package media

const (
	// queueFrames bounds the delay that mixing adds to a voice.
	queueFrames = 8
	// A backlog above spareFrames throughout reviewTicks is delay that no
	// jitter needs.
	spareFrames = 1
	reviewTicks = 50
)

// voiceQueue carries a voice from its own timing to the clock's. It starts with
// no delay. A late frame leaves a gap once, and the backlog that follows rides
// out the same jitter from then on.
type voiceQueue struct {
	frames       [queueFrames]Frame
	head, length int
	surplusTicks int
}

func (q *voiceQueue) push(f *Frame) {
	if q.length == queueFrames {
		q.dropOldest()
	}
	q.frames[(q.head+q.length)%queueFrames] = *f
	q.length++
}

// pop writes the oldest frame to dst, or silence if there is none.
func (q *voiceQueue) pop(dst *Frame) {
	if q.length == 0 {
		*dst = Frame{}
		return
	}
	*dst = q.frames[q.head]
	q.dropOldest()
	if q.length <= spareFrames {
		q.surplusTicks = 0
	} else if q.surplusTicks++; q.surplusTicks == reviewTicks {
		q.dropOldest()
		q.surplusTicks = 0
	}
}

func (q *voiceQueue) dropOldest() {
	q.head = (q.head + 1) % queueFrames
	q.length--
}

func (q *voiceQueue) reset() { q.length, q.surplusTicks = 0, 0 }
