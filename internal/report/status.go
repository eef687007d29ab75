package report

import "time"

// Reporting is the state of a line's reports.
type Reporting struct {
	Line      string `json:"line"`
	Automatic bool   `json:"automatic"`
	// Episodes holds the latest report of each trigger.
	Episodes []Episode `json:"episodes"`
}

// Episode is one report.
type Episode struct {
	Trigger      string     `json:"trigger"`
	Detail       string     `json:"detail,omitempty"`
	Accepted     time.Time  `json:"accepted"`
	Active       bool       `json:"active"`
	Destinations []Progress `json:"destinations"`
}

// Progress is how far a report has come with one destination.
type Progress struct {
	Name string `json:"name"`
	// Unreached marks the news that the named destination was given up.
	Unreached string    `json:"unreached,omitempty"`
	State     State     `json:"state"`
	Since     time.Time `json:"since"`
	Attempts  int       `json:"attempts"`
	Error     string    `json:"error,omitempty"`
}

func (d *desk) describe() *Reporting {
	status := &Reporting{Line: d.config.Name, Automatic: !d.Manual, Episodes: []Episode{}}
	for _, e := range d.Episodes {
		shown := Episode{Trigger: e.Trigger, Detail: e.Detail, Accepted: e.Accepted, Destinations: []Progress{}}
		for _, t := range e.Tasks {
			shown.Active = shown.Active || t.open()
			shown.Destinations = append(shown.Destinations, Progress{
				Name: t.Destination, Unreached: t.Unreached, State: t.State, Since: t.Since, Attempts: t.Attempts, Error: t.Error,
			})
		}
		status.Episodes = append(status.Episodes, shown)
	}
	return status
}

// Target is a destination as a person is shown it before pressing the button.
type Target struct {
	Name string `json:"name"`
	// Numbers is empty for mail and webhooks.
	Numbers []string `json:"numbers"`
}

// ButtonTargets lists where a line's report button would report to.
func (r *Reporter) ButtonTargets(line string) ([]Target, error) {
	targets := []Target{}
	err := r.on(line, func(d *desk) error {
		for _, to := range d.config.Plans[Button].Destinations {
			targets = append(targets, Target{Name: to.Name, Numbers: append([]string{}, to.Call.To...)})
		}
		return nil
	})
	return targets, err
}
