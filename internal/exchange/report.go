package exchange

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
)

// ErrNoReport refuses the button on a line that has no number to report to.
var ErrNoReport = errors.New("the line has no emergency.report.to")

// The pause between passes of the message.
const messageGap = time.Second

// ReportConfig describes the report button. Without To it is refused.
type ReportConfig struct {
	To      []string
	Message media.Clip
	Repeats int
	// Connect keeps the call after the message if a dedicated phone is lifted.
	Connect bool
}

// Report presses the report button. A second press changes nothing.
func (l *Line) Report() error {
	return l.ask(func() error {
		report := l.config.Report
		if len(report.To) == 0 {
			return ErrNoReport
		}
		return l.step(policy.Report{To: report.To, Connect: report.Connect})
	})
}

// Rehearse opens the window for five minutes, and sends the report to a
// number, if one is given, that is not an emergency number.
func (l *Line) Rehearse(to string) error {
	return l.ask(func() error {
		return l.step(policy.Rehearse{To: to, Connect: l.config.Report.Connect})
	})
}

// CancelReport stops the message and the redialling. The window stays open.
func (l *Line) CancelReport() {
	l.inspect(func() { l.notify(policy.CancelReport{}) })
}

func (l *Line) playMessage(g *leg) {
	message, repeats := l.config.Report.Message, l.config.Report.Repeats
	if len(message) == 0 { // a rehearsal on a line with no report
		message, repeats = alertPips(), 3
	}
	g.room.Play(message.Repeat(repeats, messageGap), func() {
		l.tell(policy.MessageEnded{Call: g.id})
	})
}

// alertPips returns the three short 800 Hz pips that open a fire report.
func alertPips() media.Clip {
	const pip = media.SampleRate / 8
	clip := make(media.Clip, 5*pip)
	for i := range clip {
		if i/pip%2 == 0 {
			clip[i] = int16(7000 * math.Sin(2*math.Pi*800*float64(i)/media.SampleRate))
		}
	}
	return clip
}

func (l *Line) reportChanged(change policy.ReportChanged) {
	l.report = &ReportStatus{
		Stage: change.Stage, Active: !change.Stage.Final(), Number: change.Number,
		Attempt: change.Attempt, Rehearsal: change.Rehearsal, Since: time.Now(),
	}
	l.publish(Event{Kind: ReportProgress, Number: change.Number, Detail: string(change.Stage)})
	if change.Stage == policy.ReportFailed {
		l.publish(Event{Kind: Alarm, Number: change.Number, Detail: fmt.Sprintf("the report was not answered (attempts: %d)", change.Attempt)})
	}
}
