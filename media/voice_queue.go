package media

const (
	// queueFrames bounds the delay that mixing adds to a voice.
	queueFrames = 12
	// A backlog above spareFrames throughout reviewTicks is delay that no
	// jitter needs.
	spareFrames = 1
	reviewTicks = 50
)

// voiceQueue carries a voice from its own timing to the clock's. It starts with
// no delay. A late frame leaves a gap once, and the backlog that follows rides
// out the same jitter from then on. Neither a gap nor the shedding of a backlog
// is allowed to break a DTMF key.
type voiceQueue struct {
	frames       [queueFrames]Frame
	head, length int
	surplusTicks int
	last         Frame // popped
	starved      int   // ticks since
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
		q.bridge(dst)
		return
	}
	*dst = q.frames[q.head]
	q.last, q.starved = *dst, 0
	q.dropOldest()
	if q.length <= spareFrames {
		q.surplusTicks = 0
	} else if q.surplusTicks++; q.surplusTicks >= reviewTicks && !endsInKey(dst) && !endsInKey(&q.frames[q.head]) {
		q.dropOldest()
		q.surplusTicks = 0
	}
}

// bridge keeps a key sounding while its next frame is late.
func (q *voiceQueue) bridge(dst *Frame) {
	if q.starved >= queueFrames || !endsInKey(&q.last) {
		*dst, q.starved = Frame{}, queueFrames
		return
	}
	var c concealer
	c.begin(&q.last)
	for i := range dst {
		dst[i] = c.next(1)
	}
	q.last = *dst
	q.starved++
}

func (q *voiceQueue) dropOldest() {
	q.head = (q.head + 1) % queueFrames
	q.length--
}

func (q *voiceQueue) reset() { q.length, q.surplusTicks, q.starved = 0, 0, queueFrames }
