package config

import "slices"

// finishSensors gives each sensor its message, and checks that it reports somewhere.
func (e *Emergency) finishSensors(r *reader, path string) {
	if len(e.Sensors) == 0 {
		return
	}
	if e.Report == nil || len(e.Report.Select(nil)) == 0 {
		r.fail(path, "have nowhere to report: set report.to or report.destinations")
		return
	}
	taken := map[string]bool{"button": true}
	for i := range e.Sensors {
		s := &e.Sensors[i]
		if taken[s.Name] && s.Name != "" {
			r.fail(index(path, i)+".name", "must differ from the other sensors' names, and from \"button\"")
		}
		taken[s.Name] = true
		s.finishReport(r, index(path, i), e.Report)
	}
}

func (s *Sensor) finishReport(r *reader, path string, report *Report) {
	for i, name := range s.Destinations {
		switch at := index(path+".destinations", i); {
		case r.failed(at):
		case len(report.Select([]string{name})) == 0:
			r.fail(at, "the report has no destination named %q", name)
		case slices.Index(s.Destinations, name) < i:
			r.fail(at, "%q is listed twice", name)
		}
	}
	spoken := slices.ContainsFunc(report.Select(s.Destinations), Destination.Voice)
	if s.Audio = r.audio(path, s.Message, s.Text, spoken); s.Audio == nil {
		s.Audio = report.Audio
	}
}
