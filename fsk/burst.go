package fsk

import (
	"bytes"
	"fmt"
)

const (
	// A multiple of 12 alternating bits ends at the phase at which it began.
	seizureBits = 300
	waitingLead = 80 // marks, in place of the seizure and the usual lead

	maxGroups = (seizureBits+maxMarks+maxFrame*characterBits)/groupBits + 1
)

// seizure holds characters whose bits alternate, start and stop bits included.
var seizure = bytes.Repeat([]byte{0x55}, seizureBits/characterBits)

// Burst is the audio of one message: a seizure of alternating bits if the
// standard has one, a lead-in of marks, the frame and a short tail, at -14 dBm0
// and with continuous phase. It plays once, until it is reset.
//
// No sample is computed here. Each group of three bits is a copy of one row of
// the modem's table.
type Burst struct {
	modem *modem
	rows  []uint8 // of the groups that are still to come
	split []int16 // the rest of a group that did not fit the last Fill

	frameSpace [maxFrame]byte
	rowSpace   [maxGroups]uint8
}

// NewBurst returns the audio of m, or says why m cannot be sent by a modem.
func NewBurst(m Message) (*Burst, error) {
	b := new(Burst)
	if err := b.Reset(m); err != nil {
		return nil, err
	}
	return b, nil
}

// Reset makes b the audio of m, from its start, without allocating. After an
// error b is unchanged.
func (b *Burst) Reset(m Message) error {
	s, err := m.check()
	if err != nil {
		return err
	}
	if s.modem == nil {
		return fmt.Errorf("fsk: the %s standard uses no modem", s.name)
	}
	lead, seized := s.lead, 0
	if s.seizure && m.Waiting {
		lead = waitingLead
	} else if s.seizure {
		seized = seizureBits / groupBits
	}
	frame := s.appendFrame(b.frameSpace[:0], m)
	groups := seized + (lead+len(frame)*characterBits+s.tail+groupBits-1)/groupBits
	b.modem, b.rows, b.split = s.modem, b.rowSpace[:groups], nil
	s.modem.chooseRows(b.rows[:seized], 0, seizure)
	s.modem.chooseRows(b.rows[seized:], lead, frame)
	return nil
}

// chooseRows fills rows with lead marks, then the frame's characters, then
// marks to the end.
func (m *modem) chooseRows(rows []uint8, lead int, frame []byte) {
	var phase uint
	// The next bits, lowest first. Spaces are the ones, so that marks come
	// free once it is empty.
	var spaces uint
	held := lead
	for i := range rows {
		if held < groupBits && len(frame) > 0 {
			spaces |= (uint(^frame[0])<<1 | 1) << (held & groupMask)
			held += characterBits
			frame = frame[1:]
		}
		bits := ^spaces & groupMask
		rows[i] = uint8(phase | bits)
		// Below a full turn, the subtraction wraps round and is the greater.
		phase += m.advance[bits]
		phase = min(phase, phase-phases<<groupBits)
		spaces >>= groupBits
		held -= groupBits
	}
}

// Fill writes the next samples to dst and returns how many it wrote: fewer
// than len(dst) only at the end of the burst.
func (b *Burst) Fill(dst []int16) int {
	n := 0
	if len(b.split) > 0 {
		n = copy(dst, b.split)
		b.split = b.split[n:]
	}
	m, rows := b.modem, b.rows
	whole := min(len(rows), (len(dst)-n)/groupSamples)
	if whole > 0 {
		m.copyRows(dst[n:], rows[:whole])
		rows, n = rows[whole:], n+whole*groupSamples
	}
	if len(rows) > 0 && n < len(dst) {
		wave := m.wave[rows[0]][:]
		b.split, rows, n = wave[copy(dst[n:], wave):], rows[1:], len(dst)
	}
	b.rows = rows
	return n
}

func (m *modem) copyRows(dst []int16, rows []uint8) {
	for i, row := range rows {
		at := i * groupSamples
		copyGroup((*[groupSamples]int16)(dst[at:at+groupSamples:at+groupSamples]), &m.wave[row])
	}
}

// copyGroup moves pieces that fit a register. Assigning the whole array would
// call memmove.
func copyGroup(dst, src *[groupSamples]int16) {
	*(*[8]int16)(dst[:]) = [8]int16(src[:])
	*(*[8]int16)(dst[8:]) = [8]int16(src[8:])
	*(*[4]int16)(dst[16:]) = [4]int16(src[16:])
}
