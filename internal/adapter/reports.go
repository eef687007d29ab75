package adapter

import (
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/report"
)

// configureReports gives the reporter the lines that the exchange has taken.
func (a *Adapter) configureReports(cfg *config.Config) {
	var lines []report.LineConfig
	for _, line := range cfg.Lines {
		if running, ok := a.exchange.Line(line.Name); ok {
			lines = append(lines, report.LineConfig{Name: line.Name, Line: running, Plans: plans(line.Emergency)})
		}
	}
	a.reporter.Configure(lines)
}

func plans(e config.Emergency) map[string]report.Plan {
	r := e.Report
	if r == nil || len(r.To) == 0 {
		return nil
	}
	voice := []report.Destination{{Name: "to", Voice: true, Call: exchange.Delivery{
		To: r.To, Script: exchange.Announcement(r.Audio, r.Repeats), Connect: r.Then == config.ThenConnect,
	}}}
	all := map[string]report.Plan{report.Button: {Destinations: voice}}
	for _, sensor := range e.Sensors {
		all[sensor.Name] = report.Plan{Destinations: voice, Hold: sensor.Hold, Silent: sensor.Silent}
	}
	return all
}
