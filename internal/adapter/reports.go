package adapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/contactid"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/notify"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/policy"
)

// Reporter returns the owner of the lines' reports.
func (a *Adapter) Reporter() *report.Reporter { return a.reporter }

func (a *Adapter) configureReports(lines []*line) {
	configs := make([]report.LineConfig, len(lines))
	for i, l := range lines {
		settings := l.Line // the plans outlive this reload
		configs[i] = report.LineConfig{
			ID: l.id, Name: l.Name, Aliases: slices.Clone(l.aliases),
			Line: report.Named(a.exchange, l.id), Plans: a.plans(l.file, &settings), Numbering: settings.Numbering(l.file.Region),
		}
	}
	a.reporter.Configure(configs)
}

func (a *Adapter) plans(cfg *config.Config, line *config.Line) map[string]report.Plan {
	r := line.Emergency.Report
	if r == nil {
		return nil
	}
	button := config.Sensor{Name: report.Button, Text: r.Text, Audio: r.Audio, Silent: r.Silent, Event: r.Event, Kind: config.SensorPerson}
	plans := map[string]report.Plan{}
	for _, sensor := range append([]config.Sensor{button}, line.Emergency.Sensors...) {
		t := &trigger{Sensor: sensor, adapter: a, cfg: cfg, line: line}
		plan := report.Plan{InOrder: r.Order == config.OrderSequence, Silent: t.Silent, Hold: t.Hold, AgainAfter: r.AgainAfter}
		plan.Trigger = triggers[sensor.EffectiveKind()]
		for _, d := range r.Select(t.Destinations) {
			plan.Destinations = append(plan.Destinations, t.destination(d))
		}
		plans[t.Name] = plan
	}
	return plans
}

var triggers = map[config.SensorKind]policy.Trigger{
	config.SensorPerson: policy.ByPerson, config.SensorFire: policy.ByFireSensor, config.SensorOther: policy.BySensor,
}

// trigger is the button or a sensor, with all that its reports are made from.
type trigger struct {
	config.Sensor
	adapter *Adapter
	cfg     *config.Config
	line    *config.Line
}

func (t *trigger) destination(d config.Destination) report.Destination {
	r := t.line.Emergency.Report
	out := report.Destination{Name: d.Name, Voice: d.Voice(), Call: exchange.Delivery{To: d.Call, EarlyAnswer: r.EarlyMedia}}
	switch {
	case len(d.Mail) > 0:
		out.Send = t.sendBy(t.cfg.Mail.Sender(d.Mail...).Send)
	case d.Webhook != "":
		out.Send = t.sendBy(d.Hook().Send)
	case d.ContactID != "":
		out.Call.Script = contactid.Script(contactid.Message{Account: d.ContactID, Event: t.Event, Zone: t.Zone})
		out.Call.NeedsAck = true
	case d.DTMF != "":
		out.Call.Script, _ = contactid.DTMF(d.DTMF) // loading the file has refused any that fails
		out.Call.NeedsAck = true                    // half a string of keys tells nobody anything
	default:
		out.Call.Script = exchange.Announcement(t.Audio, r.Repeats)
		out.Call.Connect, out.Call.Confirm = r.Then == config.ThenConnect, d.Confirms()
		switch {
		case t.Silent && d.Confirms():
			out.Call.After = t.adapter.remote.AfterConfirmedMessage
		case t.Silent:
			out.Call.After = t.adapter.remote.AfterMessage
		}
	}
	return out
}

func (t *trigger) sendBy(send func(context.Context, notify.Notice) error) func(context.Context, report.Alert) error {
	return func(ctx context.Context, alert report.Alert) error { return send(ctx, t.notice(alert)) }
}

func (t *trigger) notice(alert report.Alert) notify.Notice {
	n := notify.Notice{
		ID:   fmt.Sprintf("%s/%s/%d", t.line.Name, t.Name, alert.Time.UnixMilli()),
		Line: t.line.Name, Number: string(t.line.Number), Trigger: t.Name, Text: t.Text,
		Time: alert.Time, Position: t.adapter.position(),
	}
	if alert.Detail != "" {
		n.Text = strings.TrimSpace(n.Text + " (" + alert.Detail + ")")
	}
	if alert.Unreached != "" {
		n.ID += "/" + alert.Unreached // a receiver that drops repeats must not drop this
		n.Failure, n.Text = true, strings.TrimSpace(fmt.Sprintf("The destination %q was not reached. %s", alert.Unreached, n.Text))
	}
	if t.cfg.Site != nil {
		n.Address = t.cfg.Site.Address
	}
	return n
}

func backupLine(r *config.Report) string {
	if r == nil {
		return ""
	}
	return r.BackupLine
}
