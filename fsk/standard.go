package fsk

import (
	"errors"
	"fmt"
)

// Standard names a way of sending caller ID.
type Standard string

// The standards.
const (
	NTT      Standard = "ntt"      // Japan's Number Display
	Bellcore Standard = "bellcore" // North America and Australia
	ETSI     Standard = "etsi"     // most of Europe
	BT       Standard = "bt"       // the United Kingdom's SIN 227
	DTMF     Standard = "dtmf"     // ETSI's form with keypad tones and no modem
)

// Standards lists every standard.
func Standards() []Standard {
	names := make([]Standard, len(standardTable))
	for i := range standardTable {
		names[i] = standardTable[i].name
	}
	return names
}

const (
	// maxFrame is more bytes than any frame has. The longest that an 8-bit
	// length can describe has 258.
	maxFrame = 260
	// maxMarks bounds a standard's lead and tail together.
	maxMarks  = 192
	maxDigits = 20
)

// These are made once, so that a damaged burst costs no allocation.
var (
	errFraming   = errors.New("fsk: not a frame of this standard")
	errCRC       = errors.New("fsk: wrong CRC")
	errChecksum  = errors.New("fsk: wrong checksum")
	errParameter = errors.New("fsk: malformed parameter")
)

// standard is a frame format and the modem that carries it.
type standard struct {
	name Standard

	modem      *modem // nil for DTMF
	seizure    bool   // alternating bits come before the lead
	lead, tail int    // mark bits sent before and after the frame

	crc bool // a frame that passes its check needs no other evidence

	carries feature
	reasons int // how many of reasonLetters it has
	maxName int

	// appendFrame takes a message that has passed its check.
	appendFrame func(dst []byte, m Message) []byte
	// progress judges the bytes heard so far. It is called after each one.
	progress func(wire []byte) progress
	parse    func(wire []byte) (Message, error)
	explain  func(wire []byte) []Field
}

// feature is a set of the things that only some standards carry.
type feature uint8

const (
	withCalled feature = 1 << iota
	withDate
	withLamp
	withWaiting
	withShort
)

func (s *standard) has(f feature) bool { return s.carries&f != 0 }

type progress uint8

const (
	frameBroken progress = iota
	frameOpen
	frameComplete
)

var standardTable = [...]standard{
	{
		name: NTT, modem: v23, lead: 78, tail: 12, crc: true,
		carries: withCalled | withWaiting, reasons: 4,
		appendFrame: appendNTT, progress: nttProgress, parse: parseNTT, explain: explainNTT,
	},
	{
		name: Bellcore, modem: bell202, seizure: true, lead: 180, tail: 12,
		carries: withDate | withLamp | withWaiting | withShort, reasons: 2, maxName: 15,
		appendFrame: appendSummed, progress: summedProgress, parse: summedParser(Bellcore), explain: explainSummed,
	},
	{
		name: ETSI, modem: v23, seizure: true, lead: 180, tail: 12,
		carries: withCalled | withDate | withLamp | withWaiting, reasons: 2, maxName: longestName,
		appendFrame: appendSummed, progress: summedProgress, parse: summedParser(ETSI), explain: explainSummed,
	},
	{
		name: BT, modem: v23, seizure: true, lead: 80, tail: 12,
		carries: withCalled | withDate | withLamp | withWaiting, reasons: 2, maxName: longestName,
		appendFrame: appendSummed, progress: summedProgress, parse: summedParser(BT), explain: explainSummed,
	},
	{
		name: DTMF, reasons: 2,
		appendFrame: appendDTMF, parse: parseDTMF, explain: explainDTMF,
	},
}

func lookup(name Standard) (*standard, error) {
	for i := range standardTable {
		if standardTable[i].name == name {
			return &standardTable[i], nil
		}
	}
	return nil, fmt.Errorf("fsk: unknown caller-ID standard %.40q", name)
}
