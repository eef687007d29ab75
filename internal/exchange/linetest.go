package exchange

import (
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

// The codes that a phone dials for the adapter itself.
const (
	handsetCode  = "*10"
	lineTestCode = "*11"
)

// testLine plays the sequence of an incoming call from a number, then echoes.
func (g *leg) testLine(number string) {
	clock := g.line.exchange.options.Clock
	echo := &echo{frameQueue: make(frameQueue, 25)}
	echo.party = media.NewParty(clock, echo)
	g.stopTask = func() {
		clock.Remove(echo)
		echo.party.Close()
	}
	recital := phoneport.NewRecital(g.line.config.Region, g.line.describeCaller(sip.Identity{Number: number}, "", PortConfig{}))
	g.room.Play(recital, func() {
		g.line.mailbox.post(func() {
			g.line.withLeg(g.id, func(*leg) {
				echo.party.Join(g.room)
				clock.Add(echo)
			})
		})
	})
}

// echo is a party that says what it hears.
type echo struct {
	party *media.Party
	frameQueue
	frame media.Frame
}

func (e *echo) Tick() {
	for len(e.frameQueue) > 0 {
		e.frame = <-e.frameQueue
		e.party.WriteFrame(&e.frame)
	}
}
