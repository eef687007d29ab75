package exchange

import (
	"errors"
	"fmt"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
)

// ErrNoReport refuses the button on a line that has no number to report to.
var ErrNoReport = errors.New("the line has no emergency.report.to")

// ReportConfig describes the line's own message, for rehearsals.
type ReportConfig struct {
	Message media.Clip
	Repeats int
	// Connect keeps the call after the message if a dedicated phone is lifted.
	Connect bool
}

// DeliveryID names a delivery on its line.
type DeliveryID = policy.ReportID

// Delivery is one destination of a report. Its flags are those of [policy.Report].
type Delivery struct {
	To []string
	// Script tells the message. After, if set, follows it in a call that the delivery leads.
	Script, After Script

	NeedsAck, Confirm, Connect, Secondary, Silent, EarlyAnswer, Again bool
	Trigger                                                           policy.Trigger
	// Progress, if set, gets each stage, the first before Deliver returns. It runs
	// on the line's goroutine, so it must neither block nor call the line.
	Progress func(policy.ReportChanged)
}

// Deliver calls a destination until its script has been heard or time is up.
func (l *Line) Deliver(d Delivery) (id DeliveryID, err error) {
	err = l.ask(func() error {
		l.lastDelivery++
		id = l.lastDelivery
		l.deliveries[id] = d
		err := l.step(policy.Report{
			ID: id, To: d.To, Connect: d.Connect, NeedsAck: d.NeedsAck, Secondary: d.Secondary, Silent: d.Silent,
			EarlyAnswer: d.EarlyAnswer, Confirm: d.Confirm, Trigger: d.Trigger, Again: d.Again, BackupFirst: !l.account.Status().Up,
		})
		if err != nil {
			delete(l.deliveries, id)
		}
		return err
	})
	return id, err
}

// Withdraw stops one delivery, unless a person is speaking in its call.
func (l *Line) Withdraw(id DeliveryID) {
	if id != 0 {
		l.inspect(func() { l.notify(policy.CancelReport{Only: id}) })
	}
}

// ExpectCallback opens the window for a report that places no call.
func (l *Line) ExpectCallback(e policy.Expect) {
	l.inspect(func() { l.notify(e) })
}

// Rehearse opens the window for five minutes, and sends the report to a
// number, if one is given, that is not an emergency number.
func (l *Line) Rehearse(to string) error {
	return l.ask(func() error {
		return l.step(policy.Rehearse{To: to, Connect: l.config.Report.Connect})
	})
}

// CancelReport stops every message and all redialling. The window stays open.
func (l *Line) CancelReport() {
	l.inspect(func() { l.notify(policy.CancelReport{}) })
}

func (l *Line) reportChanged(change policy.ReportChanged) {
	delivery := l.deliveries[change.ID]
	if change.Stage.Final() {
		delete(l.deliveries, change.ID)
	}
	// The status follows the main report for as long as that is active.
	if !delivery.Secondary || l.report == nil || !l.report.Active || l.report.id == change.ID {
		l.report = &ReportStatus{
			Stage: change.Stage, Active: !change.Stage.Final(), Number: change.Number,
			Attempt: change.Attempt, Rehearsal: change.Rehearsal, Since: time.Now(), id: change.ID,
		}
	}
	l.Publish(Event{Kind: ReportProgress, Number: change.Number, Detail: string(change.Stage)})
	switch {
	case change.Stage == policy.ReportFailed:
		l.Publish(Event{Kind: Alarm, Number: change.Number, Detail: fmt.Sprintf("the report was not heard (attempts: %d)", change.Attempt)})
	case change.CutShort:
		l.Publish(Event{Kind: Alarm, Number: change.Number, Detail: "three calls in a row ended before the report was heard or confirmed"})
	}
	if delivery.Progress != nil {
		delivery.Progress(change)
	}
}
