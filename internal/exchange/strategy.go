package exchange

import (
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

// awaitRing listens for IR on a port's line, or on a built-in one.
func (g *leg) awaitRing(order policy.AwaitRing) {
	g.stopTask()
	heard := func() { g.line.tell(policy.RingHeard{Call: g.id}) }
	if port, ok := g.line.ports[order.Phone].(*AnalogPort); ok {
		g.stopTask = port.awaitRing(heard)
		return
	}
	clock := g.line.exchange.options.Clock
	line := &builtInLine{
		converter: phoneport.NewConverter(g.line.config.Region, g.line.callerID(g, PortConfig{}), order.AnswerCAR),
		clock:     clock, heard: heard,
	}
	clock.Add(line)
	g.stopTask = func() { clock.Remove(line) }
}

// builtInLine runs a converter's sequence in real time.
type builtInLine struct {
	converter *phoneport.Converter
	clock     *media.Clock
	heard     func()
}

func (b *builtInLine) Tick() {
	if b.converter.Step() {
		b.clock.Remove(b)
		b.heard()
	}
}
