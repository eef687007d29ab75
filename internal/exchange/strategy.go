package exchange

import (
	"time"

	"github.com/ata/ata/internal/scope"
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
		clock:     clock, heard: heard, faulted: g.faulted,
		probe: scope.NewProbe("", scope.BuiltIn), epoch: time.Now(),
	}
	line.probe.Join(g.scope)
	clock.Add(line)
	g.stopTask = line.stop
}

// builtInLine runs a converter's sequence in real time.
type builtInLine struct {
	converter *phoneport.Converter
	clock     *media.Clock
	heard     func()
	faulted   func(error)
	probe     *scope.Probe
	epoch     time.Time
}

func (b *builtInLine) Tick() {
	ir := b.converter.Step()
	office, signals, offHook := b.converter.Line()
	b.probe.Office(office, signals, b.epoch)
	b.probe.Hook(offHook)
	if ir {
		b.stop()
		b.heard()
	}
}

func (b *builtInLine) Panicked(err error) { b.faulted(err) }

func (b *builtInLine) stop() {
	b.clock.Remove(b)
	b.probe.Rest()
}
