package fsk

// Burst is the audio of one message: a lead-in of marks, the frame and a short
// tail, at -14 dBm0 and with continuous phase. It plays once.
//
// No sample is computed here. Each group of three bits is a copy of one row of
// the modem's table.
type Burst struct {
	modem  *modem
	frame  [maxFrame]byte
	unsent []byte // the bytes of frame that are not yet in register
	lead   int    // marks still to send before them

	register uint64 // the next bits, lowest first
	held     int    // how many of them there are
	groups   int    // groups still to send
	phase    uint8  // as in modem.next

	split []int16 // the rest of a group that did not fit the last Fill
}

// NewBurst returns the audio of m, or says why m cannot be sent.
func NewBurst(m Message) (*Burst, error) {
	b := new(Burst)
	if err := b.load(m); err != nil {
		return nil, err
	}
	return b, nil
}

func (b *Burst) load(m Message) error {
	s, err := lookup(m.Standard)
	if err != nil {
		return err
	}
	*b = Burst{modem: s.modem, lead: s.lead}
	if b.unsent, err = s.appendFrame(b.frame[:0], m); err != nil {
		return err
	}
	b.groups = (s.lead + len(b.unsent)*characterBits + s.tail + groupBits - 1) / groupBits
	return nil
}

// Fill writes the next samples to dst and returns how many it wrote: fewer
// than len(dst) only at the end of the burst.
func (b *Burst) Fill(dst []int16) int {
	n := 0
	if len(b.split) > 0 {
		n = copy(dst, b.split)
		b.split = b.split[n:]
	}
	for n < len(dst) && b.groups > 0 {
		if b.held < groupBits {
			b.refill()
		}
		whole := min((len(dst)-n)/groupSamples, b.held/groupBits, b.groups)
		if whole == 0 {
			wave := b.modem.wave[b.phase|uint8(b.register)&groupMask][:]
			b.send(make([]int16, groupSamples)) // only to move on
			b.split = wave[copy(dst[n:], wave):]
			return len(dst)
		}
		b.send(dst[n : n+whole*groupSamples])
		n += whole * groupSamples
	}
	return n
}

const groupMask = 1<<groupBits - 1

// send fills dst with whole groups, whose bits are in the register.
func (b *Burst) send(dst []int16) {
	groups := len(dst) / groupSamples
	b.groups -= groups
	b.held -= groups * groupBits

	m, phase, register := b.modem, b.phase, b.register
	for ; len(dst) >= groupSamples; dst = dst[groupSamples:] {
		row := phase | uint8(register)&groupMask
		// Passing through a variable shows the compiler that the two cannot
		// overlap, so it copies in place instead of calling memmove.
		wave := m.wave[row]
		*(*[groupSamples]int16)(dst) = wave
		phase = m.next[row]
		register >>= groupBits
	}
	b.phase, b.register = phase, register
}

// refill tops up the register: with the lead-in, then characters, then marks.
func (b *Burst) refill() {
	const capacity = 63
	register, held := b.register, b.held
	marks := capacity - held
	if len(b.unsent) > 0 {
		marks = min(marks, b.lead)
		b.lead -= marks
	}
	register |= (1<<marks - 1) << held
	held += marks
	for ; held+characterBits <= capacity && len(b.unsent) > 0; b.unsent = b.unsent[1:] {
		register |= (mark<<(characterBits-1) | uint64(b.unsent[0])<<1) << held
		held += characterBits
	}
	b.register, b.held = register, held
}
