package webphone

import (
	"sync"
	"sync/atomic"

	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

const (
	audioBacklog = 50  // frames: a second
	cordBacklog  = 512 // of everything: minutes of ringing
)

// cord is the telephone's [exchange.Wire]. The port calls it with its lock
// held, so it only queues; one queue keeps rings and modem audio in order.
type cord struct {
	ping     func()
	arrivals chan arrival
	cut      chan struct{}
	cutOnce  sync.Once
	replaced atomic.Bool
}

// arrival is a signal, a change of monitoring, or else audio.
type arrival struct {
	signal  *phoneport.Signal
	volume  int
	monitor *bool
	audio   media.Frame
}

func newCord(ping func()) *cord {
	return &cord{ping: ping, arrivals: make(chan arrival, cordBacklog), cut: make(chan struct{})}
}

func (c *cord) Signal(s phoneport.Signal) { c.queue(arrival{signal: &s}) }

func (c *cord) RingAtVolume(volume int, at int64) {
	c.queue(arrival{signal: &phoneport.Signal{At: at, Kind: phoneport.RingOn}, volume: volume})
}

func (c *cord) Monitor(on bool, _ int64) { c.queue(arrival{monitor: &on}) }

func (c *cord) WriteFrame(f *media.Frame) {
	if len(c.arrivals) < audioBacklog {
		c.queue(arrival{audio: *f})
	}
}

func (c *cord) Ping() { c.ping() }

func (c *cord) Replaced() { c.replaced.Store(true) }

func (c *cord) Close() { c.cutOnce.Do(func() { close(c.cut) }) }

// queue unplugs the telephone sooner than lose a signal.
func (c *cord) queue(a arrival) {
	select {
	case c.arrivals <- a:
	default:
		c.Close()
	}
}
