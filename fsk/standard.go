package fsk

import "fmt"

// Standard names a way of sending caller ID.
type Standard string

// NTT is Japan's Number Display.
const NTT Standard = "ntt"

// maxFrame bounds a frame in bytes. The longest that NTT's 7-bit length field
// can describe has 139.
const maxFrame = 160

// maxMarks bounds a standard's lead and tail together.
const maxMarks = 120

// standard is a frame format and the modem that carries it.
type standard struct {
	name       Standard
	modem      *modem
	lead, tail int // mark bits sent before and after the frame

	appendFrame func(dst []byte, m Message) ([]byte, error)
	// progress judges the bytes heard so far. It is called after each one.
	progress func(wire []byte) progress
	parse    func(wire []byte) (Message, error)
}

type progress uint8

const (
	frameBroken progress = iota
	frameOpen
	frameComplete
)

var standardTable = [...]standard{
	{name: NTT, modem: v23, lead: 78, tail: 12, appendFrame: appendNTT, progress: nttProgress, parse: parseNTT},
}

func lookup(name Standard) (*standard, error) {
	for i := range standardTable {
		if standardTable[i].name == name {
			return &standardTable[i], nil
		}
	}
	return nil, fmt.Errorf("fsk: unknown caller-ID standard %.40q", name)
}
