package report

import (
	"errors"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

// Named returns the line that has an ID at the moment of each use. A line whose
// account is refused comes into service only at a later reload.
func Named(x *exchange.Exchange, id string) Line { return named{x, id} }

type named struct {
	exchange *exchange.Exchange
	id       string
}

func (n named) with(use func(*exchange.Line)) {
	if line, ok := n.exchange.LineByID(n.id); ok {
		use(line)
	}
}

func (n named) Deliver(d exchange.Delivery) (exchange.DeliveryID, error) {
	if line, ok := n.exchange.LineByID(n.id); ok {
		return line.Deliver(d)
	}
	return 0, errors.New("the line is not in service")
}

func (n named) Withdraw(id exchange.DeliveryID) { n.with(func(l *exchange.Line) { l.Withdraw(id) }) }
func (n named) CancelReport()                   { n.with((*exchange.Line).CancelReport) }
func (n named) ExpectCallback(e policy.Expect) {
	n.with(func(l *exchange.Line) { l.ExpectCallback(e) })
}
func (n named) Publish(e exchange.Event) { n.with(func(l *exchange.Line) { l.Publish(e) }) }
